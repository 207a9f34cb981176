"""Checking a whole result: each point against the case, and the points against each other."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from energyopt.case.indicators import indicators_of, score_matrix
from energyopt.case.resolved import Case
from energyopt.results.verification import check_point
from energyopt.results.verification.storages import BEYOND_CAPACITY

_ROUNDING = 2e-6
"""The relative difference that solvers' tolerances can explain."""
_MOST_LISTED = 20


def audit(case: Case, dataset: xr.Dataset) -> list[str]:
    """Everything that is wrong with a result."""
    faults = [
        f"point {number}: {fault}"
        for position, number in enumerate(dataset["point"].to_numpy())
        for fault in check_point(case, dataset.isel(point=position, drop=True))
    ]
    return [*_corrections(case, dataset, faults), *faults, *_claims(case, dataset)]


def listed(faults: list[str]) -> str:
    """The first faults, a line each."""
    more = [f"and {len(faults) - _MOST_LISTED} more"] if len(faults) > _MOST_LISTED else []
    return "\n".join(f"  {line}" for line in faults[:_MOST_LISTED] + more)


def _corrections(case: Case, dataset: xr.Dataset, faults: list[str]) -> Iterator[str]:
    """Why a result of an older release, known by its lack of `self_sufficiency`, may no longer hold."""
    if "self_sufficiency" in dataset and "self_sufficiency" not in case.spec.indicators:
        return
    if any(BEYOND_CAPACITY in fault for fault in faults):
        yield "Older releases let a store pass more than its capacity in one step, which is wrong. Solve it again."
    has_peak_charge = any(spec.peak_charge for spec in case.spec.imports.values())
    if has_peak_charge and any(": opex is stored as" in fault for fault in faults):
        yield (
            "Older releases got a peak charge wrong where a step, or a short horizon that repeats, "
            "crosses the end of a billing period. If that is so here, solve the case again."
        )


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
        if statuses[row] == "optimal" and not gaps[row] <= study.gap + _ROUNDING:
            yield f"point {number}: it is called optimal, but its gap is not within {study.gap:g}"
