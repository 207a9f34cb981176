"""The hours of a recipe, and the tools that shape a series over them."""

import zlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.signal import lfilter

from energyopt.profiles.solar import Values
from energyopt.profiles.synthesis.recipe import Recipe

SMOOTHING_ROUNDS = 4
"""Each round about halves the step that is left between two months."""


@dataclass(frozen=True)
class Calendar:
    """Every hour of a recipe's years, in standard time."""

    recipe: Recipe

    @cached_property
    def stamps(self) -> pd.DatetimeIndex:
        """The start of each hour."""
        first, last = self.recipe.year - self.recipe.years + 1, self.recipe.year
        return pd.date_range(f"{first}-01-01", f"{last}-12-31 23:00", freq="h", name="time")

    @cached_property
    def middles(self) -> pd.DatetimeIndex:
        """The middle of each hour."""
        return self.stamps + pd.Timedelta(minutes=30)

    @cached_property
    def months(self) -> NDArray[np.int64]:
        """Each hour's month, from 0."""
        return self.stamps.month.to_numpy() - 1

    def within(self, period: str) -> NDArray[np.bool_]:
        """Which hours are in a period."""
        days = self.recipe.periods[period]
        return (self.stamps >= pd.Timestamp(days.start)) & (self.stamps < pd.Timestamp(days.end))

    def monthly_sums(self, values: Values) -> Values:
        """Each month's sum, in the mean year."""
        return np.bincount(self.months, values) / self.recipe.years

    def monthly_means(self, values: Values) -> Values:
        """Each month's mean."""
        return np.bincount(self.months, values) / np.bincount(self.months)

    def through_months(self, monthly: ArrayLike) -> Values:
        """Hourly values on straight lines between the middles of the months. NaN months are skipped."""
        monthly = np.asarray(monthly, dtype=float)
        known = np.flatnonzero(~np.isnan(monthly))
        elapsed = (self.stamps.day - 1 + self.stamps.hour / 24) / self.stamps.days_in_month
        return np.interp(self.months + elapsed.to_numpy(), known + 0.5, monthly[known], period=12)

    def shift_to(self, values: Values, means: ArrayLike) -> Values:
        """Add a nearly smooth curve, so that each month has its mean."""
        for _ in range(SMOOTHING_ROUNDS):
            values = values + self.through_months(np.subtract(means, self.monthly_means(values)))
        return values + np.subtract(means, self.monthly_means(values))[self.months]

    def swings(self, stream: str, hours: float) -> Values:
        """Standard normal noise with a correlation time. Streams of other names are independent of it."""
        random = np.random.default_rng([self.recipe.seed, zlib.crc32(stream.encode())])
        shocks = random.standard_normal(len(self.stamps))
        memory = np.exp(-1 / hours)
        shocks[1:] *= np.sqrt(1 - memory**2)
        return lfilter([1], [1, -memory], shocks)
