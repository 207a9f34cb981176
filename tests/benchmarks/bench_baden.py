"""The nine-point front of the Baden year by `benders`, against HiGHS on the whole model for one point.

    python tests/benchmarks/bench_baden.py [SECONDS]

HiGHS gets 180 seconds, or as many as given. Two single points are also checked against their known ranges.
"""

import sys

from tests.benchmarks.measuring import Targets, solve
from tests.support import SHARED

CASE = SHARED / "cases/baden.yaml"
KNOWN = {1e9: (11_956_542, 11_957_476), 450_000: (12_396_947, 12_398_111)}
"""By the most CO2: a proven bound on the least NPC, and the best known."""

if __name__ == "__main__":
    if not CASE.exists():
        print("Skipped: the benchmark data is not here.")
        sys.exit()
    limit, targets = float(sys.argv[1]) if len(sys.argv) > 1 else 180, Targets()
    ours = solve(CASE)
    print(f"The front: {ours.seconds:.1f} s", flush=True)
    targets.front(ours, 9, gigabytes=2)
    for co2, (least, best_known) in KNOWN.items():
        run = solve(CASE, f"study={{objectives: [npc], bounds: {{co2: {{max: {co2}}}}}}}")
        npc, bound = run.front.loc[0, ["npc", "bound"]]
        print(f"co2 <= {co2:,.0f}: npc {npc:,.0f}, bound {bound:,.0f}, {run.seconds:.1f} s")
        targets.check(
            "outside the known range by",
            max(0, least - npc, npc - best_known * 1.0001, bound - best_known),
            1,
        )
    whole = solve(CASE, f"study={{objectives: [npc], engine: highs, time_limit: {limit}}}")
    reached = "no solution" if whole.front is None else f"a gap of {whole.front['gap'][0]:.2%}"
    print(f"HiGHS on the whole model, one point: {reached} after {whole.seconds:.0f} s")
    targets.check("our front's time / that time", ours.seconds / whole.seconds, 1 / 2)
    sys.exit(targets.missed)
