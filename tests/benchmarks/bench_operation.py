"""A year of daily windows for the estate's least-cost design, in units of U.

    python tests/benchmarks/bench_operation.py [PART ...]

Ours is the whole `eopt solve` process, less what it spends on the bound of perfect foresight.
The parts are the functions in `PARTS`.
"""

import tempfile
from functools import cache
from pathlib import Path

from energyopt.case.text.yaml_text import dump
from tests.benchmarks.measuring import run_parts, solve, unit_seconds
from tests.support import SHARED

_FOLDER = tempfile.TemporaryDirectory()


@cache
def design(name):
    """A case file with the least-cost sizes fixed."""
    case, file = SHARED / f"cases/{name}.yaml", Path(_FOLDER.name, f"{name}.yaml")
    row = solve(case, "study.objectives=[cost]").front.iloc[0]
    sections = {"converters": ("chp", "boiler", "heat_pump"), "generators": ("pv",), "storages": ("tank",)}
    sizes = {
        section: {each: {"size": dict.fromkeys(("min", "max"), float(row[f"size.{each}"]))} for each in names}
        for section, names in sections.items()
    }
    study = {"objectives": ["cost"], "method": "rolling"}
    file.write_text(dump({"extends": str(case.resolve()), **sizes, "study": study}))
    return file


@cache
def rolled(name, *settings):
    run = solve(design(name), *settings)
    seconds = run.seconds - run.attributes["bound_seconds"]
    print(
        f"{name} {' '.join(settings)}: {seconds:.1f} s, and {run.seconds:.1f} s with the bound; "
        f"{run.gigabytes:.2f} GB; gap {run.front['gap'][0]:.3%}"
    )
    return seconds, run


def speed(targets):
    for name, units in (("estate", 0.3), ("estate-committed", 1.5)):
        targets.check(f"  {name}: time in U", rolled(name)[0] / unit_seconds(), units)


def memory(targets):
    many, few = rolled("estate", "study.rolling.every=3")[1], rolled("estate")[1]
    targets.check("  memory for 2,920 windows / memory for 365", many.gigabytes / few.gigabytes, 1.1)


def pypsa(targets):
    from tests.benchmarks.peers import pypsa_rolling

    own, peer = rolled("estate")[0], pypsa_rolling(design("estate"), 30)
    same = rolled("estate", "time={steps: 720, repeat: 1}")[1].front["opex"][0]
    print(
        f"PyPSA, 30 windows: {peer.seconds:.0f} s, and a running cost of {peer.cost:,.0f} against our {same:,.0f}"
    )
    targets.check("  our time for 365 windows / PyPSA's for 30", own / peer.seconds, 0.1 * 365 / 30)


PARTS = {part.__name__: part for part in (speed, memory, pypsa)}

if __name__ == "__main__":
    run_parts(PARTS, SHARED)
