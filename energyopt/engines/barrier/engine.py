"""Answering a query by the barrier method, inside a branch and bound where there are integers."""

import math
from dataclasses import replace
from functools import cached_property

from energyopt.engines.barrier.heuristics import Heuristics
from energyopt.engines.barrier.lp.solver import Accuracy, solve_lp
from energyopt.engines.barrier.periods import Period, find_periods
from energyopt.engines.barrier.search import Search
from energyopt.engines.barrier.switches import Switch, find_switches
from energyopt.engines.common.decomposition import Decomposition
from energyopt.engines.common.integer_choices import IntegerChoices
from energyopt.engines.common.programs import Program, whole_program
from energyopt.engines.query import SMALLEST_GAP, Context, Outcome, Query
from energyopt.model.problem import Problem

_LP_GAP = 0.25
"""An LP is solved to this share of the gap, which leaves room for cleaning its sizes."""
_SEARCH_TIME_SHARE = 0.93
"""The rest is for purifying the best solution."""
_TIE_BREAK_ITERATIONS = 80
_CONTRADICTION = 1e-5
_PATIENCE = 60
"""Nodes after which a small model is left to HiGHS, which can also branch on the steps' integers."""


class BarrierEngine(Decomposition):
    """It fits every problem."""

    name = "barrier"
    margin = 1e-5

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._choices = IntegerChoices(problem)

    @cached_property
    def _switches(self) -> list[Switch]:
        return find_switches(self.problem, self._choices.switches)

    @cached_property
    def _periods(self) -> list[Period]:
        return [] if len(self._choices.columns) else find_periods(self.problem)

    def search(self, query: Query, context: Context) -> Outcome:
        program = whole_program(self.problem, query)
        if not self.problem.integer.any():
            return self._solve_lp(program, query, context)
        hurried = replace(context, clock=context.clock.share(_SEARCH_TIME_SHARE))
        heuristics = Heuristics(self.problem, self._choices, program, query, hurried)
        heuristics.reuse()
        bound = -math.inf
        if not (query.tie_break and any(each.x is not None for each in context.earlier)):
            search = Search(self.problem, program, self._switches, self._periods, heuristics, query, hurried)
            bound = search.run(1 if query.tie_break else _PATIENCE if self.is_small else math.inf)
        heuristics.purify(context.clock)
        # Tolerances can put the bound a little above the solution. More is a contradiction, which `conclude` reports.
        if bound <= heuristics.value + max(query.gap, _CONTRADICTION) * (1 + abs(heuristics.value)):
            bound = min(bound, heuristics.value)
        return self.conclude(query, heuristics.best, bound, hurried.clock)

    def _solve_lp(self, program: Program, query: Query, context: Context) -> Outcome:
        accuracy = Accuracy(
            _LP_GAP * max(query.gap, SMALLEST_GAP),
            is_final=True,
            is_thin=context.is_thin(self.problem, query),
        )
        known = context.best_earlier(self.problem, query)
        if query.tie_break and known is not None:
            accuracy = replace(accuracy, iterations=_TIE_BREAK_ITERATIONS)
        answer = solve_lp(program, accuracy, context.clock, context.report)
        found = (each for each in (answer.x, known) if each is not None)
        x = min(found, key=query.cost(self.problem), default=None)
        return self.conclude(query, x, answer.bound, context.clock)
