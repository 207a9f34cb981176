"""Buying and selling at once: a fault on a shared meter, and worth a warning without one."""

from itertools import product

import numpy as np

from energyopt.case.structure.billing import billing
from energyopt.results.verification.money.bills import statements
from energyopt.results.verification.stored_point import TOLERANCE, Faults, StoredPoint, Values, exceeds, peak


def check_meters(point: StoredPoint) -> Faults:
    for name, spec in point.spec.exports.items():
        if spec.meter is None:
            continue
        sold, bought = -point.flow(name, "export"), point.flow(spec.meter, "import")
        claim = f"{name} sells while {spec.meter}, on the same meter, buys"
        yield from point.at_most(claim, np.minimum(sold, bought), 0, peak(sold, bought))
        if spec.net:
            periods = billing(point.horizon, spec.net)
            hours = periods.hours(point.case)
            for label, out, taken in zip(periods.labels, hours @ sold, hours @ bought, strict=True):
                if exceeds(out, taken):
                    yield f"{name} sells {out - taken:.6g} kWh more than {spec.meter} buys in {label}, despite net"


def meter_warnings(point: StoredPoint) -> Faults:
    """Each kW is counted once, for the pair of import and export that gains most from it on average."""
    imports, exports, values = point.spec.imports, point.spec.exports, point.case.values
    left = {name: point.flow(name, "import") for name in imports} | {
        name: -point.flow(name, "export") for name in exports
    }
    pairs = [
        (purchase, sale)
        for site in point.spec.by_site.values()
        for purchase, sale in product(site.imports, site.exports)
        if imports[purchase].carrier == exports[sale].carrier and _both(left[purchase], left[sale]).any()
    ]
    margins = {pair: _margin(point, *pair) for pair in pairs}
    for purchase, sale in sorted(pairs, key=lambda pair: -margins[pair].mean()):
        margin, credit = margins[purchase, sale], values(exports[sale].co2) - values(imports[purchase].co2)
        both = _both(left[purchase], left[sale]) * ((margin > TOLERANCE) | (credit > TOLERANCE))
        left[purchase], left[sale] = left[purchase] - both, left[sale] - both
        gains = {f"{point.spec.economics.currency or ''} a year".lstrip(): margin, "kg of CO2 a year": credit}
        amounts = {unit: point.yearly(both * np.maximum(rate, 0)) for unit, rate in gains.items()}
        if gained := " and ".join(
            f"{amount:,.7g} {unit}" for unit, amount in amounts.items() if amount > TOLERANCE
        ):
            yield (
                f"{purchase} buys while {sale} sells {point.when(np.flatnonzero(both))}, by up to {both.max():.4g} kW, "
                f"which gains {gained}. If they share a meter, "
                f"set {point.spec.key('exports', sale, 'meter')}: {purchase}."
            )


def _both(bought: Values, sold: Values) -> Values:
    both = np.minimum(bought, sold)
    return np.where(both > TOLERANCE * (1 + peak(bought, sold)), both, 0)


def _margin(point: StoredPoint, purchase: str, sale: str) -> Values:
    """The money gained on a kWh that is bought and sold. Tiers count at their mean price."""
    supply, export, values = point.spec.imports[purchase], point.spec.exports[sale], point.case.values
    tiers = sum(
        np.sum(each.charges.get("tier_charge", 0)) for name, each in statements(point) if name == purchase
    )
    paid = values(supply.price) + tiers / point.yearly(point.flow(purchase, "import"))
    return np.asarray(
        values(export.price)
        - paid
        + point.spec.economics.co2_price * (values(export.co2) - values(supply.co2))
    )
