"""Table columns in plain units, on the steps of a case."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from energyopt.case.schema.values.quantities import LARGEST
from energyopt.case.schema.values.units import conversion, unit_scope
from energyopt.case.schema.walk import Slot
from energyopt.case.series.alignment import Aligned
from energyopt.case.series.pieces import Rows
from energyopt.case.series.sources import Source, split_reference
from energyopt.case.text.document import Fault, FaultError
from energyopt.profiles.solar import Values
from energyopt.tables.table import Column

PLAIN = "plain"

_ENERGY_OF_POWER = {"kW": "kWh", "kW/size": "kWh/size", "W/m2": "Wh/m2"}
_UNIT_IN_NAME = {
    "kW": re.compile(r"(?i)(?<![a-z])(kwh|[mg]wh?|wh\Z|[km]?m?btu|[mg]j|therms?)(?![a-z])"),
    "money/kWh": re.compile(r"(?i)(?<![a-z])(mwh|ct|cents?)(?![a-z])"),
}


@dataclass
class Columns:
    """What was read for each `table.column`."""

    values: dict[str, Values] = field(default_factory=dict)
    history: dict[str, pd.Series] = field(default_factory=dict)
    rows: dict[str, Rows] = field(default_factory=dict)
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
            rows = _in_plain_units(slot, source, source.table.columns[column], aligned.hours)
            _check_range(slot, source, rows, aligned)
        except FaultError as error:
            found.faults += error.faults
            continue
        values = aligned.on_steps(rows)
        if not np.allclose(found.values.setdefault(slot.series, values), values, rtol=1e-12, atol=0):
            found.faults.append((slot.path, f"uses {slot.series}, which another key reads in another unit"))
        if keeps_history and (whole := aligned.whole(rows)) is not None:
            found.history[slot.series] = whole
        if slot.series in modelled and (finer := aligned.finer(rows, keeps_history)) is not None:
            found.rows[slot.series] = finer
    found.values = dict(sorted(found.values.items()))
    return found


def _in_plain_units(slot: Slot, source: Source, column: Column, hours: Values) -> Values:
    stated = [
        unit for key, unit in source.spec.units.items() if source.table.columns[key].heading == column.heading
    ]
    unit, target = stated[0] if stated else column.unit, slot.measure.unit or ""
    where = f"column {column.heading} of {source.table.name}"
    hint = f"series.{source.name}.units settles it: give the column's unit, or `{PLAIN}`"
    try:
        with unit_scope(size=slot.size_unit):
            if unit is not None:
                return column.values if unit == PLAIN else _converted(column.values, unit, target, hours)
    except ValueError as error:
        raise FaultError(slot.path, f"uses {where}, but {error}. {hint}") from None
    named = _UNIT_IN_NAME[target].search(column.heading) if target in _UNIT_IN_NAME else None
    if named and not (named[1].lower() == "kwh" and (hours == 1).all()):
        raise FaultError(
            slot.path, f"uses {where}, whose name suggests {named[1]}, not the plain unit. {hint}"
        )
    return column.values


def _converted(values: Values, unit: str, target: str, hours: Values) -> Values:
    """An energy stands for the mean power over its row."""
    energy = _ENERGY_OF_POWER.get(target)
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
