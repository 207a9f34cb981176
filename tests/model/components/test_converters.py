"""Efficiencies, curves, byproducts, fuels and outputs."""

import numpy as np
import pytest
from pytest import approx

from energyopt.case.schema.components.part_load import PartLoad
from energyopt.case.structure.part_load_curves import load_ratios, true_input
from tests.model.tiny import DUMP, cost, flow, with_engine
from tests.support import best, solve

CURVE = [0.1, 0.4, -0.2]
"""0.25 at half load and 0.3 at full load, so each kW of size takes 2 and 10/3 kW."""
SHEET = {"points": [[0.4, 0.2], [1, 0.4]]}
"""Each kW of size takes 2 kW at a load of 0.4, and 2.5 kW at full load."""
ISLAND = {"imports": {"grid": None}}


def heated(load, price=3):
    return {
        "demands": {"heating": {"carrier": "heat", "profile": load}},
        "imports": {"grid": None, "district": {"carrier": "heat", "price": price}},
    }


@pytest.mark.parametrize(
    ("efficiency", "inputs"),
    [
        ([0.5, 0.25, 1], [50, 300, 100]),
        ({"part_load": CURVE, "pieces": 2}, [100, 800 / 3, 1000 / 3]),
        ({"part_load": CURVE, "pieces": 1}, [250 / 3, 250, 1000 / 3]),
        ({"part_load": CURVE, "formulation": "constant"}, [250 / 3, 250, 1000 / 3]),
        ({"part_load": CURVE, "pieces": 2, "formulation": "grid"}, [100, 800 / 3, 1000 / 3]),
        ({"part_load": SHEET}, [125, 200 + 50 * 35 / 60, 250]),
        ({"part_load": SHEET, "pieces": 2, "breakpoints": "optimal"}, [125, 200 + 50 * 35 / 60, 250]),
        ({"part_load": SHEET, "pieces": 2}, [625 / 6, 1375 / 6, 250]),  # 208.3 at half load.
    ],
)
def test_the_input_follows_the_curve(efficiency, inputs):
    """The curves are concave, so a model that could mix off and full load would take less."""
    assert flow(solve(with_engine([25, 75, 100], ISLAND, efficiency=efficiency)), "engine.input") == approx(
        inputs
    )


@pytest.mark.parametrize(("formulation", "half_load"), [("adapted", 75 * 2), ("grid", 125 / 3 + 100)])
def test_the_grid_is_coarse_for_a_unit_below_its_largest_size(formulation, half_load):
    """The size is 75 of at most 100. The grid's corners (size, output) are (50, 0) and (100, 0) at 0,
    (50, 50) at 500/3, (100, 50) at 200 and (100, 100) at 1000/3. An output of 10 is 0.2 of the way to
    (100, 50), which gives 40. One of 37.5 is 0.25 of (50, 0), 0.25 of (50, 50) and 0.5 of (100, 50).
    """
    efficiency = {"part_load": CURVE, "pieces": 2, "formulation": formulation}
    results = solve(with_engine([10, 37.5, 75], ISLAND, efficiency=efficiency, size={"max": 100}, capex=99))
    assert flow(results, "engine.input") == approx([40, half_load, 250])


def test_optimal_breakpoints_match_a_search_over_all_pairs():
    """With three pieces there are two inner breakpoints to place."""
    curve, fine = PartLoad(part_load=CURVE, pieces=3, breakpoints="optimal"), np.linspace(0, 1, 2001)
    true = true_input(curve, 1, fine)

    def error(ratios):
        return np.abs(np.interp(fine, ratios, true_input(curve, 1, ratios)) - true).mean()

    inner = np.arange(1, 50) / 50
    searched = min(error([0, low, high, 1]) for low in inner for high in inner if low < high)
    assert error(load_ratios(curve, 0)) <= 1.005 * searched < 0.8 * error(np.linspace(0, 1, 4))


@pytest.mark.parametrize("formulation", ["adapted", "grid"])
def test_part_load_with_a_least_load(formulation):
    """20 kW are below the least load and come from the grid; 30 kW take 0.6 x 200."""
    efficiency = {"part_load": CURVE, "pieces": 2, "formulation": formulation}
    assert cost(with_engine([20, 30], efficiency=efficiency, min_load=0.3)) == approx(200 + 120)


@pytest.mark.parametrize(("fixed", "size", "total"), [(100, 50, 100 + 50 + 500 / 3), (400, 0, 500)])
def test_part_load_with_an_optional_unit(fixed, size, total):
    """At full load 50 kW take 500/3. Unbuilt, the engine has neither a flow nor a cost."""
    keys = {"size": {"min": 40, "max": 90, "optional": True}, "capex": {"fixed": fixed, "per_unit": 1}}
    row = best(with_engine([50, 0], efficiency={"part_load": CURVE, "pieces": 2}, min_load=0.5, **keys))
    assert (row["size.engine"], row["cost"]) == approx((size, total))


def test_part_load_with_modules_and_starts():
    """One unit at full load takes 500/3, and two at half load 200. Starting the second one again costs 10."""
    keys = {"size": {"min": 100, "max": 100, "module": 50}, "efficiency": {"part_load": CURVE, "pieces": 2}}
    assert cost(with_engine([50, 100], ISLAND, start_cost=10, **keys)) == approx(500 + 10)
    assert cost(with_engine([50, 100], ISLAND, start_cost=40, **keys)) == approx(200 + 1000 / 3)


@pytest.mark.parametrize(
    ("byproduct", "heat"),
    [({"efficiency": 0.5}, 20), ({"recovery": 0.5}, 15), ({"recovery": 1, "dump": True}, 25)],
)
def test_byproducts(byproduct, heat):
    """10 kW of power take 40 of gas. What the byproduct leaves of 25 kW of heat is bought at 3."""
    case = with_engine([10], heated([25]), efficiency=0.25, byproducts={"heat": byproduct})
    assert cost(case) == approx(40 + 3 * (25 - heat))


def test_a_byproduct_without_dump_holds_the_converter_back():
    """Only 10 kW of heat are wanted, so it makes 5 kW of power from 20 of gas."""
    sections = {"demands": heated([10])["demands"]}
    assert cost(
        with_engine([10], sections, efficiency=0.25, byproducts={"heat": {"efficiency": 0.5}})
    ) == approx(70)


def test_fuels_share_one_capacity():
    """Power from wood costs 0.2 / 0.25 + 0.3 and from gas 1 / 0.5, both + 0.1. Wood is limited to 80 kW,
    and the engine to 30: 20 from wood, 10 from gas, 20 from the grid. Their heat is 80 x 0.25 + 20 x 0.4.
    """
    wood = {"efficiency": 0.25, "variable_om": 0.3, "co2": 0.5, "byproducts": {"heat": 0.25}}
    sections = {
        "imports": {"wood": {"carrier": "wood", "price": 0.2, "max": 80}},
        "exports": {"heat_sale": {"carrier": "heat", "price": 0.01}},
    }
    keys = {"input": None, "efficiency": None, "size": 30, "variable_om": 0.1, "min_load": 0.9}
    fuels = {"gas": {"efficiency": 0.5}, "wood": wood}
    row = best(with_engine([50], sections, fuels=fuels, byproducts={"heat": {"efficiency": 0.4}}, **keys))
    assert (row["cost"], row["co2"]) == approx((24 + 21 + 200 - 0.28, 40))


def test_outputs_share_one_capacity():
    """Loads of 10 + 2 and 4 + 10 need 14 kW, where two heat pumps would need 20. They take 14/4 + 12/2."""
    sections = {
        "demands": {
            "warm": {"carrier": "warm", "profile": [10, 4]},
            "hot": {"carrier": "hot", "profile": [2, 10]},
        }
    }
    keys = {"input": "power", "output": None, "efficiency": None, "size": {}, "capex": 1}
    row = best(
        with_engine([0, 0], sections, outputs={"warm": {"efficiency": 4}, "hot": {"efficiency": 2}}, **keys)
    )
    assert (row["size.engine"], row["cost"]) == approx((14, 14 + 95))


def test_heat_losses_at_a_cost_and_several_consumers():
    """Two consumers take 10 + 20 of the 50 kW that the engine must give. The rest is lost at 2 a kWh."""
    sections = {
        "demands": {"other": {"carrier": "power", "profile": 20}},
        "exports": {"loss": {**DUMP, "price": -2}},
    }
    assert cost(with_engine([10], sections, must_run=0.5)) == approx(50 + 40)
