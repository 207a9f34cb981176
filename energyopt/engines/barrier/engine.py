"""Answering a query by the interior-point method, inside a branch and cut where there are integers."""

import math
from dataclasses import replace

from energyopt.engines.barrier.heuristics.attempts import Attempts
from energyopt.engines.barrier.lp.solver import Accuracy, solve_lp
from energyopt.engines.barrier.search import Search
from energyopt.engines.barrier.structure import Structure
from energyopt.engines.common.decomposition import Decomposition
from energyopt.engines.common.programs import Program, whole_program
from energyopt.engines.query import SMALLEST_GAP, Context, Outcome, Query
from energyopt.model.problem import Problem

_LP_GAP = 0.25
"""An LP is solved to this share of the gap, which leaves room for cleaning its sizes."""
_SEARCH_TIME_SHARE = 0.96
"""The rest is for cleaning up the best solution."""
_TIE_BREAK_ITERATIONS = 80
_CONTRADICTION = 1e-5
"""Tolerances can put a bound this share above a solution. More is a contradiction, which `conclude` reports."""
_SMALL_MODEL_NODES = 60
"""Nodes after which a small model is left to HiGHS, which can also branch on the steps' integers."""


class BarrierEngine(Decomposition):
    """It fits every problem."""

    name = "barrier"
    margin = 1e-5
    ends_in_an_lp = True
    searches_a_finite_box = False

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.follows_cost_curves = not self.is_small  # HiGHS, which finishes a small model, sees only pieces.
        self._structure = Structure(problem) if problem.integer.any() else None

    def search(self, query: Query, context: Context) -> Outcome:
        program = whole_program(self.problem, query)
        if self._structure is None:
            return self._solve_lp(program, query, context)
        hurried = replace(context, clock=context.clock.share(_SEARCH_TIME_SHARE))
        search = Search(self._structure, program, query, hurried)
        if query.tie_break:
            search.run(0 if any(each.x is not None for each in context.earlier) else 1)
        else:
            search.run(_SMALL_MODEL_NODES if self.is_small else math.inf)
        incumbent = search.incumbent
        if incumbent.found:
            incumbent.offer(Attempts(self._structure, program, query, context).cleaned(incumbent.found))
        x, value, bound = incumbent.x, incumbent.value, incumbent.bound
        if bound <= value + max(query.gap, _CONTRADICTION) * (1 + abs(value)):
            bound = min(bound, value)
        return self.conclude(query, x, bound, hurried.clock)

    def _solve_lp(self, program: Program, query: Query, context: Context) -> Outcome:
        lacks_interior = context.leaves_no_interior(self.problem, query)
        accuracy = Accuracy(
            _LP_GAP * max(query.gap, SMALLEST_GAP), is_final=True, lacks_interior=lacks_interior
        )
        known = context.best_earlier(self.problem, query)
        if query.tie_break and known is not None:
            accuracy = replace(accuracy, iterations=_TIE_BREAK_ITERATIONS)
        answer = solve_lp(program, accuracy, context.clock, context.report)
        found = (each for each in (answer.x, known) if each is not None)
        x = min(found, key=query.cost(self.problem), default=None)
        return self.conclude(query, x, answer.bound, context.clock)
