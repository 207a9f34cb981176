"""Running the study that a case asks for."""

from importlib import import_module

from energyopt.methods.findings import Findings
from energyopt.methods.runner import Runner


def run_study(runner: Runner) -> Findings:
    """Everything that the case's `study` asks for."""
    return run_method(runner)


def run_method(runner: Runner) -> Findings:
    """Each method is a module of this package with a function `run`."""
    module = import_module(f"energyopt.methods.{runner.study.chosen_method.replace('-', '_')}")
    findings: Findings = module.run(runner)
    return findings
