"""Stores: optimised, on typical days, and under the rule."""

import numpy as np
import pytest
from pytest import approx

from energyopt.model.assembly import compile_case
from energyopt.model.components.storage_rule import ruled_operation
from energyopt.model.problem import DESIGN
from tests.model.tiny import DUMP, GRID, cost, flow, on_days, solve_as_it_is, sun, with_engine, with_store
from tests.support import best, solve


@pytest.mark.parametrize(
    ("keys", "step", "total"),
    [
        ({}, 1, 40),
        ({"charge_efficiency": 0.8, "discharge_efficiency": 0.5}, 1, 100),
        ({"loss": 0.2}, 1, 50),
        ({"loss": 0.1}, 2, 80 / 0.81),
        ({"loss": 1 - 0.8**4}, 0.25, 10 / 0.8),
        ({"max_rate": 0.3, "charge_efficiency": 0.5}, 1, 30 + 250),
        ({"max_rate": 0.3}, 0.25, (30 + 100) / 4),
        ({"min_level": 0.7}, 1, 30 + 100),
        ({"initial": 0.9}, 1, 10 + 300),
        ({"size": 600, "temperature_spread": 30}, 1, 400 - 9 * 600 * 30 * 4.186 / 3600),
        ({"size": {"unit": "m3"}, "temperature_spread": 36, "capex": 41.86}, 1, 40 + 40),
    ],
)
def test_a_store_moves_energy_from_a_cheap_step_to_a_dear_one(keys, step, total):
    """40 kW are needed when the grid costs 10, one step after it cost 1."""
    assert cost(with_store([0, 40], [1, 10], {"time": {"step": step}}, **keys)) == approx(total)


def test_a_store_uses_a_steps_own_hours_not_its_repeats():
    """40 kWh of store serve each of 100 repeats."""
    row = best(with_store([0, 40], [1, 10], {"time": {"repeat": 100}}, size={}, capex=1))
    assert (row["size.store"], row["cost"]) == approx((40, 4040))


def test_only_a_cyclic_store_carries_energy_round_the_end():
    assert cost(with_store([40, 0], [10, 1])) == approx(40)
    assert cost(with_store([40, 0], [10, 1], initial=0.1)) == approx(10 + 300)


def test_burning_a_surplus_is_warned_of_and_can_be_forbidden():
    """Charging 20 and discharging 10 gets rid of 10 kW for free. Otherwise that costs 3 a kWh."""
    sections = {"generators": {"pv": sun(10, curtail=False)}, "exports": {"dump": {**DUMP, "price": -3}}}
    burning = solve(with_store([0], 10, sections, charge_efficiency=0.5))
    assert burning.pareto["cost"][0] == approx(0)
    assert "store charges and discharges at once" in burning.warnings[-1]
    assert cost(with_store([0], 10, sections, charge_efficiency=0.5, simultaneous=False)) == approx(30)


def test_forbidding_both_leaves_the_whole_store_usable():
    """In a quarter of an hour, 800 kW fill 100 kWh, which then give 200 kW."""
    keys = {"charge_efficiency": 0.5, "discharge_efficiency": 0.5, "simultaneous": False}
    assert cost(with_store([0, 200], [1, 10], {"time": {"step": 0.25}}, **keys)) == approx(200)


def test_a_store_lets_an_engine_keep_its_least_load():
    """The engine gives 60 kW in one hour for two loads of 30."""
    store = {"storages": {"store": {"carrier": "power", "capex": 1}}}
    assert cost(with_engine([30, 30], store, min_load=0.6)) == approx(60 + 30)


SEQUENCE = [0, 0, 0, 1, 0, 1, 1]
PRICES, LOADS = np.array([[1, 2], [9, 8]]), np.array([[1, 0], [2, 3]])


@pytest.mark.parametrize(("storage", "size"), [("linked", 135), ("daily", 24)])
def test_a_linked_store_carries_energy_between_days(storage, size):
    """Linked, each of 4 cheap days stores 45 kWh for 3 dear days of 60 each: the level runs 0, 45, 90, 135,
    75, 120, 60. Daily, the store only moves the dear morning's 24 kWh to the evening before.
    """
    point = solve_as_it_is(
        on_days(with_store(LOADS.ravel(), PRICES.ravel(), size={}, capex=0.01), SEQUENCE, storage)
    )
    energy = 48 + 180 if storage == "linked" else 48 + 180 * 8
    assert (float(point["size"][0]), float(point["opex"])) == approx((size, energy))


def test_linked_days_equal_the_whole_horizon_when_each_day_is_its_own():
    keys = {"size": {}, "capex": 0.5, "loss": 0.01, "min_level": 0.2, "charge_efficiency": 0.9}
    case = with_store([1, 0, 2, 3, 0, 4], [1, 2, 9, 8, 3, 7], **keys)
    assert float(solve_as_it_is(on_days(case, [0, 1, 2]))["cost"]) == approx(
        best(case, time__step=12)["cost"]
    )


def test_starts_and_monthly_peaks_on_typical_days():
    """Each of 30 + 10 days starts the engine once, for 12 hours of 100 kW. The grid gives the other 5 kW on
    days of the first kind, which occur in January, and 2 kW on those of the second, in both months.
    """
    grid = {**GRID, "price": 2, "peak_charge": {"price": 1, "per": "month"}}
    case = with_engine([105, 0, 0, 102], {"imports": {"grid": grid}}, min_load=1, start_cost=3)
    point = solve_as_it_is(on_days(case, [0] * 30 + [1] * 10))
    assert float(point["cost"]) == approx(40 * 1203 + 24 * (150 + 20) + 5 + 2)


def ruled(surplus, **keys):
    """10 kW of load, and sun that leaves this surplus."""
    sections = {"generators": {"pv": sun(list(10.0 + np.array(surplus)))}}
    return with_store(10, 10, sections, **{"size": 10, "control": "rule", **keys})


@pytest.mark.parametrize(
    ("surplus", "keys", "levels"),
    [
        ([6, 6, -3, -9], {}, [6, 10, 7, 0]),
        ([-3, -9, 6, 6], {}, [7, 0, 6, 10]),
        ([-3, -9, 6, 6], {"initial": 0.5}, [2, 0, 6, 10]),
        (
            [6, 6, -1, -9],
            {"charge_efficiency": 0.5, "discharge_efficiency": 0.5, "min_level": 0.2},
            [5, 8, 6, 2],
        ),
        ([6, 6, -9, -9], {"max_rate": 0.4, "initial": 0}, [4, 8, 4, 0]),
        ([2, -1.999], {}, [10, 8.001]),  # It would take thousands of cycles to fill.
        ([3, 0], {"loss": 0.5}, [4, 2]),
        ([8, -9, -9], {"loss": 0.5, "min_level": 0.4}, [9, 4, 2]),
    ],
)
def test_the_rule(surplus, keys, levels):
    """It stores the surplus and covers the deficit, as far as room, stock and rate allow."""
    assert solve(ruled(surplus, **keys)).dataset["level"][0, 0].to_numpy() == approx(levels)


def test_ruled_stores_take_turns_and_ignore_prices():
    """The second store takes the 4 kWh that the first cannot. Both are empty before the price rises."""
    case = ruled([14, -10, -6])
    case["storages"]["second"] = case["storages"]["store"]
    results = solve(case, imports__grid__price=[1, 1, 50])
    assert flow(results, "second.discharge") == approx([0, 0, 4])
    assert results.pareto["cost"][0] == approx(100)


def test_the_rule_leaves_steps_and_days_independent():
    case = on_days(ruled([1, -1, -0.5, 0.25]), [0, 1, 1])
    assert ruled_operation(case)["store"].level == approx([10, 0, 0, 3])
    problem = compile_case(case).problem
    rows, columns = problem.matrix.nonzero()
    steps = problem.columns.step[columns]
    assert ((steps == DESIGN) | (steps == problem.rows.step[rows])).all()
