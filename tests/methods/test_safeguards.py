"""No engine is trusted, and a search that is cut short keeps what it found."""

import math
import os
import signal

import pytest

import energyopt
from energyopt.engines.barrier.engine import BarrierEngine
from energyopt.engines.benders.engine import BendersEngine
from energyopt.engines.clock import Clock
from energyopt.engines.highs.engine import HighsEngine
from energyopt.engines.query import Outcome, Query, Status
from energyopt.methods.progress import Progress, Watch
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
