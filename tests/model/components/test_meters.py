"""Imports and exports on one meter, net metering, and the CO2 that a sale is credited."""

import pytest
from pytest import approx

import energyopt
from energyopt.model.assembly import compile_case
from tests.model.tiny import DUMP, GRID, cost, flow, sun, tiny
from tests.support import best, solve


def metered(load, price, sale, sections=None, grid=None):
    """A grid of 400 kW at a price, and a sale of 400 kW on its meter."""
    imports = {"grid": {**GRID, "price": price, "max": 400, **(grid or {})}}
    exports = {"sale": {**DUMP, "max": 400, "meter": "grid", **sale}}
    return tiny(load, imports=imports, exports=exports, **sections or {})


def binaries(case):
    return int(compile_case(energyopt.load_case(case)).problem.integer.sum())


def test_trade_without_a_meter_is_warned_of_with_its_gain():
    """390 kW are bought at 0.05 and sold at 0.08. On a meter, only the load is bought."""
    case = metered([10, 10], [0.05, 0.2], {"price": 0.08})
    results = solve(case, exports__sale__meter=None)
    (warning,) = (each for each in results.warnings if "meter" in each)
    assert "gains 11.7 a year" in warning and "exports.sale.meter: grid" in warning
    assert (results.pareto["cost"][0], cost(case)) == approx((-9.2, 2.5))


@pytest.mark.parametrize("engine", ["highs", "stepwise"])
def test_only_a_surplus_is_sold(engine):
    """The sun gives 30 kW beside loads of 10, and of 50 in the last hour, where nothing can be left to sell.

    Only the first hour, in which selling beats buying, takes a binary. The cost is -20 x 8 - 20 x 8 + 20 x 5.
    """
    sections = {"generators": {"pv": sun(1, {"max": 30}, capex=1)}, "study": {"engine": engine, "gap": 1e-6}}
    case = metered([10, 10, 50], [5, 20, 5], {"price": 8}, sections, {"max": None})
    assert (cost(case), binaries(case)) == approx((30 - 220, 1))


@pytest.mark.parametrize(("load", "solar", "total"), [(10, 0, 50), (0, 10, -80)])
def test_a_step_with_only_one_way_needs_no_binary_and_no_max(load, solar, total):
    case = metered([load], 5, {"price": 8, "max": None}, {"generators": {"pv": sun(solar)}}, {"max": None})
    assert (cost(case), binaries(case)) == approx((total, 0))


def test_equal_prices_take_no_binary_and_flow_one_way():
    case = metered([10, 50], 5, {"price": 5}, {"generators": {"pv": sun(30)}})
    compiled = compile_case(energyopt.load_case(case))
    bought, sold = (compiled.problem.columns.of(name) for name in ("grid.import", "sale.export"))
    x = 0 * compiled.problem.lower
    x[bought], x[sold] = [100, 120], [120, 100]
    x = compiled.readout.tighten(x)
    assert (binaries(case), x[bought].tolist(), x[sold].tolist()) == (0, [0, 20], [20, 0])


@pytest.mark.parametrize(
    ("sale", "grid", "sections", "count"),
    [
        ({"co2": 1}, {}, {}, 0),
        ({"co2": 1}, {}, {"study": {"objectives": ["co2"]}}, 1),
        ({"co2": 1}, {}, {"study": {"bounds": {"co2": {"max": -15}}}}, 1),
        ({"co2": 1}, {}, {"economics": {"co2_price": 2}}, 1),
        ({"escalation": 0.5}, {}, {"economics": {"horizon": 5}, "study": {"objectives": ["npc"]}}, 1),
        ({}, {"tiers": {"per": "year", "blocks": [{"up_to": 5, "price": 0}, {"price": -3}]}}, {}, 1),
        ({}, {"minimum_charge": {"amount": 50, "per": "year"}}, {}, 1),
        (
            {},
            {},
            {
                "indicators": {"sold": {"flows": {"sale.export": 1}, "sense": "max"}},
                "study": {"objectives": ["sold"]},
            },
            1,
        ),
    ],
)
def test_whatever_rewards_the_trade_takes_a_binary(sale, grid, sections, count):
    """Buying at 5 to sell at 4 loses money, but each of these could still want it. Only the 20 kW surplus is sold."""
    case = metered([10], 5, {"price": 4, **sale}, {"generators": {"pv": sun(30)}, **sections}, grid)
    assert ("grid.selling" in compile_case(energyopt.load_case(case)).problem.columns.families) == count
    assert flow(solve(case), "sale.export") == approx([20])


def test_several_exports_share_a_meter():
    """Of the 20 kW surplus, 5 sell at 9 and 15 at 8. Nothing is bought at 1 to sell."""
    case = metered([10], 1, {"price": 8}, {"generators": {"pv": sun(30)}})
    assert best(case, exports__premium={**DUMP, "price": 9, "max": 5, "meter": "grid"})["cost"] == approx(
        -165
    )


@pytest.mark.parametrize(("net", "sold"), [("month", 0), ("year", 672 * 10)])
def test_net_metering_sells_at_most_what_is_bought(net, sold):
    """January has a surplus, and February buys 10 kW for 672 hours."""
    sections = {"generators": {"pv": sun([50, 0])}, "time": {"durations": [744, 672]}}
    assert cost(metered([0, 10], 2, {"price": 1, "net": net}, sections)) == approx(2 * 6720 - sold)


def test_a_store_buys_for_a_later_sale_beyond_a_falling_tier():
    """In each of three rounds it buys 10 kWh to sell at 5. Of the 30, 25 cost 2 and the rest 1."""
    blocks = [{"up_to": 25, "price": 2}, {"price": 1}]
    store = {"storages": {"store": {"carrier": "power", "size": 10}}}
    case = metered([0] * 6, 0, {"price": 5}, store, {"tiers": {"per": "month", "blocks": blocks}})
    assert cost(case) == approx(55 - 150)


def test_a_sale_is_credited_its_co2():
    """20 kWh are sold in the first hour at 0.3 kg, and 10 bought in the second at 0.5."""
    case = metered(
        [10, 10], 5, {"price": 1, "co2": "300 g/kWh"}, {"generators": {"pv": sun([30, 0])}}, {"co2": 0.5}
    )
    assert best(case)["co2"] == approx(5 - 6)
