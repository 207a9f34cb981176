"""How a sweep of small runs scales with cores, against a shell loop, when repeated, and in memory.

    python tests/benchmarks/bench_sweep.py [RUNS]

Each run is one day of a boiler and a heat pump. The shell loop is timed on a sample of its runs and scaled
up, as each of its commands does the same work. Memory is compared at RUNS (200) and ten times as many.
"On 1 core" holds the sweep's own process to that core too.
"""

import os
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

EOPT = Path(sys.executable).with_name("eopt")
LOOP_SAMPLE = 8
CASE = f"""\
demands:
  house: {{carrier: heat, profile: {[40 + 3 * abs(hour - 12) for hour in range(24)]}}}
imports:
  gas: {{carrier: gas, price: 0.08, co2: 0.2}}
  grid: {{carrier: electricity, price: {{by_hour: {{0: 0.15, 8: 0.25}}}}, co2: 0.1}}
converters:
  boiler: {{input: gas, output: heat, efficiency: 0.9, capex: 100}}
  heat_pump: {{input: electricity, output: heat, efficiency: 3, capex: 900}}
"""


class Cost(NamedTuple):
    seconds: float
    parent_mb: float
    worker_mb: float


def measure(*arguments):
    """The wall time of a command, and the peak resident memory of it and of its largest worker."""
    began, parent, worker = time.perf_counter(), 0, 0
    process = psutil.Popen([EOPT, *map(str, arguments), "--quiet"])
    while True:
        with suppress(psutil.TimeoutExpired):
            assert process.wait(0.25) == 0
            return Cost(time.perf_counter() - began, parent / 1e6, worker / 1e6)
        with suppress(psutil.NoSuchProcess):
            parent = max(parent, process.memory_info().rss)
            worker = max([worker, *(child.memory_info().rss for child in process.children())])


def sweep(folder, runs, out, *options):
    file = folder / f"sweep-{runs}.yaml"
    file.write_text(
        f"case: case.yaml\ngrid: {{imports.gas.price: {[0.03 + n / 1e4 for n in range(runs)]}}}\n"
    )
    return measure("sweep", file, "--out", folder / out, *options)


@contextmanager
def on_cores(count):
    """Hold this process, and all that it starts, to some cores, where the system can."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:count])
    yield
    os.sched_setaffinity(0, allowed)


def main(runs):
    with tempfile.TemporaryDirectory() as name, on_cores(2):
        folder = Path(name)
        (folder / "case.yaml").write_text(CASE)
        solve = ("solve", folder / "case.yaml", "--out", folder / "single", "--set")
        measure(*solve, "name=warm-up")
        loop = sum(measure(*solve, f"imports.gas.price={0.03 + n / 1e4}").seconds for n in range(LOOP_SAMPLE))
        loop *= runs / LOOP_SAMPLE
        with on_cores(1):
            one = sweep(folder, runs, "one", "--jobs", 1)
        two = sweep(folder, runs, "two", "--jobs", 2)
        repeat, validating = sweep(folder, runs, "two"), sweep(folder, runs, "none", "--dry-run")
        many = sweep(folder, 10 * runs, "two", "--jobs", 2)
    print(f"{runs} runs: {one.seconds:.1f} s on 1 core, {two.seconds:.1f} s on 2.")
    print(f"Shell loop: {loop:.0f} s, scaled from {LOOP_SAMPLE} runs.")
    print(f"Repeat: {repeat.seconds:.2f} s. Validating: {validating.seconds:.2f} s.")
    for count, cost in ((runs, two), (10 * runs, many)):
        print(f"{count} runs: {cost.parent_mb:.0f} MB in the sweep, {cost.worker_mb:.0f} MB in a worker.")
    growth = (many.parent_mb + 2 * many.worker_mb) / (two.parent_mb + 2 * two.worker_mb)
    ratios = [
        ("1 core / 2 cores", one.seconds / two.seconds, 1.7, float("inf")),
        ("shell loop / 2 cores", loop / two.seconds, 10, float("inf")),
        ("repeat / validating", repeat.seconds / validating.seconds, 0, 1.5),
        ("memory at ten times the runs", growth, 0, 1.15),
    ]
    for label, ratio, least, most in ratios:
        target = f"at least {least}" if least else f"at most {most}"
        print(f"{label}: {ratio:.2f} ({target}: {'met' if least <= ratio <= most else 'MISSED'})")
    return all(least <= ratio <= most for _, ratio, least, most in ratios)


if __name__ == "__main__":
    sys.exit(0 if main(int(sys.argv[1]) if sys.argv[1:] else 200) else 1)
