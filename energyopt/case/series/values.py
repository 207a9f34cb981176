"""The value of a series in each step."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from energyopt.case.horizon import Horizon
from energyopt.case.schema.values import series as forms
from energyopt.case.schema.values.series import Series
from energyopt.profiles.solar import Plane, Values, tilted_irradiance
from energyopt.profiles.wind import wind_output
from energyopt.tables.location import Location

_KELVIN = 273.15
_HOUR = 3_600_000_000
"""In microseconds, in which the edges of steps are exact."""


def evaluate(series: Series, horizon: Horizon, columns: Mapping[str, Values]) -> Values:
    """A new array with one value a step."""

    def values(inner: Series) -> Values:
        return evaluate(inner, horizon, columns)

    match series:
        case int() | float():
            return np.full(len(horizon), float(series))
        case list():
            return np.asarray(series, dtype=float)[horizon.positions]
        case str():
            return np.array(columns[series], dtype=float)
        case forms.ByHour() | forms.ByWeekday() | forms.ByMonth():
            return _tariff(series, horizon, values)
        case forms.Scaled():
            return series.scale * values(series.series)
        case forms.PvModel():
            return _pv(series, values(series.irradiance), values(series.temperature))
        case forms.SolarThermalModel():
            loss = series.loss_coefficient * (series.water_temperature - values(series.temperature))
            return np.maximum(0, series.optical_efficiency * values(series.irradiance) - loss) / 1000
        case forms.TiltedModel():
            return _tilted(series, horizon, values)
        case forms.WindModel():
            return wind_output(values(series.speed), series.cut_in, series.rated_speed, series.cut_out)
        case forms.HeatPumpModel():
            return _cop(series, values(series.source), values(series.sink))
        case forms.GridMixModel():
            mix = [values(fuel.share) * fuel.co2 for fuel in series.fuels.values()]
            return (1 - series.green_share) * np.sum(mix, axis=0)
    raise TypeError(f"{series!r} is not a series")


def _pv(panels: forms.PvModel, sun: Values, air: Values) -> Values:
    cell = 30 + 0.0175 * (sun - 300) + 1.14 * (air - 25)
    derating = 1 - panels.temperature_coefficient * (cell - 25)
    return np.clip(
        panels.efficiency * panels.inverter_efficiency * derating * sun / 1000, 0, panels.power_density
    )


def _cop(pump: forms.HeatPumpModel, source: Values, sink: Values) -> Values:
    ideal = np.divide(sink + _KELVIN, sink - source, out=np.full_like(sink, np.inf), where=sink > source)
    return np.minimum(pump.carnot_fraction * ideal, pump.max_cop)


def _tilted(model: forms.TiltedModel, horizon: Horizon, values: Callable[[Series], Values]) -> Values:
    location = Location(model.latitude or 0, model.longitude or 0, model.utc_offset or 0)
    middles = horizon.stamps + pd.to_timedelta(horizon.durations / 2, unit="h")
    dni, dhi = (None if part is None else values(part) for part in (model.dni, model.dhi))
    plane = Plane(model.tilt, model.azimuth, model.albedo)
    return np.maximum(0, tilted_irradiance(location, plane, middles, values(model.ghi), dni, dhi))


@dataclass(frozen=True)
class _Pieces:
    """The steps, cut wherever a tariff may change."""

    clock: pd.DatetimeIndex
    step: NDArray[np.int64]
    share: Values


def _tariff(tariff: forms.Tariff, horizon: Horizon, values: Callable[[Series], Values]) -> Values:
    """A step in which the tariff changes gets its mean over time."""
    pieces = _cut(horizon, _changes(tariff))

    def on_pieces(series: Series) -> Values:
        if not isinstance(series, forms.Tariff):
            return values(series)[pieces.step]
        starts = series.starts
        keys = sorted(starts)
        current = (np.searchsorted(keys, _reading(series, pieces.clock), "right") - 1) % len(keys)
        found = np.empty(len(current))
        for index in np.unique(current):
            np.copyto(found, on_pieces(starts[keys[index]]), where=current == index)
        return found

    return np.bincount(pieces.step, pieces.share * on_pieces(tariff), len(horizon)).astype(float)


def _reading(tariff: forms.Tariff, clock: pd.DatetimeIndex) -> Values:
    if isinstance(tariff, forms.ByHour):
        return (clock.asi8 % (24 * _HOUR) + 1) / _HOUR  # A microsecond late, as 07:20 is no exact float.
    return np.asarray(clock.weekday if isinstance(tariff, forms.ByWeekday) else clock.month, dtype=float)


def _changes(series: Series) -> set[float]:
    """The hours of the day at which a series may change."""
    if not isinstance(series, forms.Tariff):
        return set()
    own = set(series.starts) if isinstance(series, forms.ByHour) else {0.0}
    return own.union(*map(_changes, series.starts.values()))


def _cut(horizon: Horizon, hours: set[float]) -> _Pieces:
    start = horizon.clock.as_unit("us").asi8
    length = np.round(horizon.durations * _HOUR).astype(np.int64)
    days = np.arange(start.min() // (24 * _HOUR), (start + length).max() // (24 * _HOUR) + 2)
    cuts = np.add.outer(days * 24 * _HOUR, np.round(np.array(sorted(hours)) * _HOUR).astype(np.int64)).ravel()
    first, last = np.searchsorted(cuts, start, "right"), np.searchsorted(cuts, start + length, "left")
    counts = last - first + 1
    step = np.repeat(np.arange(len(start)), counts)
    after = np.arange(len(step)) - (np.cumsum(counts) - counts - first)[step]
    begin = np.where(after == first[step], start[step], cuts[after - 1])
    end = np.minimum(cuts[after], (start + length)[step])
    return _Pieces(pd.DatetimeIndex(begin.astype("datetime64[us]")), step, (end - begin) / length[step])
