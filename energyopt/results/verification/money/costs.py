"""Checking what each component costs and emits in a year. Bills are in `bills`."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from energyopt.case.schema.components.sizing import CostPoints, FixedAndUnitCost, PowerLawCost, Sized
from energyopt.case.schema.values.series import Series
from energyopt.results.verification.components.commitment import starts, stops
from energyopt.results.verification.components.converters import route_flows
from energyopt.results.verification.components.links import entering
from energyopt.results.verification.money.bills import statements
from energyopt.results.verification.stored_point import StoredPoint, Values

_BILLED = {
    "tier_charge": "tiers",
    "peak_charge": "peak charges",
    "standing_charge": "standing charge",
    "minimum_charge": "minimum charge",
}


def costs(point: StoredPoint) -> dict[tuple[str, str], float]:
    """The parts of `cost`, by component and kind."""
    case_spec, found = point.spec, defaultdict[tuple[str, str], float](float)
    for name, spec in case_spec.technologies.items():
        recovery = _recovery_factor(case_spec.economics.discount_rate, lifetime(point, spec))
        found[name, "investment"] = investment(spec, point.sizes[name]) * (1 - spec.grant) * recovery
        found[name, "fixed O&M"] = spec.fixed_om * point.sizes[name]
    for name, statement in statements(point):
        traded = "purchases" if name in case_spec.imports else "sales"
        for kind, money in statement.charges.items():
            found[name, _BILLED.get(kind, traded)] += float(money.sum())
    for name, kind, price, flow in _priced_flows(point):
        found[name, kind] += point.yearly(point.case.values(price) * flow)
    for name, mass in emissions(point).items() if case_spec.economics.co2_price else ():
        found[name, "CO2 price"] = case_spec.economics.co2_price * mass
    return found


def emissions(point: StoredPoint) -> dict[str, float]:
    """kg a year, by component."""
    case_spec, values = point.spec, point.case.values
    found = {
        name: point.yearly(values(spec.co2) * point.flow(name, "import"))
        for name, spec in case_spec.imports.items()
    }
    for name, sale in case_spec.exports.items():
        found[name] = point.yearly(values(sale.co2) * point.flow(name, "export"))
    for name, spec in case_spec.technologies.items():
        found[name] = spec.embodied_co2 * max(point.sizes[name] - spec.existing, 0) / lifetime(point, spec)
    for name, generator in case_spec.generators.items():
        found[name] += point.yearly(values(generator.co2) * point.flow(name, "output"))
    for name, converter in case_spec.converters.items():
        for route, consumed, _ in route_flows(point, name):
            found[name] += point.yearly(
                (values(converter.co2) + values(route.mode.co2 if route.mode else 0)) * consumed
            )
    return found


def _priced_flows(point: StoredPoint) -> Iterator[tuple[str, str, Series, Values]]:
    """The component, the kind of cost, the price, and how much of what is priced occurs in an hour."""
    case_spec, durations = point.spec, point.horizon.durations
    for name, demand in case_spec.demands.items():
        if demand.shed:
            yield name, "shedding", demand.shed.price, point.flow(name, "shed")
    for name, generator in case_spec.generators.items():
        yield name, "variable O&M", generator.variable_om, point.flow(name, "output")
    for name, converter in case_spec.converters.items():
        for route, _, made in route_flows(point, name):
            yield name, "variable O&M", converter.variable_om, made
            if route.mode:
                yield name, "variable O&M", route.mode.variable_om, made
        if converter.counts_starts:
            yield name, "starts", converter.start_cost, starts(point, name) / durations
            yield name, "stops", converter.stop_cost, stops(point, name) / durations
        if converter.running_cost:
            yield name, "running", converter.running_cost, point.series["running"][name]
    for name, storage in case_spec.storages.items():
        yield name, "variable O&M", storage.variable_om, point.flow(name, "discharge")
    for name, link in case_spec.links.items():
        yield name, "variable O&M", link.variable_om, entering(point, name)


def lifetime(point: StoredPoint, spec: Sized) -> float:
    return spec.lifetime or point.spec.economics.lifetime


def investment(spec: Sized, total: float) -> float:
    """The price of what is added to reach a total size, before any grant."""
    capex, size = spec.capex, total - spec.existing
    if size <= 0:
        return 0.0
    if isinstance(capex, CostPoints):
        sizes, investments = np.transpose(capex.points)
        return float(np.interp(size, sizes, investments))
    if isinstance(capex, FixedAndUnitCost):
        return capex.fixed + capex.per_unit * size
    if isinstance(capex, PowerLawCost):
        return capex.reference_cost * math.pow(size / capex.reference_size, capex.exponent)
    return capex * size


def _recovery_factor(rate: float, lifetime: float) -> float:
    return rate / -math.expm1(-lifetime * math.log1p(rate)) if rate else 1 / lifetime
