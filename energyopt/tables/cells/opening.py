"""Opening a text file, or the right sheet of a workbook, as far as its header."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

from energyopt.errors import InputError
from energyopt.tables.cells.header import HEAD_ROWS, Header, find_header, matches
from energyopt.tables.cells.rows import NO_SEPARATOR, Row, find_separator, text_rows
from energyopt.tables.layouts.day_rows import as_steps


@dataclass(frozen=True, eq=False)
class Sheet:
    """A header, and the rows below it."""

    header: Header
    rows: Iterator[Row]
    sample: list[list[str]]
    """The first cells of each column."""
    separator: str | None
    """None in a workbook."""
    first_line: int


def sheet_of(header: Header, rows: Iterator[Row], separator: str | None) -> Sheet:
    """A sheet of the rows below a header."""
    data = list(islice(rows, HEAD_ROWS))
    sample = [[cells[at].strip() for _, cells in data if at < len(cells)] for at in range(len(header.names))]
    return Sheet(header, chain(data, rows), sample, separator, data[0][0] if data else 0)


def open_text(text: str, name: str, wanted: tuple[str, ...], separator: str | None) -> Sheet:
    """Below a header without a comma, a comma is part of a number."""
    found = separator or find_separator(text)
    sheet = _open(text_rows(text, found, name), wanted, found, name)
    if sheet and found == "|" and not separator and sheet.header.width == 1:  # The bar is part of a name.
        sheet = _open(text_rows(text, found := ",", name), wanted, found, name)
    if sheet and found == "," and not separator and sheet.header.width == 1:
        sheet = _open(text_rows(text, NO_SEPARATOR, name), wanted, NO_SEPARATOR, name)
    if sheet is None:
        raise _no_header(name)
    return sheet


def open_workbook(
    book: dict[str, Iterator[Row]], name: str, wanted: tuple[str, ...], chosen: str | None
) -> Sheet:
    """The chosen sheet, or else the one with the most of the wanted columns."""
    titles = [title for at, title in enumerate(book) if chosen is None or at in matches(chosen, list(book))]
    if not titles:
        raise InputError(f"{name} has no sheet {chosen}. It has: {', '.join(book)}.")
    opened = {title: sheet for title in titles if (sheet := _open(book[title], wanted, None, name))}
    if not opened:
        raise _no_header(name)
    found = {
        title: sum(
            bool(matches(column, sheet.header.names)) or _has_label(sheet, column) for column in wanted
        )
        for title, sheet in opened.items()
    }
    best = [title for title, count in found.items() if count == max(found.values())]
    if len(best) > 1 and found[best[0]] > 0:
        raise InputError(f"{name}: the sheets {' and '.join(best)} both fit. Set the table's `sheet`.")
    return opened[best[0]]


def _open(rows: Iterator[Row], wanted: tuple[str, ...], separator: str | None, name: str) -> Sheet | None:
    head = list(islice(rows, HEAD_ROWS))
    if unfolded := as_steps(head, rows, wanted, name):
        return sheet_of(*unfolded, separator)
    if (header := find_header(head, wanted)) is None:
        return None
    return sheet_of(header, chain(head[header.end :], rows), separator)


def _has_label(sheet: Sheet, wanted: str) -> bool:
    return any(wanted.lower() in cell.lower().split() for cells in sheet.sample for cell in set(cells))


def _no_header(name: str) -> InputError:
    return InputError(f"{name}: the file is empty, or has no header row that names its columns.")
