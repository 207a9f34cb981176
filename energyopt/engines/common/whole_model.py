"""Solving the whole model in one solver, and the precautions that every such solver needs."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from highspy import HighsModelStatus

from energyopt.engines.clock import Clock, now
from energyopt.engines.common import programs
from energyopt.engines.common.programs import Program
from energyopt.engines.query import FEASIBLE, NEGLIGIBLE, Context, Engine, Outcome, Query, Status
from energyopt.errors import InputError
from energyopt.model.problem import DESIGN, Floats, Problem

Options = Mapping[str, bool | int | float | str]
"""A solver's settings, by its own names."""

_TIE_BREAK_NODES = 200
"""Branch-and-bound nodes for a tie-break. Unlike a time limit, this repeats exactly."""
_EXACT = 1e-9
"""The violation above which a solution with rounded integers needs its other columns solved again."""
_GRACE = 1.0
"""The seconds that this may take beyond the time limit, unless it is the only way to a solution."""
RISKY_BIG_M = 3e3
"""From here on, a binary within the usual tolerance of 0 lets a real flow through."""
HOPELESS_BIG_M = 1e7
"""From here on, even the tightest tolerance has given false optima."""
_LARGEST_COEFFICIENT = 1e15
"""HiGHS refuses a model with a coefficient as large as this."""


@dataclass(frozen=True, eq=False)
class Request:
    """How one run of a solver is to go."""

    gap: float
    absolute_gap: float
    is_cautious: bool
    """On big-M rows, presolve and near-integers have given false answers. A cautious run allows neither."""
    most_nodes: int | None = None
    start: Floats | None = None
    acceptable_gap: float = 0.0
    """See `Query.acceptable_gap`."""


@dataclass(frozen=True, eq=False)
class Run:
    """What a solver claims. A bound of infinity means infeasible."""

    x: Floats | None = None
    bound: float = -math.inf
    may_be_unbounded: bool = False
    warm_start: Mapping[str, np.ndarray] = field(default_factory=dict)


class WholeModelEngine(Engine):
    """An engine that fits every problem. It doubts its solver wherever big-M rows can mislead it."""

    hopeless_big_m = HOPELESS_BIG_M

    def __init__(self, problem: Problem, seconds_each: float = math.inf) -> None:
        """`seconds_each` is the time limit among the solver's own options."""
        super().__init__(problem)
        self._seconds_each = seconds_each

    @abstractmethod
    def run(self, program: Program, request: Request, context: Context) -> Run: ...

    def solve(self, query: Query, context: Context) -> Outcome:
        program = programs.whole_program(self.problem, query)
        if not len(program.cost):
            if not query.allows(self.problem, program.cost):
                return Outcome(Status.INFEASIBLE, bound=math.inf)
            return self.conclude(query, np.empty(0), program.offset, context.clock)
        refuse_huge_limits(self.problem)
        deadline = min(context.clock.deadline, now() + self._seconds_each)
        context = replace(context, clock=Clock(deadline, context.clock.cancelled))
        big_m = relative_big_m(self.problem)
        outcome = self._attempt(program, query, context, is_cautious=big_m > RISKY_BIG_M)
        if big_m > self.hopeless_big_m and outcome.status is not Status.UNBOUNDED:
            unproven = self.conclude(query, outcome.x, -math.inf, context.clock)
            return replace(unproven, reason="no bound can be trusted with a size.max so far above the demand")
        is_doubtful = outcome.status in (Status.INFEASIBLE, Status.FAILED) or (
            outcome.status is Status.STALLED and not query.tie_break
        )
        if is_doubtful and big_m <= RISKY_BIG_M and self._deserves_second_opinion(outcome):
            informed = replace(context, earlier=[outcome, *context.earlier])
            second = self._attempt(program, query, informed, is_cautious=True)
            if second.x is not None or outcome.x is None:
                return second
        return outcome

    def _deserves_second_opinion(self, outcome: Outcome) -> bool:
        """An LP has no big-M rows, so its infeasibility can be trusted."""
        return bool(self.problem.integer.any()) or outcome.status is not Status.INFEASIBLE

    def _attempt(self, program: Program, query: Query, context: Context, is_cautious: bool) -> Outcome:
        scale = min(1.0, programs.typical(program.cost))  # Tiny costs would drown in the dual tolerance.
        program = replace(program, cost=program.cost / scale, offset=program.offset / scale)
        start = context.best_earlier(self.problem, query)
        most_nodes = _TIE_BREAK_NODES if query.tie_break else None
        request = Request(
            0.999 * query.gap, 0.5 * NEGLIGIBLE / scale, is_cautious, most_nodes, start, query.acceptable_gap
        )
        scaled = replace(context, report=lambda value, bound: context.report(scale * value, scale * bound))
        run = self.run(program, request, scaled)
        if run.may_be_unbounded:
            return self._unbounded_or_infeasible(program, request, context.clock)
        found = None if run.x is None else self._with_whole_integers(program, run.x, start, context.clock)
        x = min(
            (each for each in (found, start) if each is not None), key=query.cost(self.problem), default=None
        )
        return self.conclude(query, x, scale * run.bound, context.clock, **run.warm_start)

    def _with_whole_integers(
        self, program: Program, x: Floats, start: Floats | None, clock: Clock
    ) -> Floats | None:
        """Round the integers. A binary of 1e-6 times a big M is a real flow, so mend what that leaves."""
        integer = self.problem.integer
        x = np.where(integer, np.round(x), x)
        if not integer.any() or (violation := self.problem.violation(x)) <= _EXACT:
            return x
        spare = x if violation <= 0.1 * FEASIBLE else start
        lower, upper = np.where(integer, x, program.lower), np.where(integer, x, program.upper)
        highs = replace(program, lower=lower, upper=upper, integer=None).load()
        status = programs.run(highs, Clock() if spare is None else Clock.after(max(clock.remaining, _GRACE)))
        if status == HighsModelStatus.kTimeLimit:
            return spare
        return programs.solution(highs) if status == HighsModelStatus.kOptimal else None

    def _unbounded_or_infeasible(self, program: Program, request: Request, clock: Clock) -> Outcome:
        """With no optimum, a problem is unbounded exactly if it has a solution."""
        any_solution = replace(program, cost=0 * program.cost)
        run = self.run(any_solution, replace(request, most_nodes=None), Context(clock=clock))
        if run.x is not None:
            return Outcome(Status.UNBOUNDED)
        if run.bound == math.inf or run.may_be_unbounded:  # Without costs, nothing is unbounded.
            return Outcome(Status.INFEASIBLE, bound=math.inf)
        return Outcome(Status.TIME_LIMIT if clock.expired else Status.STALLED)


def refuse_huge_limits(problem: Problem, in_design_only: bool = False) -> None:
    """Raise an `InputError` for a big M that no solver can work with."""
    matrix = problem.matrix
    huge = np.flatnonzero((np.abs(matrix.data) >= _LARGEST_COEFFICIENT) & problem.integer[matrix.indices])
    for entry, row in zip(huge, np.searchsorted(matrix.indptr, huge, side="right") - 1, strict=True):
        if not in_design_only or problem.rows.step[row] == DESIGN:
            component = problem.columns.name(matrix.indices[entry]).rpartition(".")[0]
            key = "size.max" if f"{component}.size" in problem.columns.families else "the max of its flows"
            raise InputError(
                f"{component}: {key} is too large. It puts {abs(matrix.data[entry]):g} beside a yes-or-no"
                f" choice, and solvers need less than {_LARGEST_COEFFICIENT:g}. Set a max that could be reached."
            )


def relative_big_m(problem: Problem) -> float:
    """The largest coefficient of an integer, relative to the largest demand."""
    matrix, is_equation = problem.matrix, problem.row_lower == problem.row_upper
    largest = np.abs(matrix.data[problem.integer[matrix.indices]]).max(initial=0)
    return float(largest / (np.abs(problem.row_upper[is_equation]).max(initial=0) or max(largest, 1)))
