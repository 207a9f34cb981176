import pytest

from energyopt import load_case
from energyopt.api import plan
from tests.support import ROOT

TANK = {"storages.tank": {"carrier": "heat", "size": {"max": 500}, "capex": 30}}
POWER_LAW = {"converters.chp.capex": {"reference_cost": 1e5, "reference_size": 100, "exponent": 0.7}}
CONSTANT = {"converters.chp.efficiency": 0.3}


@pytest.mark.parametrize(
    ("changes", "engine", "reason"),
    [
        ({"time.steps": 4}, "highs", "small enough"),
        ({}, "stepwise", "independent"),
        (CONSTANT, "stepwise", "independent"),
        (TANK | CONSTANT, "barrier", "tank.carry ties one step to another"),
        (TANK | CONSTANT | POWER_LAW, "benders", "all integers are in a design of few sizes"),
        (
            TANK | CONSTANT | POWER_LAW | {"study.objectives": ["cost"], "study.method": None},
            "barrier",
            "is large",
        ),
        (TANK | CONSTANT | POWER_LAW | {"study.gap": 0.005}, "barrier", "is large"),
        (TANK, "barrier", "the model is large"),
        (TANK | {"time.steps": 200}, "highs", "short enough"),
    ],
)
def test_auto_follows_the_structure_and_says_why(changes, engine, reason):
    chosen = plan(load_case(ROOT / "configs/nantes.yaml", {"time.steps": 2000, **changes}))
    assert chosen.engine == engine
    assert reason in chosen.reason
