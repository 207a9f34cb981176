"""The cuts and the scheduling of `barrier`, on units whose best plan is derived or known from HiGHS."""

from dataclasses import replace

import numpy as np
import pytest

from energyopt import load_case
from energyopt.engines.barrier.engine import BarrierEngine
from energyopt.engines.barrier.heuristics.scheduling import Reference, Scheduler
from energyopt.engines.barrier.lp.solver import Accuracy, solve_lp
from energyopt.engines.barrier.relaxation.cycling import find_cyclings
from energyopt.engines.barrier.relaxation.node_lp import NodeLps, Tightening
from energyopt.engines.barrier.stakes import Stakes
from energyopt.engines.barrier.structure import Structure
from energyopt.engines.clock import Clock
from energyopt.engines.common.branching import Box
from energyopt.engines.common.programs import whole_program
from energyopt.engines.highs.engine import HighsEngine
from energyopt.engines.query import Context, Query, Range, Status
from energyopt.model.assembly import compile_case
from tests.engines.random_cases import Draw
from tests.support import best

COST, CLOSELY = Query({"cost": 1}), Accuracy(1e-7, is_estimate=True)
BOILER = {"input": "wood", "output": "heat", "efficiency": 1, "size": 100, "min_load": 1, "start_cost": 10}
CYCLING = {
    "time": {"steps": 96},
    "demands": {"rooms": {"carrier": "heat", "profile": 25}},
    "imports": {"chips": {"carrier": "wood", "price": 0.04}, "main": {"carrier": "heat", "price": 1}},
    "converters": {"boiler": BOILER},
    "storages": {"tank": {"carrier": "heat", "size": 150}},
}
FUEL, STARTS = 8760 * 25 * 0.04, 8760 / 8 * 10
"""The boiler fills the tank in 2 hours, and the rooms empty it in 6: a start every 8 hours."""


def parts_of(case):
    problem = compile_case(load_case(case)).problem
    return problem, Structure(problem), whole_program(problem, COST)


def schedule_of(case):
    problem, structure, program = parts_of(case)
    relaxed = solve_lp(program, CLOSELY, Clock())
    reference = Reference(program, Stakes(structure, program, relaxed.last, relaxed.proof.duals), 1)
    return (
        Scheduler(structure, problem.commitments[0], structure.stores[0])
        .schedule(reference, relaxed.last)
        .running
    )


def starts_of(running):
    return np.maximum(running - np.roll(running, 1), 0).sum()


def test_the_relaxation_pays_for_the_starts_that_a_tank_forces():
    """Without the rows, the boiler is a quarter on in every step and never starts. The first step has no row."""
    problem, structure, program = parts_of(CYCLING)
    lps, box = NodeLps(structure, program), Box(program.lower[problem.design], program.upper[problem.design])
    plain, root = lps.solve(box, None, CLOSELY, Clock())
    tight, _ = lps.solve(box, Tightening(root, [], find_cyclings(structure)), CLOSELY, Clock())
    assert plain == pytest.approx(FUEL, rel=1e-5)
    assert FUEL + 0.9 * STARTS <= tight <= FUEL + STARTS


def test_scheduling_cycles_the_tank_in_full():
    """The level at the seam is the relaxation's, which can cost one start more than the 12 that are needed."""
    running = schedule_of(CYCLING)
    assert running.sum() == 24 and 12 <= starts_of(running) <= 13


def test_a_schedule_keeps_run_times_and_a_cap_on_starts():
    unit = BOILER | {
        "min_load": 0.25,
        "start_cost": 0,
        "running_cost": np.linspace(0, 4, 96).tolist(),
        "min_up": 3,
        "min_down": 4,
        "max_starts": 550,
    }
    running = schedule_of(CYCLING | {"converters": {"boiler": unit}})
    changes = np.flatnonzero(running != np.roll(running, 1))
    lengths, is_on = np.diff(changes, append=changes[0] + 96), running[changes] == 1
    assert 0 < starts_of(running) <= 550 * 96 / 8760
    assert lengths[is_on].min() >= 3 and lengths[~is_on].min() >= 4


@pytest.mark.parametrize("seed", range(10))
def test_no_cut_removes_the_best_solution_in_a_box(seed):
    """Three rounds of every kind of cut, in a narrow box around the optimum of HiGHS."""
    case = Draw(seed, steps=10).site_with_commitment()
    case["converters"]["chp"]["start_cost"] = 2
    problem, structure, program = parts_of(case)
    exact = HighsEngine(problem).solve(replace(COST, gap=1e-6), Context())
    if exact.x is None:
        assert exact.status is Status.INFEASIBLE
        return
    sizes = [column for column in problem.design if not problem.integer[column]]
    near = replace(
        COST, limits={each: Range(0.9 * exact.x[each] - 1e-3, 1.1 * exact.x[each] + 1e-3) for each in sizes}
    )
    lps, box, tightening = (
        NodeLps(structure, program),
        Box(*np.array(near.column_ranges(problem))[:, problem.design]),
        None,
    )
    for _ in range(4):
        bound, relaxed = lps.solve(box, tightening, CLOSELY, Clock())
        assert bound <= exact.value + 1e-6 * abs(exact.value)
        tightening = Tightening(relaxed, list(structure.ruled_out), find_cyclings(structure))


def test_a_standing_charge_is_paid_where_the_connection_is_worth_it():
    """The generator's power costs 0.12 / 0.33 a kWh, which is above the grid's."""
    genset = {
        "input": "gas",
        "output": "el",
        "efficiency": 0.33,
        "size": 120,
        "min_load": 0.2,
        "start_cost": 2,
    }
    case = {
        "time": {"steps": 1200},
        "demands": {"power": {"carrier": "el", "profile": 50}},
        "imports": {
            "grid": {"carrier": "el", "price": 0.2, "standing_charge": 200},
            "fuel": {"carrier": "gas", "price": 0.12},
        },
        "converters": {"genset": genset},
    }
    point = best(case)
    assert (point["status"], point["cost"]) == ("optimal", pytest.approx(8760 * 50 * 0.2 + 200, rel=1e-4))


def test_a_limit_fifty_times_too_large_costs_few_further_nodes():
    def search(most):
        case = {
            "time": {"steps": 480},
            "demands": {"power": {"carrier": "el", "profile": {"by_hour": {0: 30, 8: 100, 20: 60}}}},
            "imports": {"grid": {"carrier": "el", "price": 0.3}, "fuel": {"carrier": "gas", "price": 0.1}},
            "converters": {
                "engine": {
                    "input": "gas",
                    "output": "el",
                    "efficiency": 1,
                    "size": {"max": most},
                    "capex": 4000,
                    "min_load": 0.55,
                }
            },
        }
        reports = []
        found = BarrierEngine(parts_of(case)[0]).search(
            replace(COST, gap=0.005), Context(report=lambda *each: reports.append(each))
        )
        assert found.status is Status.OPTIMAL
        return found.value, len(reports)

    (tight, few), (generous, many) = search(150), search(7500)
    # At 100 kW it serves all but the 8 hours of 30 kW. A smaller one that serves those too loses more by day.
    assert (tight, generous) == pytest.approx(
        [365 * (8 * 30 * 0.3 + (12 * 100 + 4 * 60) * 0.1) + 100 * 200] * 2, rel=0.005
    )
    assert many <= 1.5 * few
