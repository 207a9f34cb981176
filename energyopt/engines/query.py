"""What an engine is asked, and what it answers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from enum import StrEnum
from typing import ClassVar, NamedTuple, TypeVar

import numpy as np

from energyopt.engines.clock import Clock
from energyopt.model.problem import Floats, Linear, Problem

Item = TypeVar("Item")
Answer = TypeVar("Answer")
FEASIBLE = 1e-6
"""The relative excess over a limit that still counts as keeping it. It is what `verify` allows."""
NEGLIGIBLE = 1e-6
"""A distance between value and bound that counts as none, so that an optimum of 0 can be proven."""
SMALLEST_GAP = 1e-9
"""What a gap of 0 means in floating point."""
WIDE_GAP = 1e-3
"""From this gap on, a branch and bound over the design needs few nodes."""
_NO_ROOM = 1e-4
"""A bound this near to the best that is known, relative to its value, leaves an LP with almost no interior."""
_KEPT_BOUND = 1e-9
"""The relative excess over a query's bound that an earlier solution may have, and still be reused."""


class Range(NamedTuple):
    """From `low` to `high`."""

    low: float = -math.inf
    high: float = math.inf

    def __and__(self, other: "Range") -> "Range":
        return Range(max(self.low, other.low), min(self.high, other.high))

    def holds(self, value: float, tolerance: float = _KEPT_BOUND) -> bool:
        margin = tolerance * (1 + abs(value))
        return self.low - margin <= value <= self.high + margin


@dataclass(frozen=True)
class Query:
    """Minimise a weighted sum of indicators."""

    objective: Mapping[str, float]
    bounds: Mapping[str, Range] = field(default_factory=dict)
    gap: float = 1e-4
    limits: Mapping[int, Range] = field(default_factory=dict)
    """Narrower ranges for design columns."""
    acceptable_gap: float = 0.0
    """A search that has become slow may stop within this gap."""
    tie_break: bool = False
    """An earlier solution is good enough already: improve it with limited effort. No proof is needed."""

    def cost(self, problem: Problem) -> Linear:
        """The objective in terms of the columns."""
        terms = [(weight, problem.indicators[name]) for name, weight in self.objective.items()]
        return Linear(
            sum((weight * term.coefficients for weight, term in terms), start=np.zeros(len(problem.lower))),
            sum(weight * term.constant for weight, term in terms),
        )

    def column_ranges(self, problem: Problem) -> tuple[Floats, Floats]:
        """Every column's lower and upper bound, within `limits`."""
        lower, upper = problem.lower.copy(), problem.upper.copy()
        for column, limit in self.limits.items():
            lower[column], upper[column] = limit & Range(lower[column], upper[column])
        return lower, upper

    def status_at(self, gap: float, unproven: "Status") -> "Status":
        """The status of a search that ended with this gap. `unproven` says why it ended, if the gap is too wide."""
        if gap <= max(self.gap, SMALLEST_GAP):
            return Status.OPTIMAL
        return Status.NEAR_OPTIMAL if unproven is Status.STALLED and gap <= self.acceptable_gap else unproven

    def allows(self, problem: Problem, x: Floats, tolerance: float = _KEPT_BOUND) -> bool:
        """Whether a solution of the problem also keeps this query's bounds and limits."""
        values = [(bound, problem.indicators[name](x)) for name, bound in self.bounds.items()]
        values += [(limit, x[column]) for column, limit in self.limits.items()]
        return all(allowed.holds(value, tolerance) for allowed, value in values)


class Status(StrEnum):
    """How a solve ended. Those that can come with a solution appear in the results' `status` column."""

    OPTIMAL = "optimal"
    NEAR_OPTIMAL = "near_optimal"
    """The search became slow, and stopped within the query's acceptable gap."""
    HEURISTIC = "heuristic"
    TIME_LIMIT = "time_limit"
    STALLED = "stalled"
    """The engine could not narrow the gap any further."""
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    FAILED = "failed"

    @property
    def is_proven(self) -> bool:
        """Whether it has a solution within a gap that the study accepts."""
        return self in (Status.OPTIMAL, Status.NEAR_OPTIMAL)

    @property
    def is_settled(self) -> bool:
        """Whether it has a solution that is all that the study asks for."""
        return self.is_proven or self is Status.HEURISTIC

    def and_then(self, later: "Status") -> "Status":
        """The status of a result that rests on this solve and on a later one."""
        return later if self.is_proven and later is not Status.OPTIMAL else self


@dataclass(frozen=True, eq=False)
class Outcome:
    """An engine's answer."""

    status: Status
    x: Floats | None = None
    value: float = math.inf
    bound: float = -math.inf
    """No solution has a lower value than this."""
    warm_start: Mapping[str, np.ndarray] = field(default_factory=dict)
    """What speeds up later queries to the same engine, such as cuts or a basis."""
    reason: str = ""
    limits: Mapping[int, Range] = field(default_factory=dict)
    """Those of its query."""

    @property
    def gap(self) -> float:
        return relative_gap(self.value, self.bound)


def relative_gap(value: float, bound: float) -> float:
    """(value - bound) / |value|"""
    if value - bound <= NEGLIGIBLE:
        return 0.0
    return (value - bound) / abs(value) if 0 < abs(value) < math.inf else math.inf


@dataclass(frozen=True)
class Context:
    """What surrounds a query."""

    earlier: Sequence[Outcome] = ()
    """Answers to other queries about the same problem, to learn from. The most similar comes first."""
    clock: Clock = field(default_factory=Clock)
    report: Callable[[float, float], None] = lambda value, bound: None
    """Called with the best value and the bound so far."""
    cores: Callable[[], int] = lambda: 1
    """How many this query may use at the moment."""

    def map(self, work: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
        """Do the work for each item, on this query's cores."""
        if (threads := min(self.cores(), len(items))) <= 1:
            return [work(item) for item in items]
        with ThreadPoolExecutor(threads) as pool:
            return list(pool.map(work, items))

    def best_earlier(self, problem: Problem, query: Query, on_curves: bool = False) -> Floats | None:
        """The best of the earlier solutions that this query allows, if asked with its investments' true costs."""
        known = (problem.on_curves(e.x) if on_curves else e.x for e in self.earlier if e.x is not None)
        allowed = [x for x in known if query.allows(problem, x)]
        return min(allowed, key=query.cost(problem)) if allowed else None

    def leaves_no_interior(self, problem: Problem, query: Query) -> bool:
        """Whether a bound leaves hardly any room: some earlier solutions just keep it, and none keeps it well."""
        known = [each.x for each in self.earlier if each.x is not None]
        for name, (low, high) in query.bounds.items():
            values = [problem.indicators[name](x) for x in known]
            rooms = [min(value - low, high - value) / (abs(value) or 1) for value in values]
            if rooms and -FEASIBLE <= max(rooms) <= _NO_ROOM:
                return True
        return False


class DoesNotFit(Exception):
    """The problem lacks the structure that an engine needs. The message says why."""


class Engine(ABC):
    """A way to solve queries about one problem.

    An answer depends only on the query and its context, never on what was solved before. So threads
    can share an engine, and results are the same with any number of them, or after a resume.
    """

    name: str
    margin: ClassVar[float] = 1e-9
    """How far to step back from an optimum, relative to its value, before using it as a bound."""
    ends_in_an_lp: ClassVar[bool] = False
    """Its sizes are the optimum of an LP, so they do not jitter, and holding them would save it no time."""
    follows_cost_curves = False
    """Its solutions and bounds are those of the true `Problem.curves`, and not of their pieces."""

    def __init__(self, problem: Problem) -> None:
        """Prepare for the problem, or raise `DoesNotFit`."""
        self.problem = problem

    @abstractmethod
    def solve(self, query: Query, context: Context) -> Outcome: ...

    def conclude(
        self, query: Query, x: Floats | None, bound: float, clock: Clock, **warm_start: np.ndarray
    ) -> Outcome:
        """The outcome of a search that ended with this solution and this proven bound."""
        unproven = Status.TIME_LIMIT if clock.expired else Status.STALLED
        if x is None:
            return Outcome(
                Status.INFEASIBLE if bound == math.inf else unproven, bound=bound, warm_start=warm_start
            )
        value = query.cost(self.problem)(x)
        if bound > value + FEASIBLE * (1 + abs(value)):
            return Outcome(
                Status.FAILED, reason=f"{self.name} claims a bound of {bound} above a solution of {value}"
            )
        return Outcome(
            query.status_at(relative_gap(value, bound), unproven), x, value, min(bound, value), warm_start
        )
