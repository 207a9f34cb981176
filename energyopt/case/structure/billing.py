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
from energyopt.case.structure.periods import SAME_TIME, Indices, cycle_length, real_steps

Values = NDArray[np.float64]

SHORTEST_MONTH, _LONGEST_MONTH = 672, 744
_YEAR, _LEAP_YEAR = 8760, 8784
"""All in hours."""


@dataclass(frozen=True, eq=False)
class Billing:
    """The periods of a horizon. A *piece* is one occurrence of a step, or the part of it within one period."""

    pieces: Horizon
    steps: Indices
    periods: Indices
    """For each piece, its step and its period."""
    labels: list[str]
    months: NDArray[np.bool_]
    """By period, and by month from January, whether it stands for that month."""
    weights: Values
    """For each period, how often a year its peak is billed."""
    counts: Values
    """For each period, the number of bills a year that share its kWh."""
    repeats: bool
    """The first period follows the last."""

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def is_first(self) -> NDArray[np.bool_]:
        """Marks the period in which the horizon starts."""
        return np.asarray(np.arange(len(self)) == self.periods[0])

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
    """The months or the years of a horizon. The manual's table under "Bills" has the rules."""
    steps, clock, durations = _pieces(horizon)
    hours = horizon.hours[steps] * durations / np.bincount(steps, durations)[steps]
    length, repeat, bills = durations.sum(), hours.sum() / durations.sum(), 12.0 if per == "month" else 1.0
    repeats = bool(repeat > 1 + SAME_TIME)
    is_one_period = repeats and length <= _LONGEST_MONTH + SAME_TIME
    if per == "month":
        periods, named = _months(clock[:1].repeat(len(clock)) if is_one_period else clock, durations)
        labels, whole = list(named.strftime("%Y-%m")), 24.0 * named.days_in_month.to_numpy()
        months = named.month.to_numpy()[:, None] == np.arange(1, 13)
    else:
        periods = _years(clock) if length > _LEAP_YEAR + SAME_TIME else np.zeros(len(clock), dtype=np.int64)
        labels = [f"year {number + 1}" for number in range(periods.max() + 1)]
        whole, months = np.full(len(labels), _YEAR), np.ones((len(labels), 12), dtype=bool)
    if length > _LEAP_YEAR + SAME_TIME and hours.sum() > _LEAP_YEAR + SAME_TIME:
        years = round(hours.sum() / _YEAR)
        bills *= years if years * _YEAR <= hours.sum() <= years * _LEAP_YEAR else hours.sum() / _YEAR
    weights = counts = np.full(len(labels), repeat)
    if hours.sum() >= _YEAR - SAME_TIME or weights.sum() >= bills - SAME_TIME:
        covered = np.bincount(periods, durations)
        is_whole = (covered >= whole - 1 - SAME_TIME) & (covered <= whole + 24 + SAME_TIME)
        share = np.where(is_whole, 1, covered / whole)
        weights = counts = bills * share / share.sum()
        if per == "month" and len(labels) < 12:
            counts = bills * np.bincount(periods, hours) / hours.sum()
        if per == "month" and is_one_period:
            labels, months = ["every month"], np.ones_like(months)
    pieces = Horizon(clock, clock, durations, hours, horizon.positions[steps])
    return Billing(pieces, steps, periods, labels, months, weights, counts, repeats)


def standing_share(case: Case) -> float:
    """The share of a year's standing charge that is due: a twelfth for each bill, if some months occur once."""
    horizon = case.horizon
    is_once = abs(horizon.hours.sum() / len(horizon) - horizon.durations.mean()) <= SAME_TIME
    if horizon.day_sequence is not None:
        is_once = abs(horizon.hours.sum() - 24 * len(horizon.day_sequence)) <= SAME_TIME
    if case.spec.time.durations or not is_once or horizon.hours.sum() < SHORTEST_MONTH:
        return 1.0
    return float(billing(horizon, "month").weights.sum() / 12)


def _months(clock: pd.DatetimeIndex, durations: Values) -> tuple[Indices, pd.PeriodIndex]:
    """Each piece's bill, and the month of each bill.

    A year that starts within a month ends within it too. The two parts make one bill, named after the longer.
    """
    month = clock.to_period("M")
    numbers, first, last = month.asi8, month.asi8.min(), month.asi8.max()
    if last > first and (last - first) % 12 == 0 and clock.min() > month.min().start_time:
        is_later = durations[numbers == last].sum() > durations[numbers == first].sum()
        numbers = np.where((numbers == first) | (numbers == last), last if is_later else first, numbers)
    named, periods = np.unique(numbers, return_inverse=True)
    return periods, pd.PeriodIndex.from_ordinals(named, freq="M")


def _years(clock: pd.DatetimeIndex) -> Indices:
    """Each piece's year, counted from the first step."""
    counts = range(1, clock.max().year - clock[0].year + 2)
    ends = pd.DatetimeIndex([clock[0] + pd.DateOffset(years=count) for count in counts]).as_unit("us")
    return np.asarray(ends.searchsorted(clock, "right"))


def _pieces(horizon: Horizon) -> tuple[Indices, pd.DatetimeIndex, Values]:
    """The step that stands for each stretch of real time, its start on the local clock, and its hours."""
    length, days = cycle_length(horizon), horizon.day_sequence
    if days is None or len(days) * length == len(horizon):
        return _cut_steps(horizon)
    steps = real_steps(horizon)
    if (clock := horizon.real_clock) is None:
        first = horizon.clock[0] - pd.Timedelta(days=int(horizon.positions[0]) // length)
        dates = pd.date_range(first.round("D"), periods=len(days), freq="D", unit="us").repeat(length)
        clock = dates + (horizon.clock - horizon.clock.normalize())[steps]
    stamps = pd.date_range(clock[0], periods=len(steps), freq=pd.Timedelta(hours=24 / length), unit="us")
    real, starts, durations = _cut_steps(
        Horizon(stamps, clock, horizon.durations[steps], horizon.hours[steps], steps)
    )
    return steps[real], starts, durations


def _cut_steps(horizon: Horizon) -> tuple[Indices, pd.DatetimeIndex, Values]:
    """The steps, cut at each time of day at which a month or a year can end: each piece's step, start and hours."""
    hour, start = pd.Timedelta(hours=1), horizon.clock[0]
    # A long step in which the clock is changed lasts an hour more or less on that clock.
    ahead = np.asarray((horizon.clock - horizon.stamps) / hour)
    change = np.diff(ahead, append=min(ahead[0], ahead[-1])).clip(-1, 1) * (horizon.durations > 2)
    on_clock = replace(horizon, durations=horizon.durations + change)
    pieces = cut_at_hours(on_clock, {0.0, (start - start.normalize()) / hour})
    return pieces.step, pieces.horizon.clock, pieces.share * horizon.durations[pieces.step]
