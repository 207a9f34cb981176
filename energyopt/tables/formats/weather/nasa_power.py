"""Hourly and daily data for one point from NASA POWER."""

import io
import re

import pandas as pd

from energyopt.tables.formats.weather.parsed import Parsed

_MISSING = -999
_PLAIN_NAMES = {
    "ALLSKY_SFC_SW_DWN": "ghi",
    "ALLSKY_SFC_SW_DNI": "dni",
    "ALLSKY_SFC_SW_DIFF": "dhi",
    "T2M": "temp_air",
    "WS10M": "wind_speed",
}
_SPELLINGS = {"kW-hr/m^2/day": "kWh/m^2/day", "MJ/hr": "MJ/m^2/h"}
_TO_PLAIN = {
    **dict.fromkeys(("C", "m/s", "W/m^2", "Wh/m^2"), 1.0),
    "MJ/m^2/h": 1e6 / 3600,
    "MJ/m^2/day": 1e6 / 86400,
    "kWh/m^2/day": 1000 / 24,
}


def read_nasa_power(text: str) -> Parsed:
    """HR starts its hour, in UTC or in LST, which is the whole hour nearest to the longitude's own time."""
    head, _, rows = text.partition("-END HEADER-")
    latitude, longitude = (
        float(re.findall(rf"(?i){key}\s+(-?[\d.]+)", head)[0]) for key in ("latitude", "longitude")
    )
    frame = pd.read_csv(io.StringIO(rows.partition("\n")[2]), na_values=[_MISSING], index_col=False)
    if "DOY" in frame:
        days = pd.to_datetime(frame["YEAR"] * 1000 + frame["DOY"], format="%Y%j")
    else:
        days = pd.to_datetime(frame[["YEAR", "MO", "DY"]].set_axis(["year", "month", "day"], axis=1))
    offset = 0 if re.search(r"\bin UTC\b", head) else round(longitude / 15)
    starts = pd.DatetimeIndex(days + pd.to_timedelta(frame.get("HR", 0), unit="h")).tz_localize(3600 * offset)
    legend = re.findall(r'(?m)^"?(\w+) .*\(([^()]*)\)[ ,"]*$', head)
    stated = {name: _SPELLINGS.get(unit, unit) for name, unit in legend if unit != "dimensionless"}
    units = {name: stated.get(name) for name in frame}
    for name, plain in _PLAIN_NAMES.items():
        if name in frame and stated.get(name) in _TO_PLAIN:
            frame[plain] = frame[name] * _TO_PLAIN[stated[name]]
    return Parsed(frame.set_axis(starts), latitude, longitude, None, own_units=units)
