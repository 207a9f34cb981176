from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from typer.testing import CliRunner

from energyopt.errors import InputError
from energyopt.profiles.synthesis.recipe import Recipe
from energyopt.profiles.synthesis.table import generate
from eopt.main import app

DATA = Path(__file__).parents[2] / "data"
IRRADIATION = [39, 55, 103, 143, 168, 177, 180, 156, 115, 71, 40, 30]
TEMPERATURE = [6.3, 7.1, 9.5, 11.0, 14.4, 17.4, 19.3, 19.2, 17.3, 13.1, 9.3, 6.7]
SITE = {
    "year": 2019,
    "location": {"latitude": 47.15, "longitude": -1.61, "utc_offset": 1},
    "climate": {"irradiation": IRRADIATION, "temperature": TEMPERATURE, "wind_speed": 4},
}
WEEK = {"week": {"start": "2019-02-15"}}


def table(columns, **changes):
    return generate(Recipe(**SITE | changes, columns=columns))


def committed(site):
    return pd.read_csv(DATA / site / "hourly.csv", index_col=0, parse_dates=True)


@pytest.mark.parametrize("site", ["nantes", "baden", "utah"])
def test_committed_series_are_what_their_recipes_give(site, tmp_path):
    """Another machine may round a last digit the other way."""
    arguments = ["profiles", str(DATA / site / "recipe.yaml"), "--out", str(tmp_path / "new.csv")]
    assert CliRunner().invoke(app, arguments).exit_code == 0
    new = pd.read_csv(tmp_path / "new.csv", index_col=0, parse_dates=True)
    pd.testing.assert_frame_equal(new, committed(site), rtol=0, atol=0.101)
    assert (new != committed(site)).to_numpy().mean() < 1e-3


def test_direct_and_diffuse_light_add_up_to_the_global():
    """GHI = DHI + DNI cos(zenith). At the solstice's noon the zenith is the latitude less 23.44 degrees."""
    place = {"latitude": 47.15, "longitude": 7.5, "utc_offset": 0}  # Noon is at 11:30, within two minutes.
    parts = {part: {"model": "irradiance", "part": part} for part in ("global", "dni", "dhi")}
    noons = table(parts, location=place)["2019-06-18":"2019-06-24"].at_time("11:00")
    assert noons["dni"].max() > 100
    direct = noons["dni"] * np.cos(np.radians(47.15 - 23.44))
    np.testing.assert_allclose(noons["dhi"] + direct, noons["global"], rtol=1e-3)
    with pytest.raises(ValidationError, match="neither tilt nor azimuth"):
        table({"sun": parts["dni"] | {"tilt": 30}})


def test_nantes_has_the_papers_totals_and_table_9():
    series = committed("nantes")
    assert series[["electricity_kw", "heat_kw"]].sum().tolist() == pytest.approx([3.6e6, 6.1e6], rel=1e-5)
    for start, means, spreads in [
        ("2019-06-14", [322, 55, 15.1, 175], [54, 58, 2.8, 214]),
        ("2019-09-20", [337, 395, 16.5, 196], [55, 390, 4.5, 279]),
        ("2019-02-15", [526, 1459, 5.4, 123], [82, 528, 4.6, 224]),
    ]:
        week = series[start:][:168]
        assert week.mean().tolist() == pytest.approx(means, abs=0.02)
        assert week.std(ddof=0).tolist() == pytest.approx(spreads, abs=0.02)


def test_weather_keeps_the_climate_over_several_years_which_differ():
    columns = {
        "sun": {"model": "irradiance"},
        "air": {"model": "temperature"},
        "wind": {"model": "wind_speed"},
    }
    weather = table(columns, year=2020, years=3)
    months = weather.groupby(weather.index.month)
    assert len(weather) == 2 * 8760 + 8784
    assert (months["sun"].sum() / 3000).tolist() == pytest.approx(IRRADIATION)
    assert months["air"].mean().tolist() == pytest.approx(TEMPERATURE)
    assert weather["wind"].mean() == pytest.approx(4)
    assert weather["sun"].groupby(weather.index.year).sum().std() > 5000


def test_the_sun_peaks_at_solar_noon():
    """At 1.61 degrees west on UTC+1, solar noon is at 12 + 1 + 1.61 / 15 = 13.1 h."""
    sun = table({"sun": {"model": "irradiance"}})["sun"]
    assert np.average(sun.index.hour + 0.5, weights=sun) == pytest.approx(13.1, abs=0.1)
    assert (sun[sun.index.hour < 5] == 0).all()


def test_a_schedule_is_scaled_to_its_total():
    """2019 has 261 weekdays; ten hours on each hold 26,100 kWh at 10 kW."""
    office = {"weekday": [0] * 8 + [1] * 10 + [0] * 6, "weekend": [0] * 24}
    load = table({"load": {"model": "schedule", "total": 26100, **office}})["load"]
    assert load["2019-01-04"].tolist() == pytest.approx(10 * np.array(office["weekday"]))
    assert load["2019-01-05"].sum() == 0


def test_heat_is_proportional_to_degree_hours():
    heat = {"model": "degree_hours", "total": 1e5, "inertia": 0, "base_temperature": 15}
    series = table({"heat": heat, "air": {"model": "temperature"}})
    deficit = (15 - series["air"]).clip(lower=0)
    np.testing.assert_allclose(series["heat"], 1e5 * deficit / deficit.sum(), atol=1e-9)


def test_monthly_totals_hold_beside_a_matched_week_and_empty_months():
    monthly = [900, 800, 600, 0, 0, 0, 0, 0, 0, 300, 600, 800]
    heat = {"model": "degree_hours", "monthly": monthly, "match": {"week": {"mean": 2, "std": 0.5}}}
    load = table({"heat": heat}, periods=WEEK)["heat"]
    assert load.groupby(load.index.month).sum().tolist() == pytest.approx(monthly)
    assert load["2019-02-15":"2019-02-21"].std(ddof=0) == pytest.approx(0.5)


def test_a_column_depends_on_the_seed_but_not_on_other_columns():
    load = {"model": "schedule", "total": 1000, "noise": 0.1}
    alone, second = table({"a": load})["a"], table({"b": load, "a": load})
    assert alone.equals(second["a"])
    assert not alone.equals(second["b"])
    assert not alone.equals(table({"a": load}, seed=1)["a"])


@pytest.mark.parametrize(
    ("column", "changes", "message"),
    [
        ({"model": "irradiance"}, {"climate": {"irradiation": [150] * 12}}, "month 1 has 150"),
        ({"model": "irradiance"}, {"location": None}, "needs a location"),
        ({"model": "degree_hours", "total": 1}, {"climate": {}}, "needs climate.temperature"),
        ({"model": "degree_hours", "total": 1, "base_temperature": -40}, {}, "none of its free hours"),
        ({"model": "schedule"}, {}, "total or monthly"),
        ({"model": "schedule", "total": 9, "match": {"wek": {"mean": 1}}}, {}, "not among the periods"),
        ({"model": "schedule", "total": 9, "match": {"week": {"mean": 1}}}, {}, "159 kWh more"),
        ({"model": "schedule", "total": 900, "match": {"week": {"mean": 1, "std": 1}}}, {}, "std can only"),
        ({"model": "temperature"}, {"year": 2020}, "outside the table's years"),
    ],
)
def test_an_impossible_recipe_says_why(column, changes, message):
    with pytest.raises((InputError, ValidationError), match=message):
        table({"x": column}, periods=WEEK, **changes)
