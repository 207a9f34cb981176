"""Noticing that a search has become slow, counted in its own steps of work so that a result repeats exactly."""

import math

from energyopt.engines.query import relative_gap

_GAIN = 0.5
"""A search keeps its pace as long as it narrows the gap to this share within its patience."""


class Pace:
    """Tells a search when to settle for an acceptable gap."""

    def __init__(self, acceptable_gap: float, patience: float) -> None:
        self._acceptable, self._patience = acceptable_gap, patience
        self._gap, self._gained = math.inf, 0.0

    def has_slowed(self, work: float, value: float, bound: float) -> bool:
        """Given all the work so far, and the best value and bound that it led to."""
        gap = relative_gap(value, bound)
        if gap < _GAIN * self._gap:
            self._gap, self._gained = gap, work
        return gap <= self._acceptable and work - self._gained >= self._patience
