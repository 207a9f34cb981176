"""What the decomposing engines share: a search of their own, and the whole model for what that cannot settle."""

from abc import abstractmethod
from dataclasses import replace

import numpy as np

from energyopt.engines.common.master import LARGEST_DESIGN
from energyopt.engines.highs.engine import HighsEngine
from energyopt.engines.query import Context, Engine, Outcome, Query, Status
from energyopt.model.problem import DESIGN

_SMALL_INTEGERS, _SMALL_COLUMNS = 300, 6000
"""A model within both is one that HiGHS can be expected to finish."""
_FAR = 1e3
"""The edge of a master's box is far if it costs, or allows, this many times what a solution does."""
HANDED_OVER = "settled by highs"


class UnboundedDispatch(Exception):
    """The dispatch has no optimum for a design, at some prices."""


class Decomposition(Engine):
    """An engine that treats the design apart from the dispatch."""

    searches_a_finite_box = True
    """Its master problem takes no design column beyond `LARGEST_DESIGN`."""

    @abstractmethod
    def search(self, query: Query, context: Context) -> Outcome: ...

    @property
    def is_small(self) -> bool:
        return bool(
            self.problem.integer.sum() <= _SMALL_INTEGERS and len(self.problem.lower) <= _SMALL_COLUMNS
        )

    def solve(self, query: Query, context: Context) -> Outcome:
        """HiGHS decides whether a problem is unbounded, and finishes a small one on which the search gave up."""
        try:
            outcome = self.search(query, context)
        except UnboundedDispatch:
            return self._by_highs(query, context)
        except ArithmeticError:
            if not self.is_small:
                raise
            return self._by_highs(query, context)
        if self.searches_a_finite_box and self._may_lie_beyond_the_box(query, outcome):
            return self._by_highs(query, context)
        if outcome.status is Status.STALLED and self.is_small and not query.tie_break:
            return self._by_highs(query, replace(context, earlier=[outcome, *context.earlier]))
        return outcome

    def _may_lie_beyond_the_box(self, query: Query, outcome: Outcome) -> bool:
        """Whether the box's edge could hide a better design: the solution is near it, or the edge is not far at all.

        It is far for a column if reaching it would cost many times the solution, or allow many times any of
        its flows.
        """
        problem, design = self.problem, self.problem.design
        lower, upper = (side[design] for side in query.column_ranges(problem))
        if outcome.x is None or not (is_cut := upper - lower > LARGEST_DESIGN).any():
            return False
        if np.abs(outcome.x[design] - np.clip(0, lower, upper)).max() > LARGEST_DESIGN / 2:
            return True
        cut = design[is_cut]
        entries = abs(problem.matrix[:, cut]).max(axis=0).toarray().ravel()
        is_dear = query.cost(problem).coefficients[cut] * LARGEST_DESIGN > _FAR * (1 + abs(outcome.value))
        is_ample = entries * LARGEST_DESIGN > _FAR * np.abs(outcome.x[problem.columns.step != DESIGN]).max(
            initial=0
        )
        return bool(not (is_dear | is_ample | (entries == 0)).all())

    def _by_highs(self, query: Query, context: Context) -> Outcome:
        outcome = HighsEngine(self.problem).solve(query, context)
        return replace(outcome, warm_start={}, reason=outcome.reason or HANDED_OVER)
