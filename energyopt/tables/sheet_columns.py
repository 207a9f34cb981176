"""The columns that a case names, found in a sheet and read as numbers with their units."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from energyopt.errors import InputError
from energyopt.tables.cells.body import Body, read_body
from energyopt.tables.cells.header import Header, matches
from energyopt.tables.cells.numbers import NumberReader, without_unit
from energyopt.tables.cells.opening import Sheet
from energyopt.tables.cells.totals import rows_before_totals
from energyopt.tables.layouts.channel_rows import (
    Channels,
    find_channels,
    listed_labels,
    pick_channel,
    side_by_side,
)
from energyopt.tables.statements.currencies import CURRENCY_KEY
from energyopt.tables.statements.hints import hints_for
from energyopt.tables.statements.notes import ZONE_KEY, Note, read_notes
from energyopt.tables.statements.units import UNIT_KEY, mentions, unit_in_cell
from energyopt.tables.table import Column, Request, Spot
from energyopt.tables.timestamps.joining import StampColumns

_UNIT_HEADING = re.compile(rf"(?i)\b({UNIT_KEY})\b")


@dataclass(frozen=True, eq=False)
class Found:
    """The written rows of the wanted columns."""

    body: Body
    """With the cells of the stamps, a row for each value of the columns."""
    columns: dict[str, Column]
    faults: dict[str, str]
    notes: list[Note]
    warnings: list[str]


@dataclass(frozen=True, eq=False)
class _Cells:
    heading: str
    place: int
    cells: list[str]
    rows: list[int] | None = None
    """Of a channel, the written rows that are its own."""


def read_columns(
    sheet: Sheet, stamps: StampColumns | None, time_places: list[int], request: Request
) -> Found:
    """A name that no column has may be that of a register or channel in the rows."""
    header, name, value_column = sheet.header, request.name, request.dialect.value_column
    is_by_channel = stamps and not all(matches(wanted, header.names) for wanted in request.wanted)
    if value_column is not None and not is_by_channel:
        raise InputError(f"{name}: `value_column` would have no effect, as the case names no register.")
    channels = find_channels(sheet, time_places, value_column, name) if is_by_channel else Channels([], [])
    unit_places = _unit_places(sheet, time_places)
    needed = {
        *header.places(request.wanted),
        *time_places,
        *unit_places,
        *channels.labels,
        *channels.values[:1],
    }
    has_dates = bool(stamps and stamps.has_year)
    written = read_body(sheet.rows, header, needed, name, sheet.separator == ",", has_dates)
    body, cells, faults = _wanted_cells(header, written, channels, time_places, request)
    notes = read_notes([*header.title, *written.notes], header.names) + _repeated_cells(sheet)
    others = [cell for at, sample in enumerate(sheet.sample) if at not in time_places for cell in sample]
    numbers, columns = NumberReader(sheet.separator, request.dialect.decimal, others, []), {}
    for wanted, each in cells.items():
        texts, typed = without_unit(each.cells)
        unit, source = (typed, "its cells") if typed else _stated_unit(each, sheet, written, unit_places)
        time_names, remark = [header.names[at] for at in time_places], header.remarks.get(each.place, "")
        hints = hints_for(header.names[each.place], notes, time_names, remark)
        hints |= hints_for(each.heading, [], ()) if each.rows else {}
        try:
            values = numbers.read(texts, Spot(name, each.heading, body.lines))
            columns[wanted] = Column(each.heading, values, unit, source, hints)
        except InputError as error:
            faults[wanted] = str(error)
    end = rows_before_totals(body, time_places if stamps else (), [each.values for each in columns.values()])
    if end < len(body.lines) and not stamps:
        numbers.warnings.append(f"{name}:{body.lines[end]} is the sum of the rows above it, and is left out.")
    columns = {wanted: replace(each, values=each.values[:end]) for wanted, each in columns.items()}
    blank_lines = [line for line in body.blank_lines if line < body.lines[end - 1]]
    times = Body(body.lines[:end], {at: body.cells[at][:end] for at in time_places}, blank_lines, body.notes)
    return Found(times, columns, faults, notes, numbers.warnings)


def _wanted_cells(
    header: Header, written: Body, channels: Channels, time_places: list[int], request: Request
) -> tuple[Body, dict[str, _Cells], dict[str, str]]:
    """The rows, the cells in them for each wanted name, and why the other names have none."""
    name, body, cells, faults = request.name, written, {}, {}
    absent = (wanted for wanted in request.wanted if not matches(wanted, header.names))
    picked = {wanted: each for wanted in absent if (each := pick_channel(wanted, written, channels))}
    if picked:
        if len(channels.values) != 1:
            fitting = ", ".join(header.names[at] for at in channels.values) or "none"
            raise InputError(
                f"{name}: set `value_column` to the column with the values. These fit: {fitting}."
            )
        body, columns = side_by_side(written, time_places, channels.values[0], list(picked.values()), name)
        for (wanted, channel), column in zip(picked.items(), columns, strict=True):
            cells[wanted] = _Cells(channel.heading, channels.values[0], column, channel.rows)
    for wanted in (wanted for wanted in request.wanted if wanted not in picked):
        try:
            at = header.index(wanted, name)
            if picked:
                raise InputError(f"{name} is read by register, so its column {wanted} cannot be used as well")
            cells[wanted] = _Cells(header.names[at], at, body.cells[at])
        except InputError as error:
            labels = listed_labels(written.cells, channels)
            faults[wanted] = (
                f"{error}{'' if str(error).endswith('?') else '.'} Its rows name: {labels}"
                if labels
                else str(error)
            )
    return body, cells, faults


def _stated_unit(
    column: _Cells, sheet: Sheet, written: Body, unit_places: list[int]
) -> tuple[str | None, str]:
    """That of the header, else that of the next column of units to the right, else to the left."""
    if unit := sheet.header.units[column.place]:
        return unit, "the header"
    for at in sorted(unit_places, key=lambda at: (at < column.place, abs(at - column.place)))[:1]:
        cells = written.cells[at]
        distinct = set(cells if column.rows is None else (cells[row] for row in column.rows))
        if units := sorted({unit for cell in distinct if (unit := _unit_among_words(cell))}):
            return " or ".join(units), f"the column {sheet.header.names[at] or at + 1}"
    return None, ""


def _unit_among_words(cell: str) -> str | None:
    """Such as the kWh of "kWh delivered"."""
    within = (
        each.unit
        for each in mentions(cell)
        if len(each.unit) > 1 and not each.before.strip()[-1:].isdecimal()
    )
    return unit_in_cell(cell.strip()) or next(within, None)


def _unit_places(sheet: Sheet, time_places: Collection[int]) -> list[int]:
    """Meter exports repeat the unit in a column. Under another heading, a lone letter is a quality flag."""
    places = []
    for at, sample in enumerate(sheet.sample):
        texts = [cell for cell in dict.fromkeys(sample) if cell][:10]
        if (
            at in time_places
            or not texts
            or any(text[-1].isdecimal() and text[0].isdecimal() for text in texts)
        ):
            continue
        units = list(map(unit_in_cell, texts))
        heading = _UNIT_HEADING.search(sheet.header.names[at].replace("_", " "))
        is_named = heading and any(map(_unit_among_words, texts))
        if is_named or all(unit and re.search(r"(?i)w.|.w|.j|btu|therm|m3|var", unit) for unit in units):
            places.append(at)
    return places


def _repeated_cells(sheet: Sheet) -> list[Note]:
    """A column that repeats the time zone or the currency counts as a note."""
    names = sheet.header.names
    places = (at for at, name in enumerate(names) if re.fullmatch(rf"(?i){ZONE_KEY}|{CURRENCY_KEY}", name))
    texts = (f"{names[at]}: {'/'.join(dict.fromkeys(filter(None, sheet.sample[at])))}" for at in places)
    return [Note(sheet.first_line, text, text, None, False) for text in texts]
