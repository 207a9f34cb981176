"""EPW, TMY3, NSRDB and PVGIS files as tables with plain column names."""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from energyopt.errors import InputError
from energyopt.tables.location import Location

TYPICAL_YEAR = 2019
"""The calendar that a typical year is put on. Any year of 365 days would do."""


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
    units: dict[str, str]
    location: Location
    is_typical: bool
    """It is no real year, so its rows suit any year by month, day and time."""
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Parsed:
    frame: pd.DataFrame
    """With pvlib's names, and a time-zone-aware index that lies within each step."""
    latitude: float
    longitude: float
    utc_offset: float | None


def is_weather_file(head: str) -> bool:
    """Whether the first 2,000 characters of a file are those of a weather format."""
    return _format_of(head) is not None


def read_weather(text: str, name: str, utc_offset: float | None = None) -> WeatherFile:
    """Read a weather file's text. `utc_offset` is that of the site's standard time, if it is known."""
    found = _format_of(text)
    if found is None:
        raise InputError(f"{name}: this is not an EPW, TMY3, NSRDB or PVGIS file.")
    try:
        parsed = _FORMATS[found][1](text.replace("\r\n", "\n"))
        offset = next(
            x for x in (utc_offset, parsed.utc_offset, round(parsed.longitude / 15)) if x is not None
        )
        frame, is_typical = _on_standard_time(_plain_columns(parsed.frame), offset)
    except (ValueError, KeyError, IndexError, TypeError, AttributeError, OverflowError) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(
            f"{name}: it starts like a {found} file, but cannot be read as one: {cause}"
        ) from None
    warnings = []
    if utc_offset is None and parsed.utc_offset is None:
        warnings.append(
            f"{name} is in UTC. From its longitude, the site's time is taken as UTC{offset:+g}; "
            "set time.zone to be sure."
        )
    units = {column: _QUANTITIES[column].unit for column in frame}
    location = Location(parsed.latitude, parsed.longitude, offset)
    return WeatherFile(frame, units, location, is_typical, tuple(warnings))


def _format_of(head: str) -> str | None:
    return next((name for name, (start, _) in _FORMATS.items() if re.match(start, head[:2000])), None)


def _plain_columns(frame: pd.DataFrame) -> pd.DataFrame:
    if "poa_direct" in frame:
        frame = frame.assign(poa_global=frame.filter(like="poa_").sum(axis=1))
    plain = {}
    for name, quantity in _QUANTITIES.items():
        if quantity.pvlib_name in frame:
            values = frame[quantity.pvlib_name].astype(float)
            values = values.where(values.between(quantity.least, quantity.most))
            plain[name] = values if name == "temperature" else values.clip(lower=0)
    return pd.DataFrame(plain, frame.index)


def _on_standard_time(frame: pd.DataFrame, utc_offset: float) -> tuple[pd.DataFrame, bool]:
    """Stamp each row with the start of its step. A typical year wraps around at New Year."""
    written = pd.DatetimeIndex(frame.index)
    gaps = written.to_series().diff().dropna()
    step = gaps.mode().iloc[0]
    shift = pd.Timedelta(hours=utc_offset) - written[0].utcoffset()
    is_typical = len(frame) * step == pd.Timedelta(days=365) and bool((gaps != step).any())
    if not is_typical:
        return frame.set_axis(written.tz_localize(None).floor(step) + shift), False
    stamps = pd.date_range(f"{TYPICAL_YEAR}-01-01", periods=len(frame), freq=step)
    if (written.floor(step).time != stamps.time).any() or (written[0].month, written[0].day) != (1, 1):
        raise ValueError("its rows do not run from 1 January in even steps")
    moved = round(shift / step)
    return pd.concat([frame.iloc[-moved:], frame.iloc[:-moved]]).set_axis(stamps), True


def _epw(text: str) -> _Parsed:
    from pvlib.iotools import read_epw

    frame, meta = read_epw(io.StringIO(text))
    return _Parsed(frame, meta["latitude"], meta["longitude"], meta["TZ"])


def _tmy3(text: str) -> _Parsed:
    from pvlib.iotools import read_tmy3

    frame, meta = read_tmy3(io.StringIO(text))
    frame.index -= pd.Timedelta(hours=1)  # TMY3 stamps the end of the hour.
    return _Parsed(frame, meta["latitude"], meta["longitude"], meta["TZ"])


def _nsrdb(text: str) -> _Parsed:
    from pvlib.iotools import read_nsrdb_psm4

    frame, meta = read_nsrdb_psm4(io.StringIO(text))
    return _Parsed(frame, meta["latitude"], meta["longitude"], meta["Local Time Zone"])


def _pvgis(text: str) -> _Parsed:
    from pvlib.iotools import read_pvgis_hourly, read_pvgis_tmy

    form = "json" if text.lstrip().startswith("{") else "csv"
    if "time(UTC)" in text:
        frame, meta = read_pvgis_tmy(io.BytesIO(text.encode()), form)
    else:
        frame, meta = read_pvgis_hourly(io.StringIO(text), form)
    place = meta["inputs"].get("location", meta["inputs"])
    return _Parsed(frame, place["latitude"], place["longitude"], None)


_FORMATS: dict[str, tuple[str, Callable[[str], _Parsed]]] = {
    "EPW": (r"LOCATION,.*\nDESIGN CONDITIONS", _epw),
    "TMY3": (r".*\nDate \(MM/DD/YYYY\),Time \(HH:MM\),ETR", _tmy3),
    "NSRDB": (r"Source,Location ID,", _nsrdb),
    "PVGIS": (r'Latitude \(decimal degrees\):|\s*\{\s*"inputs":\s*\{\s*"location"', _pvgis),
}
"""How each format starts, and its reader."""
