"""Pathways over hourly years, in units of U.

    python tests/benchmarks/bench_pathway.py [PART ...]

Ours is the whole `eopt solve` process. The parts are the functions in `PARTS`.
"""

from functools import cache

from tests.benchmarks.measuring import run_parts, solve, unit_seconds
from tests.support import SHARED

CASE, LEAST_NPC = SHARED / "cases/estate-pathway.yaml", 12_688_806
EIGHT_YEARS = "pathway.years=[2027, 2029, 2032, 2035, 2038, 2041, 2045, 2048]"
COMMITTED = (
    "pathway={years: [2027, 2035, 2043]}",
    "economics.horizon=25",
    "economics.co2_price={by_year: {2027: 0.03, 2045: 0.25}, between: linear}",
    "imports.grid.co2={by_year: {2027: 0.35, 2045: 0.04}, between: linear}",
    "converters.chp.lifetime=15",
    "converters.boiler.existing={size: 2000, until: 2035}",
    "converters.heat_pump.capex={by_year: {2027: 700, 2045: 520}, between: linear}",
)


@cache
def four_stages():
    return solve(CASE)


def speed(targets):
    four, eight = four_stages(), solve(CASE, EIGHT_YEARS)
    print(f"four stages: {four.seconds:.1f} s; eight: {eight.seconds:.1f} s and {eight.gigabytes:.2f} GB")
    targets.front(four, 1, gigabytes=3)
    targets.check("  distance from the known npc", abs(four.front["npc"][0] / LEAST_NPC - 1), 1e-4)
    targets.check("  time in U", four.seconds / unit_seconds(), 0.5)
    targets.check("  gap of eight stages", eight.front["gap"][0], 1e-4)
    targets.check("  time for eight stages / time for four", eight.seconds / four.seconds, 2.5)


def committed(targets):
    study = f"study={{objectives: [npc], gap: 0.005, time_limit: {4 * unit_seconds()}}}"
    run = solve(SHARED / "cases/estate-committed.yaml", *COMMITTED, study)
    targets.check(
        f"the committed estate in three stages ({run.seconds:.0f} s): gap", run.front["gap"][0], 0.01
    )


def pypsa(targets):
    """PyPSA's time covers only building and solving. It gets ten times as long as our whole process."""
    from tests.benchmarks.peers import pypsa_least_npc

    own = four_stages().seconds
    peer = pypsa_least_npc(CASE, 10 * own)
    if peer.gap:
        print(
            f"PyPSA has no optimum after {peer.seconds:.0f} s, {peer.seconds / own:.1f} times our {own:.1f} s"
        )
    else:
        print(
            f"PyPSA: npc {peer.cost:,.0f} in {peer.seconds:.0f} s, {peer.seconds / own:.1f} times our {own:.1f} s"
        )
        targets.check("  its distance from the known npc", abs(peer.cost / LEAST_NPC - 1), 1e-4)


PARTS = {part.__name__: part for part in (speed, committed, pypsa)}

if __name__ == "__main__":
    run_parts(PARTS, CASE, (CASE, "time.steps=24", "study.engine=barrier"))
