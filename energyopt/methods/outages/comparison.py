"""The best design of the same case without its outages, which shows what they cost."""

from dataclasses import replace

from energyopt.case.derived.editing import edited
from energyopt.errors import TimeLimitError
from energyopt.methods.cost_refinement import run_refined
from energyopt.methods.findings import Findings, Solved
from energyopt.methods.runner import Runner

_TIME_SHARE = 0.2


def without_outages(runner: Runner) -> Solved | None:
    """None if no outage is required, or if the time does not allow it."""
    if not runner.case.spec.required_outages:
        return None
    own = replace(
        runner, case=edited(runner.case, {("outages",): None}), clock=runner.clock.share(_TIME_SHARE)
    )
    try:
        findings = run_refined(own, _best)
    except TimeLimitError:
        return None
    return Solved(findings.case, findings.points[0])


def _best(runner: Runner) -> Findings:
    query = runner.query(runner.study.objectives[0])
    outcome = runner.solve(query, "without outages")
    if outcome.x is None:
        runner.fail(query, outcome)
    return Findings(runner.case, [runner.point(outcome)])
