"""The files that combine a sweep's runs: `runs.csv`, `pareto.csv` and `sweep.nc`."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from energyopt.batch.records import Record
from energyopt.batch.runs import Label, Plan
from energyopt.batch.store import Store
from energyopt.case.identity import digest
from energyopt.files import atomic_file
from energyopt.results.storing.csv_files import write_csv
from energyopt.results.storing.netcdf_files import write_netcdf
from energyopt.version import __version__

if TYPE_CHECKING:
    import xarray as xr

RUNS, FRONTS, ARRAYS = "runs.csv", "pareto.csv", "sweep.nc"
_SIZE = "size."


def run_rows(plan: Plan, records: Mapping[str, Record]) -> list[dict[str, Any]]:
    """The rows of `runs.csv`."""
    return [
        {"run": run.name, "status": record.status.value, **run.labels}
        | {"reason": " ".join(record.reason.split()), "seconds": record.seconds}
        for run in plan.runs
        for record in [records[run.name]]
    ]


def write_summary(store: Store, plan: Plan, records: Mapping[str, Record]) -> None:
    """Write the three files, unless they already say the same."""
    rows, stamp = run_rows(plan, records), store.state / "summary"

    def content() -> str:
        files = [(store.folder / name).read_bytes() for name in (RUNS, FRONTS, ARRAYS)]
        return digest([list(plan.axes), rows, [records[run.name].identity for run in plan.runs], files])

    with suppress(OSError, ValueError):
        if stamp.read_text(encoding="utf-8") == content():
            return
    with atomic_file(store.folder / ARRAYS) as draft:
        write_netcdf(_arrays(plan, [records[run.name] for run in plan.runs]), draft)
    for name, table in ((FRONTS, _fronts(plan, records)), (RUNS, pd.DataFrame(rows, dtype=object))):
        with atomic_file(store.folder / name) as draft:
            write_csv(table, draft)
    with atomic_file(stamp) as draft:
        draft.write_text(content(), encoding="utf-8")


def _fronts(plan: Plan, records: Mapping[str, Record]) -> pd.DataFrame:
    leading = ["run", "status", *plan.runs[0].labels]
    own = dict.fromkeys(column for run in plan.runs for column in records[run.name].front)
    rows = [
        {**point, "run": run.name, **run.labels}
        for run in plan.runs
        for front in [records[run.name].front]
        for point in (dict(zip(front, values, strict=True)) for values in zip(*front.values(), strict=True))
    ]
    table = pd.DataFrame(rows, columns=list(dict.fromkeys([*leading, "point", *own])), dtype=object)
    results = [name for name in own if name not in leading]
    table[results] = table[results].infer_objects()
    return table


def _arrays(plan: Plan, records: Sequence[Record]) -> "xr.Dataset":
    """Indicators and sizes over the sweep's axes and `point`. What a run does not have is NaN."""
    import xarray as xr

    axes, shape = [_netcdf_name(axis) for axis in plan.axes], [len(labels) for labels in plan.axes.values()]
    points = np.array(sorted({point for record in records for point in record.front.get("point", [])}), int)
    units = {"gap": "1"}
    for record in records:
        units |= {
            name: unit if units.get(name, unit) == unit else "mixed" for name, unit in record.units.items()
        }
    values = np.full((len(records), len(points), len(units)), np.nan)
    for row, record in zip(values, records, strict=True):
        for column, name in enumerate(units):
            if name in record.front:
                row[np.searchsorted(points, record.front["point"]), column] = record.front[name]
    values = values.reshape(*shape, len(points), len(units))
    is_size = np.array([name.startswith(_SIZE) for name in units])
    arrays: dict[str, tuple[Any, ...]] = {
        _netcdf_name(name): ((*axes, "point"), values[..., column], {"units": unit})
        for column, (name, unit) in enumerate(units.items())
        if not is_size[column]
    }
    arrays["size"] = ((*axes, "point", "technology"), values[..., is_size], {"units": "see size_unit"})
    arrays["status"] = (axes, np.reshape([record.status.value for record in records], shape))
    coordinates: dict[str, Any] = {_netcdf_name(axis): _coordinate(each) for axis, each in plan.axes.items()}
    coordinates |= {_netcdf_name(key): ("sample", _coordinate(each)) for key, each in plan.sampled.items()}
    coordinates |= {
        "run": (axes, np.reshape([run.name for run in plan.runs], shape)),
        "point": points,
        "technology": np.array([name.removeprefix(_SIZE) for name in units], str)[is_size],
        "size_unit": ("technology", np.array(list(units.values()), str)[is_size]),
    }
    objectives = " ".join(dict.fromkeys(name for record in records for name in record.objectives))
    about = {"sweep_format": 1, "objectives": objectives, "versions": f"energyopt {__version__}"}
    return xr.Dataset(arrays, coordinates, about)


def _coordinate(labels: list[Label]) -> np.ndarray:
    array = np.array(labels)
    return array if array.dtype.kind in "if" else np.array(list(map(str, labels)))


def _netcdf_name(name: str) -> str:
    """NetCDF allows no slash or control character in a name, and no space at its end."""
    return re.sub(r"[/\x00-\x1f\x7f]| $", lambda found: f"%{ord(found[0]):02X}", name)
