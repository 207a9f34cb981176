"""Checking bills: each import's and export's kWh, peaks and charges, period by period, from the stored flows."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from energyopt.case.schema.components.tariffs import Blocks, MinimumCharge, PeakCharge, Ratchet, Tiers
from energyopt.case.schema.components.trade import Export, Import
from energyopt.case.schema.values.series import Series
from energyopt.case.structure.billing import NO_PURCHASE, Billing, billing
from energyopt.results.verification.stored_point import StoredPoint, Values

CHARGES = ("energy_charge", "tier_charge", "peak_charge", "standing_charge", "minimum_charge")


@dataclass(frozen=True, eq=False)
class Statement:
    """One component's monthly bills, or its yearly ones. Each array has a value for each period."""

    periods: Billing
    measured: dict[str, Values] = field(default_factory=dict)
    """The kWh a year, the peak, and the kW that each peak charge bills."""
    charges: dict[str, Values] = field(default_factory=dict)
    """Money a year, by the kinds in `CHARGES`. What is earned is negative."""

    def charge(self, kind: str, money: Values) -> None:
        self.charges[kind] = self.charges.get(kind, 0) + money

    @property
    def total(self) -> Values:
        return sum(self.charges.values(), np.zeros(len(self.periods)))


def statements(point: StoredPoint) -> Iterator[tuple[str, Statement]]:
    """The bills of every import and export. Yearly ones follow only where there are yearly charges."""
    for name, purchase in point.spec.imports.items():
        yield from ((name, each) for each in _purchases(point, purchase, point.flow(name, "import")))
    for name, sale in point.spec.exports.items():
        yield name, _metered(point, sale, -point.flow(name, "export"))


def _metered(point: StoredPoint, spec: Import | Export, flow: Values) -> Statement:
    months = point.months
    hours, price = (
        months.hours(point.case),
        point.case.values(spec.price) * (1 if isinstance(spec, Import) else -1),
    )
    measured = {"kwh": hours @ flow, "peak_kw": _peaks(point, months, 1, flow)}
    return Statement(months, measured, {"energy_charge": hours @ (price * flow)})


def _purchases(point: StoredPoint, spec: Import, flow: Values) -> list[Statement]:
    monthly = _metered(point, spec, flow)
    found = {"month": monthly}
    charges = (*spec.peak_charges.values(), *spec.tier_charges.values(), spec.minimum_charge)
    if any(getattr(each, "per", None) == "year" for each in charges):
        found["year"] = Statement(billing(point.horizon, "year"))
    for number, charge in enumerate(spec.peak_charges.values(), start=1):
        _bill_peaks(point, found[charge.per], number, charge, flow)
    for tiers in spec.tier_charges.values():
        _bill_tiers(point, found[tiers.per], tiers, flow)
    if flow.max() > NO_PURCHASE:
        counts = monthly.periods.counts
        monthly.charge("standing_charge", spec.standing_charge * counts / counts.sum())
        if spec.minimum_charge:
            _top_up(found, spec.minimum_charge)
    return list(found.values())


def _peaks(point: StoredPoint, periods: Billing, when: Series, flow: Values) -> Values:
    """The highest kW of the steps that count in each period, or NaN where none does."""
    hours = periods.hours(point.case, when)
    return np.array(
        [flow[steps].max() if len(steps) else np.nan for steps in np.split(hours.indices, hours.indptr[1:-1])]
    )


def _bill_peaks(
    point: StoredPoint, statement: Statement, number: int, spec: PeakCharge, flow: Values
) -> None:
    periods = statement.periods
    billed = peaks = _peaks(point, periods, spec.when, flow)
    if spec.ratchet:
        highest = [
            np.nanmax([0, *peaks[_looked_back_on(periods, each, spec.ratchet)]])
            for each in range(len(periods))
        ]
        billed = np.maximum(peaks, spec.ratchet.share * np.array(highest))
    statement.measured[f"billed_kw.{number}"] = billed
    money = billed * periods.prices(spec.price) + _in_blocks(periods, spec.blocks or (), billed)
    statement.charge("peak_charge", np.nan_to_num(money) * periods.weight)


def _looked_back_on(periods: Billing, period: int, spec: Ratchet) -> list[int]:
    """The periods whose peaks set a floor for this one."""
    place, order = int(periods.order[period]), periods.order.tolist()
    if isinstance(spec.months, list):
        listed = [
            int(other) for month in spec.months for other in np.flatnonzero(periods.months[:, month - 1])
        ]
        return [other for other in listed if order[other] // 12 == place // 12]
    around = len(order) if periods.repeats else 12 * -(-(order[-1] + 1) // 12)
    earlier = {(place - back) % around for back in range(1, min(spec.months, around) + 1)}
    return [other for other, each in enumerate(order) if each in earlier]


def _bill_tiers(point: StoredPoint, statement: Statement, spec: Tiers, flow: Values) -> None:
    periods = statement.periods
    each_bill = periods.hours(point.case, spec.when) @ flow / periods.counts
    scale = np.nan_to_num(_peaks(point, periods, spec.when, flow)) if spec.is_per_kw else 1.0
    statement.charge("tier_charge", _in_blocks(periods, spec.blocks, each_bill, scale) * periods.counts)


def _in_blocks(periods: Billing, blocks: Blocks, amounts: Values, scale: Values | float = 1.0) -> Values:
    """The money of each bill, whose amount fills one block after the other."""
    money, filled = np.zeros(len(periods)), np.zeros(len(periods))
    for block in blocks:
        reached = amounts if block.end is None else np.minimum(amounts, block.end * scale)
        money, filled = money + (reached - filled) * periods.prices(block.price), reached
    return money


def _top_up(found: dict[str, Statement], spec: MinimumCharge) -> None:
    statement, monthly = found[spec.per], found["month"]
    charged = statement.total
    if statement is not monthly:
        charged = charged + np.bincount(monthly.periods.order // 12, monthly.total)
    statement.charge("minimum_charge", np.maximum(spec.amount * statement.periods.counts - charged, 0))
