"""A store's power, levels and drain, a converter's auxiliaries and yearly limits, and a shift's highest load."""

import pytest
from pytest import approx

import energyopt
from energyopt.case.derived.fixed_sizes import with_sizes
from energyopt.model.assembly import compile_case
from tests.model.tiny import (
    DUMP,
    ENGINE,
    GRID,
    cost,
    flow,
    on_days,
    solve_as_it_is,
    sun,
    tiny,
    with_engine,
    with_store,
)
from tests.support import best, solve

LOSSY = {"charge_efficiency": 0.9, "discharge_efficiency": 0.9}
OPTIONAL = {"min": 50, "max": 200, "optional": True}


def test_a_store_that_is_not_built_moves_nothing():
    """It could burn power at the negative price, if a size of 0 let it."""
    results = solve(with_store([10, 10], [-0.05, 0.3], size=OPTIONAL, capex=300, **LOSSY))
    assert results.pareto["cost"][0] == approx(2.5)
    assert flow(results, "store.charge").max() == 0


@pytest.mark.parametrize("step", [0.25, 2])
@pytest.mark.parametrize("keys", [{}, {"max_rate": 50}, {"power": 5000}, {"power": {}, "size": {"max": 9}}])
def test_a_step_moves_at_most_the_capacity(step, keys):
    """9 kWh take 10 to store and give back 8.1, so 1.9 kWh are burnt at a price of -1."""
    assert cost(with_store([0], -1, {"time": {"step": step}}, **{"size": 9, **LOSSY, **keys})) == approx(-1.9)


def test_a_small_rate_implies_the_step_limit():
    rows = compile_case(energyopt.load_case(with_store([1, 1], 1, max_rate=0.5, **LOSSY))).problem.rows
    assert [name for name in rows.families if "step" in name] == []


@pytest.mark.parametrize(
    ("keys", "moved"),
    [
        ({"power": 20}, 20),
        ({"power": "0.02 MW", "max_rate": 0.1}, 10),
        ({"power": {"size": 20}, "availability": [0.5, 1]}, 10),
        ({"max_rate": 0.4, "availability": [1, 0.5]}, 20),
        ({"availability": [0, 1]}, 0),
        ({"max_level": [0.3, 1]}, 30),
        ({"max_level": 0.5, "min_level": [0, 0.35]}, 15),
        ({"power": 20, "simultaneous": False}, 20),
    ],
)
def test_what_a_store_can_move(keys, moved):
    """Each kWh that moves from the second hour to the first saves 9 of the 500."""
    assert cost(with_store([0, 50], [1, 10], **keys)) == approx(500 - 9 * moved)


@pytest.mark.parametrize("step", [0.25, 2])
def test_power_is_sized_apart(step):
    """50 kW for one step take 50 kW at 0.5 and 50 x step kWh at 1, and the same again once the sizes are fixed."""
    keys = {
        "size": {},
        "capex": "1 EUR/kWh",
        "power": {"capex": "800 EUR/MW", "lifetime": 2, "fixed_om": 0.1},
    }
    results = solve(with_store([0, 50], [1, 10], {"time": {"step": step}}, **keys))
    row = results.pareto.iloc[0]
    assert [row["size.store"], row["size.store.power"], row["cost"]] == approx(
        [50 * step, 50, 100 * step + 25]
    )
    fixed = with_sizes(results.case, {"store": 50 * step, "store.power": 60})
    assert float(solve_as_it_is(fixed)["cost"]) == approx(100 * step + 30)


def test_an_optional_power_is_left_out():
    assert cost(with_store([0, 5], [1, 10], power={"size": OPTIONAL, "capex": 1})) == approx(50)


@pytest.mark.parametrize(("price", "total"), [(2, 50 / 0.5 + 100), (9, 500)])
def test_a_store_pays_for_what_reaches_the_carrier(price, total):
    assert cost(with_store([0, 50], [1, 10], variable_om=price, discharge_efficiency=0.5)) == approx(total)


def test_a_car_charges_at_home_for_its_drive():
    """It drives 18 kWh in the cheap second hour, and takes 20 in the first: 10 from the sun, and 10 at 3."""
    sections = {"generators": {"pv": sun([10, 0])}}
    row = best(
        with_store([0, 2], [3, 1], sections, drain=[0, 18], availability=[1, 0], charge_efficiency=0.9)
    )
    assert (row["cost"], row["renewable_share"], row["self_sufficiency"]) == approx((32, 50, 40))


def test_a_drain_adds_to_what_a_step_may_take_in():
    """A store of 5 kWh takes the 30 kWh that are drained in the same hour, and the reference buys them too."""
    row = best(with_store([10], 2, {"reference": {"uses": ["grid"]}}, size=5, drain=30))
    assert (row["cost"], row["cost_reduction"]) == approx((80, 0))


@pytest.mark.parametrize(("final", "total"), [("initial", 500), ("free", 100)])
def test_a_free_end_uses_up_the_initial_level(final, total):
    assert cost(with_store([25, 25], 10, initial=0.4, final=final)) == approx(total)


def test_a_free_end_that_repeats_is_warned_of():
    results = solve(with_store([25, 25], 10, {"time": {"repeat": 3}}, initial=0.4, final="free"))
    assert any("store ends 40 kWh below its start" in each for each in results.warnings)


def test_levels_and_drain_hold_on_linked_days():
    """Two dear days each drain 24 kWh. The cheap day before them can store 30, and the other 18 cost 10."""
    case = with_store([0] * 4, [1, 1, 10, 10], drain=[0, 0, 1, 1], max_level=0.3)
    assert float(solve_as_it_is(on_days(case, [0, 1, 1]))["cost"]) == approx(210)


def test_a_ruled_store_keeps_its_power_and_pays_its_wear():
    """Half of 8 kW are stored and given back at 1 a kWh, and the other 6 kWh bought. The reference buys 10."""
    sections = {"generators": {"pv": sun([30, 0])}, "reference": {"uses": ["grid"]}}
    row = best(
        with_store(
            [0, 10], 10, sections, control="rule", initial=0, power=8, availability=[0.5, 1], variable_om=1
        )
    )
    assert (row["cost"], row["cost_reduction"]) == approx((64, 36))


def test_auxiliaries_are_consumed_beside_the_input():
    """50 kWh of heat take 50 of gas, 1 of power at 10, and an hour's running at 3. So they do in the reference."""
    boiler = {**ENGINE, "output": "heat", "auxiliaries": {"power": "2 %"}, "running_cost": 3}
    sections = {
        "demands": {"load": {"carrier": "heat", "profile": [50, 0]}},
        "reference": {"uses": ["boiler", "gas", "grid"]},
    }
    results = solve(tiny(0, converters={"boiler": boiler}, **sections))
    assert results.pareto[["cost", "cost_reduction"]].iloc[0].tolist() == approx([63, 0])
    assert flow(results, "boiler.auxiliary.power") == approx([1, 0])


@pytest.mark.parametrize("step", [0.25, 2])
def test_a_running_cost_is_paid_by_the_hour_and_by_each_module(step):
    """70 kW take two modules at 30 an hour. 2 kW are cheaper from the grid. The horizon occurs 3 times."""
    sections = {"time": {"step": step, "repeat": 3}}
    case = with_engine([70, 2], sections, size={"max": 150, "module": 50}, running_cost="30 EUR/h")
    assert cost(case) == approx(3 * step * (70 + 60 + 20))


@pytest.mark.parametrize(("initial", "stops"), [("cyclic", 2), ("off", 1), ("on", 2)])
def test_each_stop_is_paid(initial, stops):
    case = with_engine([0, 50, 0, 50], {"time": {"repeat": 3}}, min_load=0.5, stop_cost=7, initial=initial)
    assert cost(case) == approx(3 * (100 + 7 * stops))


@pytest.mark.parametrize("size", [{"max": 100}, OPTIONAL, {"max": 100, "module": 50}])
def test_a_unit_that_is_not_built_pays_no_stop(size):
    case = with_engine([1, 0], size=size, capex=50, min_load=0.5, stop_cost=7, running_cost=1, initial="on")
    assert cost(case) == approx(10)


@pytest.mark.parametrize(
    ("keys", "made"),
    [
        ({"max_starts": 10}, 80),
        ({"max_starts": 20}, 140),
        ({"max_starts": 0}, 0),
        ({"max_starts": 0, "initial": "on"}, 60),
        ({"max_running_hours": 20}, 80),
        ({"max_running_hours": 19}, 0),
        ({"max_running_hours": 30, "size": {"min": 100, "max": 100, "module": 50}}, 80 + 50),
    ],
)
def test_yearly_limits_count_the_repeats(keys, made):
    """Two runs of 2 hours, ten times a year. Each kW from the engine saves 9. Two modules have 3 runs between them."""
    case = with_engine([60, 0, 80, 0], {"time": {"step": 2, "repeat": 10}}, min_load=0.5, **keys)
    assert cost(case) == approx(20 * (1400 - 9 * made))


def test_load_moves_into_idle_hours_up_to_its_max():
    """6 of the 10 kW move to the cheap hour, whose profile is 0."""
    load = {"carrier": "power", "profile": [0, 10], "shift": {"share": 1, "window": 2, "max": [6, 10]}}
    assert cost(tiny(0, demands={"load": load}, imports={"grid": {**GRID, "price": [1, 10]}})) == approx(46)


def test_a_loop_of_converters_is_warned_of():
    """At a negative price, power goes to hydrogen and back. At a positive one, nothing does."""
    converters = {
        "electrolyser": {"input": "power", "output": "hydrogen", "efficiency": 0.5, "size": 10},
        "cell": {"input": "hydrogen", "output": "power", "efficiency": 0.5, "size": 10},
    }
    case = tiny(
        [1, 1],
        converters=converters,
        imports={"grid": {**GRID, "price": [1, -1]}, "gas": None},
        exports={"dump": {**DUMP, "max": 0}},
    )
    (warning,) = solve(case).warnings
    assert "loop through electrolyser and cell at 2019-01-01 01:00" in warning
