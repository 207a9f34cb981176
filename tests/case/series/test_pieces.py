"""A model is worked out for each row of its table, and then averaged."""

import numpy as np
import pandas as pd
import pytest

from energyopt import load_case, open_results
from energyopt.case.derived.typical_days import reduced
from energyopt.case.series.history import history_of
from energyopt.case.stored import from_dataset, to_dataset
from tests.support import solve

WIND = {"model": "wind", "speed": "t.speed", "cut_in": 3, "rated_speed": 12, "cut_out": 25}
SUN = {"irradiance": "t.sun", "temperature": "t.air"}
PLANE = {"model": "tilted", "ghi": "t.sun", "tilt": 40, "latitude": 47, "longitude": 8, "utc_offset": 1}
MODELS = {
    "wind": WIND,
    "pv": {"model": "pv", **SUN, "efficiency": 0.2, "temperature_coefficient": 0.004, "power_density": 0.1},
    "tilted": {"model": "pv", "irradiance": PLANE, "efficiency": 0.2},
    "collector": {
        "model": "solar_thermal",
        **SUN,
        "optical_efficiency": 0.8,
        "loss_coefficient": 5,
        "water_temperature": 60,
    },
    "scaled": {"scale": 0.5, "series": WIND},
    "in a tariff": {"by_hour": {0: 0, 7: WIND}},
}
PUMP = {"model": "heat_pump", "source": "t.air", "sink": {"by_hour": {0: 35, 7: 55}}, "carnot_fraction": 0.5}


def site(folder, columns, availability=WIND, **time):
    frame = pd.DataFrame(columns)
    frame.set_axis(pd.date_range("2023-01-01", periods=len(frame), freq="h", name="time")).to_csv(
        folder / "t.csv"
    )
    return {
        "series": {"t": folder / "t.csv"},
        "time": {"repeat": 1, **time},
        "demands": {"house": {"carrier": "power", "profile": 10}},
        "imports": {"grid": {"carrier": "power", "price": 1}},
        "generators": {"unit": {"output": "power", "size": 10, "availability": availability}},
    }


def weather(hours=48):
    random = np.random.default_rng(0)
    ranges = {"speed": (0, 30), "sun": (0, 900), "air": (-10, 40)}
    return {name: random.uniform(*each, hours).round(1) for name, each in ranges.items()}


def availability(case):
    return case.values(case.spec.generators["unit"].availability)


def test_a_storm_and_a_calm_give_no_power_and_the_bundle_knows_it(tmp_path, eopt):
    """The turbine runs in the third of four hours only, so 30 of the 40 kWh are bought."""
    results = solve(site(tmp_path, {"speed": [30, 2, 12, 0]}, step=2))
    assert results.pareto["cost"][0] == pytest.approx(30)
    results.save(tmp_path / "out")
    (tmp_path / "t.csv").unlink()
    assert eopt("verify", tmp_path / "out").code == 0
    assert availability(open_results(tmp_path / "out").case).tolist() == [0, 0.5]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("time", [{"step": 2}, {"step": 24}, {"durations": [1, 5, 42]}], ids=str)
def test_long_steps_get_the_mean_of_the_hourly_values(tmp_path, model, time):
    hourly = availability(load_case(site(tmp_path, weather(), MODELS[model])))
    case = load_case(site(tmp_path, weather(), MODELS[model], **time))
    hours = case.horizon.durations.astype(int)
    assert availability(case) == pytest.approx(np.add.reduceat(hourly, hours.cumsum() - hours) / hours)


def test_a_heat_pump_meets_each_row_with_the_sink_of_its_hour(tmp_path):
    """From 06:00 to 08:00 it lifts 5 to 35 degrees, then 15 to 55."""
    pump = {"input": "power", "output": "heat", "efficiency": PUMP}
    data = site(tmp_path, {"air": [0] * 6 + [5, 15]}, 1, step=2) | {"converters": {"pump": pump}}
    case = load_case(data)
    expected = 0.5 * (308.15 / 30 + 328.15 / 40) / 2
    assert case.values(case.spec.converters["pump"].efficiency)[-1] == pytest.approx(expected)


def test_steps_that_split_a_row_share_it(tmp_path):
    """Full power in the second hour falls half into each step of 90 minutes."""
    case = load_case(site(tmp_path, {"speed": [30, 12, 0]}, step=1.5))
    assert availability(case) == pytest.approx([1 / 3, 1 / 3])


@pytest.mark.parametrize("step", [1, 6])
def test_a_stormy_and_a_calm_day_make_a_typical_day_without_power(tmp_path, step):
    data = site(
        tmp_path, {"speed": [30] * 24 + [30, 0] * 12 + [0] * 24}, step=step, typical_days={"count": 1}
    )
    assert not availability(reduced(load_case(data))).any()


def test_the_history_of_scenarios_is_worked_out_by_row_too(tmp_path):
    data = site(tmp_path, {"speed": [30, 2] * (366 * 12)}, step=2, steps=12) | {"scenarios": {"count": 2}}
    case = load_case(data)
    past = history_of(
        case, {("generators", "unit", "availability"): case.spec.generators["unit"].availability}
    )
    assert past.values.shape == (1, 2, 12)
    assert not past.values.any()


def test_a_bundle_without_rows_keeps_the_values_that_it_was_solved_with(tmp_path):
    """The mean of 30 and 2 m/s is above the rated speed, and 6 m/s gives (3 / 9)^3."""
    stored = to_dataset(load_case(site(tmp_path, {"speed": [30, 2, 12, 0]}, step=2)))
    assert availability(from_dataset(stored.drop_dims(["row", "row_column"]))) == pytest.approx([1, 1 / 27])
