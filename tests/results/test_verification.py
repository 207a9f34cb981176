"""Verification finds every changed number, and every rule that a solution breaks."""

import numpy as np
import pytest

import energyopt
from energyopt.results.audit import audit, is_only_outdated
from energyopt.results.runs import Runs
from energyopt.results.verification import check_point
from tests.model.tiny import DUMP, ENGINE, GAS, GRID, on_days, solve_as_it_is, sun, tiny, with_store
from tests.support import solve

FUELS = {"gas": {"efficiency": 0.9}, "wood": {"efficiency": 0.8}}
SITE = tiny(
    [30, 150, 0, 70],
    economics={"horizon": 3, "discount_rate": 0.05},
    demands={
        "heating": {"carrier": "heat", "profile": [60, 60, 60, 60], "shed": {"price": 0.1, "share": 0.2}},
        "cooling": {"carrier": "cold", "profile": 8, "shift": {"share": 0.5, "window": 4}},
        "lamps": {"carrier": "light", "profile": 4},
    },
    imports={
        "grid": {**GRID, "co2": 0.1, "peak_charge": {"price": 1, "per": "month"}},
        "gas": {**GAS, "co2": 0.2},
        "wood": {"carrier": "wood", "price": 0.1, "max": 5},
        "ice": {"carrier": "cold", "price": [1, 1, 5, 5]},
        "mains": {"carrier": "light", "price": 1},
    },
    exports={"sale": {**DUMP, "price": 20, "max": 3, "from": ["pv"]}},
    converters={
        "engine": {
            **ENGINE,
            "efficiency": {"part_load": [0.3, 0.4, -0.2], "pieces": 2},
            "byproducts": {"heat": {"recovery": 0.8, "dump": True}},
            "min_load": 0.2,
            "start_cost": 1,
            "capex": 1,
        },
        "boiler": {"fuels": FUELS, "output": "heat", "size": 60, "auxiliaries": {"light": 0.001}},
    },
    generators={"pv": sun([9, 9, 30, 9]), "panel": sun([9, 0, 2, 0], output="light")},
    storages={
        "store": {"carrier": "power", "size": 10, "charge_efficiency": 0.9},
        "cell": {"carrier": "light", "size": 3, "control": "rule"},
    },
    limits={"roof": {"sizes": {"pv": 1}, "max": 5}},
    reference={"cost": 5000},
    indicators={"smoke": {"flows": {"boiler.input.wood": 1}}},
)


@pytest.fixture(scope="module")
def solved():
    results = solve(SITE)
    return results.case, results.dataset.isel(point=0, drop=True)


def test_every_single_number_is_checked(solved):
    """A change of 0.01 % of the largest value of its array is found, as is NaN."""
    case, point = solved
    names = ["flow", "level", "running", "size", "capex", "opex", "cost", "npc", "co2", "renewable_share"]
    for name in [*names, "cost_reduction", "smoke"]:
        values = point[name].to_numpy()
        for cell in range(values.size):
            for change in (1e-4 * np.abs(values).max(), np.nan):
                changed = values.copy()
                changed.flat[cell] += change
                assert check_point(case, point.assign({name: point[name].copy(data=changed)})), (name, cell)


def test_self_sufficiency_is_checked(solved):
    case, point = solved
    (fault,) = check_point(case, point.assign(self_sufficiency=point["self_sufficiency"] + 0.01))
    assert fault.startswith("self_sufficiency is stored as")


def test_a_fault_names_place_time_and_size(solved):
    case, point = solved
    point = point.copy(deep=True)
    point["flow"].loc["grid.import"][[1, 3]] += [2.5, 1]
    assert "power does not balance in 2 steps, first at 2019-01-01 01:00, by up to 2.5 kW" in check_point(
        case, point
    )


def test_arrays_are_read_by_label(solved):
    case, point = solved
    backwards = slice(None, None, -1)
    assert (
        check_point(case, point.isel(port=backwards, technology=backwards, storage=backwards).transpose())
        == []
    )


@pytest.mark.parametrize(
    ("tamper", "fault"),
    [
        (lambda point: point.drop_sel(port="gas.import"), "flow lacks the port gas.import"),
        (lambda point: point.isel(port=[0, *range(point.sizes["port"])]), "flow has an extra port"),
        (lambda point: point.drop_sel(technology="pv"), "size lacks the technology pv"),
        (lambda point: point.drop_vars("level"), "level(storage, time) is missing"),
        (lambda point: point.drop_vars("running"), "running(unit, time) is missing"),
        (lambda point: point.drop_vars("npc"), "npc is missing"),
        (lambda point: point.assign(cost="cheap"), "cost does not hold numbers"),
        (lambda point: point.isel(time=[1, 0, 2, 3]), "time does not hold the case's steps"),
        (lambda point: point.assign_coords(carrier=point["carrier"].roll(port=1)), "has the carrier"),
        (lambda point: point.assign(flow=-point["flow"]), "grid.import runs backwards"),
        (
            lambda point: point.assign(running=0 * point["running"]),
            "engine gives more than its running units",
        ),
    ],
)
def test_a_changed_layout_is_a_fault(solved, tamper, fault):
    case, point = solved
    assert fault in "\n".join(check_point(case, tamper(point)))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ("demands.load.profile=[30, 150, 1, 70]", "load differs from its profile at 2019-01-01 02:00"),
        ("demands.heating.shed.share=0.01", "heating is shed beyond its share"),
        ("demands.cooling.shift.share=0.4", "cooling is shifted beyond its share"),
        ("demands.cooling.shift.window=2", "cooling does not keep its window's energy"),
        ("imports.wood.max=4", "wood exceeds its max"),
        ("imports.gas.yearly_max=1", "above its yearly_max"),
        ("exports.sale.max=2", "sale exceeds its max"),
        ("exports.sale.from=[engine]", "more power is sold from engine than is made there"),
        ("converters.engine.size={min: 101, max: 200, optional: true}", "below its least of 101"),
        ("converters.engine.size={max: 99}", "above its largest of 99"),
        ("converters.boiler.size={max: 99, module: 25}", "not a whole number of 25"),
        ("limits.roof.max=0.9", "the sizes take 1 of roof"),
        ("converters.engine.efficiency.pieces=3", "engine takes another input"),
        ("converters.boiler.fuels.wood.efficiency=0.7", "boiler takes another input"),
        ("converters.engine.byproducts.heat.dump=false", "engine dumps heat"),
        ("converters.engine.byproducts.heat.recovery=0.1", "engine gives more heat than it makes"),
        ("converters.engine.min_load=0.9", "engine runs below its min_load"),
        ("converters.boiler.min_load=0.9", "boiler runs below its min_load"),
        ("converters.engine.must_run=0.2", "engine gives less than its must_run"),
        ("converters.engine.availability=0.9", "engine exceeds its size or its availability"),
        ("converters.engine.min_up=4", "engine stops before its min_up"),
        ("converters.engine.min_down=2", "engine starts before its min_down"),
        ("converters.engine.ramp_up=0.1", "engine exceeds its ramp_up"),
        ("converters.engine.ramp_down=0.1", "engine exceeds its ramp_down"),
        ("generators.pv.availability=8", "pv gives more than is available"),
        ("generators.pv.curtail=false", "pv is curtailed"),
        ("storages.store.loss=0.01", "store has a level that its flows do not give"),
        ("storages.store.min_level=0.1", "store is below its min_level"),
        ("storages.store.size={max: 999, unit: l}, storages.store.temperature_spread=9", "store is fuller"),
        ("storages.store.max_rate=0.1", "store exceeds its max_rate"),
        ("storages.store.initial=1", "below its initial level"),
        ("storages.store.control=rule", "store departs from its rule"),
        ("storages.cell.min_level=0.5", "cell departs from its rule"),
        ("study.bounds.co2={max: 1}", "above its bound of 1"),
        ("study.bounds.renewable_share={min: 99}", "below its bound of 99"),
        ("converters.engine.start_cost=2", "opex is stored as"),
        ("imports.grid.peak_charge.price=2", "opex is stored as"),
        ("economics.co2_price=0.1", "opex is stored as"),
        ("generators.pv.embodied_co2=1", "co2 is stored as"),
        ("converters.engine.lifetime=2", "capex is stored as"),
        ("economics.horizon=4", "npc is stored as"),
        ("reference.cost=4000", "cost_reduction is stored as"),
        ("demands.cooling.shift.max=11", "cooling is shifted above its max"),
        ("exports.sale.meter=grid", "sale sells while grid, on the same meter, buys"),
        ("converters.engine.existing=50", "capex is stored as"),
        ("converters.engine.grant=0.1", "capex is stored as"),
        ("converters.engine.max_starts=0", "of its max_starts"),
        ("converters.engine.max_running_hours=1", "of its max_running_hours"),
        ("converters.engine.stop_cost=1", "opex is stored as"),
        ("converters.engine.running_cost=1", "opex is stored as"),
        ("converters.boiler.auxiliaries.light=0.002", "boiler takes other light than its auxiliaries need"),
        ("storages.store.power=1", "store exceeds its power"),
        ("storages.store.availability=0", "store exceeds its availability"),
        ("storages.store.max_level=0.5", "store is fuller than its max_level"),
        ("storages.store.drain=1", "store has a level that its flows do not give"),
        ("storages.store.variable_om=1", "opex is stored as"),
        ("imports.grid.peak_charge.when=[0, 0, 1, 0]", "opex is stored as"),
        ("imports.grid.tiers={per: year, blocks: [{up_to: 1, price: 0}, {price: 1}]}", "opex is stored as"),
        ("imports.gas.standing_charge=1", "opex is stored as"),
        ("imports.wood.minimum_charge={amount: 99, per: year}", "opex is stored as"),
        ("imports.gas.escalation=0.1", "npc is stored as"),
        ("exports.sale.co2=1", "co2 is stored as"),
    ],
)
def test_a_solution_of_another_case_is_refused(solved, change, fault):
    """The flows still balance, so only the rule itself can give it away."""
    changes = change.replace(", storages.", "\nstorages.").splitlines()
    assert fault in "\n".join(check_point(energyopt.load_case(SITE, changes), solved[1]))


def test_charging_and_discharging_at_once_is_a_fault_where_it_is_forbidden():
    case = with_store([0], 10, {"generators": {"pv": sun(10, curtail=False)}}, charge_efficiency=0.5)
    point = solve(case).dataset.isel(point=0)
    (fault,) = check_point(energyopt.load_case(case, {"storages.store.simultaneous": False}), point)
    assert fault.startswith("store charges and discharges at once")


def test_selling_more_than_is_bought_is_a_fault_under_net():
    case = tiny(
        [0, 5], generators={"pv": sun([9, 0])}, exports={"sale": {**DUMP, "price": 1, "meter": "grid"}}
    )
    (fault,) = check_point(
        energyopt.load_case(case, {"exports.sale.net": "year"}), solve_as_it_is(energyopt.load_case(case))
    )
    assert fault.startswith("sale sells 4 kWh more than grid buys in year 1")


def test_an_older_result_needs_no_self_sufficiency_and_is_told_of_corrections():
    """As older releases did, the store of size 0 passes 5 kW through, and only one of two months is billed."""
    case = with_store([10], 0, {"time": {"durations": [1000]}}, size=0)
    results = solve(case)
    older = (
        results.dataset.drop_vars("self_sufficiency").copy(deep=True).assign_attrs(versions="energyopt 0.1.0")
    )
    assert audit(Runs.read(results.case, older, {})) == []
    older["flow"].loc[{"port": ["store.charge", "store.discharge"]}] = [[[-5], [5]]]
    older["opex"] += 10
    billed = energyopt.load_case(case, ["imports.grid.peak_charge={price: 1, per: month}"])
    told = "\n".join(audit(Runs.read(billed, older, {})))
    assert "store moves more in one step than its capacity of 0 kWh" in told
    assert "Older releases let a store" in told and "Older releases got a peak charge wrong" in told
    assert not is_only_outdated(Runs.read(results.case, older, {}))
    assert is_only_outdated(Runs.read(results.case, older.assign(opex=results.dataset["opex"]), {}))


def test_linked_levels_are_checked_on_every_real_day():
    """The first day of each kind stays as stored, so only the later days show the fault."""
    case = on_days(with_store([1, 0, 2, 3], [1, 2, 9, 8], size=100), [0, 0, 1, 0, 1])
    point = solve_as_it_is(case)
    point["day_level"][0, 3] += 200
    faults = "\n".join(check_point(case, point))
    assert "store starts day" in faults
    assert "store is fuller than its size" in faults
