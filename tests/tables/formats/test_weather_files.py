import json
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

from energyopt.errors import InputError
from energyopt.profiles.solar import Plane, tilted_irradiance
from energyopt.profiles.wind import wind_output
from energyopt.tables.formats.weather.files import read_weather, weather_format
from energyopt.tables.location import Location

YEAR = pd.date_range("2019-01-01", periods=8760, freq="h")
MIXED = [stamp.replace(year=2004 + stamp.month) for stamp in YEAR]
PVGIS_PLACE = "Latitude (decimal degrees): 45.0\nLongitude (decimal degrees): 8.0\nElevation (m): 250\n"
PVGIS_JSON = {"inputs": {"location": {"latitude": 45.0, "longitude": 8.0}}, "meta": {"inputs": {}}}


# Each writer gives a site on UTC+1 whose irradiance is the local hour at which the step starts.
def epw(temperature=5):
    head = "LOCATION,Town,,,,0,45.0,8.0,1.0,250\nDESIGN CONDITIONS,0\n" + "X,0\n" * 6
    return head + "".join(
        f"{t.year},{t.month},{t.day},{t.hour + 1},0,?,{temperature},0,0,0,0,0,0,{t.hour}{',0' * 21}\n"
        for t in MIXED
    )


def tmy3():
    head = '1,"TOWN",XX,1.0,45.0,8.0,250\nDate (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2)\n'
    return head + "".join(f"{t:%m/%d/%Y},{t.hour + 1:02}:00,0,{t.hour}\n" for t in MIXED)


def nsrdb():
    head = (
        "Source,Location ID,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\nNSRDB,1,45,8,0,250,1\n"
        "Year,Month,Day,Hour,Minute,GHI\n"
    )
    return head + "".join(f"{t:%Y,%m,%d,%H},30,{(t.hour + 1) % 24}\n" for t in YEAR - pd.Timedelta(hours=1))


def pvgis_csv():
    head = PVGIS_PLACE + "month,year\n" + "1,2005\n" * 12 + "time(UTC),G(h)\n"
    return head + "".join(f"{t:%Y%m%d:%H%M},{(t.hour + 1) % 24}\n" for t in MIXED)


def pvgis_json():
    rows = [{"time(UTC)": f"{t:%Y%m%d:%H%M}", "G(h)": (t.hour + 1) % 24} for t in MIXED]
    return json.dumps(PVGIS_JSON | {"outputs": {"months_selected": [], "tmy_hourly": rows}})


@pytest.mark.parametrize("write", [epw, tmy3, nsrdb, pvgis_csv, pvgis_json])
def test_every_format_gives_the_start_of_the_local_hour(write):
    text = write().replace("\n", "\r\n")
    weather = read_weather(text, "file")
    assert weather_format(text[:2000])
    assert weather.frame.index.equals(YEAR)
    assert weather.frame["ghi"].tolist() == YEAR.hour.tolist()
    assert weather.location == Location(45, 8, 1, 0)
    assert weather.is_typical == (write is not nsrdb)
    assert bool(weather.warnings) == (write in (pvgis_csv, pvgis_json))


def test_a_pvgis_series_adds_its_components_and_follows_the_given_offset():
    rows = "time,Gb(i),Gd(i),Gr(i),Int\n20160101:1010,100,20,3,0\n20160101:1110,200,20,3,0\n\n"
    weather = read_weather(PVGIS_PLACE + "Radiation database: X\n" + rows, "file", utc_offset=2)
    assert weather.frame["tilted"].to_dict() == {
        pd.Timestamp("2016-01-01 12:00"): 123,
        pd.Timestamp("2016-01-01 13:00"): 223,
    }


def test_a_code_for_missing_is_not_a_value():
    assert read_weather(epw(temperature=99.9), "file").frame["temperature"].isna().all()


def test_a_damaged_file_is_named_and_a_plain_table_is_no_weather_file():
    assert not weather_format("time,ghi\n2019-01-01,0\n")
    with pytest.raises(InputError, match=r"town\.epw: .*EPW"):
        read_weather("LOCATION,Town\nDESIGN CONDITIONS,0\n", "town.epw")


def test_a_real_tmy3_file_has_its_sun_at_the_right_hours():
    """Measured parts close, ghi = dhi + dni cos(zenith), only with the right clock."""
    weather = read_weather((Path(pvlib.__file__).parent / "data/723170TYA.CSV").read_text(), "file")
    ghi, dni, dhi = (weather.frame[name].to_numpy() for name in ("ghi", "dni", "dhi"))
    middles = weather.frame.index + pd.Timedelta(minutes=30)
    flat = tilted_irradiance(weather.location, Plane(1e-6), middles, ghi, dni, dhi)
    assert np.sqrt(np.mean((flat - ghi) ** 2)) < 5


@pytest.mark.parametrize("latitude", [40, -40])
def test_a_plane_tilted_by_the_latitude_faces_the_equinox_sun_at_noon(latitude):
    """It gets all 800 W/m2 of the beam, and from the ground 0.2 ghi (1 - cos 40) / 2."""
    ghi = 800 * np.cos(np.radians([40]))
    noon = pd.DatetimeIndex(["2019-03-20 12:07"])
    found = tilted_irradiance(Location(latitude, 0, 0), Plane(40), noon, ghi, np.array([800.0]), np.zeros(1))
    assert found == pytest.approx(800 + 0.1 * ghi * (1 - np.cos(np.radians(40))), rel=1e-3)


def test_the_wind_curve_is_cubic_between_cut_in_and_rated_speed():
    assert wind_output(np.array([1, 2, 6, 10, 25, 25.1]), 2, 10, 25).tolist() == [0, 0, 0.125, 1, 1, 0]
