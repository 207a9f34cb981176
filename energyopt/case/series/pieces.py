"""Steps cut into pieces, so that a curve or a tariff is applied before the mean over a step is taken."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from energyopt.case.horizon import Horizon
from energyopt.tables.table import HOUR, Times, Values, as_index


@dataclass(frozen=True, eq=False)
class Rows:
    """A column in its table's own rows. Times are microseconds in the site's standard time."""

    start: int
    step: int
    values: Values

    @property
    def edges(self) -> Times:
        """Where each row starts, and where the last one ends."""
        return self.start + self.step * np.arange(len(self.values) + 1)

    def at(self, horizon: Horizon) -> Values:
        """The value of the row in which each step starts."""
        return self.values[(horizon.stamps.as_unit("us").asi8 - self.start) // self.step]


@dataclass(frozen=True, eq=False)
class Pieces:
    """The parts of the steps, as a horizon of their own."""

    horizon: Horizon
    step: NDArray[np.int64]
    """The step that each piece is part of."""
    share: Values
    """Its share of that step's time."""

    def mean(self, values: Values) -> Values:
        """For each step, the mean over time of its pieces' values."""
        return np.bincount(self.step, self.share * values).astype(float)

    def last(self, values: Values) -> Values:
        """For each step, the value of the piece in which it ends."""
        return values[np.diff(self.step, append=-1) != 0]


def cut_at_rows(horizon: Horizon, columns: list[Rows]) -> Pieces:
    """Cut the steps wherever one of the columns starts a row."""
    cuts = np.unique(np.concatenate([rows.edges for rows in columns]))
    return _cut(horizon, horizon.stamps.as_unit("us").asi8, cuts)


def cut_at_hours(horizon: Horizon, hours: set[float]) -> Pieces:
    """Cut the steps at these hours of each day, by the local clock."""
    start, day = horizon.clock.as_unit("us").asi8, 24 * HOUR
    days = np.arange(start.min() // day, (start + _lengths(horizon)).max() // day + 2)
    times = np.round(np.array(sorted(hours)) * HOUR).astype(np.int64)
    return _cut(horizon, start, np.add.outer(days * day, times).ravel())


def _cut(horizon: Horizon, start: Times, cuts: Times) -> Pieces:
    """`start` holds the steps' starts on the same clock as the sorted `cuts`, which reach past them all."""
    length = _lengths(horizon)
    first, last = np.searchsorted(cuts, start, "right"), np.searchsorted(cuts, start + length, "left")
    counts = last - first + 1
    step = np.repeat(np.arange(len(start)), counts)
    after = np.arange(len(step)) - (np.cumsum(counts) - counts - first)[step]
    begin = np.where(after == first[step], start[step], cuts[after - 1])
    end = np.minimum(np.take(cuts, after, mode="clip"), (start + length)[step])
    share, delay = (end - begin) / length[step], begin - start[step]
    parts = Horizon(
        stamps=as_index(horizon.stamps.as_unit("us").asi8[step] + delay),
        clock=as_index(horizon.clock.as_unit("us").asi8[step] + delay),
        durations=(end - begin) / HOUR,
        hours=horizon.hours[step] * share,
        positions=horizon.positions[step],
    )
    return Pieces(parts, step, share)


def _lengths(horizon: Horizon) -> Times:
    return np.round(horizon.durations * HOUR).astype(np.int64)
