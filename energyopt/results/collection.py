"""From a method's findings to verified results."""

import platform
from dataclasses import asdict
from functools import cache
from importlib.metadata import version

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.stored import to_dataset
from energyopt.case.structure.indicators import indicators_of, score_matrix
from energyopt.errors import VerificationError
from energyopt.methods.findings import Findings, Point
from energyopt.methods.fronts.dominance import distinct_front, ranked, undominated
from energyopt.results.audit import audit, listed
from energyopt.results.measures import measure_tables
from energyopt.results.money.tables import audit_money, money_tables
from energyopt.results.results import BUNDLE_FORMAT, Results
from energyopt.results.scenario_audit import audit_scenarios
from energyopt.results.verification import point_warnings
from energyopt.version import __version__

_LIBRARIES = ("linopy", "highspy", "numba", "numpy", "scipy", "pandas", "xarray", "netcdf4")


def collect(findings: Findings, **attributes: str | float) -> Results:
    """Order the points, mark the front, and verify everything before anyone sees it."""
    case, study = findings.case, findings.case.spec.study
    indicators = indicators_of(case.spec)
    scores = score_matrix(case.spec, (point.data for point in findings.points))
    front = undominated(scores) if findings.keep_dominated else distinct_front(scores)
    order = ranked(scores) if findings.keep_dominated else front
    points = [findings.points[number] for number in order]
    stored = to_dataset(case)
    dataset = (
        _stack(points)
        .assign(pareto=("point", np.isin(order, front)))
        .merge(stored, join="exact", compat="equals")
    )
    dataset["gap"].attrs["units"] = "1"
    dataset["bound"].attrs["units"] = indicators[study.objectives[0]].unit
    dataset.attrs = {
        **stored.attrs,
        "bundle_format": BUNDLE_FORMAT,
        "method": study.chosen_method,
        "objectives": " ".join(study.objectives),
        "keeps_dominated": int(findings.keep_dominated),
        "warnings": "\n".join([*case.warnings, *findings.warnings, *_warnings(findings, points)]),
        "versions": _versions(),
        **attributes,
    }
    tables = dict(findings.tables)
    if findings.missing:
        tables["missing"] = pd.DataFrame([asdict(each) for each in findings.missing]).astype(str)
    faults = audit(case, dataset) + audit_scenarios(case, findings.datasets)
    money = {} if faults else money_tables(case, dataset)
    if faults := faults or list(audit_money(case, dataset, money)):
        raise VerificationError(
            f"The result fails its own check, which is a fault of energyopt:\n{listed(faults)}"
        )
    return Results(dataset, tables | measure_tables(case, dataset) | money, findings.datasets)


def _stack(points: list[Point]) -> xr.Dataset:
    """All points in one dataset. An array that only some have, such as prices, is NaN for the others."""
    fullest = max((point.data for point in points), key=len)
    arrays = {}
    for name, each in fullest.items():
        values = [
            point.data.variables[name].data if name in point.data else np.nan * each.data for point in points
        ]
        arrays[name] = (("point", *each.dims), np.stack(values), each.attrs)
    rows = pd.DataFrame(
        [
            {"status": point.status.value, "gap": point.gap, "bound": point.bound, **point.details}
            for point in points
        ]
    )
    for name, column in rows.items():
        is_number = pd.api.types.is_numeric_dtype(column)
        arrays[name] = (
            ("point",),
            column.to_numpy() if is_number else column.fillna("").to_numpy(dtype=str),
            {},
        )
    return xr.Dataset(arrays, coords={**fullest.coords, "point": np.arange(len(points))})


def _warnings(findings: Findings, points: list[Point]) -> list[str]:
    found = [f"The point for {each.label} is missing: {each.reason}." for each in findings.missing]
    return found + [
        f"Point {number}: {text}"
        for number, point in enumerate(points)
        for text in point_warnings(findings.case, point.data)
    ]


@cache
def _versions() -> str:
    found = {"energyopt": __version__, "python": platform.python_version()} | {
        name: version(name) for name in _LIBRARIES
    }
    return ", ".join(f"{name} {number}" for name, number in found.items())
