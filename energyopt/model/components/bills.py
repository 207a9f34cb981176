"""An import's charges beyond its price: peaks, tiers, the standing charge and the minimum charge.

Each bill's kW and kWh are part of the design, so the steps stay independent of each other.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from energyopt.case.schema.components.tariffs import Blocks, Charge, MinimumCharge, PeakCharge, Ratchet, Tiers
from energyopt.case.schema.components.trade import NO_TRADE, Import
from energyopt.case.structure.billing import Billing, billing, standing_share
from energyopt.case.structure.flow_limits import is_indispensable, most_billed, most_bought, most_sold
from energyopt.model.builder import Builder, Envelope
from energyopt.model.problem import Flags, Floats
from energyopt.model.terms import ZERO, Term


def add_charges(builder: Builder, name: str, spec: Import, bought: Term, sales: dict[str, Term]) -> None:
    """Add every charge of an import to its payments. `sales` are the flows of the exports on its meter."""
    meter, charges = _Meter(builder, name, bought, sales), list[tuple[str, Term]]()
    for key, peak_charge in spec.peak_charges.items():
        charges.append((peak_charge.per, _charge_peaks(meter, f"{name}.{key}", peak_charge)))
    for key, tiers in spec.tier_charges.items():
        charges.append((tiers.per, _charge_tiers(meter, f"{name}.{key}", tiers)))
    payments = [money.sum() for _, money in charges]
    if spec.has_connection_charge:
        connected = _add_connection(meter, "standing_charge" if spec.standing_charge else "minimum_charge")
        payments.append(spec.standing_charge * standing_share(builder.case) * connected)
        if spec.minimum_charge:
            payments.append(_top_up(meter, spec, spec.minimum_charge, charges, connected).sum())
    for money in payments:
        builder.pay(money, spec.escalation)


@dataclass(frozen=True, eq=False)
class _Meter:
    """Measures one import's peaks. Charges that count the same steps share them."""

    builder: Builder
    name: str
    bought: Term
    sales: dict[str, Term]
    _peaks: dict[tuple[str, str, float], Term] = field(default_factory=dict)

    def periods(self, per: str) -> tuple[Billing, pd.Index]:
        bills = billing(self.builder.case.horizon, per)
        return bills, pd.RangeIndex(len(bills), name=f"{per}_billed")

    def peaks(self, label: str, charge: Charge, so_far: float = 0) -> Term:
        """import[t] <= peak[p] for each step that counts in the period p, and the first peak is at least so_far"""
        builder, key = self.builder, (charge.per, repr(charge.when), so_far)
        if key not in self._peaks:
            bills, axis = self.periods(charge.per)
            by_step = bills.hours(builder.case, charge.when).tocsc()
            counts = np.diff(by_step.indptr)
            is_counted = np.arange(max(counts.max(), 1)) < counts[:, None]
            periods = np.zeros(is_counted.shape, dtype=np.int64)
            periods[is_counted] = by_step.indices
            least = so_far * bills.is_first
            self._peaks[key] = peaks = builder.variable(f"{label}.peak", axis, lower=least)
            occurrences = pd.RangeIndex(periods.shape[1], name=f"{charge.per}_of_step")
            builder.constrain(
                label, peaks[periods] >= self.bought[:, None], builder.time, occurrences, where=is_counted
            )
            builder.define(peaks, lambda x: np.maximum(least, _highest(by_step, self.bought(x))))
        return self._peaks[key]

    def highest_peaks(self, hours: csr_array) -> Floats:
        """The most that each period's peak can be."""
        return _highest(hours, most_bought(self.builder.case, self.name))


def _highest(members: csr_array, values: Floats) -> Floats:
    """For each row, the highest of 0 and the values of the columns that it holds."""
    (rows, columns), found = members.nonzero(), np.zeros(members.shape[0])
    np.maximum.at(found, rows, values[columns])
    return found


def _charge_peaks(meter: _Meter, label: str, spec: PeakCharge) -> Term:
    """The money a year for each period's billed kW."""
    bills, axis = meter.periods(spec.per)
    billed, most = _billed_kw(meter, label, spec, spec.so_far)
    money = billed * bills.prices(spec.price)
    if spec.blocks:
        money += _fill_blocks(meter.builder, label, spec.blocks, _Amount(bills, axis, billed, most()))
    return money * bills.weights


def _billed_kw(
    meter: _Meter, label: str, spec: PeakCharge | Tiers, peak_so_far: float = 0
) -> tuple[Term, Callable[[], Floats]]:
    """Each period's peak after its ratchet, and a function that gives the most that it can be."""
    bills, axis = meter.periods(spec.per)
    hours, billed = bills.hours(meter.builder.case, spec.when), meter.peaks(label, spec, peak_so_far)
    floors, so_far = np.eye(len(bills)), peak_so_far * bills.is_first
    if spec.ratchet:
        is_billed = hours.sum(axis=1) + so_far > 0
        floors = np.maximum(floors, spec.ratchet.share * _remembered(bills, spec.ratchet)) * np.outer(
            is_billed, is_billed
        )
        billed = _add_ratchet(meter.builder, f"{label}.ratchet", billed, floors, axis)
    return billed, lambda: _highest(csr_array(floors), np.maximum(so_far, meter.highest_peaks(hours)))


def _remembered(bills: Billing, spec: Ratchet) -> Flags:
    """By period and period, whether the second one's peak sets a floor for the first."""
    order = np.arange(len(bills))
    if isinstance(spec.months, list):
        is_listed = bills.months[:, np.array(spec.months) - 1].any(axis=1)
        # A last year that is not whole takes the months that it lacks from the year before.
        first = np.clip(order // 12 * 12, 0, max(len(bills) - 12, 0))[:, None]
        return np.asarray((first <= order) & (order < first + 12) & is_listed)
    cycle, back = len(bills) if bills.repeats else 12 * max(len(bills) // 12, 1), order[:, None] - order
    return np.asarray(np.where(back >= 0, back, np.where(order < cycle, back + cycle, np.inf)) <= spec.months)


def _add_ratchet(builder: Builder, label: str, peaks: Term, floors: Floats, axis: pd.Index) -> Term:
    """billed[p] >= peak[p], and billed[p] >= share peak[q] for each month q that p remembers"""
    billed, shares = builder.variable(label, axis), peaks[None, :] * floors
    builder.constrain(
        label, billed[:, None] >= shares, axis, axis.rename("month_remembered"), where=floors > 0
    )
    builder.define(billed, lambda x: shares(x).max(axis=1))
    return billed


def _charge_tiers(meter: _Meter, label: str, spec: Tiers) -> Term:
    """kWh[p] = sum(hours[p, t] import[t]) / the bills a year + so_far. Returns the money a year for each period."""
    builder, (bills, axis) = meter.builder, meter.periods(spec.per)
    hours, so_far = bills.hours(builder.case, spec.when), spec.so_far * bills.is_first
    measured, energy = (
        meter.bought.sums(hours) / bills.counts + so_far,
        builder.variable(f"{label}.energy", axis),
    )
    builder.constrain(label, energy == measured, axis)
    builder.define(energy, measured)
    amount = _Amount(
        bills, axis, energy, most_billed(builder.case, meter.name, bills, spec.when) / bills.counts + so_far
    )
    if spec.is_per_kw:
        billed, most = _billed_kw(meter, f"{label}.up_to_per_kw", spec)
        amount = replace(amount, peaks=_Peaks(billed, most(), hours.sum(axis=1) / bills.counts))
    return _fill_blocks(builder, label, spec.blocks, amount) * bills.counts


@dataclass(frozen=True, eq=False)
class _Peaks:
    """Each bill's kW, the most that they can be, and the bill's hours."""

    value: Term
    most: Floats
    hours: Floats


@dataclass(frozen=True, eq=False)
class _Amount:
    """What fills the blocks of each bill, and the most that it can be."""

    bills: Billing
    axis: pd.Index
    value: Term
    most: Floats
    peaks: _Peaks | None = None
    """Given where the blocks end at so much for each kW."""


def _fill_blocks(builder: Builder, label: str, blocks: Blocks, amount: _Amount) -> Term:
    """The money of each bill: price[0] amount + sum((price[k+1] - price[k]) max(0, amount - up_to[k]))"""
    prices = [amount.bills.prices(block.price) for block in blocks]
    money = amount.value * prices[0]
    for number, rise in enumerate(np.diff(prices, axis=0)):
        if rise.any():
            money += rise * _add_excess(
                builder, f"{label}.blocks.{number}", amount, blocks[number].end or 0, rise
            )
    return money


def _add_excess(builder: Builder, label: str, amount: _Amount, up_to: float, rise: Floats) -> Term:
    """excess = max(0, amount - up_to). Where the price rises, the cost presses it down to that.

    Where it falls, a binary says that the block is full: excess <= amount - up_to full, and
    excess <= (most - up_to) full. Relaxed, these give the convex envelope of the cost.
    """
    peaks = amount.peaks
    over = amount.value - (up_to * peaks.value if peaks else up_to)
    # A bill's kWh are at most its peak x its hours, so only this share of them can lie beyond the block.
    share = 1 - up_to / np.maximum(peaks.hours, up_to) if peaks else np.ones(len(rise))
    room = amount.most * share if peaks else amount.most - up_to
    falls = (rise < 0) & (room > 0)
    excess = builder.variable(label, amount.axis, upper=np.where((rise < 0) & ~falls, 0, np.inf))
    builder.constrain(label, excess >= over, amount.axis, where=rise > 0)
    builder.define(excess, lambda x: np.maximum(over(x), 0))
    if falls.any():
        axis, highest_end = amount.axis[falls], up_to * peaks.most[falls] if peaks else up_to
        full = builder.binary(f"{label}.full", axis)
        builder.constrain(f"{label}.beyond", (excess - over)[falls] <= highest_end * (1 - full), axis)
        builder.constrain(f"{label}.full", excess[falls] <= room[falls] * full, axis)
        if peaks:
            builder.constrain(f"{label}.share", (excess - amount.value * share)[falls] <= 0, axis)
        builder.define(full, lambda x: over[falls](x) > 0)
    return excess


def _add_connection(meter: _Meter, key: str) -> Term:
    """import[t] <= most[t] connected, and so for the exports on its meter, in the steps where they have a limit.

    It is no choice where the demands cannot do without the import.
    """
    builder, name, sold = meter.builder, meter.name, sum(meter.sales.values(), ZERO)
    if is_indispensable(builder.case, name):
        connected = builder.variable(f"{name}.connected", lower=1, upper=1)
    else:
        connected = builder.binary(f"{name}.connected")
        builder.constrain(f"{name}.{key}", meter.bought <= most_bought(builder.case, name) * connected)
        if meter.sales:
            is_limited = np.isfinite(most := most_sold(builder.case, name))
            rows = sold <= np.where(is_limited, most, 0) * connected
            builder.constrain(f"{name}.{key}.to_sell", rows, where=is_limited)
    builder.define(connected, lambda x: (meter.bought + sold)(x).max() > NO_TRADE)
    return connected


def _top_up(
    meter: _Meter, spec: Import, minimum: MinimumCharge, charges: list[tuple[str, Term]], connected: Term
) -> Term:
    """top_up[p] >= amount x the bills a year x connected - the charges of a year, less `net` credits"""
    builder, (bills, axis) = meter.builder, meter.periods(minimum.per)
    hourly, exports = meter.bought * builder.values(spec.price), builder.case.spec.exports
    for name, sold in meter.sales.items():
        hourly -= sold * builder.values(exports[name].price) if exports[name].net else 0
    charged, standing = (
        hourly.sums(bills.hours(builder.case)),
        spec.standing_charge * standing_share(builder.case),
    )
    charged += connected * (standing * bills.counts / bills.counts.sum())
    for per, money in charges:
        if per == minimum.per:
            charged += money
        elif per == "month":
            years = np.minimum(np.arange(money.shape[0]) // 12, len(bills) - 1)
            charged += money.sums(csr_array(1.0 * (np.arange(len(bills))[:, None] == years)))
    # The rows count in shares of the minimum, since a sum of money beside a binary can be as harmful as a big M.
    least = minimum.amount * bills.counts
    unit = np.where(least > 0, least, 1)
    share, lacking = builder.variable(f"{meter.name}.top_up", axis), (connected * least - charged) / unit
    builder.constrain(f"{meter.name}.minimum_charge.top_up", share >= lacking, axis)
    builder.envelopes.append(Envelope(share, [lacking]))
    return share * unit
