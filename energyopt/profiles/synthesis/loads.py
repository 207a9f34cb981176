"""Hourly demands from schedules, degree-hours and totals."""

import numpy as np
from numpy.typing import NDArray
from scipy.signal import lfilter

from energyopt.errors import InputError
from energyopt.profiles.solar import Values
from energyopt.profiles.synthesis.calendar import SMOOTHING_ROUNDS, Calendar
from energyopt.profiles.synthesis.recipe import DegreeHours, Load

NOISE_HOURS = 6.0
SATURDAY = 5


def scheduled(calendar: Calendar, name: str, load: Load) -> Values:
    """The load's schedule with its noise, on no particular scale."""
    hour, is_weekend = calendar.stamps.hour.to_numpy(), calendar.stamps.day_of_week >= SATURDAY
    shape = np.where(is_weekend, np.take(load.weekend or load.weekday, hour), np.take(load.weekday, hour))
    return shape * np.exp(load.noise * calendar.swings(f"column {name}", NOISE_HOURS))


def degree_hours(load: DegreeHours, temperature: Values) -> Values:
    """max(0, base temperature - lagged temperature), plus the base load."""
    memory = np.exp(-1 / load.inertia) if load.inertia else 0.0
    lagged = temperature[0] + lfilter([1 - memory], [1, -memory], temperature - temperature[0])
    deficit = np.maximum(0, load.base_temperature - lagged)
    return (1 - load.base_share) * deficit + load.base_share * deficit.mean()


def scaled(calendar: Calendar, load: Load, shape: Values, known: Values | None = None) -> Values:
    """Scale a shape to the load's totals. Hours where `known` is not NaN take that value."""
    known = np.full(len(shape), np.nan) if known is None else known
    free = np.isnan(known)
    fixed, shape = np.nan_to_num(known), np.where(free, shape, 0)
    if load.monthly is None:
        left = np.array([(load.total or 0) * calendar.recipe.years - fixed.sum()])
        return fixed + shape * _factors(left, shape.sum(keepdims=True), ["the year"])
    wanted = np.array(load.monthly) * (1 if load.total is None else load.total / sum(load.monthly))
    left, names = wanted - calendar.monthly_sums(fixed), [f"month {month + 1}" for month in range(12)]
    for _ in range(SMOOTHING_ROUNDS if left.any() else 0):
        factors = _factors(left, calendar.monthly_sums(shape), names)
        logarithms = np.log(factors, out=np.full(12, np.nan), where=factors > 0)
        shape = shape * np.exp(calendar.through_months(logarithms))
    return fixed + shape * _factors(left, calendar.monthly_sums(shape), names)[calendar.months]


def _factors(wanted: Values, present: Values, names: list[str]) -> NDArray[np.float64]:
    for name, amount, has in zip(names, wanted, present, strict=True):
        if amount < 0:
            raise InputError(f"the matched periods hold {-amount:.0f} kWh more than the total of {name}.")
        if amount > 0 and has == 0:
            raise InputError(
                f"{name} needs {amount:.0f} kWh, but none of its free hours has any load. "
                "Check the schedule, or raise base_temperature or base_share."
            )
    return np.divide(wanted, present, out=np.zeros(len(wanted)), where=present > 0)
