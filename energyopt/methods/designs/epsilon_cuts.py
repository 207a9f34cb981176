"""The `epsilon-cuts` method: the best few designs under each set of epsilon bounds on the other objectives.

Fazlollahi et al. (2012) nest the loops the other way round: a sweep over all bounds, then one more cut.
Under each bound that finds the best design that is not yet cut, so its solutions are picked from the same
ranking, and no sweep has to be repeated.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from energyopt.engines.query import Outcome, Query, Status
from energyopt.methods.designs.best_designs import TIME_SHARE, Ranking, best_designs
from energyopt.methods.designs.design_space import Units, design_point, units_of
from energyopt.methods.findings import Findings
from energyopt.methods.fronts.dominance import SAME
from energyopt.methods.fronts.epsilon import grid
from energyopt.methods.fronts.payoff_table import Payoff, missing, payoff_table, scores
from energyopt.methods.runner import Runner
from energyopt.model.problem import Floats

_GROWTH = 4
"""A ranking that holds only cut designs is made again, this many times as long."""


def run(runner: Runner) -> Findings:
    payoff = payoff_table(runner, with_prices=False)
    units = units_of(runner, [end.outcome for end in payoff.ends])
    findings = Findings(
        runner.case, [], payoff.findings.missing, keep_dominated=True, warnings=list(units.warnings)
    )
    first, *others = runner.signs
    earlier, seen = [end.outcome for end in payoff.ends] + payoff.outcomes, _Seen(runner)
    cuts: list[str] | None = None
    for epsilons in _levels(runner, payoff):
        named = {
            name: value for name, value in zip(others, epsilons.tolist(), strict=True) if value < math.inf
        }
        limits = {f"limit.{name}": runner.signs[name] * value for name, value in named.items()}
        label = ", ".join(f"{name} {value:.6g}" for name, value in limits.items()) or "no limit"
        query = runner.query(first, named)
        best = runner.solve(query, label, earlier, TIME_SHARE)
        if cuts is None:
            ranking = best_designs(runner, query, best, units, runner.study.designs.per_point)
        else:
            ranking = _until_uncut(runner, query, best, units, cuts)
        names = _names(ranking, units)
        if cuts is None and runner.study.designs.outer_loop == "cuts":
            cuts = names[: runner.study.designs.per_point - 1]  # The first level has no bound.
        for rank in range(len(names)) if cuts is None else _winners(names, cuts):
            if seen.is_new(names[rank], outcome := ranking.designs[rank]):
                findings.points.append(design_point(runner, units, outcome, rank=rank + 1, **limits))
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


def _until_uncut(runner: Runner, query: Query, best: Outcome, units: Units, cuts: Sequence[str]) -> Ranking:
    """The best designs, up to the first that no round cuts."""
    count = 1
    while True:
        ranking = best_designs(runner, query, best, units, count)
        for place, name in enumerate(_names(ranking, units)):
            if name not in cuts:
                return replace(ranking, designs=ranking.designs[: place + 1], shortfall=None)
        if len(ranking.designs) < count:
            return ranking
        count = min(_GROWTH * count, len(cuts) + 1)


def _winners(names: Sequence[str], cuts: Sequence[str]) -> list[int]:
    """The places in a ranking of the designs that lead it in some round. Round n lacks the first n cuts."""
    leaders = (
        next((place for place, name in enumerate(names) if name not in cuts[:done]), None)
        for done in range(len(cuts) + 1)
    )
    return sorted({place for place in leaders if place is not None})


def _names(ranking: Ranking, units: Units) -> list[str]:
    return [units.describe(each.x) for each in ranking.designs if each.x is not None]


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
