"""Years with stores, switching units and real tariffs, in units of U.

    python tests/benchmarks/bench_stores.py [PART ...]

U is one `engine: highs` solve of the estate's year for least cost, measured in the same run. Ours is the whole
`eopt solve` process with `engine: auto`. The parts are the functions in `PARTS`.
"""

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from tests.benchmarks.measuring import run_parts, solve, unit_seconds
from tests.support import ROOT, SHARED

CASES = SHARED / "cases"
MODULES = ("converters.chp.size={max: 800, module: 200}", "study.gap=0.005")
TARIFF = (
    """imports.grid.peak_charge=[
        {price: 8, per: month, ratchet: {share: 0.8}},
        {price: 4, per: month, when: {by_hour: {0: 0, 8: 1, 20: 0}}},
        {price: 6, per: month, when: {by_hour: {0: 0, 12: 1, 18: 0}}}]""",
    "imports.grid.tiers={per: month, blocks: [{up_to: 20000, price: 0.04}, {price: 0.01}]}",
    "storages.battery.capex=220",
    "storages.battery.max_rate=null",
    "storages.battery.power={size: {max: 5000}, capex: 160, lifetime: 15}",
)


class Study(NamedTuple):
    file: Path
    settings: tuple[str, ...]
    points: int
    gap: float
    units: float
    known: tuple[float, float] | None = None
    """A proven bound on the least cost and the best known, from another program."""


STUDIES = {
    "estate-committed": Study(CASES / "estate-committed.yaml", (), 1, 3e-3, 1.5, (756_332, 758_887)),
    "nantes-stores": Study(CASES / "nantes-stores.yaml", (), 1, 3e-3, 1.5, (967_187, 969_240)),
    "estate-least-loads": Study(CASES / "estate-least-loads.yaml", (), 5, 1e-3, 1.5, (775_793, 776_563)),
    "estate-modules": Study(CASES / "estate-committed.yaml", MODULES, 1, 5e-3, 3),
    "factory": Study(CASES / "factory.yaml", (), 1, 1e-4, 0.3, (480_646, 480_648)),
    "estate": Study(CASES / "estate.yaml", (), 10, 1e-4, 0.4, (748_466, 748_467)),
    "district": Study(CASES / "district.yaml", (), 1, 1e-4, 1.5, (774_461, 774_462)),
    "baden": Study(ROOT / "configs/baden.yaml", (), 9, 1e-4, 2),
}


def speed(targets):
    for name, study in STUDIES.items():
        run = solve(study.file, *study.settings)
        cost, bound = run.front.loc[0, ["cost", "bound"]]
        print(f"{name}: {run.seconds:.1f} s, least cost {cost:,.0f}", flush=True)
        targets.check("  time in U", run.seconds / unit_seconds(), study.units)
        targets.front(run, study.points, gigabytes=3, gap=study.gap)
        if study.known:
            least, best = study.known
            outside = max(0, least - cost, cost - best * (1 + study.gap), bound - best)
            targets.check("  outside the known range by", outside, 0)


def time_limit(targets):
    """Each study ends on time, with a verified design."""
    for name, study in STUDIES.items():
        run = solve(study.file, *study.settings, "study.time_limit=30")
        found = (
            "no design"
            if run.front is None
            else f"{len(run.front)} points, gaps to {run.front['gap'].max():.2%}"
        )
        targets.check(f"{name} ({found}): seconds", run.seconds if run.front is not None else np.inf, 33)


def tariff(targets):
    plain, billed = (solve(CASES / "factory.yaml", *settings) for settings in ((), TARIFF))
    print(f"factory: {plain.seconds:.1f} s plain, {billed.seconds:.1f} s with the tariff")
    targets.front(billed, 1, gigabytes=3)
    targets.check("time with the tariff / plain", billed.seconds / plain.seconds, 3)


def ten_years(targets):
    """Ten years that each differ a little, so that no step repeats another."""
    year = pd.read_csv(SHARED / "data/nantes/hourly.csv").drop(columns="time")
    years = pd.concat([year] * 10) * np.random.default_rng(0).normal(1, 0.01, (10 * len(year), year.shape[1]))
    with tempfile.TemporaryDirectory() as folder:
        years.to_csv(f"{folder}/years.csv", index=False)
        short, long = (
            solve(CASES / "estate.yaml", *each) for each in ((), (f"series.site={folder}/years.csv",))
        )
    print(f"estate: {short.seconds:.1f} s and {short.gigabytes:.2f} GB, ten years {long.seconds:.1f} s")
    targets.front(long, 10, gigabytes=15 * short.gigabytes)
    targets.check("time for ten years / time for one", long.seconds / short.seconds, 15)


def pypsa(targets):
    """PyPSA's time covers only building and solving. It gets ten times as long as our whole process."""
    from tests.benchmarks.peers import pypsa_least_cost

    for name in ("factory", "estate-committed"):
        study = STUDIES[name]
        own = solve(study.file).seconds
        peer = pypsa_least_cost(study.file, study.gap, 10 * own)
        print(f"{name} by PyPSA: cost {peer.cost:,.0f}, gap {peer.gap:.2%}, {peer.seconds:.0f} s")
        more = "" if peer.gap <= study.gap else "more than "
        print(f"  {more}{peer.seconds / own:.1f} times our {own:.1f} s", flush=True)
        targets.check("  its cost is below the proven bound by", max(0, study.known[0] - peer.cost), 0)


PARTS = {part.__name__: part for part in (speed, time_limit, tariff, ten_years, pypsa)}

if __name__ == "__main__":
    run_parts(PARTS, CASES, (CASES / "estate.yaml", "time.steps=24", "study={engine: barrier}"))
