"""The `single` method: the best solution by the first objective, with ties broken by the others."""

from energyopt.methods.findings import Findings
from energyopt.methods.fronts.payoff_table import lexicographic
from energyopt.methods.runner import Runner


def run(runner: Runner) -> Findings:
    (end,) = runner.map(lambda first: lexicographic(runner, first), runner.study.objectives[:1])
    if end.outcome.x is None:
        runner.fail(end.query, end.outcome)
    return Findings(runner.case, [runner.point(end.outcome, end.query)])
