"""Weather files give the sun at the moment that they mean.

The fixtures hold a generated clear sky at known moments, placed by pvlib's SPA, which the product does not use.
"""

import numpy as np
import pandas as pd
import pvlib
import pytest

from energyopt import InputError, load_case

LATITUDE, LONGITUDE = 46, 9
STARTS = pd.date_range("2019-04-01", periods=120, freq="h")
"""In UTC. The site is an hour ahead."""


def hours(count):
    return pd.Timedelta(hours=count)


def sky(moments):
    """ghi, dni, dhi, and the beam on a wall that faces east."""
    sun = pvlib.solarposition.spa_python(moments.tz_localize("UTC"), LATITUDE, LONGITUDE)
    zenith, azimuth = np.radians(sun["apparent_zenith"].to_numpy()), np.radians(sun["azimuth"].to_numpy())
    dni = 900 * np.maximum(0, np.cos(zenith)) ** 0.5
    return dni * np.cos(zenith), dni, 0 * dni, dni * np.maximum(0, np.sin(zenith) * np.sin(azimuth))


def epw(starts, moments, comment="", noise=0):
    head = (
        f"LOCATION,Town,,,,0,{LATITUDE},{LONGITUDE},1,0\nDESIGN CONDITIONS,0\n"
        + "X,0\n" * 4
        + f"X,{comment}\nX\n"
    )
    ghi, dni, dhi, _ = sky(moments)
    ghi = ghi * np.random.default_rng(0).uniform(1 - noise, 1 + noise, len(ghi))
    return head + "".join(
        f"{t.year},{t.month},{t.day},{t.hour + 1},0,?,5,0,0,0,0,0,0,{g},{b},{d}{',0' * 19}\n"
        for t, g, b, d in zip(starts, ghi, dni, dhi, strict=True)
    )


def rows(stamps, form, moments):
    return "".join(f"{t:{form}},{g},{b},{d}\n" for t, g, b, d, _ in zip(stamps, *sky(moments), strict=True))


def load(folder, text, availability=None, **changes):
    plane = {
        "model": "tilted",
        "ghi": "w.ghi",
        "dni": "w.dni",
        "dhi": "w.dhi",
        "tilt": 90,
        "azimuth": 90,
        "albedo": 0,
    }
    (folder / "w.txt").write_text(text, encoding="utf-8")
    wall = {"model": "pv", "irradiance": availability or plane, "efficiency": 1}
    site = {
        "series": {"w": folder / "w.txt"},
        "time": {"zone": "Europe/Zurich"},
        "generators": {"wall": {"output": "power", "availability": wall, "size": {"unit": "m2"}}},
        "exports": {"grid": {"carrier": "power"}},
    }
    return load_case(site, changes)


def assert_true_sun(case, moments, first="2019-04-01 01:00"):
    found = 1000 * case.values(case.spec.generators["wall"].availability)
    assert case.horizon.stamps[0] == pd.Timestamp(first)
    assert found.sum() == pytest.approx(sky(moments)[3].sum(), rel=0.005)


def test_a_pvgis_epw_is_in_utc_and_counts_its_offset_from_the_end(tmp_path):
    case = load(tmp_path, epw(STARTS, STARTS + hours(0.2), "Irradiance Time Offset (h):-0.8"))
    assert_true_sun(case, STARTS + hours(0.2))
    assert not case.warnings


@pytest.mark.parametrize("zone", ["Europe/Zurich", "UTC+1:30"])
def test_a_pvgis_year_states_its_offset(tmp_path, zone):
    year = pd.date_range("2019-01-01", periods=8760, freq="h")
    head = f"Latitude (decimal degrees): {LATITUDE}\nLongitude (decimal degrees): {LONGITUDE}\nElevation (m): 0\n"
    head += (
        "Irradiance Time Offset (h): 0.18\nmonth,year\n" + "1,2019\n" * 12 + "time(UTC),G(h),Gb(n),Gd(h)\n"
    )
    text = head + rows(year, "%Y%m%d:%H%M", year + hours(0.18)).replace("\n201912", "\n201512")
    case = load(tmp_path, text, **{"time.zone": zone})
    assert_true_sun(case, year + hours(0.18), "2019-01-01")
    assert not case.warnings


def test_short_steps_of_nsrdb_are_instants_and_those_of_epw_are_means(tmp_path):
    starts = pd.date_range("2019-04-01", periods=240, freq="30min")
    head = "Source,Location ID,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\n"
    head += f"NSRDB,1,{LATITUDE},{LONGITUDE},0,0,1\nYear,Month,Day,Hour,Minute,GHI,DNI,DHI\n"
    for text, moments in (
        (head + rows(starts, "%Y,%m,%d,%H,%M", starts), starts),
        (epw(starts + hours(1), starts + hours(0.25)), starts + hours(0.25)),
    ):
        case = load(tmp_path, text)
        assert_true_sun(case, moments)
        assert (case.horizon.durations[0], case.warnings) == (0.5, ())


@pytest.mark.parametrize(
    ("written", "delay", "words"),
    [(0, 0.5, "60 minutes later"), (1, 0.2, "18 minutes earlier"), (7, 0.5, "360 minutes earlier")],
)
def test_a_clear_shift_is_corrected_and_told(tmp_path, written, delay, words):
    case = load(tmp_path, epw(STARTS + hours(written), STARTS + hours(delay)))
    assert_true_sun(case, STARTS + hours(delay))
    assert f"{words} than it states, and is read so" in case.warnings[0]


def test_an_unclear_shift_is_only_told(tmp_path):
    case = load(tmp_path, epw(STARTS, STARTS + hours(0.5), noise=0.3))
    assert case.horizon.stamps[0] == STARTS[0]
    assert "but not clearly" in case.warnings[0]


def open_meteo(offset=7200):
    head = "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
    head += f"{LATITUDE},{LONGITUDE},0,{offset},Europe/Zurich,CEST\n\n"
    head += "time,shortwave_radiation (W/m²),direct_normal_irradiance (W/m²),diffuse_radiation (W/m²)\n"
    return head + rows(STARTS + hours(offset / 3600), "%Y-%m-%dT%H:%M", STARTS - hours(0.5))


@pytest.mark.parametrize("offset", [0, 3600, 7200])
def test_open_meteo_keeps_one_offset_and_gives_the_hour_before(tmp_path, offset):
    case = load(tmp_path, open_meteo(offset))
    assert_true_sun(case, STARTS + hours(0.5))
    assert not case.warnings
    by_its_own_name = load(tmp_path, open_meteo(offset), "w.shortwave_radiation")
    assert by_its_own_name.columns["w.shortwave_radiation"] == pytest.approx(case.columns["w.ghi"])


def nasa(clock, stamps):
    head = f"-BEGIN HEADER-\nDates (month/day/year): 04/01/2019 through 04/05/2019 in {clock}\n"
    head += f"Location: Latitude  {LATITUDE}   Longitude {LONGITUDE}\nALLSKY_SFC_SW_DWN   All Sky (Wh/m^2)\n"
    return (
        head
        + "-END HEADER-\nYEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN,A,B\n"
        + rows(stamps, "%Y,%m,%d,%H", STARTS + hours(0.5))
    )


@pytest.mark.parametrize(("clock", "ahead"), [("UTC", 0), ("LST", 1)])
@pytest.mark.parametrize("column", ["w.ghi", "w.ALLSKY_SFC_SW_DWN"])
def test_nasa_power_in_either_clock(tmp_path, clock, ahead, column):
    case = load(tmp_path, nasa(clock, STARTS + hours(ahead)), column)
    assert (case.horizon.stamps[0], case.warnings) == (STARTS[1], ())
    assert case.columns[column] == pytest.approx(sky(STARTS + hours(0.5))[0])


def test_light_at_night_and_a_code_for_missing_are_noticed(tmp_path):
    assert "while the sun is down" in load(tmp_path, nasa("UTC", STARTS + hours(4)), "w.ghi").warnings[0]
    with pytest.raises(InputError, match="has no value"):
        load(tmp_path, nasa("UTC", STARTS).replace(",-0.0,", ",-999,", 1), "w.ALLSKY_SFC_SW_DWN")


@pytest.mark.parametrize(
    ("head", "place", "where"),
    [
        ("RW HW", "4000000 2800000", (52, 10)),
        ("Lage: 52°30'N <- B.  13°15'O <- L.\nRG IS", "4 1", (52.5, 13.25)),
    ],
)
def test_a_dwd_reference_year_ends_its_hours_and_knows_its_place(tmp_path, head, place, where):
    text = f"Art des TRY: erzeugt\n{head} MM DD HH t WG B D\n***\n"
    text += "".join(
        f"{place}  7  1 {hour:2} 15.5 2.0 {100 * (hour == 12)} {50 * (hour == 12)}\n" for hour in range(1, 25)
    )
    case = load(tmp_path, text, {"model": "tilted", "ghi": "w.ghi", "tilt": 0})
    plane = case.spec.generators["wall"].availability.irradiance
    assert (plane.latitude, plane.longitude) == where
    assert (case.horizon.stamps[11], case.columns["w.ghi"][11]) == (pd.Timestamp("2019-07-01 11:00"), 150)


@pytest.mark.parametrize(("zone", "ahead"), [("UTC+1", 1), ("UTC-3", -3)])
def test_a_year_of_pvgis_in_utc_covers_the_same_year_of_a_local_meter(tmp_path, zone, ahead):
    year = pd.date_range("2020-01-01", periods=8784, freq="h", name="time")
    pd.Series(1, year, name="load").to_csv(tmp_path / "m.csv")
    text = f"Latitude (decimal degrees): {LATITUDE}\nLongitude (decimal degrees): {LONGITUDE}\nElevation (m): 0\n"
    text += "Radiation database: X\ntime,G(i),Int\n" + "".join(
        f"{t:%Y%m%d:%H}10,{t.hour == 11:d},0\n" for t in year
    )
    changes = {
        "series.m": tmp_path / "m.csv",
        "demands.a": {"carrier": "power", "profile": "m.load"},
        "time.zone": zone,
    }
    case = load(tmp_path, text + "\n", "w.tilted", **changes)
    assert case.horizon.stamps.equals(year.as_unit("us"))
    assert (case.columns["w.tilted"] == (year.hour == 11 + ahead)).all()
    assert "taken from its other end" in case.warnings[0]
