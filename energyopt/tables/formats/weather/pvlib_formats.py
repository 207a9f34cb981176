"""The formats that pvlib reads: EPW, TMY3 and PVGIS."""

import io
import re

import pandas as pd

from energyopt.tables.formats.weather.parsed import Parsed

_TIME_OFFSET = re.compile(r"(?i)irradiance[ _]time[ _]offset[^:\n]*:\s*([-+]?\d*\.?\d+)")


def read_epw(text: str) -> Parsed:
    """Rows end their steps. PVGIS writes them in UTC, and counts its time offset from that end."""
    from pvlib import iotools

    frame, meta = iotools.read_epw(io.StringIO(text))
    in_the_hour = frame.groupby(level=0).cumcount().to_numpy()
    step = 1 / (in_the_hour.max() + 1)
    frame.index += pd.to_timedelta((3600 * step * in_the_hour).round(), unit="s")
    delay = _time_offset(text)
    if delay is not None:
        frame, delay = frame.tz_localize(None).tz_localize("UTC"), step + delay
    return Parsed(frame, meta["latitude"], meta["longitude"], meta["TZ"], delay, marks="end")


def read_tmy3(text: str) -> Parsed:
    """Rows end their hours."""
    from pvlib import iotools

    frame, meta = iotools.read_tmy3(io.StringIO(text))
    frame.index -= pd.Timedelta(hours=1)
    return Parsed(frame, meta["latitude"], meta["longitude"], meta["TZ"], marks="end")


def read_pvgis(text: str) -> Parsed:
    """An hourly series is stamped with its instants, and a typical year states their offset from the hour."""
    from pvlib import iotools

    form = "json" if text.lstrip().startswith("{") else "csv"
    if "time(UTC)" in text:
        frame, meta = iotools.read_pvgis_tmy(io.BytesIO(text.encode()), form)
        delay = _time_offset(text)
    else:
        frame, meta = iotools.read_pvgis_hourly(io.StringIO(text), form)
        delay = 0
    if "poa_direct" in frame:
        frame["poa_global"] = frame.filter(like="poa_").sum(axis=1)
    place, own = meta["inputs"].get("location", meta["inputs"]), dict[str, str | None]()
    if "P" in frame:
        own["P"] = "W"
    return Parsed(frame, place["latitude"], place["longitude"], None, delay, own, marks="instant")


def _time_offset(text: str) -> float | None:
    found = _TIME_OFFSET.search(text[:5000])
    return float(found[1]) if found else None
