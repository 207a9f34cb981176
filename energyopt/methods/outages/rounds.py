"""Answering a query under required outages: solve, add the cuts that the solution breaks, and solve again.

Each round solves a relaxation, so its bound holds for the whole. Only a solution that breaks no cut is returned.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from energyopt.engines.choice import choose_engine
from energyopt.engines.query import FEASIBLE, Context, Outcome, Query, Status, relative_gap
from energyopt.methods.outages.cuts import Cuts
from energyopt.methods.outages.island_lps import OutOfTime
from energyopt.methods.outages.separation import shortfall, with_full_stores
from energyopt.methods.safeguards import checked
from energyopt.model.assembly import CompiledCase
from energyopt.model.outages import Island
from energyopt.model.problem import Floats

Solve = Callable[[CompiledCase, Query, Context], Outcome]
_MOST_ROUNDS = 200
_SEARCH_TIME_SHARE = 0.8
"""A search among integers leaves the rest of the time for mending its solution."""
_SEARCH_GAP = 0.9
"""And this share of the gap is what it may use up."""
_LP_GAP = 1e-4
_RELAXED_GAIN = 1e-4
"""Rounds on the linear relaxation go on while they raise its value by this share."""


def answer_with_outages(compiled: CompiledCase, query: Query, context: Context, solve: Solve) -> Outcome:
    return _Rounds(compiled, compiled.islands, query, context, solve).run()


def answer_with_what_is_possible(
    compiled: CompiledCase, query: Query, context: Context, solve: Solve
) -> Outcome:
    """For fixed sizes: hold the reserve for the starts that full stores would survive, or if that fails, for none."""
    x = np.where(np.isfinite(compiled.problem.upper), compiled.problem.upper, 0)
    try:
        islands = [
            replace(each, starts=each.starts[shortfall(with_full_stores(each), x, context).lacking == 0])
            for each in compiled.islands
        ]
    except OutOfTime:
        return Outcome(Status.TIME_LIMIT)
    outcome = _Rounds(compiled, islands, query, context, solve).run()
    return (
        solve(compiled, query, replace(context, earlier=()))
        if outcome.status is Status.INFEASIBLE
        else outcome
    )


class _Rounds:
    def __init__(
        self, compiled: CompiledCase, islands: list[Island], query: Query, context: Context, solve: Solve
    ) -> None:
        self._compiled, self._query, self._context, self._solve = compiled, query, context, solve
        self._cuts, self._bound = Cuts(compiled.problem, islands, context.earlier), -math.inf
        self._is_mixed = bool(compiled.problem.integer.any())
        self._best: Outcome | None = None

    def run(self) -> Outcome:
        last = Outcome(Status.TIME_LIMIT)
        try:
            with suppress(OutOfTime):
                if self._is_mixed and not self._query.tie_break:
                    self._linear_rounds(None)
                for _ in range(_MOST_ROUNDS):
                    last = self._round()
                    if last.x is None or not self._cuts.add_broken(last.x, self._context):
                        self._offer(last)
                        break
                    if self._is_mixed:
                        self._linear_rounds(last.x)
                    if self._is_enough(last):
                        break
        except ArithmeticError as error:
            last = Outcome(Status.FAILED, reason=str(error))
        return self._conclusion(last)

    def _round(self) -> Outcome:
        """Engines take earlier solutions for feasible, and their warm starts for those of the same rows."""
        problem, query, context = self._cuts.problem(), self._query, self._context
        known = [
            each
            for each in (self._best, *context.earlier)
            if each and each.x is not None and problem.violation(each.x) <= FEASIBLE
        ]
        context = replace(context, earlier=[replace(each, warm_start={}) for each in known])
        if self._is_mixed:
            query = replace(
                query, gap=_SEARCH_GAP * query.gap, acceptable_gap=_SEARCH_GAP * query.acceptable_gap
            )
            context = replace(context, clock=context.clock.share(_SEARCH_TIME_SHARE))
        outcome = self._solve(replace(self._compiled, problem=problem), query, context)
        if outcome.x is not None:
            self._bound = max(self._bound, outcome.bound)
        return outcome

    def _linear_rounds(self, held: Floats | None) -> None:
        """Rounds that need no search: with the integers relaxed, or to mend a solution, with its integers held."""
        query, value = replace(self._query, gap=min(self._query.gap, _LP_GAP), tie_break=False), -math.inf
        for _ in range(_MOST_ROUNDS):
            problem = self._cuts.problem()
            linear = replace(problem, integer=np.zeros_like(problem.integer), commitments=(), curves=())
            if held is not None:
                lower, upper = (
                    np.where(problem.integer, np.round(held), each) for each in (problem.lower, problem.upper)
                )
                linear = replace(linear, lower=lower, upper=upper)
            try:
                found = choose_engine(linear, "auto").engine.solve(
                    query, Context(clock=self._context.clock, cores=self._context.cores)
                )
            except ArithmeticError:
                return
            if found.x is None:
                return
            if not self._cuts.add_broken(found.x, self._context):
                if held is not None:
                    self._offer(
                        checked(
                            replace(self._compiled, problem=problem),
                            query,
                            replace(found, x=problem.on_curves(found.x)),
                        )
                    )
                return
            if held is None and found.value - value <= _RELAXED_GAIN * abs(found.value):
                return
            value = found.value

    def _offer(self, outcome: Outcome) -> None:
        if outcome.x is not None and (self._best is None or outcome.value < self._best.value):
            self._best = outcome

    def _is_enough(self, last: Outcome) -> bool:
        """Whether a mended solution is as good as another search would be."""
        if self._best is None:
            return self._context.clock.expired
        gap, query = relative_gap(self._best.value, self._bound), self._query
        return not last.status.is_proven or gap <= max(
            query.gap, query.acceptable_gap * (last.status is Status.NEAR_OPTIMAL)
        )

    def _conclusion(self, last: Outcome) -> Outcome:
        is_late = self._context.clock.expired or last.status is Status.TIME_LIMIT
        unproven = Status.TIME_LIMIT if is_late else Status.STALLED
        if (best := self._best) is None or best.x is None:
            return last if last.x is None else Outcome(unproven, reason="its outage cuts did not settle")
        bound = min(self._bound, best.value)
        status = (
            last.status
            if last.status is Status.HEURISTIC
            else self._query.status_at(relative_gap(best.value, bound), unproven)
        )
        return Outcome(status, best.x, best.value, bound, self._cuts.passed_on(best.x))
