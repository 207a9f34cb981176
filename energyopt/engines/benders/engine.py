"""Answering a query by Benders' decomposition."""

from dataclasses import replace

from energyopt.engines.benders.dispatch import read_dispatch, split_design
from energyopt.engines.benders.search import Search
from energyopt.engines.benders.subproblem import LONG
from energyopt.engines.common.decomposition import Decomposition
from energyopt.engines.query import WIDE_GAP, Context, Outcome, Query, Status
from energyopt.model.problem import Problem

_MOST_ROUNDS = 1000
_TIE_BREAK_STEPS = 10_000
"""A tie-break may dispatch this many steps, in no fewer than 1 and no more than 100 rounds."""


class BendersEngine(Decomposition):
    """A master over the sizes and their cost pieces, and the whole horizon's dispatch as one LP."""

    name = "benders"
    margin = 1e-6
    follows_cost_curves = True

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._split = split_design(problem)
        self._dispatch = read_dispatch(self._split)

    def search(self, query: Query, context: Context) -> Outcome:
        if self._is_quicker_by_barrier(query, context):
            from energyopt.engines.barrier.engine import BarrierEngine

            outcome = BarrierEngine(self.problem).search(query, context)
            if outcome.status is not Status.STALLED:
                return replace(outcome, reason=outcome.reason or "settled by barrier")
            context = replace(context, earlier=[outcome, *context.earlier])
        search = Search(self._split, self._dispatch, query, context)
        search.run(
            min(max(_TIE_BREAK_STEPS // self.problem.steps, 1), 100) if query.tie_break else _MOST_ROUNDS
        )
        return self.conclude(
            query, search.best, min(search.bound, search.value), context.clock, **search.warm_start()
        )

    def _is_quicker_by_barrier(self, query: Query, context: Context) -> bool:
        """The first cuts take dozens of dispatches. That is more than a wide gap needs, and weak cuts never repay it.

        Cuts are weak on an integer that the dispatch depends on, such as a connection.
        """
        is_weak = self.problem.integer[self._split.design[self._dispatch.linked_columns]].any()
        has_cuts = any("cuts" in each.warm_start for each in context.earlier)
        is_first_of_long = len(self.problem.lower) >= LONG and not (has_cuts or query.tie_break)
        return bool(is_first_of_long and (query.gap >= WIDE_GAP or is_weak))
