"""Checking what each component costs and emits in a year, peak charges included."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from energyopt.case.periods import billing
from energyopt.case.schema.components.sizing import CostPoints, FixedAndUnitCost, PowerLawCost, Sized
from energyopt.case.schema.values.series import Series
from energyopt.results.verification.commitment import starts
from energyopt.results.verification.converters import route_flows
from energyopt.results.verification.stored_point import StoredPoint, Values


def costs(point: StoredPoint) -> dict[tuple[str, str], float]:
    """The parts of `cost`, by component and kind."""
    case_spec, found = point.spec, defaultdict[tuple[str, str], float](float)
    for name, spec in case_spec.technologies.items():
        recovery = _recovery_factor(case_spec.economics.discount_rate, _lifetime(point, spec))
        found[name, "investment"] = _investment(spec, point.sizes[name]) * recovery
        found[name, "fixed O&M"] = spec.fixed_om * point.sizes[name]
    for name, kind, price, flow in _priced_flows(point):
        found[name, kind] += point.yearly(point.case.values(price) * flow)
    for name, converter in case_spec.converters.items():
        if converter.start_cost:
            found[name, "starts"] = converter.start_cost * point.yearly(
                starts(point, name) / point.horizon.durations
            )
    for name, supply in case_spec.imports.items():
        if charge := supply.peak_charge:
            bills, flow = billing(point.horizon, charge.per), point.flow(name, "import")
            peaks = [flow[(bills.periods == period).any(axis=1)].max() for period in np.unique(bills.periods)]
            found[name, "peak charges"] = charge.price * bills.weight * float(sum(peaks))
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
    for name, spec in case_spec.technologies.items():
        found[name] = spec.embodied_co2 * point.sizes[name] / _lifetime(point, spec)
    for name, generator in case_spec.generators.items():
        found[name] += point.yearly(values(generator.co2) * point.flow(name, "output"))
    for name, converter in case_spec.converters.items():
        for route, consumed, _ in route_flows(point, name):
            found[name] += point.yearly(
                (values(converter.co2) + values(route.mode.co2 if route.mode else 0)) * consumed
            )
    return found


def present_costs(point: StoredPoint, opex: list[float]) -> list[float]:
    """The parts of `npc`."""
    rate, years = point.spec.economics.discount_rate, round(point.spec.economics.horizon or 0)
    worth = sum((1 + rate) ** -year for year in range(1, years + 1))
    return [money * worth for money in opex] + [
        _investment(spec, point.sizes[name]) * _lifelong(rate, _lifetime(point, spec), years)
        for name, spec in point.spec.technologies.items()
    ]


def _priced_flows(point: StoredPoint) -> Iterator[tuple[str, str, Series, Values]]:
    """The component, the kind of cost, the price and the kW."""
    case_spec = point.spec
    yield from (
        (name, "purchases", spec.price, point.flow(name, "import"))
        for name, spec in case_spec.imports.items()
    )
    yield from (
        (name, "sales", spec.price, point.flow(name, "export")) for name, spec in case_spec.exports.items()
    )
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


def _lifetime(point: StoredPoint, spec: Sized) -> float:
    return spec.lifetime or point.spec.economics.lifetime


def _investment(spec: Sized, size: float) -> float:
    capex = spec.capex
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


def _lifelong(rate: float, lifetime: float, horizon: int) -> float:
    """What it costs today to own something with a price of 1 until the horizon."""
    cost, year = 0.0, 0.0
    while year < horizon:
        cost += (1 + rate) ** -year
        year += lifetime
    return cost - (year - horizon) / lifetime * (1 + rate) ** -horizon
