"""Every payment of a point over the years of `economics.horizon`. Discounted, they add up to `npc`."""

from collections.abc import Iterator
from typing import NamedTuple

from energyopt.results.verification.money.costs import investment, lifetime
from energyopt.results.verification.stored_point import StoredPoint


class Payment(NamedTuple):
    """Money that is spent, or if negative received, so many years after the start."""

    year: float
    component: str
    kind: str
    amount: float


def cash_flow(point: StoredPoint, yearly: dict[tuple[str, str], float]) -> Iterator[Payment]:
    """The purchases of each technology, and the yearly costs, which are paid at the end of each year."""
    case_spec, horizon = point.spec, round(point.spec.economics.horizon or 0)
    for name, spec in case_spec.technologies.items():
        price, life = investment(spec, point.sizes[name]), lifetime(point, spec)
        paid, purchases = price * (1 - spec.grant), 1
        yield Payment(0, name, "investment", paid)
        while purchases * life < horizon:
            yield Payment(purchases * life, name, "renewal", price)
            paid, purchases = price, purchases + 1
        yield Payment(horizon, name, "remaining value", -paid * (purchases - horizon / life))
    for (name, kind), money in yearly.items():
        trade = case_spec.imports.get(name) or case_spec.exports.get(name)
        growth = 1 + (trade.escalation if trade and kind != "CO2 price" else 0)
        if kind != "investment":
            yield from (Payment(year + 1, name, kind, money * growth**year) for year in range(horizon))
