"""The studies' results as tables, and reading values from them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.analysis.comparison import TABLES, Comparison
from energyopt.case.schema.studies.study import Bound
from energyopt.case.text.document import nearest
from energyopt.errors import InputError
from energyopt.papers.schema import Condition, Reading, Selection, Value
from energyopt.papers.studies import Finished, Run
from energyopt.results.measures import hypervolume

_SUMMARY = ("status", "engine", "seconds", "points", "gap", "mean_distance", "mean_fuel_error", "hypervolume")
_STATISTICS: dict[str, Callable[[pd.Series], Any]] = {
    "first": lambda values: values.iloc[0],
    "last": lambda values: values.iloc[-1],
    "std": lambda values: values.std(ddof=0),
    "cv": lambda values: 100 * values.std(ddof=0) / abs(values.mean()) if values.mean() else math.nan,
    "sum": lambda values: values.sum(min_count=1),
    "distinct": lambda values: values.nunique(),
}
"""The others are pandas' own."""


@dataclass(frozen=True, eq=False)
class Evidence:
    """Every run, with its results. What a run does not have, such as a missing point, reads as NaN."""

    runs: dict[Run, Finished]
    box: dict[str, tuple[float, float]]
    """The best and worst corner for hypervolumes."""
    _comparisons: dict[tuple[Run, Run], Comparison] = field(default_factory=dict)

    def read(self, reading: Reading) -> float | str:
        """A reading's value, divided by its `per`, with its `plus`."""
        value = self._value(reading)
        if reading.per is None and not reading.plus:
            return value
        divisor = self._value(reading.merged(Selection(scale=1), reading.per)) if reading.per else 1
        if isinstance(value, str) or isinstance(divisor, str):
            raise InputError(f"{reading.column} is text, and cannot be divided or added to.")
        return value / divisor + reading.plus if divisor else math.nan

    def by_run(self, value: Value) -> pd.Series:
        """One value for each selected run."""
        runs = (Value(where=dict(run.labels)) for run in self.selected_runs(value))
        return pd.Series([self._value(value.merged(run)) for run in runs])

    def values(self, selection: Selection, beside: str | None = None) -> pd.Series:
        """The selected values of all runs. In a NetCDF file, they repeat for each value of the array `beside`."""
        if selection.column is None:
            raise InputError("it needs a column.")
        parts = [self._values_in(run, selection, beside) for run in self.selected_runs(selection)]
        found = [part for part in parts if len(part)]
        values = pd.concat(found, ignore_index=True) if found else pd.Series(dtype=float)
        if pd.api.types.is_numeric_dtype(values):
            return values * selection.scale
        if selection.scale != 1:
            raise InputError(f"{selection.column} is text, and cannot be scaled.")
        return values.astype(str)

    def selected_runs(self, selection: Selection) -> list[Run]:
        """The runs of the selection's study whose labels it keeps."""
        if selection.study is None:
            raise InputError("it needs a study.")
        runs = [run for run in self.runs if run.study == selection.study]
        labels = pd.DataFrame([run.labels for run in runs], index=range(len(runs)))
        where = {key: condition for key, condition in selection.where.items() if key in labels}
        return [runs[number] for number in _kept(labels, where).index]

    def _value(self, value: Value) -> float | str:
        values = self.values(value)
        is_text = not pd.api.types.is_numeric_dtype(values)
        if value.take is None and len(values) > 1:
            raise InputError(f"{len(values)} rows of {value.table} match. Add take, point or where.")
        if is_text and value.take not in (None, "first", "last", "count", "distinct"):
            raise InputError(f"{value.column} is text, and has no {value.take}.")
        if not len(values):
            has_results = any(self.runs[run].results for run in self.selected_runs(value))
            return 0.0 if has_results and value.take in ("count", "distinct") else math.nan
        take = value.take or "first"
        found = values.pipe(_STATISTICS[take]) if take in _STATISTICS else values.agg(take)
        return found if isinstance(found, str) else float(found)

    def _values_in(self, run: Run, selection: Selection, beside: str | None) -> pd.Series:
        where = {key: kept for key, kept in selection.where.items() if key not in run.labels}
        needed = [
            *filter(None, [beside, *where, selection.column]),
            *["point"] * (selection.point is not None),
        ]
        table = self._table(run, selection)
        if table is None:
            return pd.Series(dtype=float)
        known = [*run.labels, *map(str, table.variables if isinstance(table, xr.Dataset) else table)]
        for name in (name for name in needed if name not in known):
            raise InputError(f"{selection.table} of study {run} has no column {name}.{nearest(name, known)}")
        if isinstance(table, xr.Dataset):
            table = table[[name for name in dict.fromkeys(needed) if name not in run.labels]]
            table = table.to_dataframe().reset_index()
        table = table.assign(**run.labels)
        if selection.point is not None:
            points = table["point"].unique()
            exists = -len(points) <= selection.point < len(points)
            table = table[table["point"].isin([points[selection.point]] if exists else [])]
        return _kept(table, where)[selection.column]

    def _table(self, run: Run, selection: Selection) -> pd.DataFrame | xr.Dataset | None:
        name, results = selection.table, self.runs[run].results
        if selection.against is not None:
            if name not in TABLES:
                raise InputError(f"a comparison has no table {name}.{nearest(name, TABLES)}")
            comparison = self._comparison(run, selection.against)
            return None if comparison is None else getattr(comparison, name)
        if name == "summary":
            return self._summary(run)
        if name == "series":
            return pd.DataFrame(dict(run.case.columns))
        if results is None:
            return None
        if name in ("pareto", "solutions"):
            return getattr(results, name)
        files: dict[str, pd.DataFrame | xr.Dataset] = {**results.datasets, **results.tables}
        if name not in files:
            known = ["pareto", "solutions", "summary", "series", *files]
            raise InputError(f"study {run} has no table {name}.{nearest(name, known)}")
        return files[name]

    def _comparison(self, run: Run, against: str) -> Comparison | None:
        """With the one run of the other study that agrees on every label that both have."""
        partners = self.selected_runs(Selection(study=against, where=dict(run.labels)))
        if len(partners) != 1:
            raise InputError(f"{len(partners)} runs of {against} have the labels of study {run}, not one.")
        first, second = self.runs[partners[0]].results, self.runs[run].results
        if first is None or second is None:
            return None
        return self._comparisons.setdefault((partners[0], run), Comparison(first, second))

    def _summary(self, run: Run) -> pd.DataFrame:
        results = self.runs[run].results
        row: dict[str, object] = dict.fromkeys(_SUMMARY, math.nan)
        row["cpu_seconds"] = self.runs[run].cpu_seconds
        if results is None:
            seconds = run.case.spec.study.time_limit
            return pd.DataFrame([row | {"status": "no solution", "seconds": seconds, "points": 0}])
        solutions, attributes = results.solutions, results.dataset.attrs
        statuses = [*solutions["status"], *(["points missing"] if "missing" in results.tables else [])]
        row |= {"status": ", ".join(dict.fromkeys(statuses)).replace("_", " ")}
        row |= {"engine": attributes["engine"], "seconds": attributes["seconds"]}
        row |= {"points": len(solutions), "gap": solutions["gap"].max()}
        if "measures" in results.tables:
            row |= results.tables["measures"].iloc[0].to_dict()
        if self.box and set(self.box) <= set(solutions):
            best, worst = np.transpose(list(self.box.values()))
            row["hypervolume"] = hypervolume(solutions[list(self.box)].to_numpy(), best, worst)
        return pd.DataFrame([row])


def _kept(table: pd.DataFrame, where: dict[str, Condition]) -> pd.DataFrame:
    keep = np.ones(len(table), dtype=bool)
    for key, condition in where.items():
        if key != "status" and len(table):
            _refuse_unknown_names(key, condition, table[key].unique().tolist())
        keep &= _meets(table[key], condition).to_numpy()
    return table[keep]


def _meets(values: pd.Series, condition: Condition) -> pd.Series:
    if not isinstance(condition, Bound):
        return values.isin(condition if isinstance(condition, list) else [condition])
    low = -math.inf if condition.min is None else condition.min
    high = math.inf if condition.max is None else condition.max
    return pd.to_numeric(values, errors="coerce").between(low, high)


def _refuse_unknown_names(key: str, condition: Condition, present: list[Any]) -> None:
    """A name that its column never holds is a slip, which would leave a term out of a sum."""
    for name in condition if isinstance(condition, list) else [condition]:
        if isinstance(name, str) and name not in present:
            raise InputError(f"no row has {key} {name}.{nearest(name, map(str, present))}")
