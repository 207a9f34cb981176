"""Downloads for one place from Open-Meteo."""

import io
import re

import pandas as pd

from energyopt.tables.formats.weather.parsed import Parsed
from energyopt.tables.statements.units import unit_in_cell
from energyopt.tables.table import HOUR
from energyopt.tables.timestamps.zones import is_zone, standard_offset

_PLAIN_NAMES = {
    "shortwave_radiation": "ghi",
    "direct_normal_irradiance": "dni",
    "diffuse_radiation": "dhi",
    "global_tilted_irradiance": "poa_global",
    "temperature_2m": "temp_air",
    "wind_speed_10m": "wind_speed",
    "windspeed_10m": "wind_speed",
}
_TO_PLAIN = {"W/m2": 1.0, "°C": 1.0, "m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "knots": 1852 / 3600}
_LAST_SHEET_DAY = 100_000
"""Smaller numbers are a spreadsheet's days, and larger ones Unix times."""
_SPELLINGS = {"mp/h": "mph", "kn": "knots"}


def read_open_meteo(text: str) -> Parsed:
    """Stamps keep one offset from UTC throughout. Radiation is the mean of the step before its stamp."""
    first, *blocks = re.split(r"\n,*\n", text)
    if not blocks or text.startswith("location_id"):
        raise ValueError("it needs one place, an empty line, and then the rows of that place")
    place = pd.read_csv(io.StringIO(first)).iloc[0]
    frame = pd.read_csv(io.StringIO(max(blocks, key=len)), index_col=0).dropna(axis=1, how="all")
    offset = int(place["utc_offset_seconds"])
    if pd.api.types.is_numeric_dtype(frame.index) and abs(frame.index).max() < _LAST_SHEET_DAY:
        frame.index = (
            pd.to_datetime(frame.index, unit="D", origin="1899-12-30").round("min").tz_localize(offset)
        )
    elif pd.api.types.is_numeric_dtype(frame.index):
        frame.index = pd.to_datetime(frame.index, unit="s", utc=True).tz_convert(offset)
    else:
        frame.index = pd.to_datetime(frame.index, format="ISO8601").round("s").tz_localize(offset)
    frame = frame.select_dtypes("number").astype(float)
    units = {heading: _unit(heading) for heading in frame}
    means = [each for each, unit in units.items() if unit == "W/m2" and "_instant" not in each]
    frame[means], warnings = _moved_to_starts(frame[means])
    for heading, unit in units.items():
        if (plain := _PLAIN_NAMES.get(heading.partition(" ")[0])) and unit in (*_TO_PLAIN, "°F"):
            frame[plain] = (frame[heading] - 32) / 1.8 if unit == "°F" else frame[heading] * _TO_PLAIN[unit]
    zone = str(place["timezone"])
    site = standard_offset(zone) / HOUR if "/" in zone and is_zone(zone) else offset / 3600 or None
    delay = 0 if not means and "W/m2" in units.values() else None
    where = float(place["latitude"]), float(place["longitude"])
    return Parsed(frame, *where, site, delay, units, marks="end of radiation, else start", warnings=warnings)


def _unit(heading: str) -> str | None:
    return _SPELLINGS.get(heading.rpartition("(")[2].rstrip(")")) or unit_in_cell(heading)


def _moved_to_starts(means: pd.DataFrame) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """No row tells of the last step, so it takes the same time of the day before."""
    moved, after_the_end = means.shift(-1), means.index[-1] + (means.index[-1] - means.index[-2])
    alike = means[means.index.time == after_the_end.time()]
    if alike.empty or means.empty:
        return moved, ()
    moved.iloc[-1] = alike.iloc[-1]
    warning = "has no radiation for its last step, which takes that of the day before."
    return moved, (warning,) if alike.iloc[-1].any() else ()
