"""Sweeps with real worker processes, which are killed midway."""

import os
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from energyopt import load_case
from energyopt.batch.worker import Task, Worker
from energyopt.results.storing.csv_files import read_csv
from tests.batch.support import assert_whole, wait_for
from tests.support import EOPT

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it sends signals")
PRICES = [number / 100 for number in range(1, 9)]


@pytest.fixture
def started(sweep_file, tmp_path):
    """A sweep on one worker, with that worker, once its first run is done."""
    file = sweep_file(f"grid: {{imports.gas.price: {PRICES}}}")
    command = [EOPT, "sweep", file, "--out", tmp_path / "out", "--jobs", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True) as sweep:
        assert ": done" in sweep.stderr.readline()
        (worker,) = psutil.Process(sweep.pid).children()
        yield sweep, worker
        sweep.kill()


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM] if os.name == "posix" else [])
def test_a_killed_sweep_goes_on_where_it_stopped(started, how, eopt, solved, tmp_path):
    sweep, worker = started
    sweep.send_signal(how)
    assert sweep.wait() in (-signal.SIGKILL, 128 + signal.SIGTERM)
    wait_for(lambda: is_gone(worker), seconds=20)
    statuses = read_csv(tmp_path / "out/runs.csv")["status"].tolist()
    assert statuses[-1] == "pending" and (how == signal.SIGKILL or statuses[0] == "done")

    assert eopt("sweep", tmp_path / "sweep.yaml", "--out", tmp_path / "out").code == 0
    assert solved and read_csv(tmp_path / "out/runs.csv")["run"][0] not in solved
    assert_whole(tmp_path / "out", PRICES)


def test_a_killed_worker_costs_one_run(started, eopt, solved, tmp_path):
    sweep, worker = started
    worker.kill()
    assert sweep.wait() == 4
    runs = read_csv(tmp_path / "out/runs.csv")
    lost = runs[runs["status"] != "done"]
    assert lost["status"].tolist() == ["crashed"] and "signal 9" in lost["reason"].item()

    assert eopt("sweep", tmp_path / "sweep.yaml", "--out", tmp_path / "out").code == 0
    assert solved == lost["run"].tolist()
    assert_whole(tmp_path / "out", PRICES)


def test_a_run_far_beyond_its_time_limit_is_stopped(sweep_file, tmp_path, monkeypatch):
    """No worker can load its libraries in 20 ms."""
    monkeypatch.setattr("energyopt.batch.worker.GRACE", 0)
    case = load_case(tmp_path / "site.yaml", {"study.time_limit": 0.01})
    record = Worker().solve(Task(case, tmp_path / "bundle", tmp_path / "log"))
    assert record.status == "time_limit" and "was stopped" in record.reason


@pytest.mark.skipif(not Path("/proc/self/fd").is_dir(), reason="it looks at a process's open files")
def test_an_idle_worker_holds_neither_a_log_nor_a_pipe_as_its_standard_input(tmp_path):
    """On Windows the first could not be deleted, and reading the second would block imports."""
    site = {
        "demands": {"load": {"carrier": "heat", "profile": 1}},
        "imports": {"network": {"carrier": "heat"}},
    }
    worker = Worker()
    try:
        record = worker.solve(Task(load_case(site, {"time.steps": 2}), tmp_path / "out", tmp_path / "log"))
        held = {file.name: file.readlink() for file in Path(f"/proc/{worker.start().pid}/fd").iterdir()}
    finally:
        worker.dismiss()
    assert record.status == "done"
    assert "Engine" in (tmp_path / "log").read_text()
    assert tmp_path / "log" not in held.values()
    assert held["0"] == Path(os.devnull)
