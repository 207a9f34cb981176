"""The LP solver of `barrier`: what it proves, on LPs whose optimum is derived."""

import math

import numpy as np
import pytest
from scipy.sparse import csr_array

from energyopt import NoSolutionError, load_case
from energyopt.engines.barrier.lp import solver
from energyopt.engines.barrier.lp.certificate import Certifier
from energyopt.engines.barrier.lp.presolve import presolve
from energyopt.engines.barrier.lp.solver import Accuracy, solve_lp
from energyopt.engines.clock import Clock
from energyopt.engines.common.programs import Program, whole_program
from energyopt.engines.query import Query
from energyopt.model.assembly import compile_case
from tests.support import SHARED, best, needs_shared

INF = math.inf
DAY = {
    "time": {"steps": 240},
    "demands": {"power": {"carrier": "el", "profile": 100}},
    "imports": {"grid": {"carrier": "el", "price": {"by_hour": {0: 0.1, 12: 0.3}}}},
    "storages": {"battery": {"carrier": "el", "capex": 200}},
    "study": {"engine": "barrier"},
}
DAY_COST = 8760 * 100 * 0.1 + 1200 * 200 / 20
"""A kWh of battery costs 10 a year and saves 365 x 0.2, so it carries all 12 dear hours: 1,200 kWh."""


def program(cost, rows, sides, bounds):
    return Program(
        np.array(cost, float),
        csr_array(np.array(rows, float)),
        *np.array(sides, float).T,
        *np.array(bounds, float).T,
    )


def test_two_forcing_rows_that_contradict_each_other_are_infeasible():
    """x + y <= 0 holds x at 0, and x + z >= 2 holds it at 1."""
    assert presolve(program([1, 1, 1], [[1, 1, 0], [1, 0, 1]], [(-INF, 0), (2, INF)], [(0, 1)] * 3)) is None


@pytest.mark.parametrize("ratio", [1e3, 1e6, 1e8])
def test_a_solution_far_beyond_every_right_side_is_found(ratio):
    """Least y with x + z >= 1, z <= x and y >= ratio x: x is 1/2."""
    lp = program(
        [0, 1, 0], [[1, 0, 1], [-1, 0, 1], [-ratio, 1, 0]], [(1, INF), (-INF, 0), (0, INF)], [(0, INF)] * 3
    )
    assert solve_lp(lp, Accuracy(1e-7), Clock()).bound == pytest.approx(ratio / 2, rel=1e-6)


def test_duals_prove_nothing_while_a_column_without_a_limit_would_gain():
    """Least x + y with x + y >= 1. A dual above 1 would prove more than the optimum, however slightly."""
    certifier = Certifier(program([1, 1], [[1, 1]], [(1, INF)], [(0, INF)] * 2))
    assert [certifier.prove(np.array([dual])).bound for dual in (0.5, 1, 1 + 1e-7)] == [0.5, 1, -INF]


def test_a_column_without_any_bound_may_lie_far_below_zero():
    lp = program([1, 0], [[1, 1e7], [1, -1]], [(0, INF), (-INF, 5)], [(-INF, INF), (0, 1)])
    assert solve_lp(lp, Accuracy(1e-7), Clock()).bound == pytest.approx(-1e7, rel=1e-6)


@pytest.mark.parametrize("penalty", [1e3, 1e6, 1e9])
def test_a_penalty_that_is_never_paid_changes_nothing(penalty):
    point = best(DAY, demands__power__shed={"price": penalty})
    assert (point["status"], point["cost"]) == ("optimal", pytest.approx(DAY_COST, rel=1e-4))


def test_piqp_takes_over_where_the_method_stalls(monkeypatch):
    monkeypatch.setattr(solver, "_has_stalled", lambda history: len(history) > 2)
    lp = whole_program(compile_case(load_case(DAY)).problem, Query({"cost": 1}))
    answer = solve_lp(lp, Accuracy(1e-6), Clock())
    assert (answer.bound, lp.cost @ answer.x + lp.offset) == pytest.approx((DAY_COST, DAY_COST), rel=1e-6)


@pytest.mark.parametrize("unit", [{}, {"min_load": 0.5, "start_cost": 1}])
def test_a_single_step_that_pays_without_limit_is_unbounded(unit):
    engine = {"input": "gas", "output": "el", "efficiency": 0.4, "size": {"max": 200}, "capex": 500} | unit
    sale = {"carrier": "el", "price": [0.0] * 239 + [0.301]}
    with pytest.raises(NoSolutionError, match="Unbounded"):
        best(
            DAY | {"converters": {"engine": engine}, "exports": {"sale": sale}},
            imports__gas={"carrier": "gas"},
        )


@needs_shared
@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("false_optimum", 46_666.73),
        ("false_infeasible", 5_385_695.73),
        ("gives_up_early", -2_256_509.20),
        ("never_connected", 140_360),
        ("shed_penalty", 116_466.67),
        ("tiny_scale", 0.0880884),
        ("year_with_penalty", 1_389_040.6),
    ],
)
def test_hard_cases_give_their_known_values(name, cost):
    case = load_case(SHARED / f"inputs/engines/{name}.yaml", {"study.time_limit": None})
    point = best(SHARED / f"inputs/engines/{name}.yaml", study__time_limit=None)
    assert (point["status"], point["cost"]) == ("optimal", pytest.approx(cost, rel=case.spec.study.gap))
    assert point["bound"] <= cost + 1e-6 * abs(cost)
