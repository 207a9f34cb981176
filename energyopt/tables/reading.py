"""A table file as even rows of numbers."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from energyopt.errors import InputError
from energyopt.tables import gaps
from energyopt.tables.cells.body import Body, read_body
from energyopt.tables.cells.decoding import MEGABYTE, decode, read_bytes
from energyopt.tables.cells.header import Header
from energyopt.tables.cells.numbers import NumberReader
from energyopt.tables.cells.opening import Sheet, open_text, open_workbook
from energyopt.tables.formats.weather_files import is_weather_file, read_weather
from energyopt.tables.table import HOUR, Column, Dialect, Lines, Spot, Table
from energyopt.tables.timestamps.dates import Written, read_stamps
from energyopt.tables.timestamps.stamp_columns import StampColumns, counter_places, find_stamps
from energyopt.tables.timestamps.timeline import Arranged, arrange
from energyopt.tables.timestamps.zones import standard_offset

MAX_BYTES = 256 * MEGABYTE
_CACHED_TABLES = 16


@dataclass(frozen=True)
class _Request:
    name: str
    wanted: tuple[str, ...]
    dialect: Dialect
    site_zone: str | None


_cache: dict[tuple[_Request, bytes], Table] = {}


def read_table(path: Path, wanted: tuple[str, ...], dialect: Dialect, site_zone: str | None = None) -> Table:
    """The wanted columns of a file. The same content is parsed only once."""
    content, request = read_bytes(path, MAX_BYTES), _Request(str(path), wanted, dialect, site_zone)
    key = (request, hashlib.sha256(content).digest())
    table = _cache.pop(key) if key in _cache else _parse(content, request)
    _cache[key] = table
    if len(_cache) > _CACHED_TABLES:
        _cache.pop(next(iter(_cache)), None)
    return table


def _parse(content: bytes, request: _Request) -> Table:
    name, dialect = request.name, request.dialect
    if content.startswith(b"PK\x03\x04"):
        return _from_sheet(open_workbook(content, name, request.wanted, dialect.sheet), request)
    if dialect.sheet is not None:
        raise InputError(f"{name} is not a workbook, so `sheet` would have no effect.")
    text = decode(content, name, dialect.encoding)
    if is_weather_file(text[:2000]):
        return _from_weather(text, request)
    return _from_sheet(open_text(text, name, request.wanted, dialect.separator), request)


def _from_sheet(sheet: Sheet, request: _Request) -> Table:
    name, dialect, header = request.name, request.dialect, sheet.header
    stamps = find_stamps(header, sheet.sample, dialect.time_column, name) if dialect.is_dated else None
    stamp_places = stamps.places if stamps else counter_places(header, sheet.sample)
    needed = {*header.places(request.wanted), *stamp_places}
    body = read_body(sheet.rows, header, needed, name, is_strict=sheet.separator == ",")
    arranged = _dated(stamps, body, request) if stamps else _undated(body, header, stamp_places, request)
    others = [cell for at, cells in enumerate(sheet.sample) if at not in stamp_places for cell in cells]
    numbers = NumberReader(sheet.separator, dialect.decimal, others, arranged.warnings)

    def column(at: int) -> Column:
        cells, unit = body.cells[at], header.units[at]
        if all(cell.rstrip().endswith("%") for cell in cells if cell):
            cells, unit = [cell.rstrip().removesuffix("%") for cell in cells], "%"
        return Column(header.names[at], numbers.read(cells, Spot(name, header.names[at], body.lines)), unit)

    return _table(header, column, arranged, body.lines, request)


def _dated(stamps: StampColumns, body: Body, request: _Request) -> Arranged:
    dialect, spot = request.dialect, Spot(request.name, stamps.heading, body.lines)
    written = read_stamps(stamps.join(*(body.cells[at] for at in stamps.places)), dialect.date_order, spot)
    zone = dialect.zone or ("UTC" if stamps.is_utc else request.site_zone)
    marks = dialect.stamps or ("end" if stamps.marks_ends else None)
    arranged = arrange(written, replace(dialect, zone=zone, stamps=marks), spot)
    return arranged.with_timeline(is_typical=not stamps.has_year)


def _undated(body: Body, header: Header, counters: list[int], request: _Request) -> Arranged:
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


def _from_weather(text: str, request: _Request) -> Table:
    dialect, zone = request.dialect, request.dialect.zone or request.site_zone
    weather = read_weather(text, request.name, None if zone is None else standard_offset(zone) / HOUR)
    frame, names = weather.frame, list(weather.frame.columns)
    lines = np.arange(len(frame)) + 1 + max(0, text.rstrip().count("\n") + 1 - len(frame))
    written = Written(frame.index.as_unit("us").asi8, None, ends_at_24=False)
    arranged = arrange(written, Dialect(fill=dialect.fill, stamps="start"), Spot(request.name, "time", lines))
    offset = round(weather.location.utc_offset * HOUR)
    arranged = arranged.with_timeline(utc_offset=offset, is_typical=weather.is_typical)
    arranged.warnings.extend(weather.warnings)

    def column(at: int) -> Column:
        return Column(names[at], frame[names[at]].to_numpy(), weather.units[names[at]])

    table = _table(Header(names, [], 0, len(names)), column, arranged, lines, request)
    return replace(table, location=weather.location, timeline=table.timeline if dialect.is_dated else None)


def _table(
    header: Header, read: Callable[[int], Column], arranged: Arranged, lines: Lines, request: _Request
) -> Table:
    columns, faults, step_lines = {}, {}, gaps.lines_of(arranged.rows, lines)
    for wanted in request.wanted:
        try:
            column = read(header.index(wanted, request.name))
            spot = Spot(request.name, column.heading, step_lines)
            values = gaps.filled(column.values, arranged.rows, request.dialect.fill, spot, arranged.warnings)
            columns[wanted] = replace(column, values=values)
        except InputError as error:
            faults[wanted] = str(error)
    warnings = tuple(arranged.warnings)
    return Table(
        request.name, step_lines, arranged.timeline, columns, faults, warnings, None, header.title_unit
    )
