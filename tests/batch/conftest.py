from concurrent.futures import Future
from contextlib import redirect_stdout

import pytest

from energyopt.batch.executors import LocalProcesses
from energyopt.batch.solving import solve_run
from tests.batch.support import CASE


@pytest.fixture
def sweep_file(tmp_path):
    """Write a sweep over the small case, and give its path."""
    (tmp_path / "site.yaml").write_text(CASE)
    (tmp_path / "load.csv").write_text("time,heat\n2019-01-01 00:00,5\n2019-01-01 01:00,15\n")

    def write(text, case="site.yaml"):
        (tmp_path / "sweep.yaml").write_text(f"case: {case}\n{text}", encoding="utf-8")
        return tmp_path / "sweep.yaml"

    return write


@pytest.fixture
def solved(monkeypatch):
    """Solve in this process, which has the libraries loaded, and list the names of the runs solved."""
    names = []

    def submit(executor, task):
        names.append(task.bundle.name)
        future = Future()
        with task.log.open("a") as log, redirect_stdout(log):
            future.set_result(solve_run(task.case, task.bundle, task.cores))
        return future

    monkeypatch.setattr(LocalProcesses, "submit", submit)
    monkeypatch.setattr("energyopt.batch.sweep.available_cores", lambda: 1)
    return names
