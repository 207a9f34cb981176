"""`eopt sensitivity`"""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import yaml

from energyopt.methods.uncertainty import monte_carlo
from tests.methods.plants import Boiler, plant
from tests.support import solve

ENERGY = 121_000
"""kWh a year."""
GAS_PRICE = "imports.gas_supply.price"
UNCERTAIN_GAS = {"vary": {GAS_PRICE: {"uniform": [0.02, 0.06]}}, "draws": 4}


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    """Point 0 is 100 kW of gas, 1 is 120 kW of oil, and 2 is both. A boiler costs 3,000 a year."""
    boilers = [Boiler("gas", 100, 100, 3000, 0, 0.04, 0.2), Boiler("oil", 120, 150, 2880, 1, 0.05, 0.3)]
    folder = tmp_path_factory.mktemp("sensitivity") / "bundle"
    solve(plant(boilers, method="cuts")).save(folder)
    return folder


@pytest.fixture
def study(eopt, bundle, tmp_path):
    def run(settings, *options):
        (tmp_path / "futures.yaml").write_text(yaml.safe_dump(settings))
        done = eopt("sensitivity", bundle, tmp_path / "futures.yaml", "--out", tmp_path / "out", *options)
        tables = {file.stem: pd.read_csv(file) for file in (tmp_path / "out").glob("*.csv")}
        return SimpleNamespace(**vars(done), **tables)

    return run


def test_dispatch_regret_and_wins_follow_the_price(study):
    """The plant with both burns the cheaper fuel. One of four Latin draws is above oil's price of 0.05."""
    found = study(UNCERTAIN_GAS)
    assert found.code == 0
    price = found.draws.groupby("draw")[GAS_PRICE].first().to_numpy()
    costs = ENERGY * np.column_stack([price, [0.05] * 4, np.minimum(price, 0.05)]) + [3000, 3000, 6000]
    regrets = costs - costs.min(axis=1, keepdims=True)
    assert list(found.draws["cost"]) == pytest.approx(costs.ravel())
    assert list(found.regret["best_share"]) == [0.75, 0.25, 0]
    assert list(found.regret["mean_regret"]) == pytest.approx(regrets.mean(axis=0))
    assert list(found.regret["max_regret"]) == pytest.approx(regrets.max(axis=0))
    spread = found.distributions.query("indicator == 'cost'")
    assert list(spread["p50"]) == pytest.approx(np.median(costs, axis=0))
    assert list(spread["in_bundle"]) == pytest.approx([7840, 9050, 10_840])


def test_sizes_are_held_and_a_shortfall_is_counted(study):
    """Of four peaks from 90 to 130 kW, three are too much for 100 kW, and one for 120 kW."""
    settings = {"scale": {"demands.district.profile": {"uniform": [0.9, 1.3]}}, "draws": 4}
    found = study(settings, "--point", 1, "--point", 0)
    assert found.code == 0
    assert len(found.draws) == 8
    assert list(found.regret["infeasible"]) == [3, 1]
    assert list(found.regret["best_share"]) == [0.25, 0.5]
    assert "Point 0 is infeasible in 3 of 4 draws" in found.err


def test_a_number_can_be_scaled(study):
    found = study({"scale": {"converters.gas.capex.fixed": {"choice": [2]}}, "draws": 1}, "--point", 0)
    assert list(found.draws["capex"]) == pytest.approx([6000])


def test_an_interrupted_run_resumes_to_the_same_result(study, monkeypatch):
    expected = study(UNCERTAIN_GAS, "--jobs", 2).draws
    real, built = monte_carlo.revise, []

    def interrupting(case, overrides):
        built.append(overrides)
        if len(built) == 3:
            raise RuntimeError("stopped")
        return real(case, overrides)

    monkeypatch.setattr(monte_carlo, "revise", interrupting)
    with pytest.raises(RuntimeError, match="stopped"):
        study(UNCERTAIN_GAS, "--jobs", 1)
    pd.testing.assert_frame_equal(study(UNCERTAIN_GAS, "--jobs", 1).draws, expected)
    assert len(built) == 5


@pytest.mark.parametrize(
    ("block", "key", "message"),
    [
        ("vary", "imports.gas_supply.prize", "Did you mean imports.gas_supply.price"),
        ("vary", "converters.oil.size.max", "the sizes are held"),
        ("vary", "study.seed", "a setting of the study"),
        ("vary", "demands.district.profile", "under scale"),
        ("vary", "converters.gas.min_load", "Draw 0 is not a valid case"),
        ("scale", "converters.gas.fixed_om", "no effect"),
    ],
)
def test_a_key_that_cannot_vary_is_refused(study, block, key, message):
    found = study({block: {key: {"uniform": [2, 3]}}})
    assert found.code == 2
    assert message in found.err


def test_an_unknown_point_is_refused(study):
    found = study(UNCERTAIN_GAS, "--point", 3)
    assert found.code == 2
    assert "Its points are 0 to 2" in found.err
