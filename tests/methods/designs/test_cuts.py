"""`cuts` and `epsilon-cuts`, against full enumeration."""

import math

import numpy as np
import pandas as pd
import pytest

import energyopt
from energyopt.engines.query import Outcome, Status
from energyopt.methods.designs import relaxation
from energyopt.methods.runner import Runner
from tests.methods.plants import BOILERS, Boiler, enumerate_designs, plant
from tests.support import solve


def random_boilers(seed):
    random = np.random.default_rng(seed)
    ranges = [(5, 30), (35, 110), (0, 2000), (1, 30), (0.02, 0.08), (0, 0.4)]
    return [Boiler(f"b{number}", *(random.uniform(*each) for each in ranges)) for number in range(5)]


@pytest.mark.parametrize("seed", range(4))
def test_cuts_equal_enumeration_and_stop_when_the_designs_run_out(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(relaxation, "_MOST_ROWS", 0)  # As in a large model.
    boilers = random_boilers(seed)
    expected = enumerate_designs(boilers)
    results = solve(plant(boilers, method="cuts", points=100, gap=0))
    found = results.solutions
    assert list(found["design"]) == list(expected)
    assert list(found["cost"]) == pytest.approx(list(expected.values()))
    assert list(found["bound"]) == pytest.approx(list(expected.values()))
    assert list(results.pareto["point"]) == [0]
    assert results.complete
    assert f"only {len(expected)} of the 100" in " ".join(results.warnings)


@pytest.mark.parametrize("gap", [1e-4, 0.3])
def test_a_bound_holds_for_every_design_that_is_not_listed_before_it(gap):
    boilers = random_boilers(7)
    left = enumerate_designs(boilers)
    found = solve(plant(boilers, method="cuts", points=8, gap=gap)).solutions
    assert len(found) == 8
    for row in found.itertuples():
        assert row.bound <= min(left.values()) * (1 + 1e-9)
        assert row.status == "optimal"
        assert row.cost - row.bound <= gap * row.cost + 1e-6
        assert row.cost >= left.pop(row.design) * (1 - 1e-9)


def test_a_part_that_fails_is_counted_in_the_gaps(monkeypatch):
    """Coal is in the best design. If no design without it can be solved, none can be ruled out."""
    real = Runner.solve

    def failing(runner, query, *arguments, **options):
        coal = query.limits.get(runner.compiled.readout.size_columns["coal"])
        if coal is not None and coal.high == 0:
            return Outcome(Status.FAILED, reason="it broke")
        return real(runner, query, *arguments, **options)

    monkeypatch.setattr(Runner, "solve", failing)
    results = solve(plant(method="cuts", points=100))
    last = results.solutions.iloc[-1]
    assert last["bound"] <= min(cost for name, cost in enumerate_designs().items() if "coal" not in name)
    assert last["status"] == "stalled"
    assert not results.complete
    assert "it broke" in results.tables["missing"]["reason"][0]


def test_a_time_limit_keeps_the_designs_so_far(monkeypatch):
    real, calls = Runner.solve, []

    def slow(runner, query, *arguments, **options):
        calls.append(real(runner, query, *arguments, **options))
        if len(calls) == 3:
            runner.clock.cancelled.set()
        return calls[-1]

    monkeypatch.setattr(Runner, "solve", slow)
    results = solve(plant(method="cuts", points=10))
    assert list(results.solutions["design"][:1]) == list(enumerate_designs())[:1]
    assert list(results.tables["missing"]["status"]) == ["time_limit"]


@pytest.mark.parametrize("least", [0, 1e-6])
def test_a_token_size_makes_no_design(least):
    """Without a real size.min, a boiler counts from 5 % of its largest size."""
    boilers = [each._replace(least=least, fixed=0) for each in BOILERS[:3]]
    expected = enumerate_designs([each._replace(least=0.05 * each.most) for each in boilers])
    results = solve(plant(boilers, method="cuts"))
    assert list(results.solutions["design"]) == list(expected)
    assert list(results.solutions["cost"]) == pytest.approx(list(expected.values()), rel=1e-4)
    assert "coal 3.5, oil 4.5, gas 5" in " ".join(results.warnings)


def test_a_huge_largest_size_does_not_hide_the_optimum():
    """5 % of a million kW would be 500 times the peak."""
    boilers = [each._replace(least=0, most=1e6, fixed=0) for each in BOILERS[:3]]
    best = solve(plant(boilers, method="cuts", points=1)).solutions
    assert list(best["cost"]) == pytest.approx([min(enumerate_designs(boilers).values())])


def test_designs_are_ranked_on_the_true_cost_curve():
    """For 100 kW, the curve's 1,000 is dearer than 995, although its first chords are cheaper."""
    boilers = [Boiler("curved", 1, 3000, 0, 0, 0, 0), Boiler("plain", 100, 100, 995, 0, 0, 0)]
    curve = {"reference_cost": 1000, "reference_size": 100, "exponent": 0.5}
    results = solve(plant(boilers, method="cuts"), converters__curved__capex=curve)
    assert list(results.solutions["design"]) == ["plain", "curved", "curved + plain"]
    assert list(results.solutions["cost"]) == pytest.approx([995, 1000, 1095])
    assert results.complete


def test_a_module_is_the_least_size():
    """Coal alone serves the peak. The other design adds one module of oil, not 5 % of a thousand."""
    case = plant([BOILERS[0]._replace(least=100, most=100), BOILERS[1]], method="cuts")
    found = solve(case, converters__oil__size={"module": 2, "max": 2000}).solutions.set_index("design")
    assert found["size.oil"].to_dict() == pytest.approx({"coal": 0, "coal + oil": 2, "oil": 100})


def test_an_objective_to_maximise_is_ranked_downward():
    """The roofs give 5 and 12 kW throughout, against a mean demand of 121,000 / 4,010 kW."""
    roofs = {
        name: {"output": "heat", "availability": 1, "size": {"min": size, "max": size, "optional": True}}
        for name, size in {"small": 5, "large": 12}.items()
    }
    case = plant(BOILERS[2:3], method="cuts", objectives=["renewable_share"]) | {"generators": roofs}
    found = solve(case).solutions
    expected = [100 * size * 4010 / 121_000 for size in (17, 12, 5, 0)]
    assert list(found["renewable_share"]) == pytest.approx(expected)
    assert list(found["bound"]) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("method", ["cuts", "epsilon-cuts", "emoo"])
def test_a_case_without_units_has_one_design(method):
    case = plant(BOILERS[2:3], method=method, emoo={"evaluations": 30})
    results = solve(case, converters__gas__size=100)
    assert list(results.solutions["cost"]) == pytest.approx([400 + 600 + 0.043 * 121_000])
    assert results.complete


@pytest.mark.parametrize("method", ["cuts", "epsilon-cuts", "emoo"])
def test_an_infeasible_case_says_so(method):
    with pytest.raises(energyopt.NoSolutionError):
        solve(plant(BOILERS[:1], method=method))


def test_epsilon_cuts_rank_the_designs_under_each_epsilon_bound():
    case = plant(method="epsilon-cuts", objectives=["cost", "co2"], points=4, gap=0, designs={"per_point": 3})
    results = solve(case)
    found = results.solutions
    epsilons = found["limit.co2"].fillna(1e12)
    assert epsilons.nunique() == 4
    # At best, wood gives its 65 kW, and gas the other 35 kW of the peak's 10 hours.
    assert epsilons.min() == pytest.approx(0.02 * (121_000 - 350) + 0.2 * 350)
    for epsilon in epsilons.unique():
        expected = list(enumerate_designs(most_co2=epsilon).items())[:3]
        for row in found[epsilons == epsilon].itertuples():
            assert (row.design, row.cost) == (
                expected[row.rank - 1][0],
                pytest.approx(expected[row.rank - 1][1]),
            )
        for design, cost in expected:
            assert np.isclose(found["cost"][found["design"] == design], cost).sum() == 1
    assert results.complete


@pytest.mark.parametrize("method", ["cuts", "epsilon-cuts", "emoo"])
def test_any_cores_and_a_resume_give_the_same_result(method, tmp_path, monkeypatch):
    study = {"points": 4, "designs": {"per_point": 2}, "emoo": {"population": 6, "evaluations": 24}}
    case = energyopt.load_case(plant(method=method, objectives=["cost", "co2"], engine="highs", **study))
    engine, solved, stop_after = type(Runner(case).choice.engine), [], [math.inf]
    real = engine.solve

    def counted(self, query, context):
        if len(solved) >= stop_after[0]:
            raise KeyboardInterrupt
        solved.append(query)
        return real(self, query, context)

    monkeypatch.setattr(engine, "solve", counted)
    monkeypatch.setattr("energyopt.methods.journal._QUICK", 0)
    expected = energyopt.solve(case, jobs=1).solutions
    needed, stop_after[0] = len(solved), len(solved) + len(solved) // 2
    with pytest.raises(KeyboardInterrupt):
        energyopt.solve(case, tmp_path / "out", jobs=1)
    stop_after[0] = math.inf
    pd.testing.assert_frame_equal(energyopt.solve(case, tmp_path / "out", jobs=1).solutions, expected)
    assert len(solved) <= 2 * needed
    pd.testing.assert_frame_equal(energyopt.solve(case, jobs=3).solutions, expected)
