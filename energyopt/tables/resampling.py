"""Carrying a table's rows over to other steps, so that energy is conserved."""

import numpy as np
from numpy.typing import NDArray

from energyopt.tables.table import DAY, Log, Timeline, Times, Values, as_index


def resample(values: Values, start: int, step: int, edges: Times) -> Values:
    """The mean over time between each pair of edges, which must lie within the rows."""
    first, offset = divmod(int(edges[0]) - start, step)
    if offset == 0 and (np.diff(edges) == step).all():
        return values[first : first + len(edges) - 1].copy()
    cuts = np.union1d(edges, np.arange(start + (first + 1) * step, edges[-1], step))
    target = np.searchsorted(edges, cuts[:-1], "right") - 1
    shares = np.diff(cuts) / np.diff(edges)[target]
    return np.bincount(target, shares * values[(cuts[:-1] - start) // step]).astype(float)


def log_means(values: Values, log: Log, timeline: Timeline) -> Values:
    """The mean over time of a log's readings in each step of its timeline."""
    edges = np.arange(timeline.start, timeline.end + 1, timeline.step)
    cuts = np.union1d(edges, log.moments[(log.moments > edges[0]) & (log.moments < edges[-1])])
    held = values[np.searchsorted(log.moments, cuts[:-1], "right") - 1 + log.marks_ends]
    return np.bincount((cuts[:-1] - edges[0]) // timeline.step, held * np.diff(cuts) / timeline.step).astype(
        float
    )


def rows_by_calendar(rows: Times, wanted: Times) -> NDArray[np.int64]:
    """The row with the month, day and time of each wanted time, or -1. 28 February can stand for the 29th."""
    own, keys = _calendar_keys(rows), _calendar_keys(wanted)
    keys[(keys // DAY == 2 * 32 + 29) & ~np.isin(keys, own)] -= DAY
    order = np.argsort(own, kind="stable")
    found = order[np.minimum(np.searchsorted(own[order], keys), len(own) - 1)]
    return np.where(own[found] == keys, found, -1)


def _calendar_keys(times: Times) -> Times:
    index = as_index(times)
    return np.asarray(index.month * 32 + index.day, dtype=np.int64) * DAY + times % DAY
