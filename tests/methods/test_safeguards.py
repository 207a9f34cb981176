"""No engine is trusted, and a search that is cut short keeps what it found."""

import json
import math
import os
import signal
from dataclasses import replace

import pytest

import energyopt
from energyopt.engines.barrier.engine import BarrierEngine
from energyopt.engines.benders.engine import BendersEngine
from energyopt.engines.clock import Clock
from energyopt.engines.common import whole_model
from energyopt.engines.common.pace import Pace
from energyopt.engines.highs.engine import HighsEngine
from energyopt.engines.query import Context, Outcome, Query, Status
from energyopt.engines.stepwise.engine import StepwiseEngine
from energyopt.methods.progress import Progress, Watch
from energyopt.model.assembly import compile_case
from tests.support import best, solve

SITE = {
    "time": {"steps": 2},
    "demands": {"load": {"carrier": "heat", "profile": [10, 30]}},
    "imports": {"gas": {"carrier": "gas", "price": 0.05}},
    "converters": {"boiler": {"input": "gas", "output": "heat", "efficiency": 1, "capex": 20}},
    "storages": {"tank": {"carrier": "heat", "capex": 10}},
}
LEAST_COST = 8760 * 20 * 0.05 + 20 + 5
"""A boiler of 20 kW at 1 a year, and a tank of 10 kWh at 0.5."""


class Notes(Progress):
    def __init__(self):
        self.notes = []

    def note(self, text):
        self.notes.append(text)


@pytest.mark.parametrize("fault", [ArithmeticError("could not dispatch"), IndexError("a bug"), None])
def test_auto_goes_on_with_the_next_engine_and_says_so(fault, monkeypatch):
    def failing(*_):
        if fault is None:
            return Outcome(Status.STALLED)
        raise fault

    monkeypatch.setattr(HighsEngine, "solve", failing)
    results = energyopt.solve(energyopt.load_case(SITE), progress=(heard := Notes()))
    assert results.complete and results.pareto["cost"][0] == pytest.approx(LEAST_COST)
    assert any("highs failed" in note and "Going on with barrier" in note for note in heard.notes)
    assert results.dataset.attrs["engine"] == "barrier highs"


def test_a_false_infeasible_is_not_passed_on(monkeypatch):
    monkeypatch.setattr(BendersEngine, "solve", lambda *_: Outcome(Status.INFEASIBLE, bound=math.inf))
    with pytest.raises(energyopt.EnergyoptError, match="but a solution exists") as raised:
        solve(SITE, study__engine="benders")
    assert raised.value.exit_code == 1


@pytest.mark.parametrize("engine", ["benders", "barrier"])
def test_a_vast_fixed_size_is_not_infeasible(engine):
    vast = {"converters__boiler__size": 1e10, "converters__boiler__capex": 0}
    assert best(SITE, study__engine=engine, **vast)["cost"] == pytest.approx(8760 * 20 * 0.05, rel=1e-4)


def test_ctrl_c_keeps_the_best_design_so_far(monkeypatch, tmp_path):
    real = BarrierEngine.solve

    def interrupted(self, query, context):
        found = real(self, query, context)
        os.kill(os.getpid(), signal.SIGINT)
        assert context.clock.cancelled.wait(30)
        return self.conclude(query, found.x, 0.9 * found.value, context.clock)

    monkeypatch.setattr(BarrierEngine, "solve", interrupted)
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        for folder in ("out", "out-interrupted"):  # The second run must leave the first one's bundle.
            with pytest.raises(KeyboardInterrupt):
                energyopt.solve(energyopt.load_case(SITE, {"study.engine": "barrier"}), tmp_path / "out")
            point = energyopt.open_results(tmp_path / folder).pareto.iloc[0]
            assert (point["status"], point["gap"]) == ("time_limit", pytest.approx(0.1))
            assert point["cost"] == pytest.approx(LEAST_COST)
    finally:
        signal.signal(signal.SIGINT, earlier)


@pytest.mark.parametrize(("limit", "warnings"), [(None, 1), (1e6, 0)])
def test_a_search_that_has_all_but_stopped_says_so_once(limit, warnings, monkeypatch):
    seconds, heard = [0], Notes()
    monkeypatch.setattr("energyopt.methods.progress.now", lambda: seconds[0])
    watch = Watch(heard, "best cost", Query({"cost": 1}), Clock.after(limit))
    for seconds[0], bound in [(1, 80), (50, 95), (100, 98), (150, 98.01)]:
        watch(100, bound)
    assert not heard.notes
    for seconds[0] in (210, 500):
        watch(100, 98.02)
    assert ["Ctrl-C" in note and "study.time_limit" in note for note in heard.notes] == [True] * warnings


def stalling(gap, dearer=0.0):
    """`barrier`, as if it could prove only this gap, for a design whose boiler is so many kW too large."""
    real = BarrierEngine.solve

    def solve_and_stall(self, query, context):
        x = real(self, query, context).x.copy()
        x[self.problem.columns.of("boiler.size")] += dearer
        return self.conclude(query, x, (1 - gap) * query.cost(self.problem)(x), context.clock)

    return solve_and_stall


@pytest.mark.parametrize(
    ("given", "gap", "status", "code"),
    [({}, 0.004, "near_optimal", 0), ({}, 0.006, "stalled", 4), ({"gap": 1e-4}, 0.004, "stalled", 4)],
)
def test_half_a_percent_is_enough_only_where_no_gap_is_given(
    given, gap, status, code, eopt, monkeypatch, tmp_path
):
    monkeypatch.setattr(BarrierEngine, "solve", stalling(gap))
    (case := tmp_path / "case.yaml").write_text(json.dumps(SITE | {"study": {"engine": "barrier"} | given}))
    ran = eopt("solve", case, "--out", tmp_path / "out")
    assert (ran.code, energyopt.open_results(tmp_path / "out").pareto["status"][0]) == (code, status)
    assert ("No design is more than 0.4 % better" in ran.err) == (code == 0)
    assert eopt("verify", tmp_path / "out").code == 0


def test_a_search_stops_once_it_is_slow_within_the_acceptable_gap():
    pace = Pace(acceptable_gap=0.005, patience=10)
    gaps = [(0, 0.02), (50, 0.019), (51, 0.004), (60, 0.003), (61, 0.0029)]
    assert [pace.has_slowed(work, 1.0, 1 - gap) for work, gap in gaps] == [False] * 4 + [True]


def test_auto_goes_on_after_a_stall_with_integers_and_keeps_the_better_of_both(monkeypatch):
    def stalled(self, query, context):
        found = real(self, query, context)
        return self.conclude(query, found.x, 0.5 * found.value, context.clock)

    real = HighsEngine.solve
    monkeypatch.setattr(HighsEngine, "solve", stalled)
    monkeypatch.setattr(BarrierEngine, "solve", stalling(0.1, dearer=10))
    point = best(
        SITE, converters__boiler__size={"max": 100}, converters__boiler__capex={"fixed": 20, "per_unit": 20}
    )
    assert (point["cost"], point["bound"]) == pytest.approx(
        (LEAST_COST + 1, 0.9 * (LEAST_COST + 11)), rel=1e-4
    )


def test_a_stalled_solve_is_not_resumed_as_finished(monkeypatch, tmp_path):
    monkeypatch.setattr("energyopt.methods.journal._QUICK", 0)
    case = energyopt.load_case(SITE, {"study.engine": "barrier"})
    with monkeypatch.context() as patch:
        patch.setattr(BarrierEngine, "solve", stalling(0.1))
        assert not energyopt.solve(case, tmp_path / "out").complete
    assert energyopt.solve(case, tmp_path / "out").complete


def test_a_point_within_the_gap_is_optimal_though_its_cost_pieces_aimed_for_less(monkeypatch):
    monkeypatch.setattr(BarrierEngine, "solve", stalling(0.004))
    law = {"reference_cost": 400, "reference_size": 20, "exponent": 0.9}
    point = best(
        SITE,
        converters__boiler__size={"max": 40},
        converters__boiler__capex=law,
        study={"engine": "barrier", "gap": 0.005},
    )
    assert point["status"] == "optimal" and 0.0025 < point["gap"] <= 0.005


def test_auto_takes_a_slow_engine_off_a_wide_gap(monkeypatch):
    def crawling(self, query, context):
        while not context.clock.expired:
            context.report(math.inf, 0.0)
        return self.conclude(query, None, 0.0, context.clock)

    monkeypatch.setattr(StepwiseEngine, "search", crawling)
    case = {key: SITE[key] for key in ("imports", "converters")} | {
        "demands": {"load": {"carrier": "heat", "profile": 30}}
    }
    results = energyopt.solve(energyopt.load_case(case, {"time.steps": 8760, "study.gap": 0.005}))
    assert results.dataset.attrs["engine"] == "barrier stepwise"
    assert results.pareto["cost"][0] == pytest.approx(8760 * 30 * 0.05 + 30, rel=0.005)


@pytest.mark.parametrize("engine", ["stepwise", "benders", "barrier"])
def test_a_size_beyond_a_billion_is_not_ruled_out(engine):
    """A unit of the array gives 1e-8 kW. It takes 2e14 to serve the load, and a billion would gain next to nothing."""
    array = {"output": "heat", "availability": 1e-8, "capex": 1e-6}
    case = {"time": {"steps": 2}, "demands": {"load": {"carrier": "heat", "profile": 2e6}}}
    case |= {"imports": {"main": {"carrier": "heat", "price": 0.05}}, "generators": {"array": array}}
    assert best(case, study__engine=engine)["cost"] == pytest.approx(2e14 * 1e-6 / 20, rel=1e-4)


@pytest.mark.parametrize("has_start", [True, False])
def test_past_the_time_limit_a_solution_is_mended_only_if_there_is_no_other(has_start, monkeypatch):
    """A boiler of 30 kW at 1 a year serves both steps. The solver's answer has 1 kW too little."""
    changes = {"storages": None, "converters.boiler.size.max": 40, "converters.boiler.min_load": 0.2}
    problem, query = compile_case(energyopt.load_case(SITE, changes)).problem, Query({"cost": 1})
    engine, size = HighsEngine(problem), problem.columns.of("boiler.size")
    exact = engine.solve(query, Context())
    broken, dearer = exact.x.copy(), exact.x.copy()
    broken[size], dearer[size] = 29, 31
    monkeypatch.setattr(engine, "run", lambda *_: whole_model.Run(broken))
    monkeypatch.setattr(whole_model, "_GRACE", 0)
    found = engine.solve(query, Context([replace(exact, x=dearer)] * has_start, Clock.after(0)))
    assert found.value == pytest.approx(8760 * 20 * 0.05 + (31 if has_start else 30), abs=1e-3)
