"""Test reference years (TRY) of the German weather service, DWD."""

import io
import math
import re

import pandas as pd

from energyopt.tables.formats.weather.parsed import Parsed
from energyopt.tables.table import TYPICAL_YEAR

_UNITS = {"t": "degC", "WG": "m/s", "RF": "%", **dict.fromkeys("BDAE", "W/m2")}
_EARTH_RADIUS = 6_383_000
"""In m: the sphere that fits best at 52 degrees north, which places a German site to about 2 km."""


def read_dwd(text: str) -> Parsed:
    """HH ends its hour in UTC+1. B and D are the direct and diffuse irradiance on the horizontal."""
    head, _, rows = text.partition("\n***")
    names = head.rstrip().rpartition("\n")[2].split()
    frame = pd.read_csv(io.StringIO(rows.partition("\n")[2]), sep=r"\s+", names=names, index_col=False)
    days = pd.to_datetime(pd.DataFrame({"year": TYPICAL_YEAR, "month": frame["MM"], "day": frame["DD"]}))
    starts = pd.DatetimeIndex(days + pd.to_timedelta(frame["HH"] - 1, unit="h")).tz_localize(3600)
    frame = frame.assign(
        temp_air=frame["t"], wind_speed=frame["WG"], ghi=frame["B"] + frame["D"], dhi=frame["D"]
    )
    place = _from_lambert(frame["RW"][0], frame["HW"][0]) if "RW" in names else _in_degrees(head)
    units = {name: _UNITS.get(name) for name in names}
    return Parsed(frame.set_axis(starts), *place, 1, own_units=units, has_no_year=True, marks="end")


def _in_degrees(head: str) -> tuple[float, float]:
    """The years of 2010 give a station, as in `Lage: 52°23'N <- B. 13°04'O <- L.`."""
    north, east = re.findall(r"(\d+)\D{1,2}(\d+)' ?[NOE]", head)[:2]
    return int(north[0]) + int(north[1]) / 60, int(east[0]) + int(east[1]) / 60


def _from_lambert(easting: float, northing: float) -> tuple[float, float]:
    """Latitude and longitude from EPSG:3034: a cone through 35 and 65 N, with its origin at 52 N, 10 E."""

    def stretch(latitude: float) -> float:
        return math.tan(math.radians(45 + latitude / 2))

    south, north = math.cos(math.radians(35)), math.cos(math.radians(65))
    cone = math.log(south / north) / math.log(stretch(65) / stretch(35))
    scale = _EARTH_RADIUS * south * stretch(35) ** cone / cone
    x, y = easting - 4_000_000, scale / stretch(52) ** cone - (northing - 2_800_000)
    latitude = 2 * math.degrees(math.atan((scale / math.hypot(x, y)) ** (1 / cone))) - 90
    return round(latitude, 2), round(10 + math.degrees(math.atan2(x, y)) / cone, 2)
