"""From a recipe to its table."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from energyopt.errors import InputError
from energyopt.files import atomic_file
from energyopt.profiles.solar import Plane, Values, direct_and_diffuse, tilted_irradiance
from energyopt.profiles.synthesis.calendar import Calendar
from energyopt.profiles.synthesis.loads import degree_hours, scaled, scheduled
from energyopt.profiles.synthesis.recipe import (
    Column,
    DegreeHours,
    Irradiance,
    Recipe,
    Statistics,
    Temperature,
    WindSpeed,
)
from energyopt.profiles.synthesis.weather import Weather

DIGITS = 4
"""The significant digits of a column's largest value in the file."""
FLATTEST, STEEPEST = 0.05, 20.0
"""The exponents that may bend a series to a standard deviation. Beyond them its shape is lost."""


def generate(recipe: Recipe) -> pd.DataFrame:
    """The recipe's columns, indexed by the start of each hour in standard time."""
    weather = Weather(Calendar(recipe))
    table = {}
    for name, column in recipe.columns.items():
        try:
            table[name] = _values(weather, name, column)
        except InputError as error:
            raise InputError(f"columns.{name}: {error}") from None
    return pd.DataFrame(table, weather.calendar.stamps)


def write_table(table: pd.DataFrame, target: Path) -> None:
    """Write a generated table as CSV."""
    largest = table.abs().max().replace(0, 1)
    decimals = (DIGITS - 1 - np.floor(np.log10(largest))).clip(lower=1).astype(int)
    with atomic_file(target) as draft:
        (table.round(decimals) + 0.0).to_csv(draft, date_format="%Y-%m-%d %H:%M", lineterminator="\n")


def _values(weather: Weather, name: str, column: Column) -> Values:
    calendar = weather.calendar
    if isinstance(column, Temperature):
        return _temperature(weather)
    if isinstance(column, WindSpeed):
        return _matched(calendar, column, weather.wind_speed, _bent)
    if isinstance(column, Irradiance):
        return _matched(calendar, column, _irradiance(weather, column), _bent)
    shape = scheduled(calendar, name, column)
    if isinstance(column, DegreeHours):
        shape *= degree_hours(column, _temperature(weather))
    load = scaled(calendar, column, shape)
    return scaled(calendar, column, load, _known(calendar, column, load, _bent)) if column.match else load


def _irradiance(weather: Weather, column: Irradiance) -> Values:
    location, middles = weather.location, weather.calendar.middles
    if column.part == "global":
        return tilted_irradiance(location, Plane(column.tilt, column.azimuth), middles, weather.irradiance)
    direct, diffuse = direct_and_diffuse(location, middles, weather.irradiance)
    return direct if column.part == "dni" else diffuse


def _temperature(weather: Weather) -> Values:
    """The temperature as it is in the table, so that heat follows the matched periods too."""
    for column in weather.calendar.recipe.columns.values():
        if isinstance(column, Temperature):
            return _matched(weather.calendar, column, weather.temperature, _stretched)
    return weather.temperature


Fit = Callable[[Values, Statistics], Values]


def _matched(calendar: Calendar, column: Column, values: Values, fit: Fit) -> Values:
    known = _known(calendar, column, values, fit)
    return np.where(np.isnan(known), values, known)


def _known(calendar: Calendar, column: Column, values: Values, fit: Fit) -> Values:
    """The values fitted to each matched period, and NaN elsewhere."""
    known = np.full(len(values), np.nan)
    for period, statistics in column.match.items():
        hours = calendar.within(period)
        try:
            known[hours] = fit(values[hours], statistics)
        except ValueError as error:
            raise InputError(f"match.{period} cannot be met: {error}.") from None
    return known


def _stretched(values: Values, wanted: Statistics) -> Values:
    """a + b x with the wanted statistics."""
    if wanted.std and not values.std():
        raise ValueError("the series is constant there")
    stretch = 1 if wanted.std is None or not values.std() else wanted.std / values.std()
    return wanted.mean + stretch * (values - values.mean())


def _bent(values: Values, wanted: Statistics) -> Values:
    """a x^b with the wanted statistics, which keeps zeros at 0 and the rest above it."""
    if wanted.mean <= 0 or not values.any():
        raise ValueError("the mean must be above 0, and the series not 0 throughout")

    def bend(exponent: float) -> Values:
        bent = (values / values.max()) ** exponent
        return bent * wanted.mean / bent.mean()

    if wanted.std is None:
        return bend(1)
    least, most = bend(FLATTEST).std(), bend(STEEPEST).std()
    if not least <= wanted.std <= most:
        raise ValueError(f"with this shape, std can only be from {least:.3g} to {most:.3g}")
    return bend(brentq(lambda exponent: bend(exponent).std() - wanted.std, FLATTEST, STEEPEST))
