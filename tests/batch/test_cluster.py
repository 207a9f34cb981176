"""A sweep on a real dask scheduler with two workers, all on the loopback interface."""

import json
import socket
import subprocess
import sys

import psutil
import pytest

from energyopt.results.storing.csv_files import read_csv
from tests.batch.support import assert_whole, wait_for

distributed = pytest.importorskip("distributed")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path_factory):
    """The scheduler's address, and the workers' processes."""
    home, processes = tmp_path_factory.mktemp("cluster"), []
    contact = home / "scheduler.json"

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        processes.append(subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL))

    try:
        start("scheduler", "--port", "0", "--scheduler-file", contact)
        wait_for(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", home)
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=180)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_same_results_though_a_worker_dies(cluster, sweep_file, tmp_path, eopt):
    from energyopt.batch.sweep import run_sweep

    address, workers = cluster
    prices, solvers = [number / 100 for number in range(1, 9)], []

    def disturb(run, record, left):
        if left == len(prices) - 1:
            solvers.extend(each for worker in workers for each in psutil.Process(worker.pid).children())
            workers[0].kill()
            (tmp_path / "load.csv").unlink()  # The cluster must not need the case's files.

    run_sweep(sweep_file(f"grid: {{imports.gas.price: {prices}}}"), tmp_path / "out", None, address, disturb)
    assert len(solvers) == 2
    assert_whole(tmp_path / "out", prices)
    last = read_csv(tmp_path / "out/runs.csv")["run"].iloc[-1]
    assert eopt("verify", tmp_path / "out/runs" / last).code == 0
    assert "optimal" in (tmp_path / "out/logs" / f"{last}.log").read_text()


def test_a_scheduler_that_does_not_answer_is_bad_input(eopt, sweep_file, tmp_path, monkeypatch):
    monkeypatch.setattr("energyopt.batch.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        ran = eopt("sweep", sweep_file(""), "--out", tmp_path / "out", "--scheduler", address)
    assert ran.code == 2 and f"no dask scheduler answers at {address}" in ran.err
