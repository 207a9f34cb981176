"""Testing a weather file's clock against the sun: GHI = DHI + DNI cos(zenith) closes best at the true moment."""

from dataclasses import replace

import numpy as np
import pandas as pd

from energyopt.tables.formats.weather.files import WeatherFile, rolled
from energyopt.tables.table import Values

_MOST_ROWS = 1500
"""This many sunny rows place the sun to well within a minute."""
_FEWEST_ROWS = 8
_SUNNY = 50
"""In W/m2 of direct light."""
_LEAST_SHIFT = 4 / 60
"""In hours. A smaller one changes the yield of an east roof by less than 1 %."""
_LEAST_UNCLEAR_SHIFT = 0.25
_CLEAR, _UNCLEAR = 0.5, 0.9
"""The share of the misfit that is left after a clear shift, and after one that is still worth a warning."""
_CLOSED = 0.1
"""After a clear shift, the misfit is below this share of the mean irradiance."""
_MOST_AT_NIGHT = 0.01
"""The share of all light that may fall while the sun is down."""


def against_the_sun(weather: WeatherFile, name: str) -> WeatherFile:
    """The file with a clear shift of its clock corrected, and a warning of any shift."""
    frame = weather.frame
    light = next((frame[each] for each in ("ghi", "tilted") if each in frame), None)
    if light is None or weather.step > 1:
        return weather
    parts = frame.reindex(columns=["ghi", "dni", "dhi"]).dropna()
    sunny = parts[parts["dni"] > _SUNNY]
    if len(sunny) < _FEWEST_ROWS:
        return _with_night_test(weather, light.fillna(0), name)
    sunny = sunny.iloc[:: 1 + len(sunny) // _MOST_ROWS]
    ghi, dni, dhi = sunny.to_numpy().T

    def misfits(shifts: Values) -> Values:
        beam = dni * np.maximum(0, _cos_zenith(weather, sunny.index, shifts))
        return np.sqrt(np.mean((dhi + beam - ghi) ** 2, axis=1))

    shift = 0.0
    for grid in (np.arange(-48, 49) / 4, np.arange(-15, 16) / 60):
        shift += float(grid[misfits(shift + grid).argmin()])
    stated, best = misfits(np.array([0, shift]))
    found = f"fits the sun best {60 * abs(shift):.0f} minutes {'later' if shift > 0 else 'earlier'} than it states"
    if abs(shift) >= _LEAST_SHIFT and best < min(_CLEAR * stated, _CLOSED * ghi.mean()):
        return _warned(_shifted(weather, shift), f"{name} {found}, and is read so.")
    if abs(shift) >= _LEAST_UNCLEAR_SHIFT and best < _UNCLEAR * stated:
        return _warned(
            weather, f"{name} {found}, but not clearly, so it is left as it is. Check its time zone."
        )
    return weather


def _with_night_test(weather: WeatherFile, light: pd.Series, name: str) -> WeatherFile:
    """Without the direct and diffuse parts, only light at night shows a wrong clock."""
    edges = _cos_zenith(weather, light.index, np.array([-0.5, 0.5]) * weather.step)
    at_night = light[(edges < 0).all(axis=0)].sum()
    if at_night <= _MOST_AT_NIGHT * light.sum():
        return weather
    share = 100 * at_night / light.sum()
    return _warned(
        weather, f"{name} has {share:.0f} % of its light while the sun is down. Check its time zone."
    )


def _cos_zenith(weather: WeatherFile, starts: pd.DatetimeIndex, shifts: Values) -> Values:
    """By shift in hours, and by row."""
    from pvlib import solarposition

    place, delay = weather.location, weather.step / 2 + weather.location.sun_offset
    universal = starts + pd.Timedelta(hours=delay - place.utc_offset)
    hours = ((universal - universal.normalize()) / pd.Timedelta(hours=1)).to_numpy()
    days = universal.day_of_year.to_numpy() + (hours - 12) / 24
    solar_time = hours + place.longitude / 15 + solarposition.equation_of_time_spencer71(days) / 60
    angle = np.radians(15 * (solar_time + shifts[:, None] - 12))
    declination = solarposition.declination_spencer71(days)
    return np.cos(solarposition.solar_zenith_analytical(np.radians(place.latitude), angle, declination))


def _shifted(weather: WeatherFile, shift: float) -> WeatherFile:
    """Rows move where their moment has left their step. What remains moves only the sun."""
    offset, step, frame = weather.location.sun_offset + shift, weather.step, weather.frame
    rows = round(shift / step) if abs(offset) > step / 2 + _LEAST_SHIFT else 0
    moved = (
        rolled(frame, rows)
        if weather.is_whole_typical_year
        else frame.shift(freq=pd.Timedelta(hours=rows * step))
    )
    return replace(weather, frame=moved, location=replace(weather.location, sun_offset=offset - rows * step))


def _warned(weather: WeatherFile, warning: str) -> WeatherFile:
    return replace(weather, warnings=(*weather.warnings, warning))
