"""Checking bills: each import's and export's kWh, peaks and charges, period by period, from the stored flows."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from energyopt.case.schema.components.tariffs import Blocks, MinimumCharge, PeakCharge, Ratchet, Tiers
from energyopt.case.schema.components.trade import NO_TRADE, Export, Import
from energyopt.case.schema.values.series import Series
from energyopt.results.verification.money.calendar import Periods, months_of_standing_charge, periods_of
from energyopt.results.verification.stored_point import StoredPoint, Values

CHARGES = ("energy_charge", "tier_charge", "peak_charge", "standing_charge", "minimum_charge")


@dataclass(frozen=True, eq=False)
class Statement:
    """One component's monthly bills, or its yearly ones. Each array has a value for each period."""

    periods: Periods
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
    months = periods_of(point.case, "month")
    for name in point.spec.imports:
        yield from ((name, each) for each in _purchases(point, months, name))
    for name, sale in point.spec.exports.items():
        yield name, _metered(point, months, sale, -point.flow(name, "export"))


def _metered(point: StoredPoint, periods: Periods, spec: Import | Export, flow: Values) -> Statement:
    hours, price = periods.hours(), point.case.values(spec.price) * (1 if isinstance(spec, Import) else -1)
    measured = {"kwh": hours @ flow, "peak_kw": _peaks(periods, 1, flow)}
    return Statement(periods, measured, {"energy_charge": hours @ (price * flow)})


def _purchases(point: StoredPoint, months: Periods, name: str) -> list[Statement]:
    spec, flow = point.spec.imports[name], point.flow(name, "import")
    found = {"month": _metered(point, months, spec, flow)}
    charges = (*spec.peak_charges.values(), *spec.tier_charges.values(), spec.minimum_charge)
    if any(getattr(each, "per", None) == "year" for each in charges):
        found["year"] = Statement(periods_of(point.case, "year"))
    for number, charge in enumerate(spec.peak_charges.values(), start=1):
        _bill_peaks(found[charge.per], number, charge, flow)
    for tiers in spec.tier_charges.values():
        _bill_tiers(found[tiers.per], tiers, flow)
    sold = sum(-point.flow(each, "export") for each in point.spec.exports_on(name))
    if (flow + sold).max() > NO_TRADE:
        standing = spec.standing_charge * months_of_standing_charge(months) / 12
        found["month"].charge("standing_charge", standing * months.counts / months.counts.sum())
        if spec.minimum_charge:
            _top_up(point, name, found, spec.minimum_charge)
    return list(found.values())


def _peaks(periods: Periods, when: Series, flow: Values) -> Values:
    """The highest kW of the steps that count in each period, or NaN where none does."""
    hours = periods.hours(when)
    return np.array(
        [flow[steps].max() if len(steps) else np.nan for steps in np.split(hours.indices, hours.indptr[1:-1])]
    )


def _bill_peaks(statement: Statement, number: int, spec: PeakCharge, flow: Values) -> None:
    periods = statement.periods
    peaks = _peaks(periods, spec.when, flow)
    if spec.so_far:
        peaks[periods.bill[0]] = np.fmax(peaks[periods.bill[0]], spec.so_far)
    billed = _after_ratchet(periods, peaks, spec.ratchet)
    statement.measured[f"billed_kw.{number}"] = billed
    money = billed * periods.prices(spec.price) + _in_blocks(periods, spec.blocks or (), billed)
    statement.charge("peak_charge", np.nan_to_num(money) * periods.weights)


def _after_ratchet(periods: Periods, peaks: Values, spec: Ratchet | None) -> Values:
    if spec is None:
        return peaks
    highest = [np.nanmax([0, *peaks[_looked_back_on(periods, each, spec)]]) for each in range(len(periods))]
    return np.maximum(peaks, spec.share * np.array(highest))


def _looked_back_on(periods: Periods, period: int, spec: Ratchet) -> list[int]:
    """The periods whose peaks set a floor for this one."""
    count = len(periods)
    if isinstance(spec.months, list):
        year = range(count)[period - period % 12 :][:12]
        year = year if len(year) == 12 else range(count)[-12:]
        return [other for other in year if set(periods.months[other]) & set(spec.months)]
    around = count if periods.repeats else max(count - count % 12, 12)
    earlier = [period - back for back in range(1, min(spec.months, period + around) + 1)]
    return [other for other in (each if each >= 0 else each + around for each in earlier) if other < count]


def _bill_tiers(statement: Statement, spec: Tiers, flow: Values) -> None:
    periods = statement.periods
    each_bill = periods.hours(spec.when) @ flow / periods.counts
    each_bill[periods.bill[0]] += spec.so_far
    scale: Values | float = 1.0
    if spec.is_per_kw:
        scale = np.nan_to_num(_after_ratchet(periods, _peaks(periods, spec.when, flow), spec.ratchet))
    statement.charge("tier_charge", _in_blocks(periods, spec.blocks, each_bill, scale) * periods.counts)


def _in_blocks(periods: Periods, blocks: Blocks, amounts: Values, scale: Values | float = 1.0) -> Values:
    """The money of each bill, whose amount fills one block after the other."""
    money, filled = np.zeros(len(periods)), np.zeros(len(periods))
    for block in blocks:
        reached = amounts if block.end is None else np.minimum(amounts, block.end * scale)
        money, filled = money + (reached - filled) * periods.prices(block.price), reached
    return money


def _top_up(point: StoredPoint, name: str, found: dict[str, Statement], spec: MinimumCharge) -> None:
    statement, monthly, periods = found[spec.per], found["month"], found[spec.per].periods
    charged = statement.total
    if statement is not monthly:
        charged += _metered(point, periods, point.spec.imports[name], point.flow(name, "import")).total
        charged += monthly.charges["standing_charge"].sum() * periods.counts / periods.counts.sum()
        for kind in ("peak_charge", "tier_charge"):
            for month, money in enumerate(monthly.charges.get(kind, ())):
                charged[min(month // 12, len(periods) - 1)] += money
    for each, sale in point.spec.exports_on(name).items():
        charged += _metered(point, periods, sale, -point.flow(each, "export")).total if sale.net else 0
    statement.charge("minimum_charge", np.maximum(spec.amount * periods.counts - charged, 0))
