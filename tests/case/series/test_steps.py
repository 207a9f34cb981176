"""The steps of a case, and how tables are matched to them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from energyopt import load_case
from energyopt.errors import InputError
from tests.support import SHARED, needs_shared


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(name, values, start=None, step="h", heading="load", zone=None):
    frame = pd.DataFrame({heading: values})
    if start:
        frame.insert(0, "time", pd.date_range(start, periods=len(frame), freq=step, tz=zone))
    frame.to_csv(f"{name}.csv", index=False)


def load(*names, **changes):
    site = {
        "series": {name: f"{name}.csv" for name in names},
        "demands": {name: {"carrier": "power", "profile": f"{name}.load"} for name in names},
        "imports": {"grid": {"carrier": "power"}},
    }
    return load_case(site, {key.replace("__", "."): value for key, value in changes.items()})


@pytest.mark.parametrize(
    ("time", "steps", "hours"),
    [
        ({}, 8760, 8760),
        ({"step": 2}, 4380, 8760),
        ({"steps": 24}, 24, 8760),
        ({"steps": 96, "step": 0.25}, 96, 8760),
        ({"steps": 8784}, 8784, 8784),
        ({"steps": 24, "repeat": 1}, 24, 24),
        ({"durations": [3, "30 min"]}, 2, 3.5),
        ({"durations": [3, 1], "repeat": 10}, 2, 40),
    ],
)
def test_steps_stand_for_a_year_unless_told_otherwise(time, steps, hours):
    horizon = load(time=time).horizon
    assert (len(horizon), horizon.hours.sum()) == (steps, pytest.approx(hours))
    assert f"{horizon.stamps[0]:%m-%d %H:%M}" == "01-01 00:00"


def test_start_and_steps_pick_rows_of_dated_and_undated_tables():
    table("dated", range(8760), "2021-01-01")
    table("bare", range(8760))
    for names in (["dated"], ["bare"], ["dated", "bare"]):
        case = load(*names, time={"start": "2021-01-03 02:00", "steps": 2})
        assert [values.tolist() for values in case.columns.values()] == [[50, 51]] * len(names)
    assert "bare.csv has no timestamps" in case.warnings[0]


@pytest.mark.parametrize(
    ("heading", "units", "power"),
    [
        ("load", {}, 2),
        ("Load (kWh)", {}, 8),
        ("load [MW]", {}, 2000),
        ("Load (Wh)", {}, 0.008),
        ("Load (north wing)", {}, 2),
        ("load", {"load": "mmBTU"}, 8 * 293.0711),
        ("load", {"load": "kWh/15min"}, 8),
        ("Load (kWh)", {"load": "plain"}, 2),
    ],
)
def test_an_energy_in_a_quarter_hour_is_four_times_its_power(heading, units, power):
    table("a", [2] * 8, "2019-01-01", "15min", heading)
    assert load("a", series__a__units=units).columns["a.load"] == pytest.approx([power] * 8)


@pytest.mark.parametrize(
    ("heading", "message"),
    [
        ("load_w", "suggests W"),
        ("load (°C)", "°C does not convert to kW"),
    ],
)
def test_a_doubtful_unit_is_refused(heading, message):
    table("a", [2] * 8, "2019-01-01", "15min", heading)
    with pytest.raises(InputError, match=f"{message}.*series.a.units"):
        load("a", demands__a__profile=f"a.{heading}")


@settings(max_examples=30)
@given(
    st.lists(st.integers(0, 999), min_size=24, max_size=24),
    st.sampled_from([15, 60, 120]),
    st.sampled_from([5, 40, 60, 90, 180]),
)
def test_resampling_conserves_energy(energies, row_minutes, step_minutes):
    table("a", energies, "2019-01-01", f"{row_minutes}min", "load (kWh)")
    case = load("a", time={"step": f"{step_minutes} min"})
    by_minute = np.repeat(np.array(energies) / row_minutes, row_minutes)
    expected = by_minute.reshape(-1, step_minutes).sum(axis=1)
    assert case.columns["a.load"] * case.horizon.durations == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "power"),
    [
        ("DATE,START TIME,LOAD,UNITS\n2019-01-01,00:00,1,kWh\n2019-01-01,00:15,2,kWh\n", [4, 8]),
        ("Date/Time,load [MJ]\n 01/01  00:30:00,3.6\n 01/01  01:00:00,7.2\n", [2, 4]),
        ("month,load (kWh)\nJanuary,744\nFeb,1344\n", [1] * 31 + [2] * 28),
    ],
)
def test_exports_of_meters_simulations_and_bills(tmp_path, text, power):
    (tmp_path / "a.csv").write_text(text)
    assert load("a").columns["a.load"] == pytest.approx(power)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("hour,load\n1,1\n2,1\n3,1\n5,1\n", "a.csv:5: column hour jumps"),
    ],
)
def test_signs_that_are_not_acted_on_get_a_warning(tmp_path, text, warning):
    (tmp_path / "a.csv").write_text(text)
    assert warning in load("a").warnings[0]


def test_monthly_bills_are_spread_over_their_months():
    table("a", [744, 1344, 744], "2019-01-01", "MS", "load (kWh)")
    assert load("a", time={"durations": [744, 672, 744]}).columns["a.load"] == pytest.approx([1, 2, 1])


def test_tables_of_different_steps_need_the_step_of_the_case():
    table("a", [1, 3], "2019-01-01")
    table("b", range(8), "2019-01-01", "15min")
    with pytest.raises(InputError, match=r"a has 1 h, b has 15 min\. Set time\.step"):
        load("a", "b")
    assert load("a", "b", time__step=1).columns["b.load"].tolist() == [1.5, 5.5]


def test_tables_of_different_years_need_a_rule():
    table("a", [1, 2, 3], "2020-02-28", "D")
    table("b", [7, 8, 9, 10], "2019-02-27", "D")
    with pytest.raises(InputError, match=r"series\.b runs from 2019-02-27.*`align`"):
        load("a", "b")
    assert load("a", "b", series__b__align="calendar").columns["b.load"].tolist() == [8, 8, 9]
    assert load("a", "b", series__b__align="position").columns["b.load"].tolist() == [7, 8, 9]


def test_undated_rows_are_never_paired_by_position_in_silence():
    table("a", [1, 2, 3], "2019-06-01")
    table("b", [4, 5, 6])
    table("c", range(12))
    for names in ("ab", "bc"):
        with pytest.raises(InputError, match="has no timestamps"):
            load(*names)
    assert load("a", "b", series__b__align="position").columns["b.load"].tolist() == [4, 5, 6]
    assert load("b", "c", series__c__step="15 min", time__step=1).columns["c.load"].tolist() == [
        1.5,
        5.5,
        9.5,
    ]


@pytest.mark.parametrize(
    ("rows", "time", "warning"),
    [(8760, {"step": 0.25}, "Set its `step`"), (35040, {}, "spans 4 years"), (8759, {}, "not quite a year")],
)
def test_undated_rows_that_look_like_another_step_get_a_warning(rows, time, warning):
    table("a", [1] * rows)
    assert warning in load("a", time=time).warnings[0]


def test_a_case_that_ends_with_a_short_table_says_so():
    table("a", range(48), "2019-01-01")
    table("b", range(24), "2019-01-01")
    assert "ends with its shortest table" in load("a", "b").warnings[0]


def test_tables_in_different_zones_meet_at_the_same_moment():
    """In July, 00:00 in Paris is 22:00 UTC."""
    table("local", [1, 2], "2019-07-02", zone="Europe/Paris")
    table("utc", range(24), "2019-07-01", zone="UTC")
    for time in ({}, {"zone": "Europe/Paris"}):
        case = load("utc", "local", time=time)
        assert case.columns["utc.load"].tolist() == [22, 23]
        assert case.horizon.clock.hour.tolist() == [0, 1]


def test_utc_and_unknown_local_time_need_the_zone():
    table("naive", [1, 2], "2019-07-02")
    table("utc", range(48), "2019-07-01", zone="UTC")
    with pytest.raises(InputError, match=r"Set time\.zone"):
        load("utc", "naive")
    assert load("utc", "naive", time__zone="Europe/Paris").columns["utc.load"].tolist() == [22, 23]


def test_start_and_tariffs_follow_the_clock_of_the_table():
    """1 April 00:00 comes 47 hours after 30 March 00:00."""
    table("a", range(96), "2019-03-30", zone="Europe/Paris")
    case = load("a", time={"start": "2019-04-01", "steps": 3}, imports__grid__price={"by_hour": {0: 1, 2: 5}})
    assert case.columns["a.load"].tolist() == [47, 48, 49]
    assert case.values(case.spec.imports["grid"].price).tolist() == [1, 1, 5]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"time": {"start": "2020-01-01"}}, "time.start is outside the tables"),
        ({"time": {"start": "2019-01-01 00:30"}}, "time.start is not a stamp"),
        ({"time": {"start": "01/02/2019"}}, "year first"),
        ({"time": {"steps": 9}}, "series.a runs from"),
        ({"time": {"steps": 10**8}}, "from 1 to 1,000,000"),
        ({"time": {"durations": [1], "step": 1}}, "either durations"),
        ({"time": {"zone": "Paris"}}, "time zone such as"),
        ({"series__a__step": 2}, "series.a.step would have no effect"),
        ({"series__a__units": {"lod": "kW"}}, r"Did you mean load\?"),
        ({"time": {"steps": 3}}, r"must be at least 0, but a.load is -3 at a.csv:4"),
    ],
)
def test_steps_that_do_not_fit_are_refused(changes, message):
    table("a", [1, 2, -3], "2019-01-01")
    with pytest.raises(InputError, match=message):
        load("a", **changes)


def test_ten_years_of_quarter_hours_load():
    stamps = np.arange("2010-01-01T00:00", "2020-01-01T00:00", 15, dtype="datetime64[m]").astype(str)
    with open("a.csv", "w") as handle:  # noqa: PTH123
        handle.write("time,load\n" + ",2.5\n".join(stamps) + ",2.5\n")
    case = load("a")
    assert len(case.horizon) == 3652 * 96
    assert case.columns["a.load"] @ case.horizon.hours == pytest.approx(2.5 * 8760)


@needs_shared
def test_a_meter_file_and_a_weather_file_work_unedited():
    plane = {"model": "tilted", "ghi": "weather.ghi", "dni": "weather.dni", "dhi": "weather.dhi", "tilt": 35}
    changes = {
        "series.weather": str(SHARED / "data/utah/salt_lake_city_tmy3.epw"),
        "generators.pv.availability": {"model": "pv", "irradiance": plane, "efficiency": 0.2},
        "generators.pv.size": {"max": 1, "unit": "m2"},
        "generators.wind": None,
    }
    case = load_case(SHARED / "cases/utah.yaml", changes)
    sun = case.values(case.spec.generators["pv"].availability)
    assert (len(case.horizon), case.warnings) == (8760, ())
    assert case.spec.generators["pv"].availability.irradiance.latitude == 40.77
    assert sun.reshape(-1, 24).sum(axis=0).argmax() == 12
    assert case.columns["meters.Electricity (kWh)"][0] == 404.40625


@pytest.mark.parametrize(
    "values",
    [5000 + np.cumsum(np.tile([0, 0, 3, 1], 12)), np.arange(720) * 7 % 4000, 900 + np.arange(48) // 12],
    ids=["meter", "meter that rolls over", "meter that seldom runs"],
)
def test_cumulative_meter_readings_are_not_taken_for_a_load(values):
    table("site", values, "2019-01-01")
    with pytest.raises(InputError, match=r"cumulative meter readings.*`differences`"):
        load("site")


@pytest.mark.parametrize(
    "values", [np.tile(np.arange(24), 30), np.repeat([1, 2, 3], 16)], ids=["ramps", "stairs"]
)
def test_a_load_may_rise_for_a_while(values):
    table("site", values, "2019-01-01")
    assert load("site").columns["site.load"].tolist() == values.tolist()
