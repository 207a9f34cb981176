"""Ordinary sites, drawn from a seed: how many are proven to 0.5 % within 2 U, and how soon.

    python tests/benchmarks/bench_sites.py [PART ...] [FIRST_SEED]

The generator, `sites/draw_site.py` beside the benchmark data, draws eight kinds of site in turn, each an hourly year
with generous limits. The engines were developed on seeds 0 to 31, so the default is 32 others. A time is that of the
whole `eopt solve` process with no setting but the time limit. The parts are the functions in `PARTS`.
"""

import math
import statistics
import sys
import tempfile
from functools import cache

from tests.benchmarks.measuring import Targets, solve, unit_seconds
from tests.support import SHARED

SITES, GAP, KINDS = 32, 0.005, 8
FOLDER = tempfile.TemporaryDirectory()


@cache
def drawn(seed):
    sys.path.append(str(SHARED / "sites"))
    from draw_site import write_site

    return write_site(FOLDER.name, seed)


@cache
def ours(seed):
    return solve(drawn(seed), f"study.time_limit={2 * unit_seconds()}")


def gap_of(run):
    gap = math.inf if run.front is None else float(run.front.loc[0, "gap"])
    return math.inf if math.isnan(gap) else gap


def proofs(targets, first):
    runs = []
    for seed in range(first, first + SITES):
        runs.append(run := ours(seed))
        print(
            f"{drawn(seed).stem}: gap {gap_of(run):.2%}, {run.seconds:.1f} s, {run.gigabytes:.2f} GB",
            flush=True,
        )
    targets.check("share not proven", statistics.mean(gap_of(run) > GAP for run in runs), 0.1)
    targets.check("largest gap", max(map(gap_of, runs)), 0.02)
    targets.check("median time in U", statistics.median(run.seconds for run in runs) / unit_seconds(), 0.5)
    targets.check("peak memory in GB", max(run.gigabytes for run in runs), 4)


def first_designs(targets, first):
    """Each site that took longer than 0.5 U is solved again with that limit."""
    limit, late = 0.5 * unit_seconds(), 0
    for seed in (each for each in range(first, first + SITES) if ours(each).seconds > limit):
        run = solve(drawn(seed), f"study.time_limit={limit}")
        late += run.front is None
        found = "no design" if run.front is None else f"gap {gap_of(run):.2%}"
        print(f"{drawn(seed).stem} within {limit:.0f} s: {found}, {run.seconds:.1f} s", flush=True)
    targets.check("sites without a verified design within 0.5 U", late, 0)


def highs(targets, first):
    """One site of each kind. HiGHS gets the whole model, and as long as we took."""
    for seed in range(first, first + KINDS):
        own = ours(seed)
        peer = solve(drawn(seed), "study.engine=highs", f"study.time_limit={own.seconds}")
        found = "no design" if peer.front is None else f"gap {gap_of(peer):.2%}"
        print(
            f"{drawn(seed).stem}: ours {gap_of(own):.2%} in {own.seconds:.0f} s; highs: {found} in {peer.seconds:.0f} s"
        )
        targets.check("  our gap less that of highs", max(gap_of(own), GAP) - max(gap_of(peer), GAP), 0)


def max_starts(targets, first):
    """Two units with run times, and a tight cap on the starts of one."""
    run = solve(SHARED / "inputs/engines/year_with_max_starts.yaml", f"study.time_limit={2 * unit_seconds()}")
    targets.check(f"a year with max_starts ({run.seconds:.0f} s): gap", gap_of(run), 0.01)


PARTS = {part.__name__: part for part in (proofs, first_designs, highs, max_starts)}

if __name__ == "__main__":
    if not (SHARED / "sites").exists():
        print("Skipped: the benchmark data is not here.")
        sys.exit()
    solve(
        SHARED / "cases/estate-committed.yaml", "time.steps=24", "study.engine=barrier"
    )  # The first run compiles.
    checked, seeds = Targets(), [int(each) for each in sys.argv[1:] if each.isdigit()]
    for part in [each for each in sys.argv[1:] if not each.isdigit()] or PARTS:
        PARTS[part](checked, seeds[0] if seeds else 3000)
    sys.exit(checked.missed)
