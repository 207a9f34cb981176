"""A meter's register, which counts up for ever, turned into the energy of each step."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from energyopt.errors import InputError
from energyopt.tables.statements.units import is_energy
from energyopt.tables.table import DAY, HOUR, Column, Stated, Table, Values

_REGISTER_NAME = re.compile(
    r"(?i)z(ä|ae?)hlerstand|(meter|teller)stand|[ck]umul|register|counter|ställning|\b[12]\.8\.\d\b"
)
_FEWEST_RISES = 12
"""A load may climb for a morning, but hardly for this many steps without ever falling."""
_SURE_RISES = 24
_RISES_PER_RESET = 200
"""A meter's count falls only where it is reset or replaced."""
_SLIGHT_RISE = 0.05
"""The count of a meter that seldom runs grows by less than this share of what it already was."""


def with_differences(table: Table, loads: Collection[str], chosen: bool | Collection[str] | None) -> Table:
    """The table with its registers as energies. `loads` are the columns that the case takes for power.

    `chosen` is the table's key `differences`. Without it, a column that may be a register is refused.
    """
    columns = {name: table.columns[name] for name in loads if name in table.columns}
    if chosen is not None:
        names = list(columns if chosen else ()) if isinstance(chosen, bool) else list(chosen)
        return _differenced(table, [name for name in names if name in table.columns], "`differences`")
    rising = [name for name, column in columns.items() if _may_be_a_register(column)]
    if any(_is_a_register(columns[name], table) for name in rising):
        rising = [name for name, each in columns.items() if name in rising or _rests_or_rises(each)]
        if all(_counts_energy(columns[name]) for name in rising):
            return _differenced(table, rising, "its rising values")
    faults = {
        name: f"column {columns[name].heading} of {table.name} keeps rising like cumulative meter readings. "
        "Set the table's `differences` to true to take the rise in each step, or to false if it is a load"
        for name in rising
    }
    return replace(table, faults={**table.faults, **faults}) if faults else table


def _unit_of(column: Column) -> str | None:
    hint = column.hints.get("power")
    return column.unit or (hint.units[0] if hint else None)


def _counts_energy(column: Column) -> bool:
    return is_energy(_unit_of(column) or "")


def _rests_or_rises(column: Column) -> bool:
    return bool(column.values[0] > 0 and (np.diff(column.values) >= 0).all())


def _may_be_a_register(column: Column) -> bool:
    """An even ramp from zero is no meter's count, but a made-up load."""
    values, changes = column.values, np.diff(column.values)
    rises = int((changes > 0).sum())
    if len(values) < 3 or (np.ptp(changes) == 0 and values[0] <= changes[0] and not _counts_energy(column)):
        return False
    if rises >= max(_FEWEST_RISES, _RISES_PER_RESET * (changes < 0).sum()):
        return True
    is_slight = np.ptp(values) < _SLIGHT_RISE * values[0] and rises >= (1 if _counts_energy(column) else 3)
    is_telling = is_slight and (len(values) >= _SURE_RISES or (rises > 1 and _counts_energy(column)))
    return _rests_or_rises(column) and bool(is_telling or _REGISTER_NAME.search(column.heading))


def _is_a_register(column: Column, table: Table) -> bool:
    """The file leaves no doubt: an energy that is named as a register, or rises for longer than the sun does."""
    line = table.timeline
    is_long = (np.diff(column.values) > 0).sum() >= _SURE_RISES and not (line and line.end - line.start < DAY)
    return _counts_energy(column) and bool(is_long or _REGISTER_NAME.search(column.heading))


def _differenced(table: Table, names: list[str], source: str) -> Table:
    """Readings enclose one step fewer than they are, so the table loses its last row, or its first."""
    if not names:
        return table
    headings = {table.columns[name].heading for name in names}
    if log := table.log:
        readings, columns = replace(table, lines=log.lines), dict(table.columns)
        for name, column in table.columns.items():
            if column.heading in headings:
                rises = _rises(column, readings, np.arange(len(log.lines)))
                columns[name] = _as_energy(
                    column, np.insert(rises, 0 if log.marks_ends else len(rises), 0), source
                )
        return replace(table, columns=columns)
    line = table.timeline
    firsts = _first_rows(table)
    if len(firsts) < 2:
        raise InputError(f"{table.name} has one reading, and `differences` needs two.")
    counts = np.diff(firsts, append=len(table.lines))
    at_ends = table.stamps is not None and table.stamps.value == "end"
    kept, counts = (
        (slice(int(firsts[1]), None), counts[1:]) if at_ends else (slice(0, firsts[-1]), counts[:-1])
    )
    columns = {name: replace(each, values=each.values[kept]) for name, each in table.columns.items()}
    for name, column in table.columns.items():
        if column.heading in headings:
            columns[name] = _as_energy(column, np.repeat(_rises(column, table, firsts), counts), source)
    if line:
        start = line.start + kept.start * line.step
        line = replace(line, start=start, shifts=line.shifts[kept], hours=line.hours[kept])
    return replace(table, lines=table.lines[kept], timeline=line, columns=columns)


def _first_rows(table: Table) -> np.ndarray:
    """A reading that covers several steps, such as a month's, is repeated in a row for each."""
    if table.timeline is None:
        return np.arange(len(table.lines))
    shares = table.timeline.step / HOUR / table.timeline.hours
    readings = np.floor(np.cumsum(shares) - shares / 2)
    return np.flatnonzero(np.diff(readings, prepend=-1))


def _as_energy(column: Column, rises: Values, source: str) -> Column:
    column = replace(column, values=rises, register=Stated("differences", source))
    return column if _unit_of(column) else replace(column, unit="kWh", unit_source="the default")


def _rises(column: Column, table: Table, rows: np.ndarray) -> Values:
    rises = np.diff(column.values[rows])
    if (rises < 0).any():
        row = rows[int((rises < 0).argmax()) + 1]
        raise InputError(
            f"{table.name}:{table.lines[row]}: column {column.heading} falls here, so `differences` cannot tell "
            "this step's energy. If the meter was reset, add its last count to the readings from here on."
        )
    return rises
