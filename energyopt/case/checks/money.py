"""Warnings about keys of money and time that count otherwise than a planner may expect."""

import calendar
import re
from collections.abc import Iterator

import numpy as np

from energyopt.case.checks.technologies import first_time
from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.components.storages import StoragePower
from energyopt.case.schema.components.trade import Export, Import
from energyopt.case.schema.values.series import ByMonth, Tariff
from energyopt.case.schema.walk import Slot
from energyopt.case.series.sources import Source, split_reference
from energyopt.case.series.values import range_within_steps
from energyopt.case.structure.billing import SHORTEST_MONTH, billing
from energyopt.case.text.document import Fault, key_paths, value_at
from energyopt.tables.table import HOUR

_YEARLY_LIMITS = ("max_starts", "max_running_hours", "yearly_max")
_SHORTER_PERIOD = re.compile(r"(?:/|\bper\b)\s*(d|day|week|mo|month)s?\s*$", re.IGNORECASE)


def money_doubts(case: Case, slots: list[Slot], sources: dict[str, Source]) -> Iterator[Fault]:
    """Each such key, with what to write instead."""
    for path, text in (*_purchases(case.spec), *_bills(case)):
        yield case.spec.written_path(path), text
    yield from _reference_cost(case.spec)
    yield from _yearly_limits(case)
    yield from _missed_months(case, slots)
    yield from _levels(case, slots, sources)


def _purchases(case_spec: CaseSpec) -> Iterator[Fault]:
    economics = case_spec.economics
    horizon, is_by_npc = economics.horizon or 0, "npc" in case_spec.study.objectives
    advice = "Set study.objectives: [npc] to choose the design by what is really paid"
    if economics.tax_rate and not is_by_npc:
        yield ("economics", "tax_rate"), f"changes npc and the paybacks, but cost is before tax. {advice}"
    for name, spec in case_spec.technologies.items():
        path, lifetime = case_spec.technology_paths[name], spec.lifetime or economics.lifetime
        if spec.grant and lifetime < horizon and not is_by_npc and not spec.has_fixed_size:
            yield (*path, "grant"), f"is paid once, but cost counts it on each renewal too. {advice}"
        if spec.tax_credit and not is_by_npc and not economics.tax_rate:
            yield (*path, "tax_credit"), f"changes npc and the paybacks, but not cost. {advice}"
        if spec.depreciation and not economics.tax_rate:
            yield (*path, "depreciation"), "has no effect, since economics.tax_rate is 0"
        if (
            case_spec.pathway is None
            and spec.existing
            and spec.lifetime
            and (lifetime < horizon or spec.largest_size == spec.existing)
        ):
            yield (
                (*path, "lifetime"),
                "is that of what is added. What is existing is never renewed. If it wears out, give the case a "
                f"pathway, and write existing: {{size: {spec.existing:g}, until: YEAR}}",
            )
    for name, store in case_spec.storages.items():
        if isinstance(power := store.power, StoragePower) and power.capex:
            stated = store.model_fields_set - power.model_fields_set
            if keys := [key for key in ("grant", "lifetime", "tax_credit", "depreciation") if key in stated]:
                yield (
                    ("storages", name, "power"),
                    f"is bought apart, and does not take the store's {' or '.join(keys)}. "
                    f"Write {' and '.join(keys)} in the power block too, with the same value or its own",
                )


def _reference_cost(case_spec: CaseSpec) -> Iterator[Fault]:
    trades: list[Import | Export] = [*case_spec.imports.values(), *case_spec.exports.values()]
    grows = case_spec.economics.om_escalation or any(trade.escalation for trade in trades)
    if grows and case_spec.reference and case_spec.reference.cost:
        yield (
            ("reference", "cost"),
            "gets no escalation, while the design's costs do, so npv and irr compare unlike things. "
            "Write reference: {builds: [...]}, which pays the same growing prices",
        )


def _bills(case: Case) -> Iterator[Fault]:
    horizon = case.horizon
    for name, spec in case.spec.imports.items():
        if (
            spec.standing_charge
            and horizon.hours.sum() < SHORTEST_MONTH
            and case.spec.study.method != "rolling"
        ):
            yield (
                ("imports", name, "standing_charge"),
                f"counts for a whole year, as investments do, though the steps stand for {horizon.hours.sum():g} hours",
            )
        for key, charge in (spec.peak_charges | spec.tier_charges).items():
            if charge.when != 1 and not billing(horizon, charge.per).hours(case, charge.when).nnz:
                yield (
                    ("imports", name, *key.split("."), "when"),
                    "is 0 in every step, so the charge never applies",
                )


def _yearly_limits(case: Case) -> Iterator[Fault]:
    for path in (path for path in key_paths(case.document) if path and path[-1] in _YEARLY_LIMITS):
        text = value_at(case.document, path)
        if isinstance(text, str) and (period := _SHORTER_PERIOD.search(text)):
            each = {"d": "day", "mo": "month"}.get(period[1].lower(), period[1].lower())
            yield (
                path,
                f"is {text}, but it limits only the sum of a year of 365 days. A single {each} may have more",
            )


def _missed_months(case: Case, slots: list[Slot]) -> Iterator[Fault]:
    """A short horizon that stands for the year takes the values of its own months for all twelve."""
    seasonal = [slot for slot in slots if isinstance(slot.series, ByMonth)]
    if not seasonal or case.horizon.hours.sum() < 1.1 * case.horizon.durations.sum():
        return
    present = set(billing(case.horizon, "month").pieces.clock.month)
    for slot in seasonal:
        assert isinstance(slot.series, ByMonth)
        starts = slot.series.starts
        values = {m: starts[max((s for s in starts if s <= m), default=max(starts))] for m in range(1, 13)}
        if missed := [month for month in values if all(values[month] != values[each] for each in present)]:
            yield (
                slot.path,
                "follows the months, but the steps stand for the whole year without any in "
                f"{calendar.month_name[missed[0]]}. "
                "So that month's value never applies. Solve the whole year, or its typical days",
            )


def _levels(case: Case, slots: list[Slot], sources: dict[str, Source]) -> Iterator[Fault]:
    """A level is known only at the ends of steps."""
    advice = "Choose a time.step that ends at that time"
    for slot in (slot for slot in slots if slot.path[-1] in ("min_level", "max_level")):
        if isinstance(slot.series, Tariff):
            lowest, highest = range_within_steps(slot.series, case.horizon, case.values)
            strictest = highest if slot.path[-1] == "min_level" else lowest
            if (is_lost := ~np.isclose(strictest, case.values(slot.series))).any():
                yield (
                    slot.path,
                    f"is stricter within the step {first_time(case, is_lost)} than at its end, where it holds. "
                    f"{advice}",
                )
        elif isinstance(slot.series, str) and np.ptp(case.values(slot.series)) > 0:
            source = sources[split_reference(slot.series)[0]]
            row = source.table.timeline.step / HOUR if source.table.timeline else source.spec.step
            if row and row < case.horizon.durations.max():
                yield (
                    slot.path,
                    "is averaged over each step, which weakens a level that holds only briefly. Write it by_hour",
                )
