"""Table columns in plain units, on the steps of a case."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace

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
from energyopt.tables.resampling import log_means
from energyopt.tables.statements.currencies import currencies_in, to_the_dollar
from energyopt.tables.table import Column, Hint, Reading, Stated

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
_EXAMPLES = {"kW/size": "W/size", "money/kWh": "money/MWh"}
_DEAREST_KWH = 2
"""In dollars, or what is about as much in another currency."""
_HALF_A_PRICE = re.compile(r"(?i)(?<![a-z])(mwh|ct|cents?)(?![a-z])")


@dataclass
class Columns:
    """What was read for each `table.column`."""

    values: dict[str, Values] = field(default_factory=dict)
    history: dict[str, pd.Series] = field(default_factory=dict)
    rows: dict[str, Rows] = field(default_factory=dict)
    readings: dict[str, Reading] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    doubts: list[Fault] = field(default_factory=list)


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
        table, hours = source.table, source.table.log.hours if source.table.log else aligned.hours
        try:
            rows, unit = _in_plain_units(slot, source, table.columns[column], hours)
            if table.log and table.timeline:
                rows = log_means(rows, table.log, table.timeline)
            _check_range(slot, source, rows, aligned)
        except FaultError as error:
            found.faults += error.faults
            continue
        if aligned.step and (doubt := _unit_doubt(slot, source, table.columns[column], rows, hours)):
            found.doubts.append((("series", name), doubt))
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
            if target == "money/kWh" and column.unit_source != "`units`":
                column = _in_the_cases_currency(column)
            if target == "kW/size" and (unit := _for_each_size(column)):
                column = replace(column, unit=unit, unit_source=column.hints["plant"].source)
            if column.unit is None:
                return _by_hints(column, target, hours)
            values = (
                column.values
                if column.unit == PLAIN
                else _converted(column.values, column.unit, target, hours)
            )
            return values, Stated(column.unit, column.unit_source)
    except ValueError as error:
        example = f", such as {_EXAMPLES[target]}" if target in _EXAMPLES else ""
        example = example.replace("money", spelled("money")).replace("size", slot.size_unit or "kW")
        raise FaultError(
            slot.path,
            f"uses column {column.heading} of {source.table.name}, but {error}. "
            f"series.{source.name}.units settles it: give the column's unit{example}, or `{PLAIN}`",
        ) from None


def _in_the_cases_currency(column: Column) -> Column:
    """Refuse another currency than the case's. One alone tells no energy, so the price must be one of a kWh."""
    is_alone = to_the_dollar(column.unit) is not None
    hint = Hint((column.unit or "",), column.unit_source, True) if is_alone else column.hints.get("currency")
    price = column.hints.get("price")
    stated = (None if is_alone else column.unit) or (price.units[0] if price else "")
    if hint is None or (not is_alone and currencies_in(stated, True)):
        return column
    code = next((code for code in hint.units if code == spelled("money")), hint.units[0])
    conversion(f"{code}/kWh", "money/kWh")
    if not stated and _is_too_dear(usual := _usual(column.values)):
        raise ValueError(f"{hint.source} gives only the currency, and {usual:g} {code} is too much for a kWh")
    return replace(column, unit=None) if is_alone else column


def _usual(prices: Values) -> float:
    return float(np.median(np.abs(prices[prices != 0]))) if prices.any() else 0


def _is_too_dear(price: float) -> bool:
    """Whether a price in the case's currency is more than a kWh usually costs."""
    return price >= _DEAREST_KWH * (to_the_dollar(spelled("money")) or 1)


def _for_each_size(column: Column) -> str | None:
    """The unit of a plant's output where the file also gives the plant's size."""
    plant, unit = column.hints.get("plant"), column.unit or ""
    is_output = column.unit_source != "`units`" and re.fullmatch(r"[kM]?Wh?", unit)
    return f"{unit}/{plant.units[0]}" if plant and is_output else None


def _unit_doubt(slot: Slot, source: Source, column: Column, values: Values, hours: Values) -> str | None:
    """Where a file states no unit and another is as likely: which was taken, and how to change it."""
    if column.unit is not None or any(
        kind in column.hints for kind in _KINDS.get(slot.measure.unit or "", ())
    ):
        return None
    taken, other = "", ""
    if slot.measure.unit == "kW" and (hours != 1).any() and values.any():
        taken, other = "kW", "kWh"
    currency = spelled("money")
    if slot.measure.unit == "money/kWh" and _is_too_dear(_usual(values)):
        taken, other = (
            f"{currency}/kWh, although it is mostly near {_usual(values):.3g}",
            _EXAMPLES["money/kWh"],
        )
    if not taken:
        return None
    other = other.replace("money", currency if to_the_dollar(currency) else "EUR")
    return (
        f"states no unit for {column.heading}, which is read as {taken}. "
        f"The table's `units` settles it, as in units: {{{column.heading}: {other}}}"
    )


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
