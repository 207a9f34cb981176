"""Running the study that a case asks for."""

from dataclasses import replace
from importlib import import_module

from energyopt.case.derived.sampling import Sampler
from energyopt.case.derived.typical_days import elbow_curve, reduced
from energyopt.methods.cost_refinement import run_refined
from energyopt.methods.findings import Findings
from energyopt.methods.full_year import check_full_year
from energyopt.methods.operation import rolling
from energyopt.methods.outages.comparison import without_outages
from energyopt.methods.reference import unproven, with_reference
from energyopt.methods.runner import Runner

_DESIGN_METHODS = ("cuts", "epsilon-cuts", "emoo")
_DESIGN_TIME_SHARE = 0.6
"""Under a time limit, the rest is for the scenarios and the whole horizon."""


def run_study(runner: Runner) -> Findings:
    """Everything that the case asks for: its method, on typical days if any, then scenarios and checks."""
    full, case_spec = runner.case, runner.case.spec
    if case_spec.study.method == "rolling":
        return rolling.run(runner)
    days, is_reduced = case_spec.time.typical_days, full.horizon.day_sequence is not None
    if is_reduced or (days is None and case_spec.scenarios is None):
        return run_method(with_reference(runner))
    is_checked = days is not None and days.full_year
    main = with_reference(runner.for_case(reduced(full)))
    first = (
        replace(main, clock=runner.clock.share(_DESIGN_TIME_SHARE))
        if is_checked or case_spec.scenarios
        else main
    )
    if case_spec.scenarios is None:
        findings = run_method(first)
    else:
        from energyopt.methods.uncertainty.scenarios import run_scenarios

        findings = run_scenarios(first, main, Sampler(full, main.case), run_method)
    if days is not None:
        findings.tables["elbow"] = elbow_curve(full)
    if is_checked:
        check_full_year(runner, findings)
    return findings


def run_method(runner: Runner) -> Findings:
    """Each method is a module with a function `run`."""
    name = runner.study.chosen_method
    package = "designs" if name in _DESIGN_METHODS else "fronts"
    plain = without_outages(runner)
    findings = run_refined(runner, import_module(f"energyopt.methods.{package}.{name.replace('-', '_')}").run)
    return replace(
        findings,
        reference=runner.reference,
        without_outages=plain,
        missing=findings.missing + unproven(runner.reference),
    )
