"""Between the local clock and standard time."""

import datetime
import re
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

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


def standard_offset(zone: str) -> int:
    """How far a zone is ahead of UTC in winter."""
    offsets = (zone_of(zone).utcoffset(day) or datetime.timedelta() for day in _MIDWINTERS)
    return round(min(offsets).total_seconds()) * SECOND


def to_standard(clock: Times, zone: str) -> Times | None:
    """None if the zone skips one of the times. Of a time that is there twice, the first is in summer."""
    index = as_index(clock)
    moments = index.tz_localize(zone_of(zone), ambiguous=~index.duplicated(), nonexistent="NaT")
    return None if moments.hasnans else moments.asi8 + standard_offset(zone)


def to_clock(standard: Times, zone: str) -> Times:
    """The local time at each standard time."""
    moments: pd.DatetimeIndex = as_index(standard - standard_offset(zone)).tz_localize("UTC")
    return np.asarray(moments.tz_convert(zone_of(zone)).tz_localize(None).asi8)
