"""CSV files from the NSRDB, and SAM's weather files of the same form."""

import io

import pandas as pd

from energyopt.tables.formats.weather.parsed import Parsed

_PLAIN_NAMES = {
    **{name: name for name in ("ghi", "dni", "dhi")},
    **dict.fromkeys(("temperature", "tdry"), "temp_air"),
    **dict.fromkeys(("wind speed", "wspd"), "wind_speed"),
}


def read_nsrdb(text: str) -> Parsed:
    """Each row is the instant of its stamp. Without minutes, it is the mean of the hour that it starts."""
    place = pd.read_csv(io.StringIO(text), nrows=1, index_col=False).iloc[0]
    frame = pd.read_csv(io.StringIO(text), skiprows=2, index_col=False).dropna(how="all")
    frame = frame.rename(columns=lambda name: name.strip().lower())
    has_minutes, offset = "minute" in frame, float(place["Time Zone"])
    stamps = pd.to_datetime(frame[["year", "month", "day", "hour", *["minute"] * has_minutes]])
    frame = frame.set_axis(pd.DatetimeIndex(stamps).tz_localize(round(3600 * offset)))
    local = pd.to_numeric(place.get("Local Time Zone", offset), errors="coerce")
    return Parsed(
        frame.rename(columns=_PLAIN_NAMES),
        float(place["Latitude"]),
        float(place["Longitude"]),
        (offset or None) if pd.isna(local) else float(local),
        0 if has_minutes else None,
        marks="instant" if has_minutes else "start",
    )
