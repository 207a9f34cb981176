"""Weather files as tables with plain column names, in the site's standard time."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from energyopt.errors import InputError
from energyopt.tables.formats.weather.dwd import read_dwd
from energyopt.tables.formats.weather.nasa_power import read_nasa_power
from energyopt.tables.formats.weather.nsrdb import read_nsrdb
from energyopt.tables.formats.weather.open_meteo import read_open_meteo
from energyopt.tables.formats.weather.parsed import Parsed
from energyopt.tables.formats.weather.pvlib_formats import read_epw, read_pvgis, read_tmy3
from energyopt.tables.location import Location
from energyopt.tables.table import TYPICAL_YEAR, Stated
from energyopt.tables.timestamps.zones import fixed_zone

_FORMATS: dict[str, tuple[str, Callable[[str], Parsed]]] = {
    "EPW": (r"LOCATION,.*\nDESIGN CONDITIONS", read_epw),
    "TMY3": (r".*\nDate \(MM/DD/YYYY\),Time \(HH:MM\),ETR", read_tmy3),
    "NSRDB": (r"Source,Location ID,", read_nsrdb),
    "PVGIS": (r'Latitude \(decimal degrees\):|\s*\{\s*"inputs":\s*\{\s*"location"', read_pvgis),
    "DWD": (r"(?:.*\n){0,60}?.* MM +DD +HH .*\n\*\*\*", read_dwd),
    "NASA POWER": (r"-BEGIN HEADER-(?s:.*)-END HEADER-.*\nYEAR,(MO,DY|DOY),", read_nasa_power),
    "Open-Meteo": (
        r"(location_id,)?latitude,longitude,elevation,utc_offset_seconds,timezone",
        read_open_meteo,
    ),
}
"""How each format starts, and its reader."""
_HEAD = 10_000
_AN_HOUR = pd.Timedelta(hours=1)


@dataclass(frozen=True)
class _Quantity:
    pvlib_name: str
    unit: str
    least: float
    most: float
    """The formats write a missing value as a number outside this range, such as 99.9, 9999 or -9900."""


_QUANTITIES = {
    "ghi": _Quantity("ghi", "W/m2", -50, 2000),
    "dni": _Quantity("dni", "W/m2", -50, 2000),
    "dhi": _Quantity("dhi", "W/m2", -50, 2000),
    "tilted": _Quantity("poa_global", "W/m2", -50, 2000),
    "temperature": _Quantity("temp_air", "degC", -90, 70),
    "wind_speed": _Quantity("wind_speed", "m/s", -1, 90),
}


@dataclass(frozen=True, eq=False)
class WeatherFile:
    """What a weather file holds."""

    frame: pd.DataFrame
    """Indexed by the start of each step in standard time. A missing value is NaN."""
    units: dict[str, str | None]
    location: Location
    step: float
    """In hours."""
    is_typical: bool
    """It is no real year, so its rows suit any year by month, day and time."""
    zone: Stated
    stamps: Stated
    warnings: tuple[str, ...]

    @property
    def is_whole_typical_year(self) -> bool:
        """Whether its last row leads on to its first."""
        return self.is_typical and round(len(self.frame) * self.step) == 8760


def weather_format(text: str) -> str | None:
    """The name of the weather format that a text starts like."""
    return next((name for name, (start, _) in _FORMATS.items() if re.match(start, text[:_HEAD])), None)


def read_weather(text: str, name: str, utc_offset: float | None = None) -> WeatherFile:
    """Read a weather file's text. `utc_offset` is that of the site's standard time, if it is known."""
    text = text.replace("\r\n", "\n")
    if (found := weather_format(text)) is None:
        raise InputError(f"{name}: this is in none of the formats {', '.join(_FORMATS)}.")
    try:
        return _weather_file(_FORMATS[found][1](text), name, f"the {found} format", utc_offset)
    except (ValueError, KeyError, IndexError, TypeError, AttributeError, OverflowError) as error:
        if isinstance(error, KeyError):
            cause = f"it lacks the field {str(error).strip(chr(34)).removesuffix(' not in index')[:80]}."
        elif isinstance(error, ValueError):
            cause = re.split(r"\n|\. ", str(error))[0].removesuffix(".") + "."
        else:
            cause = "its header or its rows are incomplete."
        raise InputError(
            f"{name}: it starts like a {found} file, but cannot be read as one: {cause}"
        ) from None


def rolled(frame: pd.DataFrame, rows: int) -> pd.DataFrame:
    """A typical year with its values this many rows later, around New Year."""
    return pd.concat([frame.iloc[-rows:], frame.iloc[:-rows]]).set_axis(frame.index)


def _weather_file(parsed: Parsed, name: str, source: str, site_offset: float | None) -> WeatherFile:
    """Stamp each row with the start of its step in standard time."""
    offset = next(x for x in (site_offset, parsed.utc_offset, round(parsed.longitude / 15)) if x is not None)
    frame, written = _columns(parsed), pd.DatetimeIndex(parsed.frame.index)
    gaps = written.to_series().diff().dropna()
    step, zone = gaps.mode().iloc[0], fixed_zone(written[0].utcoffset() / _AN_HOUR)
    starts = written.tz_localize(None).floor(step)
    delay = (written[0].tz_localize(None) - starts[0] - step / 2) / _AN_HOUR
    sun_offset = 0 if parsed.sun_delay is None else delay + parsed.sun_delay
    shift = offset * _AN_HOUR - written[0].utcoffset() if step < 24 * _AN_HOUR else 0 * step
    is_year = len(frame) * step == pd.Timedelta(days=365)
    is_typical = parsed.has_no_year or (is_year and bool((gaps != step).any()))
    if is_typical and is_year:
        stamps = pd.date_range(f"{TYPICAL_YEAR}-01-01", periods=len(frame), freq=step)
        if (starts.time != stamps.time).any() or (written[0].month, written[0].day) != (1, 1):
            raise ValueError("its rows do not run from 1 January in even steps")
        frame = rolled(frame.set_axis(stamps), rows := round(shift / step))
        sun_offset += (shift - rows * step) / _AN_HOUR
    else:
        frame = frame.set_axis(starts + shift)
    warnings = [f"{name} {warning}" for warning in parsed.warnings]
    if site_offset is None and parsed.utc_offset is None:
        warnings.append(
            f"{name} is in {zone}. From its longitude, the site's time is taken as UTC{offset:+g}; "
            "set time.zone to be sure."
        )
    units = {column: each.unit for column, each in _QUANTITIES.items() if column in frame} | parsed.own_units
    location = Location(parsed.latitude, parsed.longitude, offset, sun_offset)
    stated = Stated(zone, source), Stated(parsed.marks, source)
    return WeatherFile(frame, units, location, step / _AN_HOUR, is_typical, *stated, tuple(warnings))


def _columns(parsed: Parsed) -> pd.DataFrame:
    frame, plain = parsed.frame, {}
    for name, quantity in _QUANTITIES.items():
        if quantity.pvlib_name in frame:
            values = frame[quantity.pvlib_name].astype(float)
            values = values.where(values.between(quantity.least, quantity.most))
            plain[name] = values if name == "temperature" else values.clip(lower=0)
    return pd.DataFrame(plain | {name: frame[name].astype(float) for name in parsed.own_units}, frame.index)
