import numpy as np
import pytest

from energyopt import InputError, NoSolutionError
from tests.support import solve

CAMPUS = {
    "time": {"step": 6, "repeat": 1},
    "demands": {
        "power": {"carrier": "electricity", "profile": [80, 100, 120, 90, 70, 110, 100, 80]},
        "heating": {"carrier": "heat", "profile": [40, 60, 0, 50, 45, 55, 20, 30]},
    },
    "imports": {
        "grid": {"carrier": "electricity", "price": 3, "co2": 0.5},
        "supply": {"carrier": "gas", "price": 1, "co2": 1},
    },
    "converters": {
        "chp": {
            "input": "gas",
            "output": "electricity",
            "efficiency": 0.25,
            "size": 100,
            "byproducts": {"heat": {"efficiency": 0.5}},
        },
        "boiler": {"input": "gas", "output": "heat", "efficiency": 1, "size": 100},
    },
    "study": {"objectives": ["cost", "co2"], "method": "nsga2", "points": 6, "nsga2": {"generations": 100}},
}
FEATURES = {
    "battery": {"storages__battery": {"carrier": "electricity", "size": 200, "charge_efficiency": 0.9}},
    "free size": {"converters__chp__size": {"max": 100}, "converters__chp__capex": 100},
    "no size limit": {"converters__boiler__size": None},
    "green power": {"imports__green": {"carrier": "electricity", "price": 4, "max": 50}},
    "solar and spill": {
        "generators__pv": {"output": "electricity", "availability": [0, 1, 2, 0] * 2, "size": 70},
        "exports__spill": {"carrier": "electricity"},
    },
    "bound": {"study__bounds": {"co2": {"max": 4400}}},
}


def test_the_plans_lie_on_the_exact_front_and_span_it():
    """All heat from boilers: cost 6 (3 x 750 + 300) = 15,300 and CO2 4,050. Each kWh of heat from the CHP
    takes 1 more of gas and 0.5 less of power: cost - 0.5, CO2 + 0.75, for 1,800 kWh at most."""
    front = solve(CAMPUS).pareto
    np.testing.assert_allclose(front["cost"], 15300 - (front["co2"] - 4050) / 1.5)
    assert np.ptp(front["co2"]) > 0.8 * 1350
    assert set(front["status"]) == {"heuristic"}
    assert front["gap"].max() < 1e-6


@pytest.mark.parametrize("feature", FEATURES)
def test_plans_are_feasible_and_their_gap_is_the_distance_from_the_exact_front(feature):
    """`solve` verifies each plan against the case."""
    row = solve(CAMPUS, study__nsga2__generations=8, **FEATURES[feature]).pareto.iloc[-1]
    keys = FEATURES[feature] | {"study__bounds": {"co2": {"max": row["co2"] * (1 + 1e-9)}}}
    exact = solve(CAMPUS, study__method="single", **keys).pareto.iloc[0]
    assert row["gap"] == pytest.approx(1 - exact["cost"] / row["cost"], abs=1e-5)


def test_the_seed_alone_decides_the_result():
    fronts = [solve(CAMPUS, study__nsga2__generations=3, study__seed=seed).pareto for seed in (1, 1, 2)]
    assert fronts[0].equals(fronts[1])
    assert not fronts[0].equals(fronts[2])


def test_what_it_cannot_search_is_refused():
    with pytest.raises(InputError, match="yes-or-no"):
        solve(CAMPUS, converters__chp__min_load=0.2)
    with pytest.raises(NoSolutionError):
        solve(CAMPUS, demands__heating__profile=1000)
