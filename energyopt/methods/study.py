"""Running the study that a case asks for."""

from dataclasses import replace
from importlib import import_module

from energyopt.case.sampling import Sampler
from energyopt.case.typical_days import elbow_curve, reduced
from energyopt.methods.findings import Findings
from energyopt.methods.full_year import check_full_year
from energyopt.methods.refinement import run_refined
from energyopt.methods.runner import Runner

_DESIGN_TIME_SHARE = 0.6
"""Under a time limit, the rest is for the scenarios and the whole horizon."""


def run_study(runner: Runner) -> Findings:
    """Everything that the case asks for: its method, on typical days if any, then scenarios and checks."""
    full, site = runner.case, runner.case.site
    days, is_reduced = site.time.typical_days, full.horizon.day_sequence is not None
    if is_reduced or (days is None and site.scenarios is None):
        return run_method(runner)
    is_checked = days is not None and days.full_year
    main = runner.for_case(reduced(full))
    first = (
        replace(main, clock=runner.clock.share(_DESIGN_TIME_SHARE)) if is_checked or site.scenarios else main
    )
    if site.scenarios is None:
        findings = run_method(first)
    else:
        from energyopt.methods.scenarios import run_scenarios

        findings = run_scenarios(first, main, Sampler(full, main.case), run_method)
    if days is not None:
        findings.tables["elbow"] = elbow_curve(full)
    if is_checked:
        check_full_year(runner, findings)
    return findings


def run_method(runner: Runner) -> Findings:
    """Each method is a module of this package with a function `run`."""
    module = import_module(f"energyopt.methods.{runner.study.chosen_method.replace('-', '_')}")
    return run_refined(runner, module.run)
