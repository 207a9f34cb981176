"""`eopt rank`"""

import json

import pandas as pd
import pytest

from tests.methods.plants import Boiler, plant
from tests.support import solve

ENERGY = 121_000
"""kWh a year."""


def bundle_of(folder, **fuels):
    """There is room for one boiler, so each design's cost and CO2 are its fuel's, times the energy."""
    boilers = [Boiler(name, 100, 100, 0, 0, *fuel) for name, fuel in fuels.items()]
    room = {"room": {"sizes": dict.fromkeys(fuels, 1), "max": 100}}
    solve(plant(boilers, method="cuts", objectives=["cost", "co2"]) | {"limits": room}).save(folder)
    return folder


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    """Scaled from 0 (best) to 1: coal (0, 1), gas (0.2, 0.25), oil (0.5, 0.75) and wood (1, 0)."""
    fuels = {"coal": (0.02, 0.4), "gas": (0.04, 0.1), "oil": (0.07, 0.3), "wood": (0.12, 0)}
    return bundle_of(tmp_path_factory.mktemp("rank") / "out", **fuels)


def ranking(eopt, bundle, *weights):
    done = eopt("rank", bundle, "--json", *(f"--weight={each}" for each in weights))
    return pd.DataFrame(json.loads(done.out)).set_index("design")


def test_weights_order_the_solutions(eopt, bundle):
    """The score is 1 - 0.9 x cost - 0.1 x CO2."""
    found = ranking(eopt, bundle, "cost=9", "co2=1")
    assert list(found.index) == ["coal", "gas", "oil", "wood"]
    assert list(found["score"]) == pytest.approx([0.9, 0.795, 0.475, 0.1])
    assert found.loc["coal", "cost"] == pytest.approx(0.02 * ENERGY)


def test_the_objectives_count_alike_by_default_and_ties_share_a_rank(eopt, bundle):
    found = ranking(eopt, bundle)
    assert found["rank"].to_dict() == {"gas": 1, "coal": 2, "wood": 2, "oil": 4}
    assert list(found.index[found["knee"]]) == ["gas"]
    assert list(found.index[~found["pareto"]]) == ["oil"]


def test_stakeholders_count_alike_whatever_their_numbers(eopt, bundle):
    found = ranking(eopt, bundle, "owner:cost=1000", "city:co2=1,city:capex=0")
    assert found["score"].to_dict() == pytest.approx({"gas": 0.775, "coal": 0.5, "wood": 0.5, "oil": 0.375})
    assert found["rank.owner"].idxmin() == "coal"
    assert found["rank.city"].idxmin() == "wood"


def test_a_straight_front_has_no_knee(eopt, tmp_path):
    folder = bundle_of(tmp_path / "out", coal=(0.02, 0.4), gas=(0.04, 0.2), wood=(0.06, 0))
    done = eopt("rank", folder, "--out", tmp_path / "ranking.csv")
    assert "no knee" in done.out
    refused = eopt("rank", folder, "--out", folder / "pareto.csv")
    assert refused.code == 2 and "part of the bundle" in refused.err
    assert list(pd.read_csv(tmp_path / "ranking.csv")["knee"]) == [False] * 3


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ("cots=1", "Did you mean cost"),
        ("cost", "must have the form"),
        ("cost=-1", "0 or more"),
        ("cost=nan", "0 or more"),
        ("cost=0", "a weight above 0"),
        ("cost=1,cost=2", "a second time"),
        ("cost=1,city:co2=2", "name the stakeholder"),
    ],
)
def test_bad_weights_are_refused(eopt, bundle, weights, message):
    done = eopt("rank", bundle, "--weight", weights)
    assert done.code == 2
    assert message in done.err
