"""Imports, exports, the renewable share, and flexible demand."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from tests.model.tiny import DUMP, ENGINE, GRID, cost, flow, sun, tiny, with_engine
from tests.support import best, solve

LOAD = {"carrier": "power", "profile": [10, 20, 30, 40]}


def sale(price, *sources, **keys):
    return {**DUMP, "price": price, **({"from": list(sources)} if sources else {}), **keys}


def test_limits_on_an_import():
    """The cheap supply gives at most 4 and 9 kW, and in the second case 30 kWh in 3 repeats."""
    cheap = {"carrier": "power", "price": [2, 1], "max": [4, 9]}
    assert cost(tiny(10, imports={"cheap": cheap})) == approx(8 + 9 + 70)
    assert cost(tiny(10, imports={"cheap": {**cheap, "yearly_max": 30}}, time={"repeat": 3})) == approx(
        3 * 111
    )


def test_limits_on_an_export():
    """The engine earns 2 on each kWh that is sold."""
    assert cost(with_engine([0, 0], {"exports": {"sale": sale(3, max=[5, 20], yearly_max=22)}})) == approx(
        -44
    )


@pytest.mark.parametrize(
    ("time", "load", "per", "peaks"),
    [
        ({"durations": [744, 24, 648]}, [5, 7, 3], "month", 5 + 7),
        ({"durations": [744, 24, 648]}, [5, 7, 3], "year", 7),
        ({"steps": 2}, [5, 7], "month", 12 * 7),
        ({"steps": 365, "step": 24, "start": "2019-01-15"}, [9] + [1] * 364, "month", 9 + 11),
        ({"steps": 2, "step": 8760}, [5, 7], "year", 6),
    ],
)
def test_peak_charges(time, load, per, peaks):
    """A day that stands for the year is billed 12 times. Of two years, each counts half."""
    grid = {"carrier": "power", "peak_charge": {"price": 1, "per": per}}
    assert cost(tiny(load, time={"repeat": None, **time}, imports={"grid": grid})) == approx(peaks)


def test_a_store_shaves_the_peak():
    """10 and 30 kW become 20 and 20."""
    grid = {"carrier": "power", "peak_charge": {"price": 5, "per": "year"}}
    assert cost(
        tiny([10, 30], imports={"grid": grid}, storages={"store": {"carrier": "power", "capex": 1}})
    ) == approx(110)


@pytest.mark.parametrize(("curtail", "total"), [(True, 0), (False, 15)])
def test_a_surplus_needs_a_way_out(curtail, total):
    """Getting rid of the 5 kW that nobody needs costs 3 each."""
    assert cost(
        tiny([10], generators={"pv": sun(15, curtail=curtail)}, exports={"sale": sale(-3)})
    ) == approx(total)


def test_sale_prices_by_source():
    """The sun's 8 kW sell at 40 and the engine's 100 at 12, while the load is bought at 10."""
    sections = {
        "generators": {"pv": sun(8)},
        "exports": {"solar": sale(40, "pv"), "chp": sale(12, "pv", "engine")},
    }
    row = best(with_engine([10], sections))
    assert (row["cost"], row["renewable_share"]) == approx((100 + 100 - 320 - 1200, 0))


@pytest.mark.parametrize(("sold", "share"), [(4, 80), (9, 50)])
def test_an_export_takes_other_supply_first(sold, share):
    """8 kW of sun and at most 6 of the engine serve 10 kW and a sale; the grid gives what they lack.

    Selling 4 takes the engine's power. Selling 9 from these two takes 3 of the sun's as well.
    """
    sections = {
        "generators": {"pv": sun(8)},
        "exports": {"sale": sale(20, *["pv", "engine"][: 2 * (sold > 4)], max=sold)},
    }
    assert best(with_engine([10], sections, size=6))["renewable_share"] == approx(share)


def test_a_share_can_be_capped_where_only_generators_are_sold():
    """8 kW of sun would give 80 %. With half the load bought at 10, the other 3 kW are sold at 1."""
    sections = {"exports": {"sale": sale(1, "pv")}, "study": {"bounds": {"renewable_share": {"max": 50}}}}
    assert cost(tiny([10], generators={"pv": sun(8)}, **sections)) == approx(47)


@pytest.mark.parametrize("seed", range(6))
def test_overlapping_sources_match_an_explicit_assignment(seed):
    """An LP with a flow from each source to each sale gives the best revenue. All generation is sold."""
    random = np.random.default_rng(seed)
    names, supply = np.array(["pv", "wind", "a", "b"]), random.integers(1, 20, 4).astype(float)
    allowed = random.random((3, 4)) < 0.4
    allowed[range(3), random.integers(0, 4, 3)] = True
    prices, most = random.uniform(1, 9, 3), random.integers(5, 20, 3).astype(float)
    results = solve(
        tiny(
            [1],
            demands={"load": {"carrier": "gas", "profile": [100]}},
            imports={"grid": None, "gas": {"carrier": "gas"}},
            generators={
                name: sun(1, size, curtail=False) for name, size in zip(names[:2], supply, strict=False)
            },
            converters={
                name: {**ENGINE, "size": size} for name, size in zip(names[2:], supply[2:], strict=True)
            },
            exports={"dump": sale(0, "pv", "wind")}
            | {f"sale{k}": sale(prices[k], *names[allowed[k]], max=most[k]) for k in range(3)},
        )
    )
    by_sale, by_source = np.kron(np.eye(3), np.ones(4)), np.kron(np.ones(3), np.eye(4))
    bounds = [(0, None if each else 0) for each in allowed.ravel()]
    revenue = linprog(-np.repeat(prices, 4), np.vstack([by_sale, by_source]), [*most, *supply], bounds=bounds)
    assert results.pareto.loc[0, ["cost", "renewable_share"]].tolist() == approx([revenue.fun, 0], abs=1e-9)


@pytest.mark.parametrize(
    ("window", "load"), [(2, [15, 15, 45, 25]), (3, [15, 10, 35, 40]), (4, [15, 20, 45, 20])]
)
def test_a_shift_stays_in_its_window(window, load):
    """At prices of 1, 3, 2 and 4, up to half of each load moves to the cheapest steps of its window."""
    demands = {"load": {**LOAD, "shift": {"share": 0.5, "window": window}}}
    results = solve(tiny(0, demands=demands, imports={"grid": {**GRID, "price": [1, 3, 2, 4]}}))
    assert flow(results, "load.demand") == approx(load)


def test_a_shift_keeps_energy_in_unequal_steps():
    """5 kW more for one hour are 1.25 kW less for four."""
    demands = {"load": {**LOAD, "profile": 10, "shift": {"share": 0.5, "window": 5}}}
    case = tiny(0, demands=demands, time={"durations": [1, 4]}, imports={"grid": {**GRID, "price": [1, 2]}})
    assert cost(case) == approx(15 + 70)


def test_shedding_pays_where_supply_is_dearer():
    """A quarter of the last two loads is shed at 2.5."""
    demands = {"load": {**LOAD, "shed": {"price": 2.5, "share": 0.25}}}
    case = tiny(0, demands=demands, imports={"grid": {**GRID, "price": [1, 2, 3, 4]}})
    assert cost(case) == approx(300 - 7.5 * 0.5 - 10 * 1.5)


def test_shedding_and_shifting_leave_nothing_to_sell():
    """All 20 kWh are shed at 1. Shedding a load that has moved away would earn 9 a kWh."""
    demands = {"load": {**LOAD, "profile": 10, "shed": {"price": 1}, "shift": {"share": 0.5, "window": 2}}}
    assert cost(
        tiny(0, demands=demands, imports={"grid": {**GRID, "price": [10, 2]}}, exports={"sale": sale([9, 0])})
    ) == approx(20)
