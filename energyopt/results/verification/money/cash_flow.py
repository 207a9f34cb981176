"""Every payment of a point over the years of `economics.horizon`. Discounted, they add up to `npc`."""

from collections.abc import Iterator
from typing import NamedTuple

from energyopt.case.schema.components.depreciation import MACRS
from energyopt.case.schema.components.sizing import Sized
from energyopt.results.verification.money.purchases import Purchase, new_purchases
from energyopt.results.verification.stored_point import StoredPoint

_UPKEEP = ("fixed O&M", "variable O&M", "starts", "stops", "running")
"""The kinds of cost that grow by `om_escalation`."""


class Payment(NamedTuple):
    """Money that is spent, or if negative received, so many years after the start."""

    year: float
    component: str
    kind: str
    amount: float


def cash_flow(point: StoredPoint, yearly: dict[tuple[str, str], float]) -> Iterator[Payment]:
    """The purchases of the point's stage, and its yearly costs, which are paid at the end of each of its years."""
    case_spec, economics = point.spec, point.spec.economics
    for each in new_purchases(point):
        yield from _with_renewals(each, economics.tax_rate)
    for (name, kind), money in yearly.items():
        trade = case_spec.imports.get(name) or case_spec.exports.get(name)
        growth = (
            trade.escalation if trade and kind != "CO2 price" else economics.om_escalation * (kind in _UPKEEP)
        )
        for year in point.case.years if kind != "investment" else ():
            yield Payment(year + 1, name, kind, amount := money * (1 + growth) ** year)
            if economics.tax_rate:
                yield Payment(year + 1, name, "tax on operation", -economics.tax_rate * amount)


def _with_renewals(purchase: Purchase, tax: float) -> Iterator[Payment]:
    """A purchase and its renewals, with all that they return until they go."""
    name, spec, _, life, start, end = purchase
    price, count = purchase.price, 0
    while price and (bought := round(start + count * life, 9)) < end:
        paid, gone = price * (1 if count else 1 - spec.grant), min(round(start + (count + 1) * life, 9), end)
        yield Payment(bought, name, "renewal" if count else "investment", paid)
        if not count:
            yield Payment(bought + 1, name, "tax credit", -spec.tax_credit * paid)
        remaining = paid * round(1 - (gone - bought) / life, 12)
        on_the_books = 0.0
        for year, share in enumerate(_shares(spec, life, end) if tax else (), start=1):
            amount = share * paid * (1 if count else spec.write_off.basis)
            if bought + year <= gone or gone < end:
                yield Payment(min(round(bought + year, 9), gone), name, "write-off", -tax * amount)
            else:
                on_the_books += amount
        yield Payment(gone, name, "remaining value", -remaining)
        yield Payment(gone, name, "closing tax", tax * (remaining - on_the_books))
        count += 1


def _shares(spec: Sized, life: float, most_years: float) -> list[float]:
    """The share of a purchase that is written off in each year. All that lies beyond the most years is one share."""
    schedule, bonus = spec.write_off.schedule or life, spec.write_off.bonus
    if isinstance(schedule, str):
        shares = MACRS[schedule]
    elif isinstance(schedule, list):
        shares = schedule
    else:
        shares = [1 / schedule] * int(min(schedule, most_years))
        shares.append(1 - len(shares) / schedule)
    return [(1 - bonus) * share + bonus * (not year) for year, share in enumerate(shares)]
