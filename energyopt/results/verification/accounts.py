"""Every indicator, from the flows and sizes alone."""

import numpy as np
import xarray as xr

from energyopt.case.resolved import Case
from energyopt.case.schema.studies.study import Bound
from energyopt.results.verification.components.links import entering
from energyopt.results.verification.components.sales import generation_sold
from energyopt.results.verification.money.cash_flow import cash_flow
from energyopt.results.verification.money.costs import costs, emissions
from energyopt.results.verification.shares import yearly_demand
from energyopt.results.verification.stored_point import Faults, StoredPoint, exceeds

Terms = list[float]
"""The parts of an indicator. Their sizes set the tolerance, since they may cancel."""


def check_indicators(point: StoredPoint) -> Faults:
    """The stored indicators are the recomputed ones, and keep the study's bounds."""
    recomputed = _indicators(point)
    for name, stored in point.indicators.items():
        if name not in recomputed:
            continue
        value, scale = sum(recomputed[name]), sum(map(abs, recomputed[name]))
        if exceeds(abs(stored - value), 0, scale) or np.isnan(stored) != np.isnan(value):
            yield f"{name} is stored as {stored:.9g}, but the flows and sizes give {value:.9g}"
        bounds = point.case.stage.bounds if point.case.stage else point.spec.study.bounds
        yield from _check_bound(name, value, bounds.get(name), scale)


def check_whole_pathway(case: Case, point: xr.Dataset, stages: list[StoredPoint]) -> Faults:
    """`npc` is the sum of the stages', each other indicator their mean by years, and the sizes are the last's."""
    years = [len(each.case.years) for each in stages]
    for name in stages[0].indicators:
        parts = np.array([each.indicators[name] for each in stages]) * (
            1 if name == "npc" else np.divide(years, sum(years))
        )
        stored, value, scale = float(point[name]), parts.sum(), np.abs(parts).sum()
        if exceeds(abs(stored - value), 0, scale) or np.isnan(stored) != np.isnan(value):
            yield f"{name} is stored as {stored:.9g}, but the stages give {value:.9g}"
        yield from _check_bound(name, value, case.spec.study.bounds.get(name), scale)
    if point["size"].to_numpy().tolist() != list(stages[-1].sizes.values()):
        yield "its sizes are not those of its last stage"


def _check_bound(name: str, value: float, bound: Bound | None, scale: float) -> Faults:
    if bound and bound.max is not None and exceeds(value, bound.max, scale):
        yield f"{name} is {value:.9g}, above its bound of {bound.max:.9g}"
    if bound and bound.min is not None and exceeds(bound.min, value, scale):
        yield f"{name} is {value:.9g}, below its bound of {bound.min:.9g}"


def _indicators(point: StoredPoint) -> dict[str, Terms]:
    case_spec, parts = point.spec, costs(point)
    capex = [money for (_, kind), money in parts.items() if kind == "investment"]
    opex = [money for (_, kind), money in parts.items() if kind != "investment"]
    found = {"capex": capex, "opex": opex, "cost": capex + opex}
    if case_spec.economics.horizon is not None:
        growth = 1 + case_spec.economics.discount_rate
        found["npc"] = [each.amount / growth**each.year for each in cash_flow(point, parts)]
    found["co2"] = list(emissions(point).values())
    found |= _shares(point)
    if case_spec.reference and (reference := case_spec.reference.cost or point.reference_cost) is not None:
        found["cost_reduction"] = (
            [100, *(-100 * money / reference for money in capex + opex)] if reference > 0 else [np.nan]
        )
    for name, spec in case_spec.indicators.items():
        flows = point.series["flow"]
        found[name] = [
            point.yearly(
                (entering(point, port) if port in case_spec.links else np.abs(flows[port]))
                * point.case.values(factor)
            )
            for port, factor in spec.flows.items()
        ]
        found[name] += [factor * point.sizes[technology] for technology, factor in spec.sizes.items()]
    return found


def _shares(point: StoredPoint) -> dict[str, Terms]:
    demand = yearly_demand(point)
    if demand <= 0:
        return {"renewable_share": [], "self_sufficiency": []}
    made = sum(point.yearly(point.flow(name, "output")) for name in point.spec.generators)
    bought = sum(point.yearly(point.flow(name, "import")) for name in point.spec.imports)
    return {
        "renewable_share": [100 * made / demand, -100 * generation_sold(point) / demand],
        "self_sufficiency": [100, -100 * bought / demand],
    }
