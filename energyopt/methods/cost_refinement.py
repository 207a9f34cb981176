"""Solving again with closer cost pieces, until the result holds for investments that follow a power law."""

from collections.abc import Callable
from dataclasses import replace

from energyopt.engines.query import FEASIBLE, Status
from energyopt.errors import TimeLimitError
from energyopt.methods.findings import Findings, Missing
from energyopt.methods.runner import Runner
from energyopt.model.cost_refinement import refine_costs

_MOST_ROUNDS = 12
_COSTS = {"capex", "cost", "npc", "cost_reduction"}


def run_refined(runner: Runner, run: Callable[[Runner], Findings]) -> Findings:
    """Run a method. Where the pieces understate a point's cost by too much, add breakpoints and run it again."""
    study = runner.study
    # The gap leaves room for a small error in the first objective, but a bound or an epsilon bound leaves none.
    must_be_exact = not _COSTS.isdisjoint([*study.bounds, *study.objectives[1:]])
    findings = run(runner)
    for _ in range(_MOST_ROUNDS):
        if not runner.relies_on_cost_pieces or runner.clock.expired:
            break
        points = [point for point in findings.points if must_be_exact or point.status is Status.STALLED]
        refined = refine_costs(runner.case, [point.data["size"].to_series().to_dict() for point in points])
        if refined is runner.case:
            break
        runner.progress.note(f"The cost pieces are too coarse for {len(points)} points: refining them.")
        runner = runner.for_case(refined)
        try:
            again = run(runner)
        except TimeLimitError:
            break
        if runner.clock.expired and len(again.missing) > len(findings.missing):
            break
        findings = again
    return _within_bounds(runner, findings) if study.bounds and runner.compiled.problem.curves else findings


def _within_bounds(runner: Runner, findings: Findings) -> Findings:
    """If refining stopped early, a point's true cost can still break a bound. It then counts as missing."""
    bounds = runner.query({}).bounds.items()
    kept = [
        point
        for point in findings.points
        if all(each.holds(float(point.data[name]), FEASIBLE) for name, each in bounds)
    ]
    reason = "its true investment breaks a bound, and the cost pieces could not be refined in time"
    if not kept:
        raise TimeLimitError(f"No solution was found: for each one, {reason}.")
    dropped = [Missing("a bound on cost", Status.TIME_LIMIT, reason)] * (len(findings.points) - len(kept))
    return replace(findings, points=kept, missing=findings.missing + dropped)
