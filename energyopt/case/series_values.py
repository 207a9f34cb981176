"""The value of a series in each step."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from energyopt.case.horizon import Horizon
from energyopt.case.schema.series import ByHour, PvModel, Series

Values = NDArray[np.float64]


def evaluate(series: Series, horizon: Horizon, columns: Mapping[str, Values]) -> Values:
    """A new array with one value a step."""
    if isinstance(series, int | float):
        return np.full(len(horizon), float(series))
    if isinstance(series, list):
        return np.asarray(series, dtype=float)[horizon.positions]
    if isinstance(series, str):
        return np.array(columns[series], dtype=float)
    if isinstance(series, ByHour):
        hours = sorted(series.by_hour)
        clock = horizon.clock.hour + horizon.clock.minute / 60
        return np.array([series.by_hour[hour] for hour in hours])[np.searchsorted(hours, clock, "right") - 1]
    sun = evaluate(series.irradiance, horizon, columns)
    air = evaluate(series.temperature, horizon, columns)
    if isinstance(series, PvModel):
        cell = 30 + 0.0175 * (sun - 300) + 1.14 * (air - 25)
        derating = 1 - series.temperature_coefficient * (cell - 25)
        return series.efficiency * series.inverter_efficiency * derating * sun / 1000
    gain = series.optical_efficiency * sun - series.loss_coefficient * (series.water_temperature - air)
    return np.maximum(0, gain) / 1000
