"""Groups of steps: the cycles that wrap around, and the windows of a shift."""

import numpy as np
from numpy.typing import NDArray

from energyopt.case.horizon import Horizon
from energyopt.case.resolved import Case

Indices = NDArray[np.int64]

SAME_TIME = 1e-6
"""Hours that differ by less are equal: a sum of thirds of an hour is not exact."""


def cycle_length(horizon: Horizon) -> int:
    """The steps after which time wraps around: all of them, or those of one typical day."""
    days = horizon.day_sequence
    return len(horizon) if days is None else len(horizon) // (int(days.max()) + 1)


def elapsed(horizon: Horizon) -> NDArray[np.float64]:
    """The hours from the start of each step's cycle to the start of the step."""
    durations = horizon.durations.reshape(-1, cycle_length(horizon))
    return (durations.cumsum(axis=1) - durations).ravel()


def has_typical_days(case: Case) -> bool:
    """The case asks for typical days, or has been reduced to them. A rolling run takes the real ones."""
    is_asked = case.spec.time.typical_days is not None and case.spec.study.method != "rolling"
    return is_asked or case.horizon.day_sequence is not None


def linked_storages(case: Case) -> list[str]:
    """The stores whose level carries over from each real day to the next, although days are typical."""
    days = case.spec.time.typical_days
    if case.horizon.day_sequence is None or days is None or days.storage != "linked":
        return []
    return [name for name, spec in case.spec.storages.items() if spec.control == "optimal"]


def shift_windows(horizon: Horizon, hours: float) -> Indices:
    """The number of the window that each step starts in. Each cycle begins a new one."""
    within = (elapsed(horizon) + SAME_TIME) // hours
    is_new = (np.diff(within, prepend=0) != 0) | (np.arange(len(horizon)) % cycle_length(horizon) == 0)
    return np.cumsum(is_new) - 1


def real_steps(horizon: Horizon) -> Indices:
    """The step that stands for each real one. Without typical days, that is itself."""
    if horizon.day_sequence is None:
        return np.arange(len(horizon))
    length = cycle_length(horizon)
    return (length * horizon.day_sequence[:, None] + np.arange(length)).ravel()
