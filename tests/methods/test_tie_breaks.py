"""What no objective decides is decided by cost, and designs come out clean."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from energyopt import load_case
from energyopt.engines.query import Outcome, Status
from energyopt.methods.fronts.snapping import like_neighbour, on_limits
from energyopt.methods.runner import Runner
from energyopt.results.storing.csv_files import write_csv
from tests.support import best, solve

HEAT = {"output": "heat", "size": {"max": 1000}}
SITE = {
    "demands": {"rooms": {"carrier": "heat", "profile": [60, 20]}},
    "imports": {
        "grid": {"carrier": "electricity", "price": 0.25, "co2": 0.1},
        "gas_supply": {"carrier": "gas", "price": 0.06, "co2": 0.2},
    },
    "converters": {
        "dear_pump": {"input": "electricity", "efficiency": 3, "capex": 2000, **HEAT},
        "pump": {"input": "electricity", "efficiency": 3, "capex": 900, **HEAT},
        "boiler": {"input": "gas", "efficiency": 0.9, "capex": 100, **HEAT},
    },
}
CLEANEST = 60 * 900 / 20 + 8760 * 40 / 3 * 0.25


@pytest.mark.parametrize("engine", ["highs", "stepwise", "benders", "barrier"])
def test_least_co2_alone_gives_the_cheapest_of_the_cleanest(engine):
    point = best(SITE, study={"objectives": ["co2"], "engine": engine})
    assert point["cost"] == approx(CLEANEST, rel=2e-4)
    assert point[["size.dear_pump", "size.pump", "size.boiler"]].tolist() == approx([0, 60, 0], abs=0.1)


@pytest.mark.parametrize("method", ["epsilon", "augmecon", "weighted", "cuts", "epsilon-cuts", "emoo"])
def test_cost_breaks_ties_in_every_method(method):
    study = {"objectives": ["co2", "self_sufficiency"], "method": method, "points": 3}
    found = solve(SITE, study=study | {"emoo": {"population": 16, "evaluations": 128}})
    cleanest = found.solutions[np.isclose(found.solutions["co2"], found.solutions["co2"].min())]
    assert cleanest["cost"].min() == approx(CLEANEST, rel=2e-4)


@pytest.mark.parametrize("engine", ["highs", "benders", "barrier"])
def test_a_size_that_costs_nothing_is_the_least_that_serves(engine):
    """The boiler is dear enough to run flat at 40 kW, so the tank moves 20 kWh, and the valve passes 60 kW."""
    case = SITE | {
        "converters": {
            "boiler": SITE["converters"]["boiler"] | {"output": "steam"},
            "valve": {"input": "steam", "efficiency": 1, **HEAT},
        },
        "storages": {"tank": {"carrier": "steam", "size": {"max": 1000}}},
    }
    point = best(case, study={"engine": engine, "gap": 1e-7})
    assert point[["size.boiler", "size.valve", "size.tank"]].tolist() == approx([40, 60, 20], abs=0.01)


def with_sizes(runner, bound, **sizes):
    """An outcome as a search might leave it."""
    fixed = {f"converters.{name}.size": {"min": size, "max": size} for name, size in sizes.items()}
    other = Runner(load_case(SITE, fixed))
    found = other.solve(other.query("cost"))
    assert len(found.x) == len(runner.compiled.problem.lower)
    return Outcome(Status.OPTIMAL, found.x, found.value, bound)


def test_sizes_snap_to_limits_and_to_the_neighbour_only_within_the_gap():
    """Gas heat is the cheapest, so the optimum is the boiler alone. A gap of 1e-4 is 2.37 a year."""
    runner, least = Runner(load_case(SITE, {"study.engine": "stepwise"})), 60 * 5 + 8760 * 40 / 0.9 * 0.06
    sizes = runner.compiled.readout.sizes
    dusty = with_sizes(runner, least, dear_pump=0, pump=0.01, boiler=59.99)
    assert sizes(on_limits(runner, dusty).x) == approx({"dear_pump": 0, "pump": 0, "boiler": 60}, abs=1e-3)
    own, near, far = (with_sizes(runner, least, dear_pump=0, pump=0, boiler=each) for each in (60, 60.4, 61))
    assert sizes(like_neighbour(runner, own, near).x)["boiler"] == approx(60.4)
    assert like_neighbour(runner, own, far) is own


def test_tables_have_the_digits_that_mean_something(tmp_path):
    table = pd.DataFrame(
        {"gap": [9.87654e-5], "cost": [44199.999996], "npc": [123456789.4], "size": [-1e-13]}
    )
    write_csv(table, tmp_path / "table.csv")
    assert (tmp_path / "table.csv").read_text().splitlines()[1] == "9.88e-05,44200.0,123456789.0,0.0"
