"""A record's demand charges and ratchets as the key `peak_charge`."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from energyopt.case.tariffs.calendars import blocks, by_month, by_time, plain
from energyopt.case.tariffs.record import Record
from energyopt.case.tariffs.remarks import Remarks
from energyopt.case.tariffs.units import Unit, read_unit

_MONTHS_BEFORE = 11

_Ladder = tuple[tuple[float, ...], np.ndarray]
"""The tiers' limits in kW, and their prices for each kW by month and tier."""


def demand_keys(record: Record, remarks: Remarks) -> dict[str, Any]:
    """A charge on each month's peak, and one on the peak of each time-of-use period."""
    flat = list(_flat_charges(record, remarks)) if record.flatdemandstructure else []
    periods, timed = record.periods("demand"), []
    for number in record.used("demandratestructure"):
        limits, prices = _ladder(record, "demandratestructure", number, record.demandrateunit, remarks)
        if prices.any():
            timed.append(_charge(limits, prices) | {"when": by_time(periods == number)})
    if record.ratchet_shares.any() and timed:
        remarks.notes.append(
            "The ratchet is not applied to the time-of-use demand charges. If it holds for them, add it there."
        )
    return {"peak_charge": flat + timed} if flat or timed else {}


def ratchet_key(record: Record, share: float, remarks: Remarks) -> dict[str, Any]:
    """The ratchet of the months that have this share."""
    if not share:
        return {}
    listed = [month for month, counts in enumerate(record.lookbackmonths, start=1) if counts]
    if listed and record.lookbackrange:
        remarks.notes.append(
            "lookbackrange is left out: a ratchet looks at either lookbackmonths or a range."
        )
    if len(set(record.ratchet_shares)) > 1:
        remarks.notes.append(
            "demandratchetpercentage: each month's share is taken to hold for that month's bill."
        )
    # In a year that repeats, a range of more than a year meets no other peak.
    months = min(record.lookbackrange or _MONTHS_BEFORE, _MONTHS_BEFORE)
    return {"ratchet": {"share": plain(share), "months": listed or months}}


def _flat_charges(record: Record, remarks: Remarks) -> Iterator[dict[str, Any]]:
    """Months with the same tier limits and ratchet share one charge, whose price is 0 in the other months."""
    groups = defaultdict[tuple[tuple[float, ...], float], dict[int, np.ndarray]](dict)
    for month, period in enumerate(record.flatdemandmonths or [0] * 12):
        limits, prices = _ladder(record, "flatdemandstructure", period, record.flatdemandunit, remarks)
        groups[limits, record.ratchet_shares[month]][month] = prices[month]
    for (limits, share), by_number in groups.items():
        prices = np.array([by_number.get(month, np.zeros(len(limits) + 1)) for month in range(12)])
        if prices.any():
            yield _charge(limits, prices) | ratchet_key(record, share, remarks)


def _ladder(record: Record, field: str, number: int, usual: str | None, remarks: Remarks) -> _Ladder:
    """A tier's own unit and the record's both count. kW is what a form holds where nothing was chosen."""
    tiers = getattr(record, field)[number]
    stated = [each for each in (*(tier.unit for tier in tiers), usual or record.demandunits) if each]
    units = {read_unit(each, field, False, remarks) for each in stated} - {Unit(1.0)} or {Unit(1.0)}
    unit = units.pop()
    if unit is None or units:
        cause = f"{field}.{number}: prices for each {' and '.join(dict.fromkeys(stated))} cannot be stated."
        remarks.losses[cause], unit = "They are taken to be for each kW of a month's peak.", Unit(1.0)
    kilowatts = unit.kilowatts or 1
    prices = np.outer([unit.times(month) for month in range(12)], [tier.price for tier in tiers]) / kilowatts
    if (prices < 0).any():
        cause = (
            f"{field}.{number}: a negative price for demand cannot be stated, as it rewards a higher peak."
        )
        remarks.losses[cause] = "It is taken as 0."
    return tuple(kilowatts * (tier.max or 0) for tier in tiers[:-1]), np.maximum(prices, 0)


def _charge(limits: tuple[float, ...], prices: np.ndarray) -> dict[str, Any]:
    priced = {"blocks": blocks("up_to", limits, prices)} if limits else {"price": by_month(prices[:, 0])}
    return {"per": "month", **priced}
