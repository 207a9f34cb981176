"""Keys that have no effect, or that cannot be kept exactly, are errors."""

import pytest

import energyopt
from energyopt.errors import InputError
from tests.model.tiny import DUMP, sun, with_engine

SITE = with_engine(
    [1] * 48,
    {
        "generators": {"pv": sun(1)},
        "storages": {"store": {"carrier": "power"}},
        "exports": {"sale": DUMP},
    },
)
CURVE = "engine.efficiency={part_load: [0.1, 0.4, -0.2]"
SHEET = "engine.efficiency={part_load: {points: [[0.5, 0.2], [1, 0.3]]}"
LAW = "engine.capex={reference_cost: 1, reference_size: 1, exponent: 0.5}"
FUELS = "engine.input=null; engine.efficiency=null; engine.fuels={gas: {efficiency: 1"
DAYS = "time.typical_days={count: 1}"
PEAK = "grid.peak_charge={price: 1, per: "
TIERS = "grid.tiers={per: month, blocks: "
FALLING = "[{up_to: 5, price: 2}, {price: 1}]}"
RULE = "store.control=rule; store.size=1"
SECTIONS = {
    "engine": "converters",
    "store": "storages",
    "pv": "generators",
    "load": "demands",
    "bounds": "study",
    "grid": "imports",
    "sale": "exports",
}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ("imports.engine={carrier: gas}", "Names must be unique"),
        ("limits.roof={sizes: {pw: 1}, max: 1}", "is not a technology"),
        ("exports.sale.from=[grid]", "not a technology that gives power"),
        ("study.objectives=[npc]", "needs economics.horizon"),
        ("study.objectives=[cost_reduction]", "needs a reference"),
        ("study.objectives=[cost, cost]", "names cost twice"),
        ("engine.size={}; engine.min_load=0.5", "needs a max, because of min_load"),
        ("engine.size={}; engine.capex={fixed: 1}", "needs a max, because of its fixed cost"),
        (f"engine.size={{}}; {LAW}", "needs a max, because of its power law"),
        ("store.simultaneous=false", "needs a max, because of simultaneous"),
        ("engine.size={min: 11, max: 19, module: 10}", "no whole number of units"),
        ("engine.size={max: 2, unit: MW}", "must be kW"),
        ("engine.capex={points: [[0, 0], [50, 1]]}", "covers sizes from 0 to 50"),
        ("engine.efficiency={part_load: [-0.2, 1, 0]}", "must stay above 0"),
        (f"{CURVE}, formulation: constant, pieces: 3}}", "has no effect with formulation: constant"),
        (f"{CURVE}, formulation: grid, breakpoints: optimal}}", "must be even"),
        (f"{CURVE}, formulation: grid}}; engine.size={{max: 9, module: 3}}", "cannot be grid"),
        (f"{SHEET}, breakpoints: optimal}}", "needs pieces"),
        ("engine.efficiency={part_load: {points: [[0.5, 0.2], [0.9, 0.3]]}}", "end at 1"),
        ("engine.efficiency=3; engine.byproducts.heat={recovery: 1}", "leaves none"),
        ("engine.efficiency=null", "efficiency is missing"),
        ("engine.fuels={gas: {efficiency: 1}}", "cannot stand beside fuels"),
        (f"{FUELS}, byproducts: {{heat: 1}}}}}}", "is not among the converter's byproducts"),
        ("engine.initial=on", "has no effect without start_cost"),
        (f"engine.initial=on; engine.min_up=2; {DAYS}", "has no effect with typical days"),
        (
            "engine.must_run=0.1; engine.min_load=0.6; engine.availability=0.5",
            "needs more than its availability",
        ),
        (f"store.initial=0.5; {DAYS}", "has no effect with typical days"),
        ("store.initial=0.1; store.min_level=0.2", "is below min_level"),
        ("store.size={unit: l}", "needs a temperature_spread"),
        ("store.size={unit: kWh}; store.temperature_spread=30", "must be l or m3"),
        ("store.control=rule", "needs a fixed size for the store"),
        ("store.control=rule; store.size=1; pv.size={max: 2}", "needs a fixed size for pv"),
        ("load.shift={share: 0.1, window: 1}", "has no effect"),
        (f"load.shift={{share: 0.1, window: 48}}; {DAYS}", "at most 24 hours"),
        ("indicators.cost={sizes: {pv: 1}}", "already use"),
        ("indicators.fuel={flows: {gas: 1}}", "gas.import"),
        ("reference.uses=[engine]", "does not lead from gas to an import"),
        ("reference.uses=[grid, engine, gas]", "names both grid and engine"),
        ("reference.uses=[grid, gas]", "names gas, which no demand depends on"),
        ("reference.uses=[engine, gas]; engine.start_cost=1", "give reference.cost"),
        ("bounds.renewable_share={max: 50}", "sale, which sells from generators and other supply"),
        ("bounds.cost={min: 5}; engine.size={max: 9}; engine.capex={fixed: 1}", "the fixed cost of engine"),
        (f"bounds.capex={{min: 5}}; engine.size={{max: 9}}; {LAW}", "the power law of engine"),
        ("bounds.opex={min: 5}; engine.start_cost=1", "the start cost of engine"),
        ("bounds.cost={min: 5}; imports.grid.peak_charge={price: 1, per: year}", "the peak charge of grid"),
        ("bounds.cost={min: 5}; grid.max=9; grid.standing_charge=1", "the standing charge of grid"),
        ("grid.peak_charge={per: month}", "needs a price, or blocks"),
        ("grid.peak_charge=[]", "needs 1 or more entries"),
        ("grid.peak_charge=[{price: 1, per: week}]", "peak_charge.0.per must be month or year"),
        ("grid.peak_charge={price: {by_month: {1: 2}}, per: year}", "needs per: month"),
        ("grid.peak_charge={price: {by_month: {13: 2}}, per: month}", "A month is from 1 to 12"),
        (f"{PEAK}year, ratchet: {{share: 0.5}}}}", "needs per: month"),
        (f"{PEAK}month, ratchet: {{share: 0.5, months: [13]}}}}", "must be at most 12"),
        (f"{PEAK}month, when: 0}}", "nothing would be billed"),
        (f"{PEAK}month, blocks: {FALLING}", "needs a max, because of the falling prices of peak_charge"),
        (TIERS + FALLING, "needs a max, because of the falling prices of tiers"),
        (TIERS + "[{up_to: 5, price: 1}]}", "needs a last block without up_to"),
        (TIERS + "[{price: 1}, {price: 2}]}", "needs up_to in each block but the last"),
        (TIERS + "[{up_to: 5, price: 1}, {up_to: 4, price: 2}, {price: 3}]}", "whose up_to rises"),
        (TIERS + "[{up_to_per_kw: 5, price: 1}, {price: 2}]}", "would reward a higher peak"),
        (TIERS + "[{price: 1}]}; scenarios={count: 2, two_stage: 2}", "cannot bill imports.grid.tiers"),
        ("grid.standing_charge=5", "grid needs a max, because of standing_charge"),
        ("grid.escalation=0.02", "has no effect without economics.horizon"),
        ("sale.net=month", "needs meter"),
        ("sale.meter=gas", "not an import of power"),
        ("sale.meter=grid; sale.price=11", "grid needs a max, because of its meter"),
        ("sale.meter=grid; sale.price=11; grid.max=9", "sale needs a max, because of meter"),
        ("engine.existing=101", "is more than the size"),
        ("engine.existing=5; engine.size={max: 20, module: 10}", "whole number of modules"),
        ("engine.grant=0.3", "has no effect without capex"),
        ("engine.size={}; engine.max_starts=0", "needs a max, because of max_starts"),
        ("engine.size={}; engine.running_cost=1", "needs a max, because of running_cost"),
        (
            "reference.uses=[engine, gas]; engine.auxiliaries.power=0.1",
            "does not lead from power to an import",
        ),
        ("store.final=free", "has no effect without a numeric initial"),
        ("store.min_level=0.6; store.max_level=0.5", "is above max_level at"),
        ("store.initial=0.6; store.max_level=0.5", "Add final: free"),
        ("store.availability=0.5", "is a fraction of power or max_rate"),
        (
            f"store.availability={{by_hour: {{0: 1, 8: 0}}}}; {DAYS}",
            "needs power or max_rate with typical days",
        ),
        ("store.power={capex: {fixed: 1}}", "store.power.size needs a max"),
        ("store.power={capex: 3 EUR/kWh}", "does not convert"),
        (f"{RULE}; store.drain=1", "cannot be kept by control: rule"),
        (f"{RULE}; store.power={{capex: 1}}", "needs a fixed size for its power"),
        ("load.shift={share: 0.1, window: 4, max: 0.5}", r"is below \(1 - share\) x profile"),
        ("load.shift={share: 0.9, window: 4, max: 0.5}", "leaves no room for the energy"),
    ],
)
def test_refusal(changes, message):
    settings = [
        ".".join(filter(None, (SECTIONS.get(each.split(".")[0]), each))) for each in changes.split("; ")
    ]
    with pytest.raises(InputError, match=message):
        energyopt.load_case(SITE, settings)


def test_a_reference_that_costs_nothing_is_refused():
    case = energyopt.load_case(SITE, {"reference.uses": ["grid"], "imports.grid.price": 0})
    with pytest.raises(InputError, match="needs a cost above 0"):
        energyopt.solve(case, jobs=1)
