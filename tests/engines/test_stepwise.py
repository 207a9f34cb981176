import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from energyopt import InputError, load_case
from energyopt.engines.common.master import Box
from energyopt.engines.highs.engine import HighsEngine
from energyopt.engines.query import Context, Query, Range, Status
from energyopt.engines.stepwise import engine as engine_module
from energyopt.engines.stepwise.cuts import Region, tangent
from energyopt.engines.stepwise.dispatch import Dispatcher
from energyopt.engines.stepwise.engine import StepwiseEngine
from energyopt.engines.stepwise.template import split_steps
from energyopt.model.assembly import compile_case
from tests.engines.random_cases import Draw, assert_agrees_with_highs
from tests.support import ROOT, best, solve


def problem_of(case, overrides=None):
    return compile_case(load_case(case, overrides)).problem


@pytest.mark.parametrize("seed", range(16))
def test_agrees_with_highs_and_never_overstates_its_bound(seed):
    draw = Draw(seed)
    assert_agrees_with_highs(StepwiseEngine, draw.site(), draw, may_hand_over=True)


@pytest.mark.parametrize("seed", range(100, 112))
def test_its_own_bound_holds_wherever_the_search_stops(seed, monkeypatch):
    """Without the hand-over to HiGHS, and stopped early, so that only the search's own proof is on trial."""
    monkeypatch.setattr(engine_module, "_PATIENCE", 25)
    problem = problem_of(Draw(seed).site())
    exact = HighsEngine(problem).solve(Query({"cost": 1}, gap=1e-8), Context())
    found = StepwiseEngine(problem).search(Query({"cost": 1}), Context())
    assert found.bound <= exact.value + 1e-6 * abs(exact.value) <= found.value + 2e-6 * abs(exact.value)


@pytest.mark.parametrize("seed", range(200, 210))
def test_a_cut_holds_for_every_design_in_its_box(seed):
    draw = Draw(seed, steps=12)
    problem = problem_of(draw.site())
    dispatcher = Dispatcher.of(split_steps(problem))
    lower, upper = problem.lower[problem.design], np.minimum(problem.upper[problem.design], 400)
    box = Box(*np.sort(draw.random.uniform((lower + upper) / 2, upper, (2, len(lower))), axis=0))
    weights = 1.0 * (np.array(list(problem.indicators)) == "cost")
    plan = dispatcher.plan(draw.random.uniform(box.lower, box.upper), weights, box)
    cut = tangent(dispatcher, plan, Region(box, dispatcher.everything))
    for share in np.vstack(
        [draw.random.random((20, len(lower))), draw.random.integers(2, size=(20, len(lower)))]
    ):
        design = box.lower + share * box.width
        value = dispatcher.plan(design, weights).answers.value.sum()
        assert cut.slope @ design + cut.intercept <= value + 1e-7 * abs(value)


@pytest.mark.parametrize("seed", range(300, 306))
def test_the_steps_of_an_lp_have_the_value_that_scipy_finds(seed):
    """Many steps, so that most are solved from another step's basis."""
    case = Draw(seed, steps=150).site(switches=False)
    case["imports"]["grid"].pop("max", None)
    case["imports"]["district"] = {"carrier": "heat", "price": 0.5}
    case["exports"] = {name: {"carrier": name} for name in ("heat", "electricity")}
    case["converters"] = {name: spec | {"size": 60, "capex": 0} for name, spec in case["converters"].items()}
    case["generators"]["pv"] |= {"size": 100, "capex": 0}
    case.pop("limits", None)
    problem = problem_of(case)
    rows = LinearConstraint(problem.matrix, problem.row_lower, problem.row_upper)
    peer = milp(
        problem.indicators["cost"].coefficients, constraints=rows, bounds=Bounds(problem.lower, problem.upper)
    )
    weights = 1.0 * (np.array(list(problem.indicators)) == "cost")
    plan = Dispatcher.of(split_steps(problem)).plan(problem.lower[problem.design], weights)
    assert plan.answers.value.sum() == pytest.approx(peer.fun, rel=1e-9)
    assert plan.totals @ weights == pytest.approx(peer.fun, rel=1e-9)


def test_a_bound_out_of_reach_is_infeasible_at_once():
    """Nothing is exported or stored at night, so generators cannot cover 90 % of a winter week's demand."""
    problem = problem_of(ROOT / "configs/nantes.yaml", {"time.steps": 168})
    outcome = StepwiseEngine(problem).solve(Query({"cost": 1}, {"renewable_share": Range(low=90)}), Context())
    assert outcome.status is Status.INFEASIBLE


def test_a_size_without_a_limit_can_lie_far_beyond_the_demand():
    """10 kW from 1e-4 kW a unit takes 100,000 units at 0.001 each, over 20 years: 5 a year."""
    case = {
        "time": {"steps": 2},
        "demands": {"load": {"carrier": "power", "profile": 10}},
        "imports": {"grid": {"carrier": "power", "price": 1}},
        "generators": {"dim": {"output": "power", "availability": 1e-4, "capex": 0.001}},
    }
    assert best(case, study__engine="stepwise")["cost"] == pytest.approx(5, rel=1e-4)


def test_a_case_with_storage_is_refused_with_the_reason():
    with pytest.raises(InputError, match=r"stepwise does not fit.*battery.carry ties one step to another"):
        best(Draw(1, steps=4).site_with_storage(), study__engine="stepwise")


def test_a_first_solution_on_the_edge_of_its_bound_does_not_stall_the_search():
    """Its multiplier is a hundred times the optimum's, and cuts made with it lose too much."""
    week = {"time.start": "2019-09-20", "time.steps": 168, "study.time_limit": 300}
    assert solve(ROOT / "configs/nantes-reduction.yaml", **week).complete
