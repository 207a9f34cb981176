"""Ten times the rows should take about ten times the time and memory. Run it as a script."""

import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

from energyopt import load_case

QUARTER_HOURS_A_YEAR = 35_040
MOST_GROWTH = 15
DIALECTS = {
    "ISO, commas": ("%Y-%m-%d %H:%M", None, {}),
    "local time, semicolons": ("%d.%m.%Y %H:%M", "Europe/Berlin", {"sep": ";", "decimal": ","}),
}


def write(path, rows, dialect):
    """Generated readings, with a fixed seed."""
    date_format, zone, options = DIALECTS[dialect]
    stamps = pd.date_range("2010-01-01", periods=rows, freq="15min", tz=zone).tz_localize(None)
    frame = pd.DataFrame(np.random.default_rng(0).uniform(0, 900, (rows, 2)).round(2), columns=["a", "b"])
    frame.set_axis(stamps.strftime(date_format).rename("time")).to_csv(path, **options)


def cpu_seconds(path):
    demands = {name: {"carrier": "power", "profile": f"meter.{name}"} for name in "ab"}
    began = time.process_time()
    load_case({"series": {"meter": path}, "demands": demands})
    return time.process_time() - began


def measure(path):
    """CPU seconds of a first and of a repeated load, and peak megabytes of a first one."""
    first, again = cpu_seconds(path), cpu_seconds(path)
    tracemalloc.start()
    cpu_seconds(path.rename(path.with_suffix(".txt")))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([first, again, peak / 2**20])


def main():
    is_linear = True
    with tempfile.TemporaryDirectory() as folder:
        for dialect in DIALECTS:
            found = {}
            for rows in (100, QUARTER_HOURS_A_YEAR, 10 * QUARTER_HOURS_A_YEAR):  # The first warms up.
                write(path := Path(folder, f"{rows}.csv"), rows, dialect)
                found[rows] = measure(path)
            del found[100]
            for rows, (first, again, peak) in found.items():
                print(f"{dialect}, {rows:,} rows: {first:.2f} s, {peak:.0f} MB; again {again:.3f} s")
            small, large = found.values()
            growth = large / small
            print(f"{dialect}: {growth[0]:.1f} times the time, {growth[2]:.1f} times the memory")
            is_linear &= max(growth[0], growth[2]) <= MOST_GROWTH
    return 0 if is_linear else 1


if __name__ == "__main__":
    sys.exit(main())
