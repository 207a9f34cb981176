"""Timing the real command, and judging the figures.

Targets are ratios measured in one run. Most are in the unit U of `unit_seconds`, which drifts with the host as they do.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import xarray as xr

from tests.support import EOPT, SHARED


class Run(NamedTuple):
    seconds: float
    gigabytes: float
    front: pd.DataFrame | None
    attributes: dict


def solve(case, *settings):
    """One whole `eopt solve` process: its wall time, its peak memory and its front, if it found one."""
    with tempfile.TemporaryDirectory() as folder:
        command = [
            EOPT,
            "solve",
            case,
            "--out",
            f"{folder}/out",
            "--quiet",
            *(f"--set={each}" for each in settings),
        ]
        began = time.perf_counter()
        usage = os.wait4(subprocess.Popen(command).pid, 0)[2]
        seconds, table = time.perf_counter() - began, Path(folder, "out/pareto.csv")
        bytes_used = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        if not table.exists():
            return Run(seconds, bytes_used / 1e9, None, {})
        with xr.open_dataset(table.with_name("result.nc")) as result:
            return Run(seconds, bytes_used / 1e9, pd.read_csv(table), dict(result.attrs))


@cache
def unit_seconds():
    """U: one `engine: highs` solve of the estate's year for least cost. `EOPT_BENCH_U` passes on one just measured."""
    if "EOPT_BENCH_U" in os.environ:
        return float(os.environ["EOPT_BENCH_U"])
    seconds = solve(SHARED / "cases/estate.yaml", "study={objectives: [cost], engine: highs}").seconds
    print(f"U = {seconds:.1f} s", flush=True)
    return seconds


class Targets:
    """Prints each figure with its target, and remembers whether one was missed."""

    missed = False

    def check(self, what, value, most):
        self.missed |= not value <= most
        print(f"{what}: {value:.3g} (at most {most:.3g}){'' if value <= most else '  MISSED'}", flush=True)

    def front(self, run, points, gigabytes, gap=1e-4):
        self.check("  points missing", points - len(run.front), 0)
        self.check("  largest gap", run.front["gap"].max(skipna=False), gap)
        self.check("  peak memory in GB", run.gigabytes, gigabytes)


def run_parts(parts, data, warm_up=()):
    """Run the parts that the command line names, or all, and exit with 1 if one misses a target.

    `warm_up` is a case and its settings for a first solve, which compiles the engines.
    """
    if not data.exists():
        print("Skipped: the benchmark data is not here.")
        sys.exit()
    if warm_up:
        solve(*warm_up)
    checked = Targets()
    for part in sys.argv[1:] or parts:
        parts[part](checked)
    sys.exit(checked.missed)
