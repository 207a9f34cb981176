"""Least loads, starts, run times and ramps."""

from itertools import groupby, product

import numpy as np
import pytest
from pytest import approx

import energyopt
from energyopt.model.assembly import compile_case
from tests.model.tiny import DUMP, ENGINE, cost, flow, tiny, with_engine
from tests.support import best, solve

SPILL = {"exports": {"dump": DUMP}}
OPTIONAL = {"min": 20, "max": 200, "optional": True}


@pytest.mark.parametrize("size", [{"max": 200}, OPTIONAL])
@pytest.mark.parametrize("starts", [{}, {"start_cost": 1e-9}])
def test_a_least_load_is_a_share_of_the_chosen_size(size, starts):
    """At 40 kW it serves 20, 20 and 40 of 60: 80 + 200. At 60 kW the small loads are too small: 60 + 400."""
    row = best(with_engine([20, 20, 60], size=size, min_load=0.5, **starts))
    assert (row["size.engine"], row["cost"]) == approx((40, 280))


def test_the_commitment_optimum_of_pypsa():
    """From PyPSA's tests: coal starts and serves 15,000 kWh at 20. 800 kW are below its least load."""
    unit = {**ENGINE, "size": 10_000}
    converters = {
        "coal": {**unit, "min_load": 0.1, "variable_om": 19, "start_cost": 3000, "initial": "off"},
        "peaker": {**unit, "variable_om": 69, "start_cost": 1000, "initial": "on"},
    }
    assert cost(tiny([4000, 6000, 5000, 800], imports={"grid": None}, converters=converters)) == approx(
        359_000
    )


def test_starts_repeat_with_the_horizon_whatever_the_step():
    """Each of 5 repeats has one start and 50 kW for 2 hours."""
    assert cost(
        with_engine([50, 0], {"time": {"step": 2, "repeat": 5}}, min_load=0.5, start_cost=7)
    ) == approx(535)


def cheapest_schedule(load, hours, keys):
    """Try every schedule, and measure its runs and pauses. On, the engine gives at least 50 kW."""
    totals = []
    for on in product([0, 1], repeat=len(load)):
        steps = list(zip(on, hours, strict=True))
        before = {"cyclic": on[-1], "on": 1, "off": 0}[keys["initial"]]
        timeline = steps * 3 if keys["initial"] == "cyclic" else [(before, 99), *steps]
        stretches = [
            (state, sum(h for _, h in run)) for state, run in groupby(timeline, lambda step: step[0])
        ]
        if all(length >= keys["min_up" if state else "min_down"] for state, length in stretches[1:-1]):
            starts = np.maximum(np.diff([before, *on]), 0).sum()
            totals.append(np.where(on, np.maximum(load, 50), 10 * load) @ hours + keys["start_cost"] * starts)
    return min(totals)


@pytest.mark.parametrize("seed", range(12))
def test_run_times_in_unequal_steps_match_enumeration(seed):
    random = np.random.default_rng(seed)
    load, hours = random.choice([0, 0, 2, 20, 80], 7), random.choice([0.5, 1, 3], 7)
    keys = {
        "min_up": float(random.choice([0, 2, 3.5, 5])),
        "min_down": float(random.choice([0, 1.5, 4, 20])),
        "start_cost": float(random.choice([1, 30])),
        "initial": ["cyclic", "on", "off"][seed % 3],
    }
    case = with_engine(load, {**SPILL, "time": {"durations": hours}}, min_load=0.5, **keys)
    assert cost(case) == approx(cheapest_schedule(load, hours, keys))


def test_modules_equal_as_many_single_units():
    keys = {"min_load": 0.6, "start_cost": 12, "min_up": 3, "min_down": 2, "initial": "off", "capex": 2}
    load = [30, 100, 0, 0, 140, 45, 0, 90]
    singles = {name: {**ENGINE, **keys, "size": {"min": 50, "max": 50, "optional": True}} for name in "abcd"}
    together = best(with_engine(load, SPILL, size={"module": 50, "max": 200}, **keys))
    assert together["cost"] == approx(cost(tiny(load, converters=singles, **SPILL)))
    assert together["size.engine"] == approx(150)


def test_a_run_time_longer_than_the_cycle_counts_each_round():
    """Two units could take turns to pause in every other hour, in runs of 3 hours. 4 hours forbid that."""
    keys = {"size": {"min": 100, "max": 100, "module": 50}, "min_load": 1}
    assert cost(with_engine([50, 100], SPILL, min_up=3, **keys)) == approx(150)
    assert cost(with_engine([50, 100], SPILL, min_up=4, **keys)) == approx(200)


@pytest.mark.parametrize(
    ("keys", "durations", "output"),
    [
        ({"ramp_up": 0.2, "initial": "off"}, [1, 1, 1], [20, 40, 10]),
        ({"ramp_up": 0.2, "initial": "off"}, [0.5, 2, 1], [10, 35, 10]),  # 1.25 h between the middles.
        ({"ramp_up": 0.2, "initial": "on"}, [1, 1, 1], [90, 90, 10]),
        ({"ramp_up": 0.2}, [1, 1, 1], [30, 50, 10]),
        ({"ramp_down": 0.3}, [1, 1, 1], [70, 40, 10]),
        ({"ramp_up": 0.2, "min_load": 0.4, "initial": "off"}, [1, 1, 1], [60, 80, 0]),
        (
            {"ramp_down": 0.1, "min_load": 0.4, "size": {"min": 100, "max": 150}, "capex": 99},
            [1, 1, 1],
            [60, 50, 0],
        ),
    ],
)
def test_ramps(keys, durations, output):
    """It gives as much of 90, 90 and 10 kW as it can. A start or a stop may jump by the least load."""
    results = solve(with_engine([90, 90, 10], {"time": {"durations": durations}}, **keys))
    assert flow(results, "engine.output") == approx(output)


@pytest.mark.parametrize(("capex", "size", "total"), [(1, 50, 50 + 100 + 500), (20, 0, 1100)])
def test_a_contract_binds_only_a_unit_that_is_built(capex, size, total):
    """It must give its whole size in the first two steps, and stop in the last: 50 kW save 500 + 100."""
    contract = {"must_run": [1, 1, 0], "availability": [1, 1, 0], "min_load": 1}
    case = with_engine([50, 10, 50], SPILL, size=OPTIONAL, capex=capex, **contract)
    row = best(case)
    assert (row["size.engine"], row["cost"]) == approx((size, total))
    compiled = compile_case(energyopt.load_case(case))
    assert np.flatnonzero(compiled.problem.integer).tolist() == [compiled.readout.built_columns["engine"]]


def test_a_must_stop_period_costs_a_start():
    """Without a least load it could idle through the pause, and never start."""
    assert cost(with_engine([50, 0], start_cost=7, availability=[1, 0])) == approx(57)


def test_idling_to_save_a_start_is_warned_of():
    assert "engine stays on without output" in solve(with_engine([50, 0], start_cost=7)).warnings[-1]
