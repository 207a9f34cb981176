"""A record's demand charges and ratchets as the key `peak_charge`."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from energyopt.case.tariffs.calendars import by_month, by_time, plain
from energyopt.case.tariffs.energy import blocks
from energyopt.case.tariffs.record import Record, Tier

_MONTHS_BEFORE = 11


def demand_keys(record: Record, notes: list[str]) -> dict[str, Any]:
    """A charge on each month's peak, and one on the peak of each time-of-use period."""
    flat = list(_flat_charges(record, notes)) if record.flatdemandstructure else []
    periods = record.periods("demand")
    timed = [
        _charge(_limits(tiers), np.tile([tier.price for tier in tiers], (12, 1)))
        | {"when": by_time(periods == number)}
        for number, tiers in enumerate(record.demandratestructure)
        if any(tier.price for tier in tiers) and number in periods
    ]
    for field, charges in (("flatdemandunit", flat), ("demandrateunit", timed)):
        if charges and (unit := getattr(record, field) or record.demandunits) != "kW":
            notes.append(
                f"{field}: the prices are for each {unit}, but are stated here for each kW of a month's peak."
            )
    if _ratchet_shares(record).any() and (timed or not flat):
        scope = "only to the flat demand charge" if flat else "to nothing, as there is no flat demand charge"
        notes.append(f"The ratchet is applied {scope}. If it holds for time-of-use charges, add it to them.")
    return {"peak_charge": flat + timed} if flat or timed else {}


def _flat_charges(record: Record, notes: list[str]) -> Iterator[dict[str, Any]]:
    """Months with the same tier limits and ratchet share one charge, whose price is 0 in the other months."""
    groups = defaultdict[tuple[tuple[float, ...], float], dict[int, list[float]]](dict)
    shares, months = _ratchet_shares(record), _ratchet_months(record, notes)
    for month, period in enumerate(record.flatdemandmonths or [0] * 12):
        tiers = record.flatdemandstructure[period]
        groups[_limits(tiers), shares[month]][month] = [tier.price for tier in tiers]
    for (limits, share), by_number in groups.items():
        prices = np.array([by_number.get(month, [0] * (len(limits) + 1)) for month in range(12)])
        if prices.any():
            yield _charge(limits, prices) | (
                {"ratchet": {"share": plain(share), "months": months}} if share else {}
            )


def _charge(limits: tuple[float, ...], prices: np.ndarray) -> dict[str, Any]:
    priced = {"blocks": blocks("up_to", limits, prices)} if limits else {"price": by_month(prices[:, 0])}
    return {"per": "month", **priced}


def _limits(tiers: list[Tier]) -> tuple[float, ...]:
    return tuple(tier.max or 0 for tier in tiers[:-1])


def _ratchet_shares(record: Record) -> np.ndarray:
    """By month. `demandratchetpercentage` is the older field."""
    return np.array(
        [record.lookbackpercent] * 12 if record.lookbackpercent else record.demandratchetpercentage
    )


def _ratchet_months(record: Record, notes: list[str]) -> int | list[int]:
    listed = [month for month, counts in enumerate(record.lookbackmonths, start=1) if counts]
    if listed and record.lookbackrange:
        notes.append("lookbackrange is left out: a ratchet looks at either lookbackmonths or a range.")
    if len(set(_ratchet_shares(record))) > 1:
        notes.append("demandratchetpercentage: each month's share is taken to hold for that month's bill.")
    # In a year that repeats, a range of more than a year meets no other peak.
    return listed or min(record.lookbackrange or _MONTHS_BEFORE, _MONTHS_BEFORE)
