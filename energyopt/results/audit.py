"""Checking a whole result: each point against the case, and the points against each other."""

import re
from collections.abc import Iterator

import numpy as np
import xarray as xr

from energyopt.case.horizon import Horizon
from energyopt.case.resolved import Case
from energyopt.case.structure.billing import billing
from energyopt.case.structure.indicators import indicators_of, score_matrix
from energyopt.results.verification import check_point
from energyopt.results.verification.components.storages import BEYOND_CAPACITY

_ROUNDING = 2e-6
"""The relative difference that solvers' tolerances can explain."""
_MOST_LISTED = 20
_ABOUT_COST = re.compile(r"point \d+: (opex|cost|npc|cost_reduction) is ")


def audit(case: Case, dataset: xr.Dataset) -> list[str]:
    """Everything that is wrong with a result, after the corrections that may explain it."""
    faults = _faults(case, dataset)
    reasons = [_correction(case, dataset, fault) for fault in faults]
    return [*dict.fromkeys(filter(None, reasons)), *faults]


def is_only_outdated(case: Case, dataset: xr.Dataset) -> bool:
    """Whether a result has faults, and each may be that of an older release and not of a changed file."""
    faults = _faults(case, dataset)
    return bool(faults) and all(_correction(case, dataset, fault) for fault in faults)


def listed(faults: list[str]) -> str:
    """The first faults, a line each."""
    more = [f"and {len(faults) - _MOST_LISTED} more"] if len(faults) > _MOST_LISTED else []
    return "\n".join(f"  {line}" for line in faults[:_MOST_LISTED] + more)


def _faults(case: Case, dataset: xr.Dataset) -> list[str]:
    faults = [
        f"point {number}: {fault}"
        for position, number in enumerate(dataset["point"].to_numpy())
        for fault in check_point(case, dataset.isel(point=position, drop=True))
    ]
    return [*faults, *_claims(case, dataset)]


def _correction(case: Case, dataset: xr.Dataset, fault: str) -> str | None:
    """What an older release got wrong that gives this fault. Its results lack the built-in `self_sufficiency`."""
    if "self_sufficiency" in dataset and "self_sufficiency" not in case.spec.indicators:
        return None
    if BEYOND_CAPACITY in fault:
        return "Older releases let a store pass more than its capacity in one step. Solve the case again."
    periods = {each.per for spec in case.spec.imports.values() for each in spec.peak_charges.values()}
    if _ABOUT_COST.match(fault) and any(_crosses_an_end(case.horizon, per) for per in periods):
        return (
            "Older releases got a peak charge wrong where a step, or a short horizon that repeats, "
            "crosses the end of a billing period. Solve the case again."
        )
    return None


def _crosses_an_end(horizon: Horizon, per: str) -> bool:
    """Whether bills can depend on where the steps start. A year that starts after midnight ends within a day."""
    bills = billing(horizon, per)
    is_cut = horizon.day_sequence is None and len(set(zip(bills.steps, bills.periods, strict=True))) > len(
        horizon
    )
    is_one_month = per == "month" and bills.repeats and len(bills) == 1
    is_late_year = horizon.clock[0] != horizon.clock[0].normalize() and horizon.durations.sum() >= 8760
    return bool(is_cut or is_one_month or is_late_year)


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
