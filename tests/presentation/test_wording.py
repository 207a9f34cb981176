"""What the report and the tables claim, without a browser."""

import math

import pandas as pd

from energyopt.presentation.report.bundle_page import bundle_page
from energyopt.presentation.selection import is_demand
from energyopt.results.results import Results
from eopt.printing import json_rows
from tests.support import solve


def test_a_gap_on_a_weighted_sum_is_not_claimed_for_the_cost(tmp_path):
    """Three fuels on a convex front: equal weights pick the middle one, which has no bound on its cost."""
    fuels = {"coal": (0.02, 0.4), "gas": (0.03, 0.1), "wood": (0.06, 0)}
    case = {
        "demands": {"house": {"carrier": "heat", "profile": [1]}},
        "imports": {
            name: {"carrier": "heat", "price": price, "co2": co2} for name, (price, co2) in fuels.items()
        },
    }
    for method in ("weighted", "epsilon"):
        solve(case, study={"objectives": ["cost", "co2"], "points": 3, "method": method}).save(
            tmp_path / method
        )
    assert "its weighted sum, is proven" in bundle_page(tmp_path / "weighted").text["verdict"]
    assert "cost is proven optimal" in bundle_page(tmp_path / "epsilon").text["verdict"]


def test_a_carrier_called_demand_makes_no_port_a_load():
    case = {
        "demands": {"house": {"carrier": "demand", "profile": [1]}},
        "imports": {"supply": {"carrier": "gas", "price": 1}},
        "converters": {"boiler": {"input": "gas", "outputs": {"demand": {"efficiency": 1}}}},
    }
    data = solve(case).dataset
    assert data["port"].to_numpy()[is_demand(data)].tolist() == ["house.demand"]


def test_json_has_null_for_a_gap_that_is_infinite_or_missing():
    table = pd.DataFrame({"status": "time_limit", "gap": [0.5, math.inf, math.nan]})
    assert [row["gap"] for row in json_rows(table)] == [0.5, None, None]


def test_a_result_that_an_older_release_got_wrong_is_reported_with_that_verdict(tmp_path, eopt):
    """It has no self_sufficiency, and its store of size 0 takes in and gives out 5 kW at once."""
    site = {
        "demands": {"house": {"carrier": "heat", "profile": [1, 2]}},
        "imports": {"network": {"carrier": "heat", "price": 1}},
        "storages": {"tank": {"carrier": "heat", "size": 0}},
    }
    data = solve(site).dataset.drop_vars("self_sufficiency")
    data["flow"].loc[{"port": "tank.charge"}], data["flow"].loc[{"port": "tank.discharge"}] = -5, 5
    Results(data).save(tmp_path / "out")
    assert eopt("verify", tmp_path / "out").code == 1
    text = bundle_page(tmp_path / "out").text
    assert text["verdict"].startswith("These results do not hold. Older releases")
    assert not text["complete"]
