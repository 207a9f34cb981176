"""Whether exports can come from the sources that they name, and how much generation they must take."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from energyopt.case.schema.sites import Balance
from energyopt.case.structure.networks import networks
from energyopt.results.verification.stored_point import Faults, StoredPoint, Values, peak


def check_sources(point: StoredPoint) -> Faults:
    for balance in point.ports:
        for sales in _competing_sales(point, balance):
            supply, sources = _supply(point, balance), ", ".join(sorted(frozenset().union(*sales)))
            claim = f"more {balance.carrier} is sold from {sources} than is made there"
            yield from point.at_most(claim, _uncovered(sales, supply), 0, peak(*supply.values()))


def generation_sold(point: StoredPoint) -> float:
    """The kWh a year of exports that nothing but generators can have fed, site by site or in a whole network."""
    total = 0.0
    for network in networks(point.spec):
        if not any(port.role == "export" for balance in network for port in point.ports[balance]):
            continue
        at_sites, as_a_whole = np.zeros((2, len(point.horizon)))
        for balance in network:
            supply = _supply(point, balance)
            others = {name: flow for name, flow in supply.items() if name not in point.spec.generators}
            sold = -sum(
                point.flow(port.component, port.role)
                for port in point.ports[balance]
                if port.role == "export"
            )
            confined = sum(_uncovered(sales, others) for sales in _competing_sales(point, balance))
            at_sites += np.maximum(confined, sold - sum(others.values()))
            as_a_whole += sold - sum(flow for name, flow in others.items() if name not in point.spec.links)
        total += point.yearly(np.maximum(at_sites, as_a_whole))
    return total


def _supply(point: StoredPoint, balance: Balance) -> dict[str, Values]:
    return {
        port.component: point.flow(port.component, port.role)
        for port in point.ports[balance]
        if port.sign > 0 and port.role != "shed"
    }


def _competing_sales(point: StoredPoint, balance: Balance) -> Iterator[dict[frozenset[str], Values]]:
    """What is sold under each `from`, in groups that share no source."""
    sales: dict[frozenset[str], Values] = {}
    for name, spec in point.spec.by_site[balance.site].exports.items():
        if spec.carrier == balance.carrier and spec.sources:
            sources = frozenset(spec.sources)
            sales[sources] = sales.get(sources, 0) - point.flow(name, "export")
    if sales:
        from scipy.sparse.csgraph import connected_components

        count, groups = connected_components(
            np.array([[bool(one & other) for one in sales] for other in sales])
        )
        for group in range(count):
            yield {sources: sales[sources] for sources, at in zip(sales, groups, strict=True) if at == group}


def _uncovered(sales: dict[frozenset[str], Values], supply: dict[str, Values]) -> Values:
    """What the best assignment of supply to sales leaves open: the worst deficit of any set of sales."""
    worst = np.zeros_like(next(iter(sales.values())))
    for count in range(1, len(sales) + 1):
        for chosen in combinations(sales, count):
            given = sum(supply.get(source, 0) for source in frozenset().union(*chosen))
            worst = np.maximum(worst, sum(sales[sources] for sources in chosen) - given)
    return worst
