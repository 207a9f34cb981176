import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import energyopt
from energyopt.engines.clock import Clock
from energyopt.engines.highs.engine import HighsEngine
from energyopt.engines.local_search import engine as local_search
from energyopt.engines.local_search import lps
from energyopt.engines.local_search.engine import LocalSearchEngine, StartedHighsEngine
from energyopt.engines.query import FEASIBLE, Context, Query, Range, Status
from energyopt.model.assembly import compile_case
from tests.support import SHARED, best, needs_shared

CURVE = [0.1, 0.4, -0.2]
LEAST_COST = Query({"cost": 1}, gap=1e-7)


@pytest.fixture(params=["simplex", "barrier"])
def each_lp_method(request, monkeypatch):
    if request.param == "barrier":
        monkeypatch.setattr(lps, "LARGE", 0)


def island(load, **engine):
    """An engine of 100 kW is the only supply. Fuel costs 1, and each step lasts an hour."""
    unit = {"input": "gas", "output": "power", "size": 100, "efficiency": {"part_load": CURVE, "pieces": 4}}
    return {
        "time": {"durations": [1] * len(load)},
        "demands": {"load": {"carrier": "power", "profile": load}},
        "imports": {"fuel": {"carrier": "gas", "price": 1}},
        "converters": {"engine": unit | engine},
    }


def problem_of(case):
    return compile_case(energyopt.load_case(case), None).problem


@pytest.mark.usefixtures("each_lp_method")
def test_a_rounding_that_is_infeasible_is_repaired(monkeypatch):
    """The relaxation mixes off and full load, so its largest piece is the first or the last, which hold
    neither 40 nor 60 kW. The input is 133.33 at 25 kW, 200 at 50 and 260.87 at 75, and linear between.
    The bound is that of full load, 100 / 0.3.
    """
    monkeypatch.delattr(local_search._Search, "any_solution")
    outcome = LocalSearchEngine(problem_of(island([40, 60]))).solve(LEAST_COST, Context())
    assert outcome.status is Status.HEURISTIC
    assert outcome.value == pytest.approx(0.4 * 25 / 0.1875 + 0.6 * 200 + 0.6 * 200 + 0.4 * 75 / 0.2875)
    assert outcome.bound == pytest.approx(100 / 0.3)


def test_branch_and_bound_takes_over_where_repairs_fail(monkeypatch):
    monkeypatch.setattr(local_search._Search, "repair", lambda *_: None)
    outcome = LocalSearchEngine(problem_of(island([50]))).solve(LEAST_COST, Context())
    assert outcome.value == pytest.approx(50 / 0.25)


@pytest.mark.usefixtures("each_lp_method")
def test_the_search_walks_from_piece_to_piece():
    """With a grid at 10, the engine should cover all 50 kW, at an efficiency of 0.25. The rounding has
    it in the first or last piece, from where only moves across the edges get there.
    """
    case = island([50], efficiency={"part_load": CURVE, "pieces": 8})
    case["imports"]["grid"] = {"carrier": "power", "price": 10}
    row = best(case, study__engine="local-search")
    assert (row["status"], row["cost"]) == ("heuristic", pytest.approx(200))


def test_a_running_unit_under_a_large_size_limit_is_not_rounded_off():
    """Its binary may be as small as 50 / 10,000 in the relaxation. Off, the grid would cost 500."""
    case = island([50], efficiency=0.5, min_load=0.5, size={"max": 10_000}, fixed_om=0.1)
    case["imports"]["grid"] = {"carrier": "power", "price": 10}
    assert LocalSearchEngine(problem_of(case)).solve(LEAST_COST, Context()).value == pytest.approx(105)


@pytest.mark.usefixtures("each_lp_method")
def test_a_unit_at_full_load_is_not_rounded_to_the_piece_of_being_off():
    """No edge leads from off to running, so the search would leave the grid to charge 500, not 50 / 0.3."""
    case = island([50], min_load=0.5, size={"max": 10_000}, fixed_om=0.1)
    case["imports"]["grid"] = {"carrier": "power", "price": 10}
    outcome = LocalSearchEngine(problem_of(case)).solve(LEAST_COST, Context())
    assert outcome.value == pytest.approx(50 / 0.3 + 5)


@pytest.mark.usefixtures("each_lp_method")
@pytest.mark.parametrize("engine", [LocalSearchEngine, StartedHighsEngine])
@pytest.mark.parametrize(
    ("case", "status"),
    [
        (island([150]), Status.INFEASIBLE),
        (island([20], min_load=0.5), Status.INFEASIBLE),  # Its relaxation is feasible.
        (island([50]) | {"exports": {"resale": {"carrier": "gas", "price": 2}}}, Status.UNBOUNDED),
    ],
)
def test_problems_without_an_optimum(engine, case, status):
    assert engine(problem_of(case)).solve(LEAST_COST, Context()).status is status


@pytest.mark.usefixtures("each_lp_method")
@pytest.mark.parametrize("engine", [LocalSearchEngine, StartedHighsEngine])
def test_no_time_gives_no_numbers(engine):
    outcome = engine(problem_of(island([50]))).solve(LEAST_COST, Context(clock=Clock.after(0)))
    assert (outcome.status, outcome.x) == (Status.TIME_LIMIT, None)


def random_site(seed):
    draw = np.random.default_rng(seed)
    steps = int(draw.integers(2, 6))
    size = {"min": 30, "max": 200, "optional": bool(draw.integers(2))}
    case = island(draw.uniform(5, 100, steps).tolist(), size=size, min_load=draw.choice([0, 0.4]))
    case["converters"]["engine"]["capex"] = {"fixed": draw.choice([0, 500]), "per_unit": 10}
    case["imports"]["grid"] = {"carrier": "power", "price": draw.uniform(2, 8, steps).tolist(), "co2": 1}
    if draw.integers(2):
        case["storages"] = {"battery": {"carrier": "power", "capex": 5, "loss": 0.05, "size": {"max": 50}}}
    epsilon = draw.choice([0.1, 0.5, 1]) * sum(case["demands"]["load"]["profile"])
    return problem_of(case), Query({"cost": 1}, {"co2": Range(high=epsilon)}, gap=1e-7)


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_the_optimum_lies_between_bound_and_solution_and_highs_reaches_it_from_there(seed):
    problem, query = random_site(seed)
    exact, found, started = (
        engine(problem).solve(query, Context())
        for engine in (HighsEngine, LocalSearchEngine, StartedHighsEngine)
    )
    assert started.status is exact.status
    assert started.value == pytest.approx(exact.value, rel=1e-6)
    if exact.x is None:
        assert found.status is Status.INFEASIBLE
        return
    assert problem.violation(found.x) <= FEASIBLE
    assert query.allows(problem, found.x, FEASIBLE)
    assert max(found.bound, started.bound) <= exact.value * (1 + 1e-6)
    assert found.value >= exact.bound * (1 - 1e-6)


@pytest.mark.usefixtures("each_lp_method")
@needs_shared
@pytest.mark.parametrize("start", ["2019-02-15", "2019-06-14", "2019-09-20"])
def test_the_nantes_weeks_come_within_a_ten_thousandth_of_the_proven_least_cost(start):
    week = {"time__start": start, "time__steps": 168, "study": {"objectives": ["cost"], "gap": 1e-5}}
    proven, found = (
        best(SHARED / "cases" / "nantes.yaml", **week, study__engine=engine)
        for engine in ("stepwise", "local-search")
    )
    assert (proven["status"], found["status"]) == ("optimal", "heuristic")
    assert found["bound"] <= proven["bound"] <= found["cost"] <= proven["bound"] * (1 + 1e-4)
