"""A table file as even rows of numbers."""

import hashlib
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

import numpy as np

from energyopt.errors import InputError
from energyopt.tables import gaps
from energyopt.tables.cells.body import Body
from energyopt.tables.cells.decoding import MEGABYTE, check_encoding, decode, read_bytes
from energyopt.tables.cells.header import HEAD_ROWS, Header, matches
from energyopt.tables.cells.opening import Sheet, open_text, open_workbook
from energyopt.tables.cells.rows import find_separator, sheets, text_rows
from energyopt.tables.formats.green_button import is_markup, open_green_button
from energyopt.tables.formats.nem12 import is_nem12, open_nem12
from energyopt.tables.formats.weather.files import read_weather, weather_format
from energyopt.tables.formats.weather.resaved import as_text
from energyopt.tables.formats.weather.sun_check import against_the_sun
from energyopt.tables.sheet_columns import Found, read_columns
from energyopt.tables.statements.clocks import stated_ends, stated_zone
from energyopt.tables.table import HOUR, Column, Dialect, Lines, Request, Spot, Stated, Table
from energyopt.tables.timestamps.dates import Written, is_time_of_day, looks_like_date
from energyopt.tables.timestamps.headings import says_end, says_start, stated_order
from energyopt.tables.timestamps.joining import StampColumns
from energyopt.tables.timestamps.stamp_columns import counter_places, find_stamps
from energyopt.tables.timestamps.timeline import Arranged, arrange
from energyopt.tables.timestamps.zones import standard_offset

MAX_BYTES = 256 * MEGABYTE
_CACHED_TABLES = 16

_cache: dict[tuple[Request, bytes], Table] = {}


def read_table(path: Path, wanted: tuple[str, ...], dialect: Dialect, site_zone: str | None = None) -> Table:
    """The wanted columns of a file. The same content is parsed only once."""
    content, request = read_bytes(path, MAX_BYTES), Request(str(path), wanted, dialect, site_zone)
    key = (request, hashlib.sha256(content).digest())
    table = _cache.pop(key) if key in _cache else _parse(content, request)
    _cache[key] = table
    if len(_cache) > _CACHED_TABLES:
        _cache.pop(next(iter(_cache)), None)
    return table


def _parse(content: bytes, request: Request) -> Table:
    name, dialect = request.name, request.dialect
    if content.startswith(b"PK\x03\x04"):
        return _from_workbook(content, request)
    if dialect.sheet is not None:
        raise InputError(f"{name} is not a workbook, so `sheet` would have no effect.")
    text = decode(content, name, dialect.encoding)
    if is_nem12(text[:2000]):
        return _from_sheet(open_nem12(text, name, request.wanted), request)
    if is_markup(text[:2000]):
        return _from_sheet(open_green_button(text, name, request.wanted), request)
    if _is_read_as_weather(text, dialect):
        return _from_weather(text, request)
    separator = dialect.separator or find_separator(text)
    if _is_read_as_weather(as_text(islice(text_rows(text, separator, name), HEAD_ROWS)), dialect):
        return _from_weather(as_text(text_rows(text, separator, name)), request)
    sheet = open_text(text, name, request.wanted, dialect.separator)
    if dialect.encoding is None:
        names = sheet.header.names
        missing = [wanted for wanted in request.wanted if not matches(wanted, names)]
        used = names if missing else [names[at] for at in sheet.header.places(request.wanted)]
        check_encoding(content, used, missing, name)
    return _from_sheet(sheet, request)


def _from_workbook(content: bytes, request: Request) -> Table:
    book, dialect = sheets(content, request.name), request.dialect
    for title, rows in book.items():
        head = list(islice(rows, HEAD_ROWS))
        book[title] = chain(head, rows)
        is_chosen = dialect.sheet is None or matches(dialect.sheet, [title])
        if is_chosen and _is_read_as_weather(as_text(head), dialect):
            return _from_weather(as_text(book[title]), request)
    return _from_sheet(open_workbook(book, request.name, request.wanted, dialect.sheet), request)


def _is_read_as_weather(text: str, dialect: Dialect) -> bool:
    """Open-Meteo's rows are also an ordinary table, whose stamps the case may explain itself."""
    found = weather_format(text)
    return bool(found) and not (
        found == "Open-Meteo" and any((dialect.stamps, dialect.zone, dialect.time_column))
    )


def _from_sheet(sheet: Sheet, request: Request) -> Table:
    dialect, header, stamps = request.dialect, sheet.header, None
    if dialect.is_dated:
        wanted = header.places(request.wanted)
        stamps = find_stamps(header, sheet.sample, dialect, request.name, wanted)
    places = stamps.places if stamps else counter_places(header, sheet.sample)
    found = read_columns(sheet, stamps, places, request)
    if stamps:
        return _dated(stamps, header, found, request)
    arranged = _undated(found.body, header, places, request)
    arranged.warnings.extend(found.warnings)
    return _table(found.columns, found.faults, arranged, found.body.lines, request)


def _dated(stamps: StampColumns, header: Header, found: Found, request: Request) -> Table:
    dialect, body, site = request.dialect, found.body, request.site_zone
    spot = Spot(request.name, stamps.heading, body.lines)
    if not found.columns and any(" has no column " in fault for fault in found.faults.values()):
        return Table(request.name, body.lines, None, {}, found.faults)
    heading = "; ".join(filter(None, [stamps.heading, *map(header.remarks.get, stamps.places)]))
    order = dialect.date_order or stated_order(heading)
    written = stamps.read([body.cells[at] for at in stamps.places], order, spot)
    stamps = replace(stamps, heading=heading)
    zone, marks = _zone(stamps, header, found, written, request), _marks(stamps, found, dialect)
    largest = (
        np.fmax.reduce([np.abs(each.values) for each in found.columns.values()]) if found.columns else None
    )

    def arranged_in(name: str | None) -> Arranged:
        return arrange(
            written, replace(dialect, zone=name, stamps=marks.value if marks else None), spot, largest
        )

    named = zone.value if zone and written.offsets is None else None
    try:
        arranged = arranged_in(named)
    except InputError:
        # A file that names the site's standard time may yet follow its clock changes.
        if dialect.zone or not named or not site or named in (site, "UTC"):
            raise
        if standard_offset(named) != standard_offset(site):
            raise
        arranged, zone = arranged_in(site), Stated(site, "its clock changes and time.zone")
    arranged = arranged.with_timeline(is_typical=not stamps.has_year)
    arranged.warnings.extend(found.warnings)
    if (
        not stamps.has_year
        and (line := _dated_title(found))
        and is_time_of_day(body.cells[stamps.places[0]][0])
    ):
        arranged.warnings.append(
            f"{request.name}:{line} holds a date, but the rows have only times of day, and start on 1 January. "
            "The table's `align: position` with time.start settles it."
        )
    marks = marks or (
        Stated("end", "how its stamps run") if arranged.marks_ends else Stated("start", "the default")
    )
    return replace(
        _table(found.columns, found.faults, arranged, body.lines, request), zone=zone, stamps=marks
    )


def _dated_title(found: Found) -> int | None:
    return next((note.line for note in found.notes if any(map(looks_like_date, note.whole.split()))), None)


def _zone(
    stamps: StampColumns, header: Header, found: Found, written: Written, request: Request
) -> Stated | None:
    if written.offsets is not None:
        return Stated("UTC offsets", "the stamps")
    if request.dialect.zone:
        return Stated(request.dialect.zone, "`zone`")
    names, site = [header.names[at] for at in stamps.places], request.site_zone
    stated = stated_zone(stamps.heading, names, found.notes, site, request.name)
    return stated or (Stated(site, "time.zone") if site else None)


def _marks(stamps: StampColumns, found: Found, dialect: Dialect) -> Stated | None:
    if dialect.stamps:
        return Stated(dialect.stamps, "`stamps`")
    if says_end(stamps.heading):
        return Stated("end", "the heading")
    return None if says_start(stamps.heading) else stated_ends(found.notes)


def _undated(body: Body, header: Header, counters: list[int], request: Request) -> Arranged:
    rows = gaps.undated_rows(body.lines, body.blank_lines, len(header.names) == 1, request.dialect.fill)
    warnings = []
    if body.blank_lines and len(rows) == len(body.lines):
        warnings.append(
            f"{request.name}:{body.blank_lines[0]}: blank rows are skipped, so later rows move up."
        )
    for at in counters if request.dialect.is_dated else ():
        if row := gaps.first_jump(body.cells[at]):
            spot = Spot(request.name, header.names[at], body.lines)
            warnings.append(f"{spot.at(row)} jumps here, but each row is read as the next step.")
    return Arranged(None, rows, warnings)


def _from_weather(text: str, request: Request) -> Table:
    dialect, zone = request.dialect, request.dialect.zone or request.site_zone
    weather = read_weather(text, request.name, None if zone is None else standard_offset(zone) / HOUR)
    weather = against_the_sun(weather, request.name)
    frame, names = weather.frame, list(weather.frame.columns)
    lines = np.arange(len(frame)) + 1 + max(0, text.rstrip().count("\n") + 1 - len(frame))
    written = Written(frame.index.as_unit("us").asi8, None, ends_at_24=False)
    as_written = Dialect(fill=dialect.fill, stamps="start", zone="UTC")
    arranged = arrange(written, as_written, Spot(request.name, "time", lines))
    offset = round(weather.location.utc_offset * HOUR)
    arranged = arranged.with_timeline(utc_offset=offset, is_typical=weather.is_typical)
    arranged.warnings.extend(weather.warnings)
    columns, faults = {}, {}
    for wanted in request.wanted:
        try:
            name = names[Header(names, [], 0, len(names)).index(wanted, request.name)]
            columns[wanted] = Column(name, frame[name].to_numpy(), weather.units[name], weather.zone.source)
        except InputError as error:
            faults[wanted] = str(error)
    table = replace(_table(columns, faults, arranged, lines, request), location=weather.location)
    if not dialect.is_dated:
        return replace(table, timeline=None)
    return replace(table, zone=weather.zone, stamps=weather.stamps)


def _table(
    written: dict[str, Column], faults: dict[str, str], arranged: Arranged, lines: Lines, request: Request
) -> Table:
    """The columns with a value for each step."""
    columns, step_lines = {}, gaps.lines_of(arranged.rows, lines)
    for wanted, column in written.items():
        try:
            spot = Spot(request.name, column.heading, step_lines)
            values = gaps.filled(column.values, arranged.rows, request.dialect.fill, spot, arranged.warnings)
            columns[wanted] = replace(column, values=values)
        except InputError as error:
            faults[wanted] = str(error)
    timeline, log = arranged.timeline, arranged.log
    if timeline and log:
        ends = np.arange(timeline.start, timeline.end, timeline.step) + timeline.step
        step_lines = log.lines[np.searchsorted(log.moments, ends) - 1]
    return Table(request.name, step_lines, timeline, columns, faults, tuple(arranged.warnings), log=log)
