"""The steps in which it could pay to buy and sell through one meter at once.

Only these need rows. In any other step, taking the same kW off both flows makes nothing worse.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from energyopt.case.resolved import Case
from energyopt.case.schema.components.tariffs import twelve_prices
from energyopt.case.schema.components.trade import Import
from energyopt.case.structure.flow_limits import most_bought, most_sold
from energyopt.case.structure.indicators import directions_of

Values = NDArray[np.float64]

_SAME_PRICE = 1e-12
"""Prices that differ by less are equal: the mean of a tariff over a step is not exact."""


def contested_steps(case: Case, meter: str) -> NDArray[np.bool_]:
    """Where using both ways could pay, and either way could be used alone. These take a binary."""
    return tempting_steps(case, meter) & (most_bought(case, meter) > 0) & (most_sold(case, meter) > 0)


def tempting_steps(case: Case, meter: str) -> NDArray[np.bool_]:
    """Where using both ways at once could help an objective, a bound or the cost."""
    exports = case.spec.exports_on(meter)
    # What is bought for one export would raise the allowance of another that is netted.
    pays = np.full(len(case.horizon), len(exports) > 1 and any(spec.net for spec in exports.values()))
    for name in exports:
        effects = _effects(case, meter, name)
        for indicator, direction in {("cost", 1.0), *directions_of(case.spec)}:
            pays |= direction * effects.get(indicator, 0) < -_SAME_PRICE
    return pays


def _effects(case: Case, meter: str, export: str) -> dict[str, Values]:
    """What a kWh that is bought and sold adds to each indicator. For the two shares, only its sign is known."""
    purchase, sale, economics = case.spec.imports[meter], case.spec.exports[export], case.spec.economics
    paid, earned = _lowest_price(case, purchase), case.values(sale.price)
    co2 = case.values(purchase.co2) - case.values(sale.co2)
    cost, worth = paid - earned + economics.co2_price * co2, partial(economics.present_value, case.years)
    npc = (
        worth(purchase.escalation) * paid
        - worth(sale.escalation) * earned
        + worth() * economics.co2_price * co2
    )
    found = {"opex": cost, "cost": cost, "cost_reduction": -cost, "npc": npc, "co2": co2}
    found |= dict.fromkeys(("renewable_share", "self_sufficiency"), case.values(-1))
    for name, own in case.spec.indicators.items():
        bought, sold = (
            case.values(own.flows.get(port, 0)) for port in (f"{meter}.import", f"{export}.export")
        )
        found[name] = bought + sold
    return found


def _lowest_price(case: Case, spec: Import) -> Values:
    """The least that one more kWh can add to the bill. Under a minimum charge it may add nothing."""
    price = case.values(spec.price)
    for tiers in spec.tier_charges.values():
        lowest = min(min(twelve_prices(block.price)) for block in tiers.blocks)
        price += lowest if tiers.when == 1 else min(lowest, 0)
    return np.minimum(price, 0) if spec.minimum_charge else price
