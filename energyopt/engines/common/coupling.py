"""Coupling constraints: bounds that span the whole horizon, which a decomposition prices by multipliers."""

from dataclasses import dataclass

import numpy as np

from energyopt.engines.common.split import Split
from energyopt.engines.query import Query
from energyopt.model.problem import Floats

_KEPT = 1e-9
"""The relative excess over a bound that counts as none."""


@dataclass(frozen=True, eq=False)
class Coupling:
    """A query's bounds and the summed rows, each as: directions . (totals + design's part) <= levels."""

    objective: Floats
    directions: Floats
    levels: Floats
    natural: Floats
    """Multipliers at which a coupling constraint weighs about as much as the objective."""

    @classmethod
    def of(cls, split: Split, query: Query) -> "Coupling":
        objective, ranges = split.objective(query), split.ranges(query) * [-1, 1]
        total, side = np.nonzero(np.isfinite(ranges))
        directions = np.eye(len(objective))[total] * (2 * side - 1)[:, None]
        natural = (np.abs(objective * split.scales).max() or 1.0) / split.scales[total]
        return cls(objective, directions, ranges[total, side], natural)

    def weights(self, multipliers: Floats) -> Floats:
        """The objective with the coupling constraints priced in."""
        return self.objective + multipliers @ self.directions

    @property
    def tolerance(self) -> Floats:
        return _KEPT * (1 + np.abs(self.levels))

    def excess(self, sums: Floats) -> Floats:
        return self.directions @ sums - self.levels
