"""Between the local clock and standard time."""

import datetime
import re
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from energyopt.tables.table import SECOND, Times, as_index

COMMON_RULES = (
    "Europe/Paris",
    "Europe/London",
    "Europe/Helsinki",
    "America/New_York",
    "Australia/Sydney",
    "Pacific/Auckland",
)
"""A zone for each widespread rule of clock changes."""

STANDARD_TIMES = {
    **{"MEZ": 1, "SAST": 2, "JST": 9, "KST": 9, "AWST": 8, "ACST": 9.5, "AEST": 10, "NZST": 12},
    **{"EST": -5, "MST": -7, "PST": -8, "AKST": -9, "HST": -10},
}
"""Hours ahead of UTC, by the abbreviations that have only one meaning."""

_MIDWINTERS = (datetime.datetime(2024, 1, 1), datetime.datetime(2024, 7, 1))


def zone_of(name: str) -> datetime.tzinfo:
    """A zone such as Europe/Paris, UTC or UTC+1. Raises ValueError if there is none."""
    if fixed := re.fullmatch(r"(?:UTC)?([-+])(0?\d|1[0-4])(?::([0-5]\d))?", name):
        return datetime.timezone(
            int(f"{fixed[1]}1") * datetime.timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        )
    try:
        return ZoneInfo(name)
    except (KeyError, OSError) as error:
        raise ValueError(name) from error


def is_zone(name: str) -> bool:
    """Whether `zone_of` knows the name."""
    try:
        zone_of(name)
    except ValueError:
        return False
    return True


def fixed_zone(hours: float) -> str:
    """The name of the zone that is always this far ahead of UTC."""
    whole, minutes = divmod(round(60 * abs(hours)), 60)
    return f"UTC{'-' if hours < 0 else '+'}{whole}{f':{minutes:02}' if minutes else ''}" if hours else "UTC"


def standard_offset(zone: str) -> int:
    """How far a zone is ahead of UTC in winter."""
    offsets = (zone_of(zone).utcoffset(day) or datetime.timedelta() for day in _MIDWINTERS)
    return round(min(offsets).total_seconds()) * SECOND


def to_standard(clock: Times, zone: str, is_summer: NDArray[np.bool_] | None = None) -> Times | None:
    """None if the zone skips one of the times. Of a time that is there twice, the first is in summer by default."""
    index = as_index(clock)
    is_summer = ~index.duplicated() if is_summer is None else is_summer
    moments = index.tz_localize(zone_of(zone), ambiguous=is_summer, nonexistent="NaT")
    return None if moments.hasnans else moments.asi8 + standard_offset(zone)


def is_skipped(clock: Times, zone: str) -> NDArray[np.bool_]:
    """Whether the zone's clock jumps over each time."""
    is_summer = np.ones(len(clock), dtype=bool)
    return np.asarray(
        as_index(clock).tz_localize(zone_of(zone), ambiguous=is_summer, nonexistent="NaT").isna()
    )


def to_clock(standard: Times, zone: str) -> Times:
    """The local time at each standard time."""
    moments: pd.DatetimeIndex = as_index(standard - standard_offset(zone)).tz_localize("UTC")
    return np.asarray(moments.tz_convert(zone_of(zone)).tz_localize(None).asi8)
