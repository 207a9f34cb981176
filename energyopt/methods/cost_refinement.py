"""Solving again with closer cost pieces, until the result holds for investments that follow a power law."""

from collections.abc import Callable
from dataclasses import replace

import xarray as xr

from energyopt.case.derived.stages import by_stage
from energyopt.case.resolved import Case
from energyopt.engines.query import FEASIBLE, Status
from energyopt.errors import TimeLimitError
from energyopt.methods.findings import Findings, Missing
from energyopt.methods.runner import Runner
from energyopt.model.cost_refinement import refine_costs
from energyopt.model.pathway import INVESTMENT

_MOST_ROUNDS = 12
_COSTS = {"capex", "cost", "npc", "cost_reduction", INVESTMENT}


def run_refined(runner: Runner, run: Callable[[Runner], Findings]) -> Findings:
    """Run a method. Where the pieces understate a point's cost by too much, add breakpoints and run it again."""
    study = runner.study
    # The gap leaves room for a small error in the first objective, but a bound or an epsilon bound leaves none.
    findings = run(runner)
    bounded = [
        *study.bounds,
        *study.objectives[1:],
        *(name.partition(" ")[0] for name in runner.compiled.stage_bounds),
    ]
    must_be_exact = not _COSTS.isdisjoint(bounded)
    for _ in range(_MOST_ROUNDS):
        if not runner.relies_on_cost_pieces or runner.clock.expired:
            break
        points = [point for point in findings.points if must_be_exact or point.status is Status.STALLED]
        refined = refine_costs(runner.compiled, [point.data for point in points])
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
    return _within_bounds(runner, findings) if bounded and runner.compiled.problem.curves else findings


def _within_bounds(runner: Runner, findings: Findings) -> Findings:
    """If refining stopped early, a point's true cost can still break a bound. It then counts as missing."""
    bounds = runner.query({}).bounds.items()
    kept = [
        point
        for point in findings.points
        if all(each.holds(indicator_of(runner.case, point.data, name), FEASIBLE) for name, each in bounds)
    ]
    reason = "its true investment breaks a bound, and the cost pieces could not be refined in time"
    if not kept:
        raise TimeLimitError(f"No solution was found: for each one, {reason}.")
    dropped = [Missing("a bound on cost", Status.TIME_LIMIT, reason)] * (len(findings.points) - len(kept))
    return replace(findings, points=kept, missing=findings.missing + dropped)


def indicator_of(case: Case, point: xr.Dataset, name: str) -> float:
    """The true value of an indicator that a query bounds, which may be one stage's."""
    indicator, _, year = name.partition(" in ")
    for stage, data in ((each.stage, data) for each, data in by_stage(case, point) if each.stage):
        if year == str(stage.year) and indicator == INVESTMENT:
            offers, added = (
                stage.offers[stage.number].values(),
                data["added"].sel(bought_in=stage.year).to_numpy(),
            )
            pairs = zip(offers, added, strict=True)
            return sum(
                (1 - spec.grant) * spec.investment(spec.existing + size) for spec, size in pairs if size
            )
        if year == str(stage.year):
            return float(data[indicator])
    return float(point[name])
