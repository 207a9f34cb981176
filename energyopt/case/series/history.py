"""A series' values on every day that its tables cover, beyond the case's own horizon too."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from energyopt.case.derived.other_steps import steps_a_day
from energyopt.case.horizon import Horizon
from energyopt.case.resolved import Case
from energyopt.case.schema.values.series import Series
from energyopt.case.schema.walk import series_slots
from energyopt.case.series.values import evaluate
from energyopt.case.text.document import KeyPath
from energyopt.profiles.solar import Values


@dataclass(frozen=True, eq=False)
class History:
    """Some series on the days that they all cover."""

    values: Values
    """(series, day, step)"""
    horizon_day: NDArray[np.int64]
    """For each day, the horizon's day with the same date in the year."""


def history_of(case: Case, series: Mapping[KeyPath, Series]) -> History:
    """The horizon's own days, and the same dates of each other year that all the series' columns hold."""
    own = np.arange(len(case.horizon)).reshape(-1, steps_a_day(case.horizon))
    values = np.array([case.values(each)[own] for each in series.values()])
    slots = [slot for slot in series_slots(case.spec) if any(slot.path[: len(p)] == p for p in series)]
    names = {slot.series for slot in slots if isinstance(slot.series, str)}
    if not names or names - case.history.keys() or any(isinstance(slot.series, list) for slot in slots):
        return History(values, np.arange(len(own)))
    covered = reduce(pd.Index.intersection, (case.history[name].dropna().index for name in sorted(names)))
    stamps, days = _other_days(case.horizon, own, pd.DatetimeIndex(covered))
    if not len(days):
        return History(values, np.arange(len(own)))
    steps, horizon = own[days].ravel(), case.horizon
    like = Horizon(stamps, horizon.clock[steps], horizon.durations[steps], horizon.hours[steps], steps)
    columns = {name: case.history[name].loc[stamps].to_numpy() for name in names}
    others = np.array(
        [evaluate(each, like, columns, case.rows).reshape(len(days), -1) for each in series.values()]
    )
    return History(np.concatenate([values, others], axis=1), np.append(np.arange(len(own)), days))


def _other_days(
    horizon: Horizon, own: NDArray[np.int64], covered: pd.DatetimeIndex
) -> tuple[pd.DatetimeIndex, NDArray[np.int64]]:
    """The stamps of the whole days outside the horizon, and the horizon's day that each is like."""
    dates = pd.Series(np.arange(len(own)), _time_of_year(horizon.stamps[own[:, 0]]))
    outside = covered.difference(horizon.stamps)
    days = dates[~dates.index.duplicated()].reindex(_time_of_year(outside)).to_numpy()
    is_start = ~np.isnan(days)
    stamps = outside[is_start].to_numpy()[:, None] + (horizon.stamps[own[0]] - horizon.stamps[0]).to_numpy()
    is_whole = np.isin(stamps, outside.to_numpy()).all(axis=1)
    return pd.DatetimeIndex(stamps[is_whole].ravel()), days[is_start][is_whole].astype(np.int64)


def _time_of_year(stamps: pd.DatetimeIndex) -> pd.Index:
    return ((stamps.month * 100 + stamps.day) * 100 + stamps.hour) * 100 + stamps.minute
