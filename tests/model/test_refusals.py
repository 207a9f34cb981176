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
SECTIONS = {
    "engine": "converters",
    "store": "storages",
    "pv": "generators",
    "load": "demands",
    "bounds": "study",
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
