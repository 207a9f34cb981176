"""10,000 Utah scenarios x 11 days x 11 points, against one HiGHS solve for each scenario and point.

Ours is the whole `eopt solve` process, sampling and writing included. The baseline is timed on a sample, and
counts only handing each point's LP to HiGHS and solving it: not sampling, and not building the model.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import xarray as xr

from energyopt import load_case
from energyopt.case.derived.sampling import Sampler
from energyopt.case.derived.typical_days import reduced
from energyopt.engines.common.programs import whole_program
from energyopt.engines.query import Query, Range
from energyopt.model.assembly import compile_case

CASE = Path(__file__).parents[2] / "configs/utah.yaml"
LEAST_RATIO, MOST_GIGABYTES, SAMPLE = 50, 2, 20


def ours(count, jobs):
    with tempfile.TemporaryDirectory() as folder:
        command = [Path(sys.executable).with_name("eopt"), "solve", CASE, "--quiet", "--out", f"{folder}/out"]
        began = time.perf_counter()
        subprocess.run([*command, f"--jobs={jobs}", f"--set=scenarios.count={count}"], check=True)
        return time.perf_counter() - began, xr.load_dataset(f"{folder}/out/scenarios.nc")


def baseline(fronts):
    """CPU seconds a scenario for the solves and for building its model. The costs must be ours."""
    full = load_case(CASE)
    block, solving, building = Sampler(full, reduced(full)).block(0), 0.0, 0.0
    for number in range(SAMPLE):
        began = time.process_time()
        problem = compile_case(block.scenario(number)).problem
        building += time.process_time() - began
        for cost, co2 in zip(*(fronts[name][number].to_numpy() for name in ("cost", "co2")), strict=True):
            program = whole_program(problem, Query({"cost": 1}, {"co2": Range(high=co2 * (1 + 1e-10))}))
            began = time.process_time()
            highs = program.load()
            highs.run()
            solving += time.process_time() - began
            np.testing.assert_allclose(highs.getInfo().objective_function_value, cost, rtol=1e-6)
    return solving / SAMPLE, building / SAMPLE


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    seconds, fronts = ours(arguments.count, arguments.jobs)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu, gigabytes = (
        usage.ru_utime + usage.ru_stime,
        usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20),
    )
    solving, building = (arguments.count * each for each in baseline(fronts))
    print(f"{arguments.count} scenarios: {seconds:.1f} s, {cpu:.1f} s of CPU, {gigabytes:.2f} GB")
    print(
        f"HiGHS for each point: {solving:.0f} s of CPU, {solving / cpu:.1f} times ours (target {LEAST_RATIO})"
    )
    print(f"With a model built for each scenario: {(solving + building) / cpu:.1f} times ours")
    return int(solving < LEAST_RATIO * cpu or gigabytes > MOST_GIGABYTES)


if __name__ == "__main__":
    sys.exit(main())
