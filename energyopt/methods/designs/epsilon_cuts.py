"""The `epsilon-cuts` method: the best few designs under each set of epsilon bounds on the other objectives."""

import math

import numpy as np

from energyopt.engines.query import Outcome, Status
from energyopt.methods.designs.best_designs import TIME_SHARE, best_designs
from energyopt.methods.designs.design_space import design_point, units_of
from energyopt.methods.findings import Findings
from energyopt.methods.fronts.dominance import SAME
from energyopt.methods.fronts.epsilon import grid
from energyopt.methods.fronts.payoff_table import Payoff, missing, payoff_table, scores
from energyopt.methods.runner import Runner
from energyopt.model.problem import Floats


def run(runner: Runner) -> Findings:
    payoff = payoff_table(runner, with_prices=False)
    units = units_of(runner, [end.outcome for end in payoff.ends])
    findings = Findings(
        runner.case, [], payoff.findings.missing, keep_dominated=True, warnings=list(units.warnings)
    )
    first, *others = runner.signs
    earlier, seen = [end.outcome for end in payoff.ends] + payoff.outcomes, _Seen(runner)
    for epsilons in _levels(runner, payoff):
        named = {
            name: value for name, value in zip(others, epsilons.tolist(), strict=True) if value < math.inf
        }
        limits = {f"limit.{name}": runner.signs[name] * value for name, value in named.items()}
        label = ", ".join(f"{name} {value:.6g}" for name, value in limits.items()) or "no limit"
        query = runner.query(first, named)
        best = runner.solve(query, label, earlier, TIME_SHARE)
        ranking = best_designs(runner, query, best, units, runner.study.designs.per_point)
        for rank, outcome in enumerate(ranking.designs, start=1):
            assert outcome.x is not None
            if seen.is_new(units.describe(outcome.x), outcome):
                findings.points.append(design_point(runner, units, outcome, rank=rank, **limits))
        if ranking.shortfall:
            findings.missing.append(
                missing(f"design {len(ranking.designs) + 1} at {label}", ranking.shortfall)
            )
        elif not ranking.designs and len(others) == 1:  # With more, some corners are out of reach by nature.
            findings.missing.append(missing(label, Outcome(Status.INFEASIBLE)))
        earlier = [*ranking.designs[:1], *payoff.outcomes]
    if not findings.points:
        runner.fail(query, Outcome(findings.missing[0].status if findings.missing else Status.INFEASIBLE))
    return findings


def _levels(runner: Runner, payoff: Payoff) -> list[Floats]:
    """`study.points` sets of epsilon bounds at most, loosest first: none at all, the grid, and the other ends."""
    ends = [scores(runner, end.outcome)[1:] for end in payoff.ends[1:]]
    ends = [runner.just_above(each) for each in ends]
    between = grid(payoff, runner.study.points)[: max(0, runner.study.points - len(payoff.ends))]
    unlimited = np.full(len(payoff.best) - 1, math.inf)
    return sorted([unlimited, *between, *ends], key=tuple, reverse=True)


class _Seen:
    """A solution that an epsilon bound does not bind comes up again under the next. It is listed only once."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._scores: dict[str, list[Floats]] = {}

    def is_new(self, design: str, outcome: Outcome) -> bool:
        found, known = scores(self._runner, outcome), self._scores.setdefault(design, [])
        if any(np.allclose(found, each, rtol=SAME, atol=SAME) for each in known):
            return False
        known.append(found)
        return True
