"""How a study tells its caller what it is doing."""

import math

from energyopt.engines.clock import Clock, now
from energyopt.engines.query import Outcome, Query, relative_gap

_PATIENCE = 60.0
"""Seconds, and at least half of the solve so far, in which the gap must fall by `_GAIN` of itself."""
_GAIN = 0.1


class Progress:
    """Hears of a study's progress, possibly from several threads. This one ignores it all."""

    def note(self, text: str) -> None:
        """Something worth knowing, such as which engine was chosen."""

    def started(self, label: str) -> None:
        """A solve began."""

    def advanced(self, label: str, best: str, gap: float) -> None:
        """A solve has a solution, such as "cost 758,979", and this gap."""

    def finished(self, label: str, outcome: Outcome, seconds: float) -> None:
        """A solve ended."""


class Watch:
    """Passes an engine's reports on, and says so once if a search without a time limit has all but stopped gaining."""

    def __init__(self, progress: Progress, label: str, query: Query, clock: Clock) -> None:
        self._progress, self._label, self._query = progress, label, query
        self._may_warn = clock.deadline == math.inf
        self._began = self._gained = now()
        self._gap = math.inf

    def __call__(self, value: float, bound: float) -> None:
        if not math.isfinite(value):
            return
        gap, (name, weight) = relative_gap(value, bound), next(iter(self._query.objective.items()), ("", 0))
        is_plain = len(self._query.objective) == 1
        self._progress.advanced(
            self._label, f"{name} {value / weight:,.7g}" if is_plain else "a solution", gap
        )
        if gap < (1 - _GAIN) * self._gap:
            self._gap, self._gained = gap, now()
        elif self._may_warn and now() - self._gained > max(_PATIENCE, self._gained - self._began):
            self._may_warn = False
            self._progress.note(
                f"{self._label}: the search has all but stopped gaining, at a gap of {100 * gap:.3g} %. "
                "Ctrl-C stops it and keeps the best design. To stop sooner next time, raise study.gap or set "
                "study.time_limit."
            )
