"""A record's energy prices as the keys `price` and `tiers`."""

import calendar
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from energyopt.case.tariffs.calendars import by_month, by_time, plain
from energyopt.case.tariffs.record import Record, Tier

_LIMIT_KEYS = {"kWh": "up_to", "kWh daily": "up_to", "kWh/kW": "up_to_per_kw"}


class _Ladder(NamedTuple):
    """The tiers of one period in one month."""

    key: str
    limits: tuple[float, ...]
    extras: tuple[float, ...]
    """Each tier's price above the cheapest."""


def energy_keys(record: Record, notes: list[str]) -> dict[str, Any]:
    """`price` is each period's cheapest tier, and `tiers` add the rest."""
    if not record.energyratestructure:
        return (
            {"price": by_month(record.fueladjustmentsmonthly)} if any(record.fueladjustmentsmonthly) else {}
        )
    structure = [_stated(number, tiers, notes) for number, tiers in enumerate(record.energyratestructure)]
    periods = record.periods("energy")
    cheapest = np.array([min(tier.price for tier in tiers) for tiers in structure])
    price = by_time(cheapest[periods] + np.reshape(record.fueladjustmentsmonthly, (12, 1, 1)))
    tiers = _tiers(structure, periods, notes)
    return {"price": price} | ({"tiers": tiers[0] if len(tiers) == 1 else tiers} if tiers else {})


def blocks(key: str, limits: tuple[float, ...], prices: np.ndarray) -> list[dict[str, Any]]:
    """The blocks of a case, from prices by month and block."""
    ends: list[dict[str, Any]] = [*({key: plain(limit)} for limit in limits), {}]
    return [end | {"price": by_month(monthly)} for end, monthly in zip(ends, prices.T, strict=True)]


def _stated(number: int, tiers: list[Tier], notes: list[str]) -> list[Tier]:
    """The tiers of a period, or only its first where a case cannot state them."""
    units = {tier.unit or "kWh" for tier in tiers[:-1]}
    rises = (np.diff([tier.price for tier in tiers]) > 0).any()
    if len(units) > 1 or units - _LIMIT_KEYS.keys() or (units == {"kWh/kW"} and rises):
        notes.append(
            f"energyratestructure.{number}: these tiers in {' and '.join(sorted(units))} cannot be stated. "
            "Every kWh gets the first tier's price."
        )
        return tiers[:1]
    if units == {"kWh daily"}:
        notes.append(
            "energyratestructure: daily tiers are multiplied by each month's days, with 28 for February."
        )
    return tiers


def _tiers(structure: list[list[Tier]], periods: np.ndarray, notes: list[str]) -> list[dict[str, Any]]:
    """A month's kWh fill one ladder if all its periods agree on it. Else each period's kWh fill their own."""
    months = defaultdict[tuple[str, tuple[float, ...], int | None], dict[int, tuple[float, ...]]](dict)
    for month, used in enumerate(periods):
        ladders = {int(period): _ladder(structure[period], month) for period in np.unique(used)}
        is_shared = len(set(ladders.values())) == 1
        for period, ladder in ladders.items():
            if any(ladder.extras):
                months[ladder.key, ladder.limits, None if is_shared else period][month] = ladder.extras
    found = []
    for (key, limits, own_period), extras in months.items():
        prices = np.array([extras.get(month, [0] * (len(limits) + 1)) for month in range(12)])
        when = {} if own_period is None else {"when": by_time(periods == own_period)}
        found.append({"per": "month", **when, "blocks": blocks(key, limits, prices)})
    if any("when" in each for each in found):
        notes.append(
            "energyratestructure: periods of one month have different tiers, and the record does not say how they "
            "share the month's kWh. Here each period's own kWh fill its tiers."
        )
    return found


def _ladder(tiers: list[Tier], month: int) -> _Ladder:
    unit, cheapest = tiers[0].unit or "kWh", min(tier.price for tier in tiers)
    days = calendar.monthrange(2019, month + 1)[1] if unit == "kWh daily" else 1
    limits = tuple(days * (tier.max or 0) for tier in tiers[:-1])
    return _Ladder(_LIMIT_KEYS.get(unit, ""), limits, tuple(plain(tier.price - cheapest) for tier in tiers))
