"""Designs that get through an outage from every step of a year, in units of U.

    python tests/benchmarks/bench_outages.py [PART ...]

Ours is the whole `eopt solve` process, with the design without outages and the check of every start.
The parts are the functions in `PARTS`.
"""

from tests.benchmarks.measuring import run_parts, solve, unit_seconds
from tests.support import SHARED

CASE, LEAST_COST = SHARED / "cases/cold-store.yaml", 490_255.8
BLACKOUT = "outages.storm={lose: [grid, gas_supply], hours: 12, serve: {power: 0.4, heating: 0.5}}"
BATTERY = "storages.battery={carrier: electricity, capex: 300, max_rate: 0.5, charge_efficiency: 0.9}"


def shown(label, run):
    row = run.front.iloc[0]
    print(
        f"{label}: {run.seconds:.1f} s, {run.gigabytes:.2f} GB, cost {row['cost']:,.1f}, gap {row['gap']:.4%}",
        flush=True,
    )
    return run


def cold_store(targets):
    plain = shown("24 hours", solve(CASE))
    targets.front(plain, 1, gigabytes=3)
    targets.check("  distance from the known cost", abs(plain.front["cost"][0] / LEAST_COST - 1), 1e-4)
    targets.check("  time in U", plain.seconds / unit_seconds(), 1.5)
    for setting in ("outages.storm.hours=72", "time.step=0.25"):
        run = shown(setting, solve(CASE, setting))
        targets.front(run, 1, gigabytes=3)
        targets.check("  time / that of 24 hours", run.seconds / plain.seconds, 4)


def harder(targets):
    """With a stock or a second store, each start takes an LP of its own. These have no target for their time."""
    targets.front(shown("a stock of diesel", solve(CASE, "outages.storm.stock={fuel: 6000}")), 1, gigabytes=3)
    for name, gap in (("estate", 1e-4), ("estate-committed", 5e-3)):
        settings = (BLACKOUT, BATTERY, f"study={{objectives: [cost], gap: {gap}}}")
        targets.front(
            shown(f"{name} with a battery", solve(SHARED / f"cases/{name}.yaml", *settings)), 1, 3, gap
        )


PARTS = {part.__name__: part for part in (cold_store, harder)}

if __name__ == "__main__":
    run_parts(PARTS, CASE)
