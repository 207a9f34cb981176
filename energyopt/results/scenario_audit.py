"""Checking the scenarios' results: the yearly totals of all of them, and every equation of a few."""

from collections.abc import Iterator, Mapping

import numpy as np
import xarray as xr

from energyopt.case.derived.other_steps import on_other_steps
from energyopt.case.resolved import Case
from energyopt.case.schema.walk import series_of
from energyopt.case.structure.indicators import indicators_of
from energyopt.case.structure.ports import ports_by_balance
from energyopt.results.verification import check_point
from energyopt.results.verification.stored_point import TOLERANCE

_WITH_NUMBERS = ("optimal", "near_optimal", "heuristic")
_WITHOUT_NUMBERS = ("infeasible", "unbounded")


def audit_scenarios(case: Case, datasets: Mapping[str, xr.Dataset]) -> list[str]:
    """Everything that is wrong with a bundle's scenarios. Bundles of the first release have no steps of any."""
    if "scenarios" not in datasets:
        return []
    scenarios = datasets["scenarios"]
    faults = [
        f"scenario {np.argwhere(is_wrong)[0, 0]}: {claim}"
        for claim, is_wrong in (*_claims(case, scenarios), *_totals(case, scenarios))
        if is_wrong.any()
    ]
    if "scenario_checks" in datasets:
        faults += _equations(case, scenarios, datasets["scenario_checks"])
    return faults


def _claims(case: Case, scenarios: xr.Dataset) -> Iterator[tuple[str, np.ndarray]]:
    """Each fault, with where it is by scenario: in the statuses, the gaps and the order of each front."""
    study, indicators = case.spec.study, indicators_of(case.spec)
    status = scenarios["status"].to_numpy()[:, None]
    for name in (
        *(name for name in indicators if name in scenarios and name != "cost_reduction"),
        "size",
        "energy",
    ):
        is_number = np.isfinite(scenarios[name].to_numpy().reshape(len(status), -1))
        yield f"it is served, but its {name} is not a number", np.isin(status, _WITH_NUMBERS) & ~is_number
        yield f"it is not served, but has a {name}", np.isin(status, _WITHOUT_NUMBERS) & is_number
    is_open = scenarios["gap"].to_numpy() > study.gap + TOLERANCE
    yield f"it is called optimal, but its gap is not within {study.gap:g}", (status == "optimal") & is_open
    first = indicators[study.objectives[0]].sign * scenarios[study.objectives[0]].to_numpy()
    yield "its front is out of order", _exceeds(first[:, :-1], first[:, 1:], np.abs(first[:, 1:]))
    for name, bound in study.bounds.items():
        values = scenarios[name].to_numpy()
        for sign, limit in ((1, bound.max), (-1, bound.min)):
            if limit is not None:
                yield f"{name} breaks its bound", _exceeds(sign * values, sign * limit, np.abs(values))


def _totals(case: Case, scenarios: xr.Dataset) -> Iterator[tuple[str, np.ndarray]]:
    """Each fault, with where it is by scenario: in the sums of money and energy, and in the sizes."""
    capex, opex, cost = (scenarios[name].to_numpy() for name in ("capex", "opex", "cost"))
    yield "cost is not capex + opex", _exceeds(np.abs(capex + opex - cost), 0, np.abs(capex) + np.abs(opex))
    for name, spec in case.spec.technologies.items():
        size = scenarios["size"].sel(technology=name).to_numpy()
        most = np.inf if spec.largest_size is None else spec.largest_size
        is_small = _exceeds(spec.least_size, size, size) & ((size > 0) | (not spec.may_be_unbuilt))
        yield f"the size of {name} is out of its range", is_small | _exceeds(size, most, size)
    energy, labels = scenarios["energy"].to_numpy(), scenarios["port"].to_numpy()
    balances = {
        balance: np.isin(labels, [port.name for port in ports])
        for balance, ports in ports_by_balance(case.spec).items()
    }
    for balance, is_member in balances.items():
        own = energy[:, :, is_member]
        scale = np.abs(own).sum(axis=2) + case.horizon.hours.sum()
        yield f"{balance} does not balance over the year", _exceeds(np.abs(own.sum(axis=2)), 0, scale)
    if "flow" in scenarios:
        flow = scenarios["flow"].to_numpy()
        yield "its flows do not add up to its energy", _misses(flow, case, energy[: len(flow)])
        for balance, is_member in balances.items():
            own = flow[:, :, is_member]
            scale = np.abs(own).max(axis=(2, 3))[..., None]
            yield f"{balance} does not balance in each step", _exceeds(np.abs(own.sum(axis=2)), 0, scale)


def _equations(case: Case, scenarios: xr.Dataset, checks: xr.Dataset) -> Iterator[str]:
    """Verify each point of the scenarios that were kept whole, as the point of a case with their series."""
    paths = {".".join(path): path for path in series_of(case.spec)}
    totals = scenarios[[name for name in (*indicators_of(case.spec), "size") if name in scenarios]]
    for number in checks["scenario"].to_numpy():
        steps = checks.sel(scenario=number, drop=True)
        values = zip(steps["series_key"].to_numpy(), steps["series"].to_numpy(), strict=True)
        scenario = on_other_steps(case, case.horizon, {paths[key]: each for key, each in values})
        if _misses(steps["flow"].to_numpy(), case, scenarios["energy"].sel(scenario=number).to_numpy()).any():
            yield f"scenario {number}: its flows do not add up to its energy"
        whole = steps.assign(totals.sel(scenario=number, drop=True).data_vars)
        for point in whole["point"].to_numpy():
            for fault in check_point(scenario, whole.sel(point=point, drop=True)):
                yield f"scenario {number}, point {point}: {fault}"


def _misses(flow: np.ndarray, case: Case, energy: np.ndarray) -> np.ndarray:
    return _exceeds(np.abs(flow @ case.horizon.hours - energy), 0, np.abs(flow) @ case.horizon.hours)


def _exceeds(value: np.ndarray | float, limit: np.ndarray | float, scale: np.ndarray) -> np.ndarray:
    """False where a scenario has no numbers."""
    return np.asarray(value - limit > TOLERANCE * (1 + scale))
