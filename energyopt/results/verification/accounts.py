"""Every indicator, from the flows and sizes alone."""

import math

import numpy as np

from energyopt.case.schema.sizing import CostPoints, FixedAndUnitCost, Sized
from energyopt.results.verification.sales import generation_sold
from energyopt.results.verification.stored_point import Faults, StoredPoint, exceeds

Terms = list[float]
"""The parts of an indicator. Their sizes set the tolerance, since they may cancel."""


def check_indicators(point: StoredPoint) -> Faults:
    """The stored indicators are the recomputed ones, and keep the study's bounds."""
    for name, terms in _indicators(point).items():
        value, scale, stored = sum(terms), sum(map(abs, terms)), float(point.data.variables[name].to_numpy())
        if exceeds(abs(stored - value), 0, scale):
            yield f"{name} is stored as {stored:.9g}, but the flows and sizes give {value:.9g}"
        bound = point.site.study.bounds.get(name)
        if bound and bound.max is not None and exceeds(value, bound.max, scale):
            yield f"{name} is {value:.9g}, above its bound of {bound.max:.9g}"
        if bound and bound.min is not None and exceeds(bound.min, value, scale):
            yield f"{name} is {value:.9g}, below its bound of {bound.min:.9g}"


def _indicators(point: StoredPoint) -> dict[str, Terms]:
    site, economics = point.site, point.site.economics
    rate = economics.discount_rate
    investments = [
        (_investment(spec, point.sizes[name]), spec.lifetime or economics.lifetime)
        for name, spec in site.technologies.items()
    ]
    capex, opex = [paid * _recovery_factor(rate, lifetime) for paid, lifetime in investments], _opex(point)
    found = {"capex": capex, "opex": opex, "cost": capex + opex}
    if economics.horizon is not None:
        years = round(economics.horizon)
        worth = sum((1 + rate) ** -year for year in range(1, years + 1))
        found["npc"] = [paid * _lifelong(rate, lifetime, years) for paid, lifetime in investments]
        found["npc"] += [term * worth for term in opex]
    found["co2"] = [
        point.yearly(point.flow(name, "import") * point.case.values(spec.co2))
        for name, spec in site.imports.items()
    ]
    found["renewable_share"] = _renewable_share(point)
    return found


def _investment(spec: Sized, size: float) -> float:
    if size <= 0:
        return 0.0
    if isinstance(spec.capex, CostPoints):
        return float(np.interp(size, *zip(*spec.capex.points, strict=True)))
    if isinstance(spec.capex, FixedAndUnitCost):
        return spec.capex.fixed + spec.capex.per_unit * size
    return spec.capex * size


def _recovery_factor(rate: float, lifetime: float) -> float:
    return rate / -math.expm1(-lifetime * math.log1p(rate)) if rate else 1 / lifetime


def _lifelong(rate: float, lifetime: float, horizon: int) -> float:
    """What it costs today to own something with a price of 1 until the horizon."""
    cost, year = 0.0, 0.0
    while year < horizon:
        cost += (1 + rate) ** -year
        year += lifetime
    return cost - (year - horizon) / lifetime * (1 + rate) ** -horizon


def _opex(point: StoredPoint) -> Terms:
    site = point.site
    priced = [
        *((name, "import", spec.price) for name, spec in site.imports.items()),
        *((name, "export", spec.price) for name, spec in site.exports.items()),
        *((name, "output", spec.variable_om) for name, spec in site.converters.items()),
        *((name, "output", spec.variable_om) for name, spec in site.generators.items()),
    ]
    terms = [point.yearly(point.flow(name, role) * point.case.values(price)) for name, role, price in priced]
    return terms + [spec.fixed_om * point.sizes[name] for name, spec in site.technologies.items()]


def _renewable_share(point: StoredPoint) -> Terms:
    demand = sum(point.yearly(point.case.values(spec.profile)) for spec in point.site.demands.values())
    made = sum(point.yearly(point.flow(name, "output")) for name in point.site.generators)
    return [100 * made / demand, -100 * generation_sold(point) / demand] if demand > 0 else []
