"""What the report of a sweep says and shows."""

from collections import Counter
from pathlib import Path
from urllib.parse import unquote

import xarray as xr

from energyopt.batch.summary import ARRAYS, FRONTS, RUNS
from energyopt.errors import InputError
from energyopt.presentation.report.page import Page, rows_of
from energyopt.results.storing.csv_files import read_csv
from energyopt.results.storing.netcdf_files import read_netcdf


def sweep_page(folder: Path) -> Page:
    try:
        runs, fronts = read_csv(folder / RUNS), read_csv(folder / FRONTS)
        arrays = read_netcdf(folder / ARRAYS)
        measures, objectives = _measures(arrays), arrays.attrs["objectives"].split()
        keys = [key for key in runs.columns[2:].drop(["reason", "seconds"]) if runs[key].notna().any()]
        points = fronts[["run", "point", *measures]]
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{folder} is damaged: {error}. Run the sweep again to mend it.") from error
    counts = Counter(runs["status"])
    text = {
        "title": folder.resolve().name,
        "summary": f"A sweep of {len(runs):,} runs" + (f" over {', '.join(keys)}" if keys else ""),
        "verdict": ", ".join(f"{count:,} {status.replace('_', ' ')}" for status, count in counts.items())
        + ".",
        "complete": set(counts) == {"done"},
        "warnings": [],
        "versions": arrays.attrs["versions"],
    }
    data = {
        "keys": keys,
        "axes": [key for key in keys if "sample" not in keys or keys.index(key) <= keys.index("sample")],
        "measures": list(measures.items()),
        "objectives": objectives,
        "runs": rows_of(runs),
        "points": rows_of(points),
    }
    return Page("sweep.html", ("sweep.js",), text, data)


def _measures(arrays: xr.Dataset) -> dict[str, str]:
    """The unit of each indicator and size, by its column."""
    indicators = arrays.drop_vars(["gap", "size", "status"])
    units = {unquote(str(name)): str(each.attrs["units"]) for name, each in indicators.items()}
    sizes = zip(arrays["technology"].to_numpy(), arrays["size_unit"].to_numpy(), strict=True)
    return units | {f"size.{name}": str(unit) for name, unit in sizes}
