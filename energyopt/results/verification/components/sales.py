"""Whether exports can come from the sources that they name, and how much generation they must take."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from scipy.sparse.csgraph import connected_components

from energyopt.case.ports import ports_of
from energyopt.results.verification.stored_point import Faults, StoredPoint, Values, peak


def check_sources(point: StoredPoint) -> Faults:
    for carrier in dict.fromkeys(spec.carrier for spec in point.spec.exports.values()):
        supply = _supply(point, carrier)
        for sales in _competing_sales(point, carrier):
            sources = ", ".join(sorted(frozenset().union(*sales)))
            claim = f"more {carrier} is sold from {sources} than is made there"
            yield from point.at_most(claim, _uncovered(sales, supply), 0, peak(*supply.values()))


def generation_sold(point: StoredPoint) -> float:
    """The kWh a year of exports that nothing but generators can have fed."""
    exports, total = point.spec.exports, 0.0
    for carrier in dict.fromkeys(spec.carrier for spec in exports.values()):
        others = {
            name: flow for name, flow in _supply(point, carrier).items() if name not in point.spec.generators
        }
        sold = -np.sum(
            [point.flow(name, "export") for name in exports if exports[name].carrier == carrier], axis=0
        )
        confined = sum(_uncovered(sales, others) for sales in _competing_sales(point, carrier))
        total += point.yearly(np.maximum(confined, sold - sum(others.values())))
    return total


def _supply(point: StoredPoint, carrier: str) -> dict[str, Values]:
    return {
        port.component: point.flow(port.component, port.role)
        for port in ports_of(point.spec)
        if port.carrier == carrier and port.sign > 0 and port.role != "shed"
    }


def _competing_sales(point: StoredPoint, carrier: str) -> Iterator[dict[frozenset[str], Values]]:
    """What is sold under each `from`, in groups that share no source."""
    sales: dict[frozenset[str], Values] = {}
    for name, spec in point.spec.exports.items():
        if spec.carrier == carrier and spec.sources:
            sources = frozenset(spec.sources)
            sales[sources] = sales.get(sources, 0) - point.flow(name, "export")
    if sales:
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
