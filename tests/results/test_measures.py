import math

import pytest

from tests.support import solve

CHP = {
    "time": {"durations": [1000, 3000, 500]},
    "demands": {"load": {"carrier": "power", "profile": [50, 100, 0]}},
    "imports": {"fuel": {"carrier": "gas", "price": 0.1}},
    "exports": {"sale": {"carrier": "heat", "price": 0.01}},
    "converters": {
        "chp": {
            "input": "gas",
            "output": "power",
            "size": 100,
            "efficiency": {"part_load": [0.1, 0.4, -0.2], "pieces": 1},
            "byproducts": {"heat": {"recovery": 0.8}},
        }
    },
    "study": {"engine": "highs"},
}


def test_energy_and_capacity_factors():
    """350,000 kWh of 100 kW x 4,500 h. Each kWh comes with 0.8 x 0.7 / 0.3 of heat."""
    energy = solve(CHP).tables["energy"].set_index("port")
    assert energy["energy"]["chp.output"] == pytest.approx(350_000)
    assert energy["energy"]["chp.input"] == pytest.approx(-350_000 / 0.3)
    assert energy["potential"]["chp.byproduct.heat"] == pytest.approx(450_000 * 0.8 * 0.7 / 0.3)
    assert energy["capacity_factor"].dropna().tolist() == pytest.approx([7 / 9, 7 / 9])


def test_fuel_error_against_the_true_curve():
    """One piece takes 50 / 0.3 at half load, for 1,000 h, where the curve takes 50 / 0.25."""
    tables = solve(CHP).tables
    assert tables["efficiency"]["fuel_error"].item() == pytest.approx(1000 * (200 - 50 / 0.3))
    assert tables["measures"]["mean_fuel_error"].item() == pytest.approx(1000 * (200 - 50 / 0.3))


def test_efficiency_spread_is_over_the_hours_that_it_runs():
    """Two pieces are exact here: 0.25 for 1,000 h and 0.3 for 3,000 h. By steps, the median would be 0.25."""
    row = solve(CHP, converters__chp__efficiency__pieces=2).tables["efficiency"].iloc[0]
    assert row[["running_hours", "min", "median", "max"]].tolist() == pytest.approx([4000, 0.25, 0.3, 0.3])
    assert row["fuel_error"] == pytest.approx(0, abs=1e-4)


def test_a_generator_is_measured_against_what_is_available_and_a_front_by_its_distance():
    """Solar could give 20 kW where 10 are needed. The ends are (10 x 0.1, 0 %) and (10 x 0.2, 100 %)."""
    case = {
        "time": {"durations": [1]},
        "demands": {"load": {"carrier": "power", "profile": 10}},
        "imports": {"grid": {"carrier": "power", "price": 0.1}},
        "generators": {"solar": {"output": "power", "availability": 0.5, "size": 40, "variable_om": 0.2}},
        "study": {"objectives": ["cost", "renewable_share"], "points": 2, "engine": "highs"},
    }
    tables = solve(case).tables
    assert tables["energy"]["capacity_factor"].dropna().tolist() == pytest.approx([0, 0.5], abs=1e-6)
    assert tables["measures"]["mean_distance"].item() == pytest.approx((1 + math.hypot(2, 100)) / 2)
    assert "efficiency" not in tables


def test_identical_units_are_measured_on_those_that_run():
    """One of two units of 50 kW serves 50 kW at full load, without error. As half of 100 kW it would err."""
    size = {"min": 100, "max": 100, "module": 50}
    row = solve(CHP, converters__chp__size=size, converters__chp__efficiency__pieces=2).tables["efficiency"]
    assert row[["fuel_error", "min"]].iloc[0].tolist() == pytest.approx([0, 0.3], abs=1e-4)


def test_outputs_that_share_a_capacity_share_its_factor():
    pump = {"input": "power", "size": 100, "outputs": {"warm": {"efficiency": 4}, "hot": {"efficiency": 2}}}
    case = {
        "demands": {"floor": {"carrier": "warm", "profile": [30]}, "tap": {"carrier": "hot", "profile": 20}},
        "imports": {"grid": {"carrier": "power", "price": 0.1}},
        "converters": {"pump": pump},
    }
    factors = solve(case).tables["energy"].set_index("port")["capacity_factor"]
    assert factors[["pump.output.warm", "pump.output.hot"]].tolist() == pytest.approx([0.3, 0.2])
