"""The 120 best designs of the Fazlollahi district, against a plain loop that adds a cut and solves again.

    python tests/benchmarks/bench_cuts.py [DESIGNS]

Both work on the same model, at the same gap and on one core, and both are run in full. The loop keeps one
HiGHS alive, and is timed for its solves alone. `cuts` is timed from the loaded case to verified results.
"""

import sys
import time
from pathlib import Path

import highspy
import numpy as np

import energyopt
from energyopt.engines.common.programs import solution, whole_program
from energyopt.methods.runner import Runner

CASE = Path(__file__).parents[2] / "configs" / "fazlollahi.yaml"
TARGET = 4


def plain_loop(case, designs):
    """The costs and the CPU time of equation 23: sum((2 y - 1) built) <= sum(y) - 1 for each design y."""
    runner = Runner(case)
    built = np.array(list(runner.compiled.readout.built_columns.values()), dtype=np.int32)
    highs = whole_program(runner.compiled.problem, runner.query("cost")).load(mip_rel_gap=case.spec.study.gap)
    costs, began = [], time.process_time()
    for _ in range(designs):
        highs.run()
        costs.append(highs.getObjectiveValue())
        design = solution(highs)[built].round()
        highs.addRow(-highspy.kHighsInf, design.sum() - 1, len(built), built, 2 * design - 1)
    return np.array(costs), time.process_time() - began


def partitioned(case, jobs, clock):
    began = clock()
    results = energyopt.solve(case, jobs=jobs)
    return results.solutions["cost"].to_numpy(), clock() - began


def main(designs):
    case = energyopt.load_case(CASE, {"study.method": "cuts", "study.points": designs})
    expected, plain = plain_loop(case, designs)
    costs, seconds = partitioned(case, 1, time.process_time)
    np.testing.assert_allclose(costs, np.sort(expected), rtol=case.spec.study.gap)
    _, on_two = partitioned(case, 2, time.perf_counter)
    print(f"{designs} designs, with the same costs: plain loop {plain:.1f} s of CPU, cuts {seconds:.1f} s.")
    print(
        f"cuts is {plain / seconds:.1f} times faster (target {TARGET}). On 2 cores it takes {on_two:.1f} s."
    )
    return plain / seconds >= TARGET


if __name__ == "__main__":
    sys.exit(0 if main(int(sys.argv[1]) if len(sys.argv) > 1 else 120) else 1)
