"""Buying and selling at once: a fault on a shared meter, and worth a warning without one."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from energyopt.case.structure.networks import networks
from energyopt.results.verification.money.bills import statements
from energyopt.results.verification.money.calendar import periods_of
from energyopt.results.verification.stored_point import TOLERANCE, Faults, StoredPoint, Values, exceeds, peak


def check_meters(point: StoredPoint) -> Faults:
    for name, spec in point.spec.exports.items():
        if spec.meter is None:
            continue
        sold, bought = -point.flow(name, "export"), point.flow(spec.meter, "import")
        claim = f"{name} sells while {spec.meter}, on the same meter, buys"
        yield from point.at_most(claim, np.minimum(sold, bought), 0, peak(sold, bought))
        if spec.net:
            periods = periods_of(point.case, spec.net)
            hours = periods.hours()
            for label, out, taken in zip(periods.labels, hours @ sold, hours @ bought, strict=True):
                if exceeds(out, taken):
                    yield f"{name} sells {out - taken:.6g} kWh more than {spec.meter} buys in {label}, despite net"


def meter_warnings(point: StoredPoint) -> Faults:
    """Each kW is counted once, for the pair of import and export that gains most from it on average."""
    imports, exports, values = point.spec.imports, point.spec.exports, point.case.values
    left = {name: point.flow(name, "import") for name in imports} | {
        name: -point.flow(name, "export") for name in exports
    }
    pairs = [pair for pair in _neighbours(point) if _passed_on(point, left, *pair).any()]
    margins = {pair: _margin(point, *pair) for pair in pairs}
    for purchase, sale in sorted(pairs, key=lambda pair: (_are_apart(point, *pair), -margins[pair].mean())):
        margin, credit = margins[purchase, sale], values(exports[sale].co2) - values(imports[purchase].co2)
        both = _passed_on(point, left, purchase, sale) * ((margin > TOLERANCE) | (credit > TOLERANCE))
        left[purchase], left[sale] = left[purchase] - both, left[sale] - both
        gains = {f"{point.spec.economics.currency or ''} a year".lstrip(): margin, "kg of CO2 a year": credit}
        amounts = {unit: point.yearly(both * np.maximum(rate, 0)) for unit, rate in gains.items()}
        if gained := " and ".join(
            f"{amount:,.7g} {unit}" for unit, amount in amounts.items() if amount > TOLERANCE
        ):
            advice = f"If they share a meter, set {point.spec.key('exports', sale, 'meter')}: {purchase}"
            if _are_apart(point, purchase, sale):
                advice = f"It is resold over links. Name what may be sold in {point.spec.key('exports', sale, 'from')}"
            yield (
                f"{purchase} buys while {sale} sells {point.when(np.flatnonzero(both))}, by up to {both.max():.4g} kW, "
                f"which gains {gained}. {advice}."
            )


def _neighbours(point: StoredPoint) -> Iterator[tuple[str, str]]:
    """Each import and export of one carrier that stand at one site, or at sites that links join."""
    for network in networks(point.spec):
        ports = [port for balance in network for port in point.ports[balance]]
        yield from product(
            *([port.component for port in ports if port.role == role] for role in ("import", "export"))
        )


def _are_apart(point: StoredPoint, purchase: str, sale: str) -> bool:
    return point.spec.site_of(purchase) != point.spec.site_of(sale)


def _passed_on(point: StoredPoint, left: dict[str, Values], purchase: str, sale: str) -> Values:
    """The kW that are bought and sold at once.

    Between two sites, links must take them from one and bring them to the other.
    """
    both = np.minimum(left[purchase], left[sale])
    for name, sign in ((purchase, -1), (sale, 1)) if both.any() and _are_apart(point, purchase, sale) else ():
        ports = point.ports[point.spec.balance(name, point.spec.exports[sale].carrier)]
        arriving = sum(
            point.flow(port.component, port.role) for port in ports if port.component in point.spec.links
        )
        both = np.minimum(both, sign * arriving)
    return np.where(both > TOLERANCE * (1 + peak(left[purchase], left[sale])), both, 0)


def _margin(point: StoredPoint, purchase: str, sale: str) -> Values:
    """The money gained on a kWh that is bought and sold. Tiers count at their mean price."""
    supply, export, values = point.spec.imports[purchase], point.spec.exports[sale], point.case.values
    billed = statements(point) if supply.tiers else ()
    tiers = sum(np.sum(each.charges.get("tier_charge", 0)) for name, each in billed if name == purchase)
    paid = values(supply.price) + tiers / point.yearly(point.flow(purchase, "import"))
    return np.asarray(
        values(export.price)
        - paid
        + point.spec.economics.co2_price * (values(export.co2) - values(supply.co2))
    )
