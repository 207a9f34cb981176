"""Checking a whole result: each point against the case, and the points against each other."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from energyopt.case.derived.reference_system import for_sale
from energyopt.case.resolved import Case
from energyopt.case.structure.indicators import UNMET, indicators_of, score_matrix
from energyopt.case.structure.loads import named_loads
from energyopt.methods.shortfalls import unmet_energy
from energyopt.results.corrections import correction
from energyopt.results.outages import outage_faults
from energyopt.results.runs import FULL_YEAR, Run, Runs
from energyopt.results.verification import check_point, purchases

_ROUNDING = 2e-6
"""The relative difference that solvers' tolerances can explain."""
_MOST_LISTED = 20


def audit(runs: Runs) -> list[str]:
    """Everything that is wrong with a result, after the corrections that may explain it."""
    faults = _faults(runs)
    reasons = [correction(runs.study, fault) for fault in faults]
    return [*dict.fromkeys(filter(None, reasons)), *faults]


def is_only_outdated(runs: Runs) -> bool:
    """Whether a result has faults, and each may be that of an older release and not of a changed file."""
    faults = _faults(runs)
    return bool(faults) and all(correction(runs.study, fault) for fault in faults)


def listed(faults: list[str]) -> str:
    """The first faults, a line each."""
    more = [f"and {len(faults) - _MOST_LISTED} more"] if len(faults) > _MOST_LISTED else []
    return "\n".join(f"  {line}" for line in faults[:_MOST_LISTED] + more)


def _faults(runs: Runs) -> list[str]:
    faults = [*_point_faults(runs.study), *_claims(runs.study.case, runs.study.dataset)]
    for label, run in (("", runs.study), (" over the full year", runs.full_year)):
        if run and run.reference:
            faults += [
                f"the reference system{label}, {fault}" for fault in _reference_faults(run, run.reference)
            ]
    faults += _year_faults(runs.study, runs.full_year) if runs.full_year else ()
    if runs.without_outages:
        faults += [f"without outages, {fault}" for fault in _point_faults(runs.without_outages)]
    return faults or list(outage_faults(runs))


def _point_faults(run: Run) -> Iterator[str]:
    for number, point in run.points.items():
        yield from (f"point {number}: {fault}" for fault in check_point(run.case, point, run.reference_costs))


def _reference_faults(run: Run, reference: Run) -> Iterator[str]:
    """It must hold as a case of its own, serve the same loads, and have bought only what is for sale."""
    yield from _point_faults(reference)
    loads, own = named_loads(run.case), named_loads(reference.case)
    if loads.keys() != own.keys() or not all(np.array_equal(loads[name], own[name]) for name in loads):
        yield "its loads are not those of the case"
    bought = for_sale(run.case.spec)
    for each in purchases(reference.case, reference.points[0]):
        if each.price and each.technology not in bought:
            yield f"it buys {each.technology}, which is not for sale there"


def _year_faults(study: Run, year: Run) -> Iterator[str]:
    """Each design must hold over the full year, and the study's columns must say what it comes to there."""
    for number, case, point in year.designs():
        place, row = f"point {number} over the full year", study.points[number]
        yield from (f"{place}: {fault}" for fault in check_point(case, point, year.reference_costs))
        found: dict[str, ArrayLike] = {f"full_year.{name}": point[name] for name in indicators_of(case.spec)}
        found |= {"size": point["size"], UNMET: unmet_energy(case, point)}
        for name in (name for name in found if name in row):
            if not np.allclose(row[name], found[name], rtol=_ROUNDING, atol=_ROUNDING, equal_nan=True):
                yield f"{place}: {name} is not what {FULL_YEAR}.nc holds"


def _claims(case: Case, dataset: xr.Dataset) -> Iterator[str]:
    """The statuses, gaps, bounds and front marks must agree with the indicators."""
    study, indicators = case.spec.study, indicators_of(case.spec)
    scores = score_matrix(case.spec, dataset[study.objectives].to_dataframe().to_dict("records"))
    bounds = indicators[study.objectives[0]].sign * dataset["bound"].to_numpy()
    margins = _ROUNDING * (1 + np.abs(scores))
    on_front, gaps, statuses = (dataset[name].to_numpy() for name in ("pareto", "gap", "status"))
    for row, number in enumerate(dataset["point"].to_numpy()):
        no_worse = (scores[:, 1:] <= scores[row, 1:]).all(axis=1)
        if on_front[row] and (no_worse & (scores[:, 0] < scores[row, 0] - margins[row, 0])).any():
            yield f"point {number}: it is listed on the front, but another point dominates it"
        if bounds[row] > scores[row, 0] + margins[row, 0]:
            yield f"point {number}: its own {study.objectives[0]} beats its proven bound"
        if scores[row, 0] - bounds[row] > gaps[row] * abs(scores[row, 0]) + margins[row, 0]:
            yield f"point {number}: its gap is smaller than the distance to its bound"
        for status, gap in (("optimal", study.gap), ("near_optimal", study.acceptable_gap)):
            if statuses[row] == status and not gaps[row] <= gap + _ROUNDING:
                yield f"point {number}: it is called {status}, but its gap is not within {gap:g}"
