"""A table file as even rows of numbers."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from energyopt.errors import InputError
from energyopt.profiles.solar import Values
from energyopt.profiles.tables.body import Body, read_body
from energyopt.profiles.tables.dates import Written, read_stamps
from energyopt.profiles.tables.decoding import MEGABYTE, decode, read_bytes
from energyopt.profiles.tables.header import HEAD_ROWS, Header, find_header, matches
from energyopt.profiles.tables.numbers import NumberReader
from energyopt.profiles.tables.rows import NO_SEPARATOR, Row, find_separator, sheets, text_rows
from energyopt.profiles.tables.stamp_columns import StampColumns, find_stamps
from energyopt.profiles.tables.table import HOUR, Column, Dialect, Lines, Table
from energyopt.profiles.tables.timeline import FILL_HINT, Arranged, arrange
from energyopt.profiles.tables.zones import standard_offset
from energyopt.profiles.weather_files import is_weather_file, read_weather

MAX_BYTES = 256 * MEGABYTE
_CACHED_TABLES = 16
_MOST_FILLED = 0.25
"""Beyond this share, and a day of rows, gaps are more likely a change of step than lost readings."""

_cache: dict[object, Table] = {}


@dataclass(frozen=True, eq=False)
class _Sheet:
    head: list[Row]
    rest: Iterator[Row]
    header: Header | None
    separator: str | None


def read_table(path: Path, wanted: tuple[str, ...], dialect: Dialect, site_zone: str | None = None) -> Table:
    """The wanted columns of a file. The same content is parsed only once."""
    content = read_bytes(path, MAX_BYTES)
    key = (str(path), hashlib.sha256(content).digest(), wanted, dialect, site_zone)
    table = _cache.pop(key, None) or _parse(content, str(path), wanted, dialect, site_zone)
    _cache[key] = table
    if len(_cache) > _CACHED_TABLES:
        del _cache[next(iter(_cache))]
    return table


def _parse(
    content: bytes, name: str, wanted: tuple[str, ...], dialect: Dialect, site_zone: str | None
) -> Table:
    if content.startswith(b"PK\x03\x04"):
        return _table(_choose_sheet(content, name, wanted, dialect.sheet), name, wanted, dialect, site_zone)
    if dialect.sheet is not None:
        raise InputError(f"{name} is not a workbook, so `sheet` would have no effect.")
    text = decode(content, name, dialect.encoding)
    if is_weather_file(text[:2000]):
        return _weather(text, name, wanted, dialect, dialect.zone or site_zone)
    separator = dialect.separator or find_separator(text)
    sheet = _open(text_rows(text, separator, name), wanted, separator)
    if separator == "," and not dialect.separator and _is_one_column(sheet):
        sheet = _open(text_rows(text, NO_SEPARATOR, name), wanted, None)
    return _table(sheet, name, wanted, dialect, site_zone)


def _open(rows: Iterator[Row], wanted: tuple[str, ...], separator: str | None) -> _Sheet:
    head = list(islice(rows, HEAD_ROWS))
    return _Sheet(head, rows, find_header(head, wanted), separator)


def _is_one_column(sheet: _Sheet) -> bool:
    """Below a header without a comma, a comma is part of a number."""
    return sheet.header is not None and sheet.header.width == 1


def _choose_sheet(content: bytes, name: str, wanted: tuple[str, ...], chosen: str | None) -> _Sheet:
    book = sheets(content, name)
    titles = list(book)
    if chosen is not None:
        titles = [titles[at] for at in matches(chosen, titles)]
    if not titles:
        raise InputError(f"{name} has no sheet {chosen}. It has: {', '.join(book)}.")
    opened = {title: _open(book[title], wanted, None) for title in titles}
    found = {
        title: sum(bool(matches(column, sheet.header.names)) for column in wanted) if sheet.header else -1
        for title, sheet in opened.items()
    }
    best = [title for title in titles if found[title] == max(found.values())]
    if len(best) > 1 and found[best[0]] > 0:
        raise InputError(
            f"{name}: the sheets {' and '.join(best)} have these columns. Set the table's `sheet`."
        )
    return opened[best[0]]


def _table(
    sheet: _Sheet, name: str, wanted: tuple[str, ...], dialect: Dialect, site_zone: str | None
) -> Table:
    header = sheet.header
    if header is None:
        raise InputError(f"{name}: the file is empty, or has no header row that names its columns.")
    head = sheet.head[header.end :]
    sample = [[cells[at].strip() for _, cells in head if at < len(cells)] for at in range(len(header.names))]
    stamps = find_stamps(header, sample, dialect.time_column, name) if dialect.is_dated else None
    places, faults = _places(header, wanted, name)
    stamp_places = stamps.places if stamps else []
    body = read_body(
        chain(head, sheet.rest), header, {*places.values(), *stamp_places}, name, sheet.separator == ","
    )
    arranged = _arrange(stamps, body, name, dialect, site_zone) if stamps else None
    rows = arranged.rows if arranged else _undated_rows(body, len(header.names) == 1, dialect.fill)
    lines = body.lines[rows[np.maximum.accumulate(np.where(rows < 0, 0, np.arange(len(rows))))]] + (rows < 0)
    warnings = list(arranged.warnings) if arranged else []
    if not arranged and body.blank_lines and len(rows) == len(body.lines):
        warnings.append(f"{name}:{body.blank_lines[0]}: blank rows are skipped, so the rows below move up.")
    others = [cell for at, cells in enumerate(sample) if at not in stamp_places for cell in cells]
    reader = NumberReader(name, body.lines, sheet.separator, dialect.decimal, others, warnings)
    columns = {}
    for column, at in places.items():
        try:
            cells, unit = _without_percent(body.cells[at], header.units[at])
            values = np.where(rows < 0, np.nan, reader.read(header.names[at], cells)[rows])
            columns[column] = _filled(
                Column(header.names[at], values, unit), dialect.fill, name, lines, warnings
            )
        except InputError as error:
            faults[column] = str(error)
    return Table(name, lines, arranged.timeline if arranged else None, columns, faults, tuple(warnings))


def _places(header: Header, wanted: tuple[str, ...], name: str) -> tuple[dict[str, int], dict[str, str]]:
    places, faults = {}, {}
    for column in wanted:
        try:
            places[column] = header.index(column)
        except LookupError as error:
            faults[column] = f"{name} {error.args[0]}"
    return places, faults


def _arrange(
    stamps: StampColumns, body: Body, name: str, dialect: Dialect, site_zone: str | None
) -> Arranged:
    cells = stamps.join(*(body.cells[at] for at in stamps.places))
    written = read_stamps(cells, dialect.date_order, f"{name}:{{line}}: column {stamps.heading}", body.lines)
    zone = dialect.zone or ("UTC" if stamps.is_utc else site_zone)
    marks = dialect.stamps or ("end" if stamps.marks_ends else None)
    arranged = arrange(written, replace(dialect, zone=zone, stamps=marks), name, body.lines)
    return replace(arranged, timeline=replace(arranged.timeline, is_typical=not stamps.has_year))


def _undated_rows(body: Body, is_one_column: bool, fill: str | None) -> NDArray[np.int64]:
    """Without stamps a blank row may be a lost reading. It is skipped only where the count suggests so."""
    count, blanks = len(body.lines), len(body.blank_lines)
    if fill or (count % 24 and (is_one_column or (count + blanks) % 24 == 0)):
        return np.insert(np.arange(count), np.searchsorted(body.lines, body.blank_lines), -1)
    return np.arange(count)


def _without_percent(cells: list[str], unit: str | None) -> tuple[list[str], str | None]:
    if all(cell.rstrip().endswith("%") for cell in cells if cell):
        return [cell.rstrip().removesuffix("%") for cell in cells], "%"
    return cells, unit


def _filled(column: Column, fill: str | None, name: str, lines: Lines, warnings: list[str]) -> Column:
    missing = np.isnan(column.values)
    if not (count := int(missing.sum())):
        return column
    line = lines[missing.argmax()]
    place = f"{name}:{line}: column {column.heading} has no value in {count} of {len(missing)} rows"
    if fill is None:
        raise InputError(f"{place}, first here. {FILL_HINT}")
    if missing.all() or (fill != "zero" and count > max(24, _MOST_FILLED * len(missing))):
        raise InputError(f"{place}, which is too many to fill.")
    warnings.append(f"{place}; they are filled by the rule `{fill}`.")
    return replace(column, values=_fill(column.values, fill))


def _fill(values: Values, rule: str) -> Values:
    known, rows = np.flatnonzero(~np.isnan(values)), np.arange(len(values))
    if rule == "linear":
        return np.interp(rows, known, values[known])
    if rule == "previous":
        return values[known[np.maximum(np.searchsorted(known, rows, "right") - 1, 0)]]
    return np.nan_to_num(values)


def _weather(text: str, name: str, wanted: tuple[str, ...], dialect: Dialect, zone: str | None) -> Table:
    weather = read_weather(text, name, None if zone is None else standard_offset(zone) / HOUR)
    frame, names = weather.frame, list(weather.frame.columns)
    lines = np.arange(len(frame)) + 1 + max(0, text.rstrip().count("\n") + 1 - len(frame))
    arranged = arrange(
        Written(frame.index.as_unit("us").asi8, None, False),
        Dialect(fill=dialect.fill, stamps="start"),
        name,
        lines,
    )
    offset = round(weather.location.utc_offset * HOUR)
    timeline = replace(arranged.timeline, utc_offset=offset, is_typical=weather.is_typical)
    places, faults = _places(Header(names, [], 0, len(names)), wanted, name)
    columns, warnings, rows = {}, list(weather.warnings), arranged.rows
    for column, at in places.items():
        values = np.where(rows < 0, np.nan, frame[names[at]].to_numpy()[rows])
        try:
            columns[column] = _filled(
                Column(names[at], values, weather.units[names[at]]), dialect.fill, name, lines[rows], warnings
            )
        except InputError as error:
            faults[column] = str(error)
    return Table(
        name,
        lines[rows],
        timeline if dialect.is_dated else None,
        columns,
        faults,
        tuple(warnings),
        weather.location,
    )
