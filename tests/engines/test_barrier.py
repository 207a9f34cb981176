"""The barrier engine against HiGHS on the whole model, on seeded random short cases."""

import math
from dataclasses import replace

import numpy as np
import pytest

from energyopt import load_case
from energyopt.engines.barrier.engine import BarrierEngine
from energyopt.engines.barrier.lp.solver import Accuracy, solve_lp
from energyopt.engines.barrier.structure import Structure
from energyopt.engines.clock import Clock
from energyopt.engines.common.blocks import find_blocks
from energyopt.engines.common.programs import whole_program
from energyopt.engines.highs.engine import HighsEngine
from energyopt.engines.query import FEASIBLE, Context, Query, Status
from energyopt.model.assembly import compile_case
from tests.engines.random_cases import Draw, assert_agrees_with_highs


def problem_of(case):
    return compile_case(load_case(case)).problem


def simplex(program):
    highs = replace(program, integer=None).load()
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus())
    return {"Optimal": highs.getObjectiveValue(), "Infeasible": math.inf}[status]


@pytest.mark.parametrize("seed", range(12))
def test_the_lp_solver_finds_the_simplex_optimum(seed):
    """With 70 steps or more, the sizes form the factor's border."""
    problem = problem_of(Draw(seed, steps=[5, 70, 450][seed % 3]).site_with_commitment())
    program = whole_program(problem, Query({"cost": 1}))
    exact, found = simplex(program), solve_lp(program, Accuracy(1e-7, is_final=True), Clock())
    assert found.bound == pytest.approx(exact, rel=2e-7) and found.bound <= exact + 1e-8 * abs(exact)
    if exact < math.inf:
        assert program.cost @ found.x + program.offset == pytest.approx(exact, rel=1e-6)
        assert replace(problem, integer=problem.integer & False).violation(found.x) <= FEASIBLE


@pytest.mark.parametrize("seed", range(12))
def test_stores_and_design_choices_agree_with_highs(seed):
    draw = Draw(seed)
    assert_agrees_with_highs(BarrierEngine, draw.site_with_storage(), draw)


@pytest.mark.parametrize("seed", range(6))
def test_switching_units_agree_with_highs(seed):
    draw = Draw(seed)
    assert_agrees_with_highs(BarrierEngine, draw.site_with_commitment(), draw, may_hand_over=True)


@pytest.mark.parametrize("seed", range(8))
def test_the_search_alone_never_proves_too_much(seed):
    problem = problem_of(Draw(seed, steps=12).site_with_commitment())
    exact = HighsEngine(problem).solve(Query({"cost": 1}, gap=1e-7), Context())
    found = BarrierEngine(problem).search(Query({"cost": 1}, gap=3e-3), Context())
    assert found.bound <= exact.value + 1e-6 * abs(exact.value)
    if found.x is not None:
        assert problem.violation(found.x) <= FEASIBLE and found.value >= exact.bound - 1e-6 * abs(exact.bound)


def test_with_fixed_sizes_and_independent_steps_the_cuts_are_exact():
    """The engine makes 50 kW or more, so it serves only the 80 kW: 4380 h x (20 x 0.3 + 80 x 0.1).

    The plain relaxation runs it at a fraction of `on`, and pays 0.1 for all.
    """
    engine = {"input": "gas", "output": "power", "efficiency": 1, "size": 100, "min_load": 0.5}
    problem = problem_of(
        {
            "demands": {"load": {"carrier": "power", "profile": [20, 80]}},
            "imports": {"grid": {"carrier": "power", "price": 0.3}, "fuel": {"carrier": "gas", "price": 0.1}},
            "converters": {"engine": engine},
        }
    )
    program = whole_program(problem, Query({"cost": 1}))
    found = BarrierEngine(problem).search(Query({"cost": 1}), Context())
    assert (simplex(program), found.bound) == pytest.approx((4380 * 10, 4380 * 14), rel=1e-4)


def test_the_number_of_cores_changes_nothing():
    problem = problem_of(Draw(3, steps=200).site_with_commitment())
    one, two = (
        BarrierEngine(problem).search(Query({"cost": 1}, gap=0.01), Context(cores=lambda cores=cores: cores))
        for cores in (1, 2)
    )
    assert one.status is Status.OPTIMAL and np.array_equal(one.x, two.x)


@pytest.mark.parametrize("seed", range(4))
def test_monthly_tiers_are_bounded_block_by_block(seed):
    """Four months of two steps each, with a tier near what a month buys."""
    draw = Draw(seed, steps=8)
    case = draw.site_with_storage()
    case["time"] = {"durations": [372, 372, 336, 336, 372, 372, 360, 360]}
    blocks = [{"up_to": draw.number(5e3, 3e4), "price": 0.1}, {"price": 0}]
    case["imports"]["grid"] |= {"max": 300, "tiers": {"per": "month", "blocks": blocks}}
    assert len(find_blocks(problem_of(case))) == 4
    assert_agrees_with_highs(BarrierEngine, case, draw, may_hand_over=False)


def test_monthly_tiers_stay_in_blocks_beside_a_meter_that_needs_binaries():
    """A minimum charge can make buying free, so each step must choose between buying and selling."""
    draw = Draw(1, steps=8)
    case = draw.site_with_storage() | {"time": {"durations": [372, 372, 336, 336, 372, 372, 360, 360]}}
    tiers = {"per": "month", "blocks": [{"up_to": 1.5e4, "price": 0.1}, {"price": 0}]}
    case["imports"]["grid"] |= {"max": 300, "tiers": tiers, "minimum_charge": {"amount": 500, "per": "month"}}
    case["exports"] = {"sale": {"carrier": "electricity", "price": 0.04, "meter": "grid", "max": 300}}
    structure = Structure(problem_of(case))
    assert len(structure.choices.columns) and len(structure.blocks) == 4
    assert_agrees_with_highs(BarrierEngine, case, draw, may_hand_over=True)
