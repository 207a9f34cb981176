"""Every indicator, from the flows and sizes alone."""

from collections import defaultdict

import numpy as np

from energyopt.case.derived.reference_system import reference_operation
from energyopt.case.resolved import Case
from energyopt.results.verification.costs import costs, emissions, present_costs
from energyopt.results.verification.sales import generation_sold
from energyopt.results.verification.stored_point import Faults, StoredPoint, exceeds

Terms = list[float]
"""The parts of an indicator. Their sizes set the tolerance, since they may cancel."""


def check_indicators(point: StoredPoint) -> Faults:
    """The stored indicators are the recomputed ones, and keep the study's bounds."""
    for name, terms in _indicators(point).items():
        value, scale, stored = sum(terms), sum(map(abs, terms)), point.indicators[name]
        if exceeds(abs(stored - value), 0, scale):
            yield f"{name} is stored as {stored:.9g}, but the flows and sizes give {value:.9g}"
        bound = point.spec.study.bounds.get(name)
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
        found["npc"] = present_costs(point, opex)
    found["co2"] = list(emissions(point).values())
    found["renewable_share"] = _renewable_share(point)
    if case_spec.reference is not None:
        reference = case_spec.reference.cost or _reference_cost(point.case)
        found["cost_reduction"] = [100, *(-100 * money / reference for money in capex + opex)]
    for name, spec in case_spec.indicators.items():
        flows = point.series["flow"]
        found[name] = [
            point.yearly(np.abs(flows[port]) * point.case.values(factor))
            for port, factor in spec.flows.items()
        ]
        found[name] += [factor * point.sizes[technology] for technology, factor in spec.sizes.items()]
    return found


def _reference_cost(case: Case) -> float:
    """The reference system is priced like any other point, in which all that it does not use is idle."""
    operation, idle = reference_operation(case), np.zeros(len(case.horizon))
    series = {"flow": defaultdict(lambda: idle, operation.flows), "running": defaultdict(lambda: idle)}
    return sum(costs(StoredPoint(case, defaultdict(float, operation.sizes), dict(series))).values())


def _renewable_share(point: StoredPoint) -> Terms:
    demand = sum(point.yearly(point.case.values(spec.profile)) for spec in point.spec.demands.values())
    made = sum(point.yearly(point.flow(name, "output")) for name in point.spec.generators)
    return [100 * made / demand, -100 * generation_sold(point) / demand] if demand > 0 else []
