"""What the decomposing engines share: a search of their own, and the whole model for what that cannot settle."""

from abc import abstractmethod
from dataclasses import replace

import numpy as np

from energyopt.engines.common.master import LARGEST_DESIGN
from energyopt.engines.highs.engine import HighsEngine
from energyopt.engines.query import Context, Engine, Outcome, Query, Status

_SMALL_INTEGERS, _SMALL_COLUMNS = 300, 6000
"""A model within both is one that HiGHS can be expected to finish."""
HANDED_OVER = "settled by highs"


class UnboundedDispatch(Exception):
    """The dispatch has no optimum for a design, at some prices."""


class Decomposition(Engine):
    """An engine that treats the design apart from the dispatch."""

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
        problem, x = self.problem, outcome.x
        if (
            x is not None
            and np.abs(x - np.clip(0, problem.lower, problem.upper))[problem.design].max(initial=0)
            > LARGEST_DESIGN / 2
        ):
            return self._by_highs(query, context)
        if outcome.status is Status.STALLED and self.is_small and not query.tie_break:
            return self._by_highs(query, replace(context, earlier=[outcome, *context.earlier]))
        return outcome

    def _by_highs(self, query: Query, context: Context) -> Outcome:
        outcome = HighsEngine(self.problem).solve(query, context)
        return replace(outcome, warm_start={}, reason=outcome.reason or HANDED_OVER)
