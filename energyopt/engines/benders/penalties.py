"""Benders penalties: the price of slack in a row, and the multiplier of each coupling constraint."""

from dataclasses import dataclass, replace

import numpy as np

from energyopt.engines.common.coupling import Coupling
from energyopt.model.problem import Floats

_FIRST_WIDTH, _WIDEST = 1.5, 1e3
"""The factor from the middle of a multiplier's box to its ends, once it has one."""
_HIGHEST = 1e9
_NEGLIGIBLE = 1e-3
"""A multiplier below this share of its natural size may as well be 0."""
_TOWARDS_MASTER = 0.6
_FIRST_STRIDE, _LONGEST_STRIDE = 0.05, 0.7
"""In the logarithm of a multiplier."""


@dataclass(frozen=True, eq=False)
class Penalties:
    """Excess over a bound costs `most`, and room below it earns `least`, so its multiplier stays in that box.

    A coupling constraint spans the year, and while it binds each pivot costs ten times as much. So the box
    is a single price, and the constraint is left out of the LP, for as long as the search gains that way.
    After that it opens (the boxstep method), and the LP is exact once the box holds the true multiplier.
    """

    coupling: Coupling
    anchor: Floats
    spread: Floats
    stride: Floats
    """How far the middle of each box lies above its anchor, or below."""
    lean: Floats
    """From -1 to 1: how steadily the latest designs were below or above each bound."""
    slack_factor: float = 1.0
    """A factor on the penalty for breaking a row."""

    @classmethod
    def first(cls, coupling: Coupling, is_boxed: bool) -> "Penalties":
        zeros = np.zeros(len(coupling.levels))
        return cls(coupling, coupling.natural, zeros + (_FIRST_WIDTH if is_boxed else 1), zeros, zeros)

    @property
    def middle(self) -> Floats:
        return self.anchor * np.exp(self.stride)

    @property
    def least(self) -> Floats:
        least = self.middle / self.spread
        return np.where(least > _NEGLIGIBLE * self.coupling.natural, least, 0)

    @property
    def most(self) -> Floats:
        return np.where(self.spread > 1, self.middle * self.spread, self.least)

    def on(self, excess: Floats) -> float:
        return float(np.maximum(self.least * excess, self.most * excess).sum())

    def at(self, multipliers: Floats) -> "Penalties":
        natural = self.coupling.natural
        return replace(self, anchor=np.clip(multipliers, _NEGLIGIBLE * natural, _HIGHEST * natural))

    def following(self, multipliers: Floats, excess: Floats) -> "Penalties":
        """Anchor part of the way to the master's multipliers, and stand a stride away against the latest excess.

        The master's are a blend of those tried so far, so alone they would only creep. The stride grows
        while designs miss on one side, and shrinks when they change sides.
        """
        side = np.sign(excess) * (np.abs(excess) > self.coupling.tolerance)
        stride = np.abs(self.stride) * np.where(side * self.stride > 0, 1.8, 0.4)
        stride = side * np.clip(np.where(self.stride == 0, _FIRST_STRIDE, stride), 1e-3, _LONGEST_STRIDE)
        moved = self.at(self.anchor * np.clip(multipliers / self.anchor, 1 / 4, _WIDEST) ** _TOWARDS_MASTER)
        spread = np.maximum(np.sqrt(self.spread), np.minimum(self.spread, _FIRST_WIDTH))
        return replace(moved, spread=spread, stride=stride, lean=0.6 * self.lean + 0.4 * side)

    def widened(self) -> "Penalties":
        return replace(self, spread=np.clip(self.spread**4, _FIRST_WIDTH, _WIDEST))
