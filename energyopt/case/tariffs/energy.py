"""A record's energy prices as the keys `price` and `tiers`.

A month's kWh fill the tiers together, and each period pays its own prices for its share of every tier, as in SAM.
That is linear only if a tier adds the same to the price of each period.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from energyopt.case.tariffs.calendars import blocks, by_month, by_time
from energyopt.case.tariffs.demand import ratchet_key
from energyopt.case.tariffs.record import Record, Tier
from energyopt.case.tariffs.remarks import Remarks
from energyopt.case.tariffs.units import Unit, read_unit

_ROUNDING = 2.5e-5
"""Prices are published to five decimals, so equal steps between tiers may differ by this much for each kWh."""


@dataclass(frozen=True, eq=False)
class _Ladder:
    """The tiers of one period."""

    unit: Unit
    limits: np.ndarray
    prices: np.ndarray

    def ends(self, month: int) -> np.ndarray:
        """In kWh, or in kWh for each kW."""
        return self.limits * self.unit.times(month) / (self.unit.kilowatts or 1)

    def extras(self, month: int, starts: list[float]) -> np.ndarray:
        """The price beyond the cheapest, from each of these amounts on."""
        return self.prices[np.searchsorted(self.ends(month), starts, "right")] - self.prices.min()


def energy_keys(record: Record, remarks: Remarks) -> dict[str, Any]:
    """`price` is each period's cheapest tier, and `tiers` add the rest."""
    fuel = record.fueladjustmentsmonthly
    if not record.energyratestructure:
        return {"price": by_month(fuel)} if any(fuel) else {}
    ladders = {
        number: _ladder(number, record.energyratestructure[number], remarks)
        for number in record.used("energyratestructure")
    }
    cheapest = np.vectorize(lambda number: ladders[number].prices.min())(record.periods("energy"))
    price, tiers = by_time(cheapest + np.reshape(fuel, (12, 1, 1))), list(_tiers(record, ladders, remarks))
    return {"price": price} | ({"tiers": tiers[0] if len(tiers) == 1 else tiers} if tiers else {})


def _ladder(number: int, tiers: list[Tier], remarks: Remarks) -> _Ladder:
    """The tiers of a period, or only its first where a case cannot state them."""
    prices = np.array([tier.price for tier in tiers], dtype=float)
    if not np.ptp(prices):
        return _Ladder(Unit(), np.empty(0), prices[:1])
    written = sorted({tier.unit for tier in tiers[:-1] if tier.unit} or {tiers[-1].unit or "kWh"})
    unit, *others = {read_unit(each, "energyratestructure", True, remarks) for each in written}
    if unit and not others and not (unit.kilowatts and (np.diff(prices) > 0).any()):
        return _Ladder(unit, np.array([tier.max for tier in tiers[:-1]]), prices)
    which = "tiers whose price rises" if unit and not others else "tiers"
    cause = f"energyratestructure.{number}: {which} in {' and '.join(written)} cannot be stated."
    remarks.losses[cause] = "Every kWh gets the first tier's price."
    return _Ladder(Unit(), np.empty(0), prices[:1])


def _tiers(record: Record, ladders: dict[int, _Ladder], remarks: Remarks) -> Iterator[dict[str, Any]]:
    """Months with the same limits and ratchet share one charge, whose prices are 0 in the other months."""
    groups = defaultdict[tuple[bool, tuple[float, ...], float], dict[int, np.ndarray]](dict)
    for month, days in enumerate(record.periods("energy")):
        numbers, hours = np.unique(np.repeat(days, (5, 2), axis=0), return_counts=True)
        used = [ladders[number] for number in numbers]
        for is_per_kw in sorted({bool(each.unit.kilowatts) for each in used if len(each.limits)}):
            is_alike = [bool(each.unit.kilowatts) == is_per_kw for each in used]
            ends = (each.ends(month) for each, alike in zip(used, is_alike, strict=True) if alike)
            limits = tuple(np.unique(np.concatenate(list(ends))))
            extras = np.array([each.extras(month, [0, *limits]) for each in used]) * np.c_[is_alike]
            if np.ptp(extras, axis=0).max() > _ROUNDING:
                cause = (
                    "energyratestructure: periods of one month have different tiers. What each pays then depends "
                    "on its share of the month's kWh, which cannot be stated."
                )
                remarks.losses[cause] = "Each period gets its share of the hours, as under an even load."
            share = record.ratchet_shares[month] if is_per_kw else 0
            groups[is_per_kw, limits, share][month] = np.average(extras, axis=0, weights=hours)
    for (is_per_kw, limits, share), by_number in groups.items():
        prices = np.array([by_number.get(month, np.zeros(len(limits) + 1)) for month in range(12)])
        priced = blocks("up_to_per_kw" if is_per_kw else "up_to", limits, prices)
        yield {"per": "month", "blocks": priced} | ratchet_key(record, share, remarks)
