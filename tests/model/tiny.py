"""Tiny cases. By default their steps are hours that occur once, and everything lasts one year."""

from dataclasses import replace

import numpy as np

import energyopt
from energyopt.case.derived.typical_days import reduced
from energyopt.methods.reference import with_reference
from energyopt.methods.runner import Runner
from energyopt.results.verification import check_point

GRID = {"carrier": "power", "price": 10}
GAS = {"carrier": "gas", "price": 1}
DUMP = {"carrier": "power"}
ENGINE = {"input": "gas", "output": "power", "efficiency": 1, "size": 100}


def tiny(load, **sections):
    """A demand for power, a grid at 10 a kWh, and gas at 1. Sections that are given add to these."""
    base = {
        "time": {"repeat": 1},
        "economics": {"lifetime": 1},
        "demands": {"load": {"carrier": "power", "profile": load}},
        "imports": {"grid": GRID, "gas": GAS},
        "study": {"engine": "highs", "gap": 1e-9},
    }
    merged = {name: {**base.get(name, {}), **sections.get(name, {})} for name in {**base, **sections}}
    return {
        name: {key: value for key, value in block.items() if value is not None}
        for name, block in merged.items()
    }


def with_engine(load, sections=None, **keys):
    """The same with an engine of 100 kW, whose power costs 1 a kWh."""
    engine = {key: value for key, value in {**ENGINE, **keys}.items() if value is not None}
    return tiny(load, converters={"engine": engine}, **sections or {})


def with_store(load, prices, sections=None, **keys):
    """The same with a store of 100 kWh, and the grid at these prices."""
    imports = {"grid": {**GRID, "price": prices}}
    return tiny(
        load, imports=imports, storages={"store": {"carrier": "power", "size": 100, **keys}}, **sections or {}
    )


def sun(availability, size=1, **keys):
    return {"output": "power", "availability": availability, "size": size, **keys}


def cost(case):
    """The verified optimum's cost, without the work of a whole bundle."""
    return float(solve_as_it_is(reduced(energyopt.load_case(case)))["cost"])


def flow(results, port):
    return np.abs(results.dataset["flow"].sel(port=port).isel(point=0).to_numpy())


def on_days(case, sequence, storage="linked"):
    """A case of two steps a day, whose days stand for the real days of the sequence."""
    loaded = energyopt.load_case(
        case, {"time.step": 12, "time.typical_days": {"count": 1, "storage": storage}}
    )
    hours = 12.0 * np.repeat(np.bincount(sequence), 2)
    return replace(loaded, horizon=replace(loaded.horizon, hours=hours, day_sequence=np.array(sequence)))


def solve_as_it_is(case):
    """Solve without a further reduction to typical days, and verify."""
    runner = with_reference(Runner(case))
    point = runner.compiled.readout.dataset(runner.solve(runner.query(runner.study.objectives[0])).x)
    assert check_point(case, point) == []
    return point
