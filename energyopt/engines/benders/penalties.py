"""Benders penalties: the price of slack in a row, and a box on each multiplier (the boxstep method)."""

from dataclasses import dataclass, replace

import numpy as np

from energyopt.engines.common.coupling import Coupling
from energyopt.model.problem import Floats

_NARROW = 1.1
"""The factor from the middle of a box to its ends."""
_WIDEST = 1e3
_HIGHEST = 1e9
_NEGLIGIBLE = 1e-3
"""A multiplier below this share of its natural size may as well be 0."""


@dataclass(frozen=True, eq=False)
class Penalties:
    """Excess over a bound costs `most`, and room below it earns `least`. Its multiplier thus stays in that box.

    A coupling constraint's row spans the year, and while it binds each pivot costs ten times as much. In a narrow box
    it seldom binds. The box follows the master's multiplier, and the LP is exact once it holds the true one.
    """

    coupling: Coupling
    middle: Floats
    spread: Floats
    lean: Floats
    """From -1 to 1: how steadily the latest designs were below or above each coupling constraint."""
    slack_factor: float = 1.0
    """A factor on the penalty for breaking a row."""

    @classmethod
    def first(cls, coupling: Coupling) -> "Penalties":
        return cls(coupling, coupling.natural, np.full(len(coupling.levels), _NARROW), 0 * coupling.levels)

    @property
    def least(self) -> Floats:
        least = self.middle / self.spread
        return np.where(least > _NEGLIGIBLE * self.coupling.natural, least, 0)

    @property
    def most(self) -> Floats:
        return self.middle * self.spread

    def on(self, excess: Floats) -> float:
        return float(np.maximum(self.least * excess, self.most * excess).sum())

    def following(self, multipliers: Floats, excess: Floats) -> "Penalties":
        """Move each box to the master's multiplier, and beyond it while designs keep missing on one side.

        The master's is a blend of the multipliers tried so far, so alone it would only creep.
        """
        lean = 0.6 * self.lean + 0.4 * np.sign(excess) * (np.abs(excess) > self.coupling.tolerance)
        middle = np.clip(multipliers, self.least / 4, self.most * _WIDEST) * np.exp(
            0.15 * lean / (1.1 - np.abs(lean))
        )
        middle = np.clip(middle, _NEGLIGIBLE * self.coupling.natural, _HIGHEST * self.coupling.natural)
        return replace(self, middle=middle, spread=np.maximum(np.sqrt(self.spread), _NARROW), lean=lean)

    def widened(self) -> "Penalties":
        return replace(self, spread=np.minimum(self.spread**4, _WIDEST))
