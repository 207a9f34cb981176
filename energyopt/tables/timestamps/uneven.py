"""Stamps without one step: a logger's that are a little off, a change of interval, and a log of changes."""

import numpy as np

from energyopt.tables.table import HOUR, SECOND, Times

_ROUND_STEPS = SECOND * np.array([10, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600])
_MOST_JITTER = 0.1
"""Of a step."""
_FEWEST_ODD_STEPS = 5
"""One mistyped stamp makes two odd steps. It is a fault, and not the way in which the file was logged."""
_SHORTEST_RUN = 4
"""So many equal steps in a row are an interval, and no pattern of lost readings."""
_LEAST_IN_RUNS = 0.8
"""The share of the steps of a file that has intervals. In a log, equal steps meet by chance."""
_FEWEST_EVENTS = 12


def without_jitter(clock: Times) -> Times:
    """The round times, if every stamp was logged just beside one of its own."""
    steps = np.abs(np.diff(clock))
    if len(steps) < _FEWEST_ODD_STEPS:
        return clock
    step = int(_ROUND_STEPS[np.abs(_ROUND_STEPS - np.median(steps)).argmin()])
    if np.count_nonzero(steps % step) < _FEWEST_ODD_STEPS:
        return clock
    rounded = (clock + step // 2) // step * step
    is_near = np.abs(rounded - clock).max() <= _MOST_JITTER * step
    return rounded if is_near and np.diff(rounded)[steps > 0].all() else clock


def common_step(times: Times) -> int | None:
    """Where sorted times change their interval, the longest step that fits into each."""
    steps = np.diff(times)
    is_kept = _is_in_a_run(steps)
    if len(kept := np.unique(steps[is_kept])) < 2 or is_kept.mean() < _LEAST_IN_RUNS:
        return None
    step = int(np.gcd.reduce(kept))
    return None if (steps % step).any() or kept[0] >= 24 * HOUR else step


def in_summer_time(clock: Times) -> np.ndarray:
    """False for an hour after the stamps of a log go back. It matters only for times that a clock shows twice."""
    back = np.maximum.accumulate(np.where(np.diff(clock, prepend=clock[0]) < 0, np.arange(len(clock)), 0))
    return np.asarray((back == 0) | (clock - clock[back] > HOUR))


def row_lengths(times: Times, marks_ends: bool) -> Times:
    """How long each row lasts where the interval changes. Before a gap, a row keeps the interval of its run."""
    if marks_ends:
        return row_lengths(-times[::-1], False)[::-1]
    steps = np.diff(times)
    regular = np.flatnonzero(_is_in_a_run(steps))
    latest = regular[np.maximum(np.searchsorted(regular, np.arange(len(times)), "right") - 1, 0)]
    return np.minimum(steps[latest], np.append(steps, steps.max()))


def is_a_log(times: Times, step: int, is_filled: bool) -> bool:
    """Whether sorted times are those of events. Whole multiples of the step are gaps, unless most are."""
    steps = np.diff(times)
    if step >= 24 * HOUR or np.count_nonzero(steps == 0) > len(steps) / 10:
        return False
    odd = np.count_nonzero(steps % step)
    is_mostly_uneven = not is_filled and np.count_nonzero(steps != step) > max(len(steps) / 2, _FEWEST_EVENTS)
    return bool(odd >= _FEWEST_ODD_STEPS or is_mostly_uneven)


def _is_in_a_run(steps: Times) -> np.ndarray:
    runs = np.cumsum(np.diff(steps, prepend=-1) != 0)
    return np.asarray((np.bincount(runs)[runs] >= _SHORTEST_RUN) & (steps > 0))
