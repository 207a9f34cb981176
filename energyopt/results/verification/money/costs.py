"""Checking what each component costs and emits in a year. Bills are in `bills`."""

import math
from collections import defaultdict
from collections.abc import Iterator

from energyopt.case.schema.values.series import Series
from energyopt.results.verification.components.commitment import starts, stops
from energyopt.results.verification.components.converters import route_flows
from energyopt.results.verification.components.links import entering
from energyopt.results.verification.money.bills import statements
from energyopt.results.verification.money.purchases import standing_purchases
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
        found[name, "investment"], found[name, "fixed O&M"] = 0, spec.fixed_om * point.sizes[name]
    for each in standing_purchases(point):
        recovery = _recovery_factor(case_spec.economics.discount_rate, each.lifetime)
        found[each.technology, "investment"] += each.price * (1 - each.spec.grant) * recovery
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
    for each in standing_purchases(point):
        found[each.technology] = (
            found.get(each.technology, 0) + each.spec.embodied_co2 * each.size / each.lifetime
        )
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


def _recovery_factor(rate: float, lifetime: float) -> float:
    return rate / -math.expm1(-lifetime * math.log1p(rate)) if rate else 1 / lifetime
