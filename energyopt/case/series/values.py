"""The value of a series in each step."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from energyopt.case.horizon import Horizon
from energyopt.case.schema.values import series as forms
from energyopt.case.schema.values.series import Series
from energyopt.case.schema.values.series_kind import SeriesForm
from energyopt.case.schema.walk import modelled_columns, series_slots
from energyopt.case.series.pieces import Pieces, Rows, cut_at_hours, cut_at_rows
from energyopt.profiles.solar import Plane, Values, tilted_irradiance
from energyopt.profiles.wind import wind_output
from energyopt.tables.location import Location
from energyopt.tables.table import DAY, HOUR

_KELVIN = 273.15


def evaluate(
    series: Series, horizon: Horizon, columns: Mapping[str, Values], rows: Mapping[str, Rows]
) -> Values:
    """A new array with one value a step. A model is worked out for each of its `rows`, and then averaged."""
    finer = finer_rows(series, rows)
    if not finer:
        return _on_steps(series, horizon, columns)
    assert isinstance(series, SeriesForm)
    pieces = cut_at_rows(horizon, list(finer.values()))
    names = {slot.series for slot in series_slots(series) if isinstance(slot.series, str)}
    on_pieces = {
        name: finer[name].at(pieces.horizon) if name in finer else columns[name][pieces.step]
        for name in names
    }
    return pieces.mean(_on_steps(series, pieces.horizon, on_pieces))


def finer_rows(series: Series, rows: Mapping[str, Rows]) -> dict[str, Rows]:
    """Those of the `rows` that the models in a series read."""
    if not rows or not isinstance(series, SeriesForm):
        return {}
    return {name: rows[name] for name in modelled_columns(series) if name in rows}


def _on_steps(series: Series, horizon: Horizon, columns: Mapping[str, Values]) -> Values:
    def values(inner: Series) -> Values:
        return _on_steps(inner, horizon, columns)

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
    efficiency = panels.efficiency or float(panels.per == "kWp")
    output = np.clip(efficiency * panels.inverter_efficiency * derating * sun / 1000, 0, panels.power_density)
    return output / efficiency if panels.per == "kWp" else output


def _cop(pump: forms.HeatPumpModel, source: Values, sink: Values) -> Values:
    ideal = np.divide(sink + _KELVIN, sink - source, out=np.full_like(sink, np.inf), where=sink > source)
    return np.minimum(pump.carnot_fraction * ideal, pump.max_cop)


def _tilted(model: forms.TiltedModel, horizon: Horizon, values: Callable[[Series], Values]) -> Values:
    location = Location(model.latitude or 0, model.longitude or 0, model.utc_offset or 0)
    middles = horizon.stamps + pd.to_timedelta(horizon.durations / 2 + (model.sun_offset or 0), unit="h")
    dni, dhi = (None if part is None else values(part) for part in (model.dni, model.dhi))
    plane = Plane(model.tilt, model.azimuth, model.albedo)
    return np.maximum(0, tilted_irradiance(location, plane, middles, values(model.ghi), dni, dhi))


def _tariff(tariff: forms.Tariff, horizon: Horizon, values: Callable[[Series], Values]) -> Values:
    """A step in which the tariff changes gets its mean over time, or for a level its last value."""
    pieces, found = _on_pieces(tariff, horizon, values)
    return pieces.last(found) if tariff.is_level else pieces.mean(found)


def range_within_steps(
    tariff: forms.Tariff, horizon: Horizon, values: Callable[[Series], Values]
) -> tuple[Values, Values]:
    """The least and the largest value that a tariff takes during each step."""
    pieces, found = _on_pieces(tariff, horizon, values)
    firsts = np.searchsorted(pieces.step, np.arange(len(horizon)))
    return np.minimum.reduceat(found, firsts), np.maximum.reduceat(found, firsts)


def _on_pieces(
    tariff: forms.Tariff, horizon: Horizon, values: Callable[[Series], Values]
) -> tuple[Pieces, Values]:
    """The steps, cut wherever the tariff may change, and its value on each piece."""
    pieces = cut_at_hours(horizon, _changes(tariff))

    def on_pieces(series: Series) -> Values:
        if not isinstance(series, forms.Tariff):
            return values(series)[pieces.step]
        starts = series.starts
        keys = sorted(starts)
        current = (np.searchsorted(keys, _reading(series, pieces.horizon.clock), "right") - 1) % len(keys)
        found = np.empty(len(current))
        for index in np.unique(current):
            np.copyto(found, on_pieces(starts[keys[index]]), where=current == index)
        return found

    return pieces, on_pieces(tariff)


def _reading(tariff: forms.Tariff, clock: pd.DatetimeIndex) -> Values:
    if isinstance(tariff, forms.ByHour):
        return (clock.asi8 % DAY + 1) / HOUR  # A microsecond late, as 07:20 is no exact float.
    return np.asarray(clock.day_of_week if isinstance(tariff, forms.ByWeekday) else clock.month, dtype=float)


def _changes(series: Series) -> set[float]:
    """The hours of the day at which a series may change."""
    if not isinstance(series, forms.Tariff):
        return set()
    own = set(series.starts) if isinstance(series, forms.ByHour) else {0.0}
    return own.union(*map(_changes, series.starts.values()))
