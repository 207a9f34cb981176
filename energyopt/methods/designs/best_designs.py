"""The best designs in order, by the partitions of Lawler (1972) and Murty (1968).

An integer cut removes one design from the whole problem, which grows harder with each. Here the designs
that are left are split into disjoint parts instead, each with some units decided. Parts are smaller than
the whole, can be solved side by side, and are not solved at all while their bound is too high.
"""

import heapq
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field, replace

from energyopt.case.structure.indicators import score_matrix
from energyopt.engines.query import Outcome, Query, Status, relative_gap
from energyopt.methods.designs.design_space import Unit, Units
from energyopt.methods.designs.relaxation import Relaxation
from energyopt.methods.fronts.dominance import ranked
from energyopt.methods.runner import Runner
from energyopt.methods.tie_breaks import leaves_cost_open
from energyopt.model.problem import Floats

TIME_SHARE = 0.4
"""Under a time limit, one part leaves the rest of the time to the others."""


@dataclass(frozen=True, eq=False)
class Ranking:
    """Designs, best first. Each one's bound holds for it and for every design that is not before it."""

    designs: list[Outcome]
    shortfall: Outcome | None
    """Why designs that were asked for may be missing. It is None if none are, or if there are no more."""


@dataclass(order=True)
class _Part:
    """The designs that agree with some decisions."""

    priority: tuple[float, float]
    """Its best design's value once that is known, and its bound until then. Then the cost, which breaks ties."""
    number: int
    decided: Mapping[Unit, bool] = field(compare=False)
    bound: float = field(compare=False)
    earlier: Sequence[Outcome] = field(compare=False)
    solving: Future[Outcome] | None = field(default=None, compare=False)
    outcome: Outcome | None = field(default=None, compare=False)


def best_designs(runner: Runner, query: Query, best: Outcome, units: Units, count: int) -> Ranking:
    """The `count` best designs for a query on the study's first objective, given its `best` solution."""
    with runner.pool() as pool:
        search = _Search(runner, query, units, pool)
        search.settle(_Part((-math.inf, 0), 0, {}, -math.inf, ()), best)
        search.take(count)
        pool.shutdown(cancel_futures=True)
    return search.ranking(count)


class _Search:
    """Best first. Spare cores only solve parts ahead of their turn, so they never change the result."""

    def __init__(self, runner: Runner, query: Query, units: Units, pool: Executor) -> None:
        self.runner, self.query, self.units, self.pool = runner, query, units, pool
        self.relaxation = Relaxation(runner, query, units)
        self.numbers = itertools.count(1)
        self.waiting: list[_Part] = []
        self.taken: list[Outcome] = []
        self.unsettled: list[Outcome] = []
        """Parts that ended with neither a design nor a proof that there is none."""

    def take(self, count: int) -> None:
        while self.waiting and len(self.taken) < count:
            part = self.waiting[0]
            if part.outcome is None:
                self._solve_first()
                continue
            heapq.heappop(self.waiting)
            self.taken.append(part.outcome)
            assert part.outcome.x is not None
            self.runner.progress.note(f"design {len(self.taken)}: {self.units.describe(part.outcome.x)}")
            for decided in self._all_but(part):
                self._add(decided, part.outcome)

    def ranking(self, count: int) -> Ranking:
        if not self.taken:
            return Ranking([], next(iter(self.unsettled), None))
        # Order them as the results will be: by the reported values, which follow the true cost curves.
        reported = [
            self.runner.compiled.readout.indicators(each.x) for each in self.taken if each.x is not None
        ]
        order = ranked(score_matrix(self.runner.case.spec, reported))
        bound = min(
            [math.inf, *(part.bound for part in self.waiting), *(each.bound for each in self.unsettled)]
        )
        designs = []
        for outcome in (self.taken[place] for place in order[::-1]):
            bound = min(bound, outcome.bound)
            designs.append(replace(outcome, bound=bound, status=self._status(outcome.value, bound)))
        return Ranking(designs[::-1], next(iter(self.unsettled), None) if len(designs) < count else None)

    def _solve_first(self) -> None:
        unsolved = (part for part in self.waiting if part.outcome is None)
        ahead = heapq.nsmallest(2 * self.runner.jobs - 1, unsolved)
        for part in ahead:
            part.solving = part.solving or self.pool.submit(self._solve, part)
        part = heapq.heappop(self.waiting)
        assert part.solving is not None
        self.settle(part, part.solving.result())

    def settle(self, part: _Part, outcome: Outcome) -> None:
        """Queue a solved part by its value, or split it where a unit has only a token size."""
        outcome = replace(outcome, bound=min(max(outcome.bound, part.bound), outcome.value))
        if outcome.x is None:
            if outcome.status is not Status.INFEASIBLE:
                self.unsettled.append(outcome)
            return
        tokens = (
            unit for unit in self.units.members if unit not in part.decided and unit.is_token(outcome.x)
        )
        if token := next(tokens, None):
            for built in (False, True):
                self._add({**part.decided, token: built}, outcome)
        else:
            heapq.heappush(
                self.waiting,
                replace(
                    part,
                    priority=self._priority(outcome.value, outcome.x),
                    bound=outcome.bound,
                    outcome=outcome,
                ),
            )

    def _solve(self, part: _Part) -> Outcome:
        if self.runner.clock.expired:
            return Outcome(Status.TIME_LIMIT)
        limits = {
            column: limit
            for unit, built in part.decided.items()
            for column, limit in unit.limits(built).items()
        }
        return self.runner.solve(replace(self.query, limits=limits), None, part.earlier, TIME_SHARE)

    def _all_but(self, part: _Part) -> Iterator[dict[Unit, bool]]:
        """A part less its best design. Piece n agrees with that on n - 1 free units, but not the next."""
        assert part.outcome is not None and part.outcome.x is not None
        decided = dict(part.decided)
        for unit in self.units.members:
            if unit not in decided:
                built = unit.is_built(part.outcome.x)
                yield {**decided, unit: not built}
                decided[unit] = built

    def _add(self, decided: Mapping[Unit, bool], parent: Outcome) -> None:
        bound = max(parent.bound, self.relaxation.bound(decided))
        if bound < math.inf:
            heapq.heappush(
                self.waiting, _Part(self._priority(bound), next(self.numbers), decided, bound, [parent])
            )

    def _priority(self, value: float, x: Floats | None = None) -> tuple[float, float]:
        if not leaves_cost_open(self.runner.study):
            return value, 0
        cost = -math.inf if x is None else self.runner.compiled.problem.indicators["cost"](x)
        return float(f"{round(value, 6):.7g}"), cost

    def _status(self, value: float, bound: float) -> Status:
        study = self.runner.study
        solved = (part.outcome for part in self.waiting if part.outcome is not None)
        statuses = {each.status for each in (*self.taken, *self.unsettled, *solved)}
        unproven = next((e for e in (Status.TIME_LIMIT, Status.HEURISTIC) if e in statuses), Status.STALLED)
        accepted = Query({}, gap=study.gap, acceptable_gap=study.acceptable_gap)
        return accepted.status_at(relative_gap(value, bound), unproven)
