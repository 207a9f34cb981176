"""The data rows of a table, without blank rows, notes and totals."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np

from energyopt.errors import InputError
from energyopt.tables.cells.header import HEAD_ROWS, Header
from energyopt.tables.cells.rows import Row
from energyopt.tables.table import MAX_ROWS, Lines
from energyopt.tables.timestamps.dates import has_clock, looks_like_date

_SUMMARY = re.compile(
    r"(?i)\s*((grand )?totals?|sum|summe|somme|gesamt|average|mean|min(imum)?|max(imum)?|totaa?le?|suma|summa)\b"
)
_VALUE = re.compile(r"\s*[-+\u2212]?[.,]?\d")


@dataclass(frozen=True, eq=False)
class Body:
    """The cells of the columns that are needed."""

    lines: Lines
    cells: dict[int, list[str]]
    blank_lines: list[int]
    """Those between data rows."""
    notes: list[Row]
    """Comments and titles among the data rows, and what follows them."""


def read_body(
    rows: Iterable[Row], header: Header, needed: Collection[int], name: str, is_strict: bool, has_dates: bool
) -> Body:
    """Keep only the needed columns. In a strict table, no cell may lie beyond the header.

    Where rows have dates, a lost one shows as a gap. So only there may titles stand between them.
    """
    width, kept = len(header.names), {at: list[str]() for at in needed}
    lines: list[int] = []
    blank: list[int] = []
    tail: list[Row] = []
    notes: list[Row] = []
    titles = {_wording(cells) for _, cells in header.title} - {""} if has_dates else set()

    def keep(line: int, cells: list[str]) -> None:
        if is_strict and len(cells) not in (width, header.width) and "".join(cells[width:]).strip():
            raise InputError(
                f"{name}:{line}: the row has more cells than the header's {width}. "
                "A number with a comma needs quotes, or the file another `separator`."
            )
        lines.append(line)
        for at, column in kept.items():
            column.append(cells[at] if at < len(cells) else "")

    for line, cells in rows:
        if line > MAX_ROWS:
            raise InputError(f"{name}: there are more than {MAX_ROWS:,} rows.")
        if cells and cells[0][:1].isdecimal():
            pass
        elif not "".join(cells).strip():
            blank.append(line)
            continue
        elif [cell.strip() for cell in cells[:width]] == header.names:
            continue
        elif cells[0].startswith(("# ", "//", "```")) or (
            titles and _wording(cells) in titles and not any(map(has_clock, cells))
        ):
            notes.append((line, cells))
            continue
        elif _is_footer(cells, width):
            tail.append((line, cells))
            continue
        while tail:  # They were no footer after all.
            row = _no_total(tail.pop(0), name)
            if has_dates and not looks_like_date(row[1][0]):
                notes.append(row)
            else:
                keep(*row)
        keep(line, cells)
    if not lines:
        raise InputError(f"{name}: there are no rows below the header.")
    first = lines[0] if width > 1 else 0  # In a single column, a blank row may be the first reading.
    return Body(
        np.array(lines),
        kept,
        [line for line in blank if first < line < lines[-1]],
        [*notes[:HEAD_ROWS], *tail[:HEAD_ROWS]],
    )


def _wording(cells: list[str]) -> str:
    """A title comes again with other dates in it, but with the same words."""
    return re.sub(r"[\W\d]+", "", "".join(cells))


def _is_footer(cells: list[str], width: int) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    is_note = width > 1 and len(filled) == 1 and filled[0] is cells[0] and len(filled[0].split()) > 1
    return bool(_SUMMARY.match(filled[0])) or (is_note and not _VALUE.match(filled[0]))


def _no_total(row: Row, name: str) -> Row:
    if _SUMMARY.match(next(cell for cell in row[1] if cell.strip())):
        raise InputError(f"{name}:{row[0]}: a total stands among the rows. Remove it.")
    return row
