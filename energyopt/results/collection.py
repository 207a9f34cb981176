"""From a method's findings to verified results."""

import platform
from dataclasses import asdict
from functools import cache
from importlib.metadata import version

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.structure.indicators import indicators_of, score_matrix
from energyopt.errors import VerificationError
from energyopt.methods.findings import Findings, Point
from energyopt.methods.fronts.dominance import distinct_front, ranked, undominated
from energyopt.results.audit import audit, listed
from energyopt.results.measures import measure_tables, pathway_tables, unmet_tables
from energyopt.results.money.tables import audit_money, money_tables
from energyopt.results.outages import outage_tables, outage_warnings, survived
from energyopt.results.results import BUNDLE_FORMAT, Results
from energyopt.results.runs import (
    FULL_YEAR,
    FULL_YEAR_REFERENCE,
    REFERENCE,
    WITHOUT_OUTAGES,
    Runs,
    full_year_dataset,
    solved_dataset,
)
from energyopt.results.scenario_audit import audit_scenarios
from energyopt.results.schedule import schedule_tables
from energyopt.results.storing.points import stored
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
    dataset = stored(case, points).assign(pareto=("point", np.isin(order, front)))
    dataset["gap"].attrs["units"] = "1"
    dataset["bound"].attrs["units"] = indicators[study.objectives[0]].unit
    dataset.attrs |= {
        "bundle_format": BUNDLE_FORMAT,
        "method": study.chosen_method,
        "objectives": " ".join(study.objectives),
        "keeps_dominated": int(findings.keep_dominated),
        "warnings": "\n".join([*case.warnings, *findings.warnings, *_warnings(findings, points)]),
        "versions": _versions(),
        **findings.attributes,
        **attributes,
    }
    tables = dict(findings.tables)
    if findings.missing:
        tables["missing"] = pd.DataFrame([asdict(each) for each in findings.missing]).astype(str)
    datasets = findings.datasets | _further_runs(findings, points)
    runs = Runs.read(case, dataset, datasets)
    dataset.update(survived(runs))
    dataset.attrs["warnings"] = "\n".join([*dataset.attrs["warnings"].splitlines(), *outage_warnings(runs)])
    faults = audit(runs) + audit_scenarios(case, datasets)
    money = {} if faults else money_tables(runs.paid)
    if faults := faults or list(audit_money(runs.paid, money)):
        raise VerificationError(
            f"The result fails its own check, which is a fault of energyopt:\n{listed(faults)}"
        )
    return Results(
        dataset,
        tables
        | pathway_tables(runs.study)
        | measure_tables(runs.study)
        | schedule_tables(runs.study)
        | unmet_tables(runs)
        | outage_tables(runs)
        | money,
        datasets,
    )


def _further_runs(findings: Findings, points: list[Point]) -> dict[str, xr.Dataset]:
    found = {REFERENCE: solved_dataset(findings.reference)} if findings.reference else {}
    if findings.without_outages:
        found[WITHOUT_OUTAGES] = solved_dataset(findings.without_outages)
    if findings.full_year and (year := full_year_dataset(findings.full_year, points)) is not None:
        found[FULL_YEAR] = year
        if findings.full_year_reference:
            found[FULL_YEAR_REFERENCE] = solved_dataset(findings.full_year_reference)
    return found


def _warnings(findings: Findings, points: list[Point]) -> list[str]:
    found = [f"The point for {each.label} is missing: {each.reason}." for each in findings.missing]
    if reference := findings.reference:
        found += [
            f"The reference system: {text}"
            for text in point_warnings(reference.case, reference.point.data, is_reference=True)
        ]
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
