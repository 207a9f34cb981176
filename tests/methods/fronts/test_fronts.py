import itertools
import math

import numpy as np
import pandas as pd
import pytest

import energyopt
from energyopt.engines.highs.engine import HighsEngine
from energyopt.engines.query import Outcome, Status
from tests.support import ROOT, best, solve

ENGINES = ["highs", "stepwise", "benders"]


def suppliers(**offers):
    """100 kWh in one step that occurs once, from imports given as (price, co2, max)."""
    imports = {
        name: dict(zip(("price", "co2", "max"), offer, strict=True), carrier="heat")
        for name, offer in offers.items()
    }
    return {
        "time": {"durations": [1]},
        "demands": {"load": {"carrier": "heat", "profile": 100}},
        "imports": imports,
        "study": {"objectives": ["cost", "co2"], "points": 5},
    }


KINKED = suppliers(coal=(1, 4, 100), gas=(2, 2, 50), wind=(6, 0, 100))
"""Gas abates 100 kg for 50. Wind then replaces coal, 200 kg for 250, and last gas, 100 kg for 200."""


@pytest.mark.parametrize(("method", "engine"), list(itertools.product(["epsilon", "augmecon"], ENGINES)))
def test_evenly_spaced_points_follow_the_merit_order(method, engine):
    front = solve(KINKED, study__method=method, study__engine=engine).pareto
    assert list(front["co2"]) == pytest.approx([400, 300, 200, 100, 0], abs=0.01)
    assert list(front["cost"]) == pytest.approx([100, 150, 275, 400, 600], rel=1e-4)
    assert (front["gap"] <= 1e-4).all()
    assert (front["bound"] <= front["cost"]).all()


def test_weights_find_the_corners_only():
    front = solve(KINKED, study__method="weighted", study__points=21).pareto
    assert front[["cost", "co2"]].to_numpy() == pytest.approx(
        np.array([[100, 400], [150, 300], [400, 100], [600, 0]]), abs=1e-4
    )
    assert list(front["bound"].isna()) == [False, True, True, False]


@pytest.mark.parametrize("engine", ENGINES)
def test_ties_at_both_ends_are_broken(engine):
    """Two suppliers are equally cheap and two equally clean. Each end takes the one that is better otherwise."""
    case = suppliers(dirty=(1, 9, 100), cheap=(1, 4, 100), dear=(9, 0, 100), clean=(5, 0, 100))
    front = solve(case, study__points=2, study__engine=engine).pareto
    assert front[["cost", "co2"]].to_numpy() == pytest.approx(np.array([[100, 400], [500, 0]]), abs=0.01)


def test_augmecon_takes_the_slack_that_costs_nothing():
    """A fixed 1000 buys a plant whose heat costs as much as coal's and is clean: all of it, at any epsilon bound."""
    case = suppliers(coal=(1, 4, 100), wind=(100, 0, 100))
    plant = {"output": "heat", "availability": 1, "variable_om": 1, "lifetime": 1}
    case["generators"] = {"plant": plant | {"size": {"max": 80}, "capex": {"fixed": 1000}}}
    front = solve(case, study__method="augmecon").pareto
    assert front[["cost", "co2"]].to_numpy() == pytest.approx(
        np.array([[100, 400], [1100, 80], [3080, 0]]), abs=0.01
    )


def test_objectives_that_agree_give_one_point():
    assert len(solve(suppliers(good=(1, 1, 100), bad=(2, 2, 100))).pareto) == 1


def test_a_first_objective_to_maximise_comes_first_and_is_bounded_from_above():
    front = solve(
        ROOT / "configs/nantes.yaml",
        time={"start": "2019-06-14 10:00", "steps": 6},
        study={"objectives": ["renewable_share", "cost"], "points": 3},
    ).pareto
    assert front["renewable_share"].is_monotonic_decreasing
    assert (front["bound"] >= front["renewable_share"]).all()


def test_three_objectives_give_the_points_asked_for_and_none_is_dominated():
    results = solve(ROOT / "configs/mavrotas.yaml", study__points=8)
    values = results.pareto[results.case.spec.study.objectives].to_numpy()
    assert 4 <= len(values) <= 8
    assert not any((a <= b).all() for a, b in itertools.permutations(values, 2))


def test_the_result_is_the_same_on_any_number_of_cores():
    case = energyopt.load_case(
        ROOT / "configs/nantes.yaml", {"time": {"start": "2019-09-20", "steps": 400}, "study.points": 7}
    )
    one, three = (energyopt.solve(case, jobs=jobs).pareto for jobs in (1, 3))
    pd.testing.assert_frame_equal(one, three, check_exact=True)


@pytest.mark.parametrize("answer", [Outcome(Status.TIME_LIMIT), Outcome(Status.OPTIMAL, np.zeros(3), 0, 0)])
def test_a_point_that_fails_is_marked_and_the_others_are_kept(answer, monkeypatch):
    """The second answer is a solution that breaks the model, as a faulty engine might give."""
    real = HighsEngine.solve

    def failing(self, query, context):
        is_middle = "co2" in query.bounds and math.isclose(query.bounds["co2"].high, 200, rel_tol=1e-3)
        return answer if is_middle else real(self, query, context)

    monkeypatch.setattr(HighsEngine, "solve", failing)
    results = solve(KINKED, study__engine="highs")
    assert list(results.pareto["co2"]) == pytest.approx([400, 300, 100, 0], abs=0.01)
    assert not results.complete
    assert list(results.tables["missing"]["label"]) == ["co2 <= 200"]


@pytest.mark.parametrize("engine", ENGINES)
def test_own_constraints_are_honoured(engine):
    """At most 30 kWh of coal leaves 50 of gas and 20 of wind: 30 + 100 + 120."""

    def cap_coal(site):
        site.model.add_constraints((site.flow("coal.import") * site.hours).sum() <= 30, name="coal_cap")

    case = energyopt.load_case(KINKED, {"study": {"engine": engine}})
    assert energyopt.solve(case, customize=cap_coal).pareto["cost"][0] == pytest.approx(250, rel=1e-4)


def test_a_power_law_is_refined_until_the_gap_holds_for_the_curve():
    """The 100 kW boiler costs 1000 x (100 / 10)^0.5 over 20 years, and its fuel nothing."""
    capex = {"reference_cost": 1000, "reference_size": 10, "exponent": 0.5}
    case = suppliers() | {"imports": {"gas": {"carrier": "gas"}}, "study": {"seed": 0}}
    case["converters"] = {
        "boiler": {"input": "gas", "output": "heat", "efficiency": 1, "size": {"max": 777}, "capex": capex}
    }
    point = best(case)
    assert point["cost"] == pytest.approx(1000 * 10**0.5 / 20)
    assert point["cost"] * (1 - 1e-4) <= point["bound"] <= point["cost"] * (1 + 1e-9)
