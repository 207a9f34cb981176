"""Groups of steps: the cycles that wrap around, the windows of a shift, and billing periods."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from energyopt.case.horizon import Horizon
from energyopt.case.resolved import Case

Indices = NDArray[np.int64]

SAME_TIME = 1e-6
"""Hours that differ by less are equal: a sum of thirds of an hour is not exact."""


@dataclass(frozen=True, eq=False)
class Billing:
    """The periods of a peak charge."""

    periods: Indices
    """For each step, the periods that it occurs in, padded with repeats. Only typical days have several."""
    weight: float
    """How often a year each period is billed."""


def cycle_length(horizon: Horizon) -> int:
    """The steps after which time wraps around: all of them, or those of one typical day."""
    days = horizon.day_sequence
    return len(horizon) if days is None else len(horizon) // (int(days.max()) + 1)


def elapsed(horizon: Horizon) -> NDArray[np.float64]:
    """The hours from the start of each step's cycle to the start of the step."""
    durations = horizon.durations.reshape(-1, cycle_length(horizon))
    return (durations.cumsum(axis=1) - durations).ravel()


def has_typical_days(case: Case) -> bool:
    """The case asks for typical days, or has been reduced to them."""
    return case.spec.time.typical_days is not None or case.horizon.day_sequence is not None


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


def billing(horizon: Horizon, per: str) -> Billing:
    """A horizon that repeats shares out the year's bills among the periods that it has."""
    length, days = cycle_length(horizon), horizon.day_sequence
    if days is None:
        periods = _period_numbers(horizon.clock, per)[:, None]
    else:
        first = horizon.clock[0] - pd.Timedelta(days=int(horizon.positions[0]) // length)
        of_day = _period_numbers(pd.date_range(first.round("D"), periods=len(days), freq="D"), per)
        met = [np.unique(of_day[days == day]) for day in range(len(horizon) // length)]
        periods = np.repeat([np.resize(each, max(map(len, met))) for each in met], length, axis=0)
    real_hours = horizon.durations.sum() if days is None else len(days) * horizon.durations[:length].sum()
    bills = 12 if per == "month" else 1
    return Billing(periods, min(horizon.hours.sum() / real_hours, bills / (int(periods.max()) + 1)))


def _period_numbers(clock: pd.DatetimeIndex, per: str) -> Indices:
    """Years count from the first day, so that a year from 15 January has 12 months too."""
    day = (100 * clock.month + clock.day).to_numpy()
    year = clock.year.to_numpy() - (day < day[0])
    return np.unique(12 * year + (clock.month.to_numpy() - 1 if per == "month" else 0), return_inverse=True)[
        1
    ]
