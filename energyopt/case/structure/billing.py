"""Billing periods: which steps each bill covers, and how often a year it is sent."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import csr_array

from energyopt.case.horizon import Horizon
from energyopt.case.resolved import Case
from energyopt.case.schema.components.tariffs import MonthlyPrice, follows_calendar, twelve_prices
from energyopt.case.schema.values.series import Series
from energyopt.case.series.pieces import cut_at_hours
from energyopt.case.series.values import evaluate
from energyopt.case.structure.periods import SAME_TIME, Indices, cycle_length

Values = NDArray[np.float64]

NO_PURCHASE = 1e-6
"""An import that stays below this many kW is the solver's rounding of 0, and owes no standing charge."""
_LONGEST_MONTH = 744
_YEAR = 8760


@dataclass(frozen=True, eq=False)
class Billing:
    """The periods of a horizon. A *piece* is one occurrence of a step, or the part of it within one period."""

    pieces: Horizon
    steps: Indices
    periods: Indices
    """For each piece, its step and its period."""
    labels: list[str]
    order: Indices
    """For each period, the months since the first."""
    months: NDArray[np.bool_]
    """By period, and by month from January, whether it stands for that month."""
    weight: float
    """How often a year each period's peak is billed."""
    counts: Values
    """For each period, the number of bills a year that share its kWh."""
    repeats: bool
    """The first period follows the last."""

    def __len__(self) -> int:
        return len(self.labels)

    def prices(self, price: float | MonthlyPrice) -> Values:
        """Each period's price. One that stands for all twelve months has their mean."""
        return np.asarray(self.months @ np.array(twelve_prices(price)) / self.months.sum(axis=1))

    def hours(self, case: Case, when: Series = 1) -> csr_array:
        """By period and step, the hours a year in which `when` is not 0."""
        is_dated = follows_calendar(when)
        counted = (evaluate(when, self.pieces, {}, {}) if is_dated else case.values(when)[self.steps]) != 0
        places = self.periods[counted], self.steps[counted]
        return csr_array((self.pieces.hours[counted], places), shape=(len(self), len(case.horizon)))


def billing(horizon: Horizon, per: str) -> Billing:
    """A horizon that repeats shares out the year's bills among the periods that it has."""
    days = horizon.day_sequence
    has_own_dates = days is None or len(days) * cycle_length(horizon) == len(horizon)
    steps, clock, durations = _cut_steps(horizon) if has_own_dates else _real_steps(horizon)
    hours = horizon.hours[steps] * durations / np.bincount(steps, durations)[steps]
    repeat, bills = hours.sum() / durations.sum(), 12 if per == "month" else 1
    repeats = repeat > 1 + SAME_TIME
    is_one_period = repeats and durations.sum() <= _LONGEST_MONTH + SAME_TIME

    # Years count from the first step, so that a year from 15 January has 12 months too.
    dates = clock if has_own_dates else clock.normalize()
    number = 12 * (_anniversaries(dates).searchsorted(dates, "right") - 1)
    if per == "month" and not is_one_period:
        number += (dates.month.to_numpy() - dates[0].month) % 12
    order, first, periods = np.unique(number, return_index=True, return_inverse=True)
    labels = (
        list(dates[first].strftime("%Y-%m")) if per == "month" else [f"year {n // 12 + 1}" for n in order]
    )
    months = dates.month.to_numpy()[first, None] == np.arange(1, 13)

    weight = min(repeat, bills / len(order))
    if is_one_period and per == "month" and (repeat >= 12 or hours.sum() >= _YEAR - SAME_TIME):
        weight, labels, months = 12, ["every month"], np.ones_like(months)
    counts = np.full(len(order), float(weight))
    if repeat * len(order) > bills + SAME_TIME:
        counts = bills * np.bincount(periods, hours) / hours.sum()
    pieces = Horizon(clock, clock, durations, hours, horizon.positions[steps])
    return Billing(pieces, steps, periods, labels, order, months, float(weight), counts, bool(repeats))


def _anniversaries(clock: pd.DatetimeIndex) -> pd.DatetimeIndex:
    years = range(clock.max().year - clock[0].year + 2)
    return pd.DatetimeIndex([clock[0] + pd.DateOffset(years=count) for count in years]).as_unit("us")


def _cut_steps(horizon: Horizon) -> tuple[Indices, pd.DatetimeIndex, Values]:
    """The steps, cut at each time of day at which a month or a year can end: each piece's step, start and hours."""
    hour, start = pd.Timedelta(hours=1), horizon.clock[0]
    # A long step in which the clock is changed lasts an hour more or less on that clock.
    ahead = np.asarray((horizon.clock - horizon.stamps) / hour)
    change = np.diff(ahead, append=min(ahead[0], ahead[-1])).clip(-1, 1) * (horizon.durations > 2)
    on_clock = replace(horizon, durations=horizon.durations + change)
    pieces = cut_at_hours(on_clock, {0.0, (start - start.normalize()) / hour})
    return pieces.step, pieces.horizon.clock, pieces.share * horizon.durations[pieces.step]


def _real_steps(horizon: Horizon) -> tuple[Indices, pd.DatetimeIndex, Values]:
    """The steps of every real day: the typical step that stands for each, its start and its hours."""
    length, days = cycle_length(horizon), np.asarray(horizon.day_sequence)
    steps = (length * days[:, None] + np.arange(length)).ravel()
    first = horizon.clock[0] - pd.Timedelta(days=int(horizon.positions[0]) // length)
    dates = pd.date_range(first.round("D"), periods=len(days), freq="D", unit="us").repeat(length)
    return steps, dates + (horizon.clock - horizon.clock.normalize())[steps], horizon.durations[steps]
