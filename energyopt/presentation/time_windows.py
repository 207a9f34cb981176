"""Time windows for charts: which steps are drawn together, and their axis labels."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.horizon import Horizon
from energyopt.errors import InputError
from energyopt.presentation.selection import is_demand

_WEEK_HOURS = 168
_MOST_TICKS = 14


@dataclass(frozen=True)
class Window:
    """Steps that are drawn together, from `first` to before `end`."""

    label: str
    first: int
    end: int


def is_calendar(horizon: Horizon) -> bool:
    """The steps follow each other, and are short enough for a week to show them."""
    apart = np.diff(horizon.stamps.to_numpy()) / np.timedelta64(1, "h")
    is_whole = horizon.day_sequence is None and np.allclose(apart, horizon.durations[:-1])
    return bool(is_whole and horizon.durations.max() < 24)


def clock_edges(horizon: Horizon) -> np.ndarray:
    """Where each step starts on the local clock, and where the last ends.

    An hour that the clock repeats has no width.
    """
    last = horizon.clock[-1] + pd.Timedelta(hours=horizon.durations[-1])
    return np.maximum.accumulate(np.append(horizon.clock.to_numpy(), last.to_numpy()))


def weeks(horizon: Horizon) -> list[Window]:
    """Seven days at a time from the first step. Typical days and long periods are shown all together."""
    if not is_calendar(horizon):
        return [Window("All steps", 0, len(horizon))]
    begins = np.round(np.cumsum(horizon.durations) - horizon.durations, 6)
    firsts = np.unique(begins // _WEEK_HOURS, return_index=True)[1].tolist()
    return [_window(horizon, *ends) for ends in zip(firsts, [*firsts[1:], len(horizon)], strict=True)]


def days_from(horizon: Horizon, start: str | None, days: float = 7) -> Window:
    """The steps in some days from a date, or from the first step."""
    stamps = horizon.clock
    try:
        moment = stamps.min() if start is None else pd.to_datetime(start, format="ISO8601").tz_localize(None)
    except ValueError:
        raise InputError(f"{start} is not a date such as {stamps[0]:%Y-%m-%d}.") from None
    steps = np.flatnonzero((stamps >= moment) & (stamps < moment + pd.Timedelta(days=days)))
    if not len(steps):
        span = f"{stamps.min():%Y-%m-%d} to {stamps.max():%Y-%m-%d}"
        raise InputError(f"The {days:g} days from {start} have no steps. Those run from {span}.")
    return _window(horizon, int(steps[0]), int(steps[-1]) + 1)


def peak_week(horizon: Horizon, point: xr.Dataset) -> Window:
    """The week in which all demands together are highest."""
    load = -point["flow"].isel(port=is_demand(point)).sum("port").to_numpy()
    return next(week for week in weeks(horizon) if week.end > load.argmax())


def step_ticks(horizon: Horizon, window: Window) -> dict[float, str]:
    """Labels for steps that are drawn side by side: the date of each typical day, or each period's number."""
    steps = np.arange(window.first, window.end)
    if horizon.durations.max() < 24:
        days = horizon.stamps[steps].normalize()
        ticks = {float(step): f"{horizon.stamps[step]:%d %b}" for step in steps[~days.duplicated()]}
    else:
        ticks = {step + 0.5: str(step + 1) for step in steps.tolist()}
    return dict(list(ticks.items())[:: -(-len(ticks) // _MOST_TICKS)])


def _window(horizon: Horizon, first: int, end: int) -> Window:
    return Window(f"{horizon.clock[first]:%d %b} to {horizon.clock[end - 1]:%d %b %Y}", first, end)
