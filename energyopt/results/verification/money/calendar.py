"""Verification's own calendar: the bills that a horizon gets, by the manual's rules and with no code of the model."""

import calendar
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from energyopt.case.horizon import Horizon
from energyopt.case.resolved import Case
from energyopt.case.schema.components.tariffs import MonthlyPrice, follows_calendar, twelve_prices
from energyopt.case.schema.values.series import Series
from energyopt.case.series.values import evaluate
from energyopt.results.verification.stored_point import Values

_HOUR, _DAY = np.timedelta64(1, "h"), np.timedelta64(1, "D")
_ROUNDING = 1e-6
"""In hours."""
_STRETCHES = WeakKeyDictionary[Horizon, Horizon]()
"""Every check of every point needs those of its horizon."""


@dataclass(frozen=True, eq=False)
class Periods:
    """The monthly or the yearly bills of a case."""

    case: Case
    stretches: Horizon
    """Real time, in stretches of at most a day. Their `positions` are the steps that stand for them."""
    bill: Values
    """The bill that each stretch is on."""
    labels: list[str]
    months: list[list[int]]
    """The months that each bill stands for, from 1 to 12."""
    weights: Values
    """How often a year each bill's peak is paid for."""
    counts: Values
    """How many bills a year share each one's kWh."""
    repeats: bool

    def __len__(self) -> int:
        return len(self.labels)

    def prices(self, price: float | MonthlyPrice) -> Values:
        return np.array(
            [np.mean([twelve_prices(price)[month - 1] for month in each]) for each in self.months]
        )

    def hours(self, when: Series = 1) -> csr_array:
        """By bill and step, the hours a year in which `when` is not 0."""
        return self._all_hours if when == 1 else self._hours(when)

    @cached_property
    def _all_hours(self) -> csr_array:
        return self._hours(1)

    def _hours(self, when: Series) -> csr_array:
        steps = self.stretches.positions
        window = (
            evaluate(when, self.stretches, {}, {})
            if follows_calendar(when)
            else self.case.values(when)[steps]
        )
        kept, shape = np.flatnonzero(window), (len(self), len(self.case.horizon))
        return csr_array((self.stretches.hours[kept], (self.bill[kept], steps[kept])), shape=shape)


def periods_of(case: Case, per: str) -> Periods:
    if (stretches := _STRETCHES.get(case.horizon)) is None:
        stretches = _STRETCHES[case.horizon] = _stretches(case.horizon)
    length, year = stretches.durations.sum(), stretches.hours.sum()
    repeats, is_long = year > length * (1 + _ROUNDING), length > 8784 + _ROUNDING
    stands_for_each_month = repeats and length <= 744 + _ROUNDING
    if per == "year":
        bill, first = np.zeros(len(stretches), dtype=int), stretches.clock[0]
        for count in range(1, int(length // 8760) + 1) if is_long else ():
            bill += stretches.clock >= first + pd.DateOffset(years=count)
        labels = [f"year {number + 1}" for number in range(bill.max() + 1)]
        months, full = [[1]] * len(labels), [8760] * len(labels)
    else:
        bill, dates = _monthly_bills(stretches, stands_for_each_month)
        labels, months = [f"{y:04}-{m:02}" for y, m in dates], [[month] for _, month in dates]
        full = [24 * calendar.monthrange(*date)[1] for date in dates]
    total = (12 if per == "month" else 1) * (_years_in(year) if is_long else 1)
    weights = counts = np.full(len(labels), year / length)
    if year >= 8760 - _ROUNDING or weights.sum() >= total - _ROUNDING:
        hours = [stretches.durations[bill == number].sum() for number in range(len(labels))]
        # A change of the clock takes an hour, and a leap day adds 24.
        shares = [
            1 if -1 <= round(own - whole, 5) <= 24 else own / whole
            for own, whole in zip(hours, full, strict=True)
        ]
        weights = counts = total * np.array(shares) / sum(shares)
        if per == "month" and len(labels) < 12:
            counts = np.array(
                [total * stretches.hours[bill == each].sum() / year for each in range(len(labels))]
            )
        if per == "month" and stands_for_each_month:
            labels, months = ["every month"], [list(range(1, 13))]
    return Periods(case, stretches, bill, labels, months, weights, counts, bool(repeats))


def months_of_standing_charge(months: Periods) -> float:
    """Twelve, unless the case is four weeks or more of equal steps that occur once."""
    length, year = months.stretches.durations.sum(), months.stretches.hours.sum()
    is_a_stretch = (
        abs(year / length - 1) <= _ROUNDING and year >= 28 * 24 and not months.case.spec.time.durations
    )
    return float(months.weights.sum()) if is_a_stretch else 12


def _years_in(hours: float) -> float:
    years = max(round(hours / 8760), 1)
    return years if hours <= 8784 * years and (years == 1 or hours >= 8760 * years) else hours / 8760


def _monthly_bills(stretches: Horizon, is_one: bool) -> tuple[Values, list[tuple[int, int]]]:
    """Each stretch's bill, and each bill's year and month."""
    clock = stretches.clock
    numbers = np.asarray(12 * clock.year + clock.month - 1)
    if is_one:
        numbers[:] = numbers[0]
    first, last, start = numbers.min(), numbers.max(), clock.min()
    starts_late = start != start.normalize() or start.day > 1
    if starts_late and first != last and first % 12 == last % 12:
        head, tail = (stretches.durations[numbers == each].sum() for each in (first, last))
        shorter, longer = (first, last) if tail > head else (last, first)
        numbers[numbers == shorter] = longer
    known = sorted(set(numbers.tolist()))
    return np.searchsorted(known, numbers), [(number // 12, number % 12 + 1) for number in known]


def _stretches(horizon: Horizon) -> Horizon:
    """All real steps, each cut at midnight and at the time of day of the first."""
    steps, clock, standard = _real_steps(horizon)
    hours, starts = horizon.durations[steps], clock.to_numpy()
    # A long step ends where the next one starts, although the clock was changed in it.
    ahead = (starts - standard.to_numpy()) / _HOUR
    change = np.clip(np.append(ahead[1:], min(ahead[0], ahead[-1])) - ahead, -1, 1) * (hours > 2)
    ends = starts + np.round((hours + change) * 3.6e9).astype("timedelta64[us]")
    midnights = np.arange(starts.min().astype("datetime64[D]"), ends.max() + 2 * _DAY, _DAY).astype(
        starts.dtype
    )
    cuts = np.union1d(midnights, midnights + (clock[0] - clock[0].normalize()).to_numpy())
    parts, open_steps, begins = [], np.arange(len(steps)), starts
    while len(open_steps):
        stops = np.minimum(cuts[np.searchsorted(cuts, begins, "right")], ends[open_steps])
        parts.append((open_steps, begins, (stops - begins) / (ends - starts)[open_steps]))
        goes_on = stops < ends[open_steps]
        open_steps, begins = open_steps[goes_on], stops[goes_on]
    real, begins, shares = map(np.concatenate, zip(*parts, strict=True))
    durations, own, dates = shares * hours[real], steps[real], pd.DatetimeIndex(begins).as_unit("us")
    yearly = durations * (horizon.hours / horizon.durations / np.bincount(steps))[own]
    return Horizon(dates, dates, durations, yearly, own)


def _real_steps(horizon: Horizon) -> tuple[Values, pd.DatetimeIndex, pd.DatetimeIndex]:
    """The step that stands for each real one, and its start by the local clock and in standard time."""
    days = horizon.day_sequence
    if days is None or len(days) == days.max() + 1:
        return np.arange(len(horizon)), horizon.clock, horizon.stamps
    by_day = np.arange(len(horizon)).reshape(days.max() + 1, -1)
    steps, clock = by_day[days].ravel(), horizon.real_clock
    if clock is None:
        first = (horizon.clock[0] - timedelta(days=int(horizon.positions[0]) // by_day.shape[1])).round("D")
        times_of_day = (horizon.clock - horizon.clock.normalize())[steps]
        clock = first + pd.to_timedelta(np.arange(len(steps)) // by_day.shape[1], unit="D") + times_of_day
    elapsed = pd.to_timedelta(np.arange(len(steps)) * round(horizon.durations[0] * 3.6e9), unit="us")
    return steps, clock.as_unit("us"), (clock[0] + elapsed).as_unit("us")
