"""The evolutionary search."""

import pytest
import yaml

import energyopt
from energyopt.methods.designs.candidates import Candidate, Genome
from energyopt.methods.designs.design_space import units_of
from energyopt.methods.fronts.payoff_table import payoff_table
from energyopt.methods.runner import Runner
from tests.methods.plants import BOILERS, enumerate_designs, plant
from tests.support import solve

SEARCH = {"method": "emoo", "objectives": ["cost", "co2"]}


@pytest.fixture(scope="module")
def results():
    return solve(plant(**SEARCH, emoo={"population": 12, "evaluations": 120}))


def test_all_three_methods_find_the_least_cost_design(results):
    design, cost = next(iter(enumerate_designs().items()))
    others = [solve(plant(**SEARCH, points=2), study__method=name) for name in ("cuts", "epsilon-cuts")]
    for each in (results, *others):
        assert (each.pareto["design"][0], each.pareto["cost"][0]) == (design, pytest.approx(cost, rel=1e-4))


def test_the_tax_steers_and_is_not_charged(results):
    """The cleanest point of the front is taxed, and costs only what its design needs to be that clean."""
    last = results.pareto.iloc[-1]
    assert last["tax.co2"] > 0
    assert last["co2"] < 0.1 * results.pareto["co2"][0]
    assert last["cost"] == pytest.approx(enumerate_designs(most_co2=last["co2"])[last["design"]], rel=0.01)


def test_its_points_claim_no_proof(eopt, tmp_path):
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(plant(**SEARCH, emoo={"evaluations": 10})))
    assert eopt("solve", tmp_path / "case.yaml", "--out", tmp_path / "out", "--jobs", 1).code == 0
    assert eopt("verify", tmp_path / "out").code == 0
    found = energyopt.open_results(tmp_path / "out").solutions
    assert set(found["status"]) == {"heuristic"}
    assert found[["gap", "bound"]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("caps", "expected"),
    [
        # Too small for the peak of 100 kW, so the back-up adds the other 50.
        ((50, 0, 0, 0), {"coal": 50, "oil": 50, "gas": 0, "wood": 0}),
        # Large enough, so the back-up stays out, although it would be a cheaper way to meet the peak.
        ((70, 0, 0, 65), {"coal": 70, "oil": 0, "gas": 0, "wood": 30}),
    ],
)
def test_the_backup_steps_in_only_when_a_candidate_falls_short(caps, expected):
    runner = Runner(energyopt.load_case(plant(**SEARCH, emoo={"backup": ["oil"]})))
    genome = Genome(runner, payoff_table(runner), units_of(runner, []))
    outcome = genome.solve(Candidate(caps, (0.0,)))
    assert runner.compiled.readout.sizes(outcome.x) == pytest.approx(expected)


def test_no_candidate_is_solved_twice(monkeypatch):
    real, asked = Genome.solve, []
    monkeypatch.setattr(Genome, "solve", lambda genome, each: asked.append(each) or real(genome, each))
    solve(plant(BOILERS[2:3], method="emoo", emoo={"evaluations": 100}))
    assert len(asked) == len(set(asked)) <= 22  # Left out, or one of 21 largest sizes.


def test_an_unknown_backup_is_refused():
    with pytest.raises(energyopt.InputError, match=r"study\.emoo\.backup.*Did you mean oil"):
        solve(plant(**SEARCH, emoo={"backup": ["oill"]}))
