"""Table columns in plain units, on the steps of a case."""

import re
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from energyopt.case.schema.values.quantities import LARGEST
from energyopt.case.schema.values.units import conversion, spelled, unit_scope
from energyopt.case.schema.walk import Slot
from energyopt.case.series.alignment import Aligned
from energyopt.case.series.pieces import Rows
from energyopt.case.series.sources import Source, split_reference
from energyopt.case.text.document import Fault, FaultError
from energyopt.profiles.solar import Values
from energyopt.tables.table import Column, Reading, Stated

PLAIN = "plain"

_ENERGY_OF_POWER = {"kW": "kWh", "kW/size": "kWh/size", "W/m2": "Wh/m2"}
_KINDS = {
    "kW": ("power",),
    "kW/size": ("yield", "power", "fraction"),
    "money/kWh": ("price",),
    "kg/kWh": ("emission",),
    "W/m2": ("irradiance",),
    "degC": ("temperature",),
    "m/s": ("speed",),
    "": ("fraction",),
}
"""By plain unit, the kinds of hint that bear on it."""
_DEAREST_KWH = 2
_HALF_A_PRICE = re.compile(r"(?i)(?<![a-z])(mwh|ct|cents?)(?![a-z])")


@dataclass
class Columns:
    """What was read for each `table.column`."""

    values: dict[str, Values] = field(default_factory=dict)
    history: dict[str, pd.Series] = field(default_factory=dict)
    rows: dict[str, Rows] = field(default_factory=dict)
    readings: dict[str, Reading] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)


def read_columns(
    slots: list[Slot], tables: dict[str, tuple[Source, Aligned]], modelled: set[str], keeps_history: bool
) -> Columns:
    """The columns that the slots refer to. Tables that could not be aligned are passed over."""
    found = Columns()
    for slot in slots:
        if not isinstance(slot.series, str) or split_reference(slot.series)[0] not in tables:
            continue
        name, column = split_reference(slot.series)
        source, aligned = tables[name]
        try:
            rows, unit = _in_plain_units(slot, source, source.table.columns[column], aligned.hours)
            _check_range(slot, source, rows, aligned)
        except FaultError as error:
            found.faults += error.faults
            continue
        values = aligned.on_steps(rows)
        found.readings[slot.series] = _reading(source, source.table.columns[column], unit)
        if not np.allclose(found.values.setdefault(slot.series, values), values, rtol=1e-12, atol=0):
            found.faults.append((slot.path, f"uses {slot.series}, which another key reads in another unit"))
        if keeps_history and (whole := aligned.whole(rows)) is not None:
            found.history[slot.series] = whole
        if slot.series in modelled and (finer := aligned.finer(rows, keeps_history)) is not None:
            found.rows[slot.series] = finer
    found.values = dict(sorted(found.values.items()))
    return found


def _in_plain_units(slot: Slot, source: Source, column: Column, hours: Values) -> tuple[Values, Stated]:
    """The values, and the unit that they were taken to be in."""
    target = slot.measure.unit or ""
    try:
        with unit_scope(size=slot.size_unit):
            if target == "money/kWh" and _is_just_a_currency(column):
                conversion(f"{column.unit}/kWh", target)  # Refuses another currency than the case's.
                return _by_hints(column, target, hours)
            if column.unit is None:
                return _by_hints(column, target, hours)
            values = (
                column.values
                if column.unit == PLAIN
                else _converted(column.values, column.unit, target, hours)
            )
            return values, Stated(column.unit, column.unit_source)
    except ValueError as error:
        raise FaultError(
            slot.path,
            f"uses column {column.heading} of {source.table.name}, but {error}. "
            f"series.{source.name}.units settles it: give the column's unit, or `{PLAIN}`",
        ) from None


def _is_just_a_currency(column: Column) -> bool:
    """Spreadsheets put a sign on any price. It tells no energy, so the price must be one that a kWh can have."""
    is_sign = (column.unit or "").upper() in ("$", "€", "£", "EUR", "USD", "CHF", "GBP")
    return is_sign and ("price" in column.hints or bool(np.median(np.abs(column.values)) < _DEAREST_KWH))


def _by_hints(column: Column, target: str, hours: Values) -> tuple[Values, Stated]:
    """A hint that is not clear does no harm only if it changes nothing. A generator's power is for each size."""
    default = column.values, Stated(spelled(target) or PLAIN, "the default")
    kind = next((kind for kind in _KINDS.get(target, ()) if kind in column.hints), None)
    if kind is None:
        if target == "money/kWh" and (named := _HALF_A_PRICE.search(column.heading)):
            raise ValueError(f"its name suggests {named[1]}, not the plain unit")
        return default
    hint, target = column.hints[kind], "kW" if kind == "power" else target
    if hint.is_clear:
        return _converted(column.values, hint.units[0], target, hours), Stated(hint.units[0], hint.source)
    with suppress(ValueError):
        if all(np.allclose(_converted(np.ones(1), unit, target, hours), 1) for unit in hint.units):
            return default
    raise ValueError(f"{hint.source} suggests {' or '.join(hint.units)}, not the plain unit")


def _reading(source: Source, column: Column, unit: Stated) -> Reading:
    table = source.table
    if table.timeline is None:
        return Reading(unit, None, None)
    stamps = column.register and Stated("differences of readings", column.register.source)
    return Reading(unit, table.zone or Stated("the site's clock", "the default"), stamps or table.stamps)


def _converted(values: Values, unit: str, target: str, hours: Values) -> Values:
    """An energy stands for the mean power over its row."""
    energy = _ENERGY_OF_POWER.get(target)
    if " or " in unit:
        raise ValueError(f"its rows are in {unit}")
    if unit == energy:
        return values / hours
    try:
        found = conversion(unit, target)
    except ValueError as error:
        if energy is None:
            raise
        try:
            return values * conversion(unit, energy).factor / hours
        except ValueError:
            raise error from None
    return values * found.factor + found.offset


def _check_range(slot: Slot, source: Source, values: Values, aligned: Aligned) -> None:
    rows = aligned.rows_in_use
    wrong = rows[slot.measure.excludes(values[rows]) | (np.abs(values[rows]) > LARGEST)]
    if len(wrong):
        place = f"{source.table.name}:{source.table.lines[wrong[0]]}"
        more = f", and {len(wrong) - 1} more rows are out of range" if len(wrong) > 1 else ""
        allowed = slot.measure.range if slot.measure.excludes(values[wrong[0]]) else f"below {LARGEST:g}"
        raise FaultError(
            slot.path, f"must be {allowed}, but {slot.series} is {values[wrong[0]]:g} at {place}{more}"
        )
