"""Solving the reference system, before the study that is compared with it."""

from dataclasses import replace

from energyopt.case.derived.reference_system import reference_cases
from energyopt.case.derived.stages import stage_costs, stages_of
from energyopt.engines.query import Status
from energyopt.errors import InputError, NoSolutionError
from energyopt.methods.cost_refinement import run_refined
from energyopt.methods.findings import Findings, Missing, Solved
from energyopt.methods.runner import Runner, Unsolved
from energyopt.model.problem import DESIGN

_CLOSE_GAP = 1e-7
"""A saving is a small difference of two costs.

So the reference is solved this closely, unless it has to switch units.
"""
_TIME_SHARE = 0.25
"""Of the time that is left, as long as that gives a solution."""


def with_reference(runner: Runner) -> Runner:
    """The runner with the reference system of its case solved, if that has one to solve."""
    reference, study = runner.case.spec.reference, stages_of(runner.case)[0].spec.study
    if reference is None or reference.cost is not None:
        return runner
    solved = _solved(runner)
    cost, is_named = (
        min(stage_costs(solved.case, solved.point.data)),
        "cost_reduction" in (*study.objectives, *study.bounds),
    )
    if (cost <= 0 and is_named) or (cost == 0 and reference.uses):
        raise InputError(
            f"reference costs {cost:g} a year. cost_reduction needs a cost above 0 to compare with."
        )
    return replace(runner, reference=solved)


def unproven(reference: Solved | None) -> list[Missing]:
    """A reference that may be too dear flatters every saving, so the study is then only partly done."""
    if reference is None or reference.point.status.is_settled:
        return []
    point = reference.point
    return [
        Missing(
            "the reference system", point.status, f"it is proven only to a gap of {100 * point.gap:.2g} %"
        )
    ]


def _solved(runner: Runner) -> Solved:
    *earlier, last = reference_cases(runner.case)
    own = Runner(
        last, runner.jobs, runner.clock, journal=runner.journal, explains_failures=runner.explains_failures
    )
    for case in earlier:
        try:
            return _solution(replace(own, case=case, explains_failures=False))
        except Unsolved:
            continue
    try:
        return _solution(own)
    except NoSolutionError as error:
        kind, _, cause = str(error).partition(": ")
        advice = "It has only what is existing, and what the reference section lets it buy."
        raise NoSolutionError(f"{kind}: in the reference system, {cause}\n  {advice}") from None


def _solution(runner: Runner) -> Solved:
    findings = run_refined(runner, _least_cost)
    return Solved(findings.case, findings.points[0])


def _least_cost(runner: Runner) -> Findings:
    problem, query = runner.compiled.problem, runner.query(runner.study.objectives[0])
    switches = (problem.integer & (problem.columns.step != DESIGN)).any()
    asked = query if switches else replace(query, gap=min(query.gap, _CLOSE_GAP), acceptable_gap=query.gap)
    outcome = runner.solve(asked, time_share=_TIME_SHARE)
    if outcome.x is None and outcome.status is Status.TIME_LIMIT:
        outcome = runner.solve(query)
    if outcome.x is None:
        runner.fail(query, outcome)
    if outcome.gap <= query.gap:
        outcome = replace(outcome, status=Status.OPTIMAL)
    return Findings(runner.case, [runner.point(outcome)])
