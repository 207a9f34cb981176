"""Cells as numbers, whichever decimal mark and thousands separator they have."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np

from energyopt.errors import InputError
from energyopt.tables.cells.rows import NO_SEPARATOR
from energyopt.tables.statements.units import in_symbols, is_unit
from energyopt.tables.table import Spot, Values

MISSING = {
    "",
    "-",
    "--",
    "?",
    "na",
    "n/a",
    "#n/a",
    "#nv",
    "n/e",
    "nan",
    "null",
    "none",
    "unknown",
    "unavailable",
}
_LOOKALIKES = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '") | {
    code: code - 0xFEE0 for code in range(0xFF08, 0xFF1A)
}
"""Other dashes, spaces and apostrophes, and full-width digits and marks."""
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_VALID = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}(?:[{other} ']\d{{2,3}})*[{other} ']\d{{3}})"
        rf"([{mark}]\d*)?([eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_NEGATIVE = re.compile(r"\(([\d.,' ]+)\)|([\d.,' ]*\d)-")
"""As accountants write it."""
_WITH_UNIT = re.compile(r"([-+(]?)\s*([$€£]?)\s*([-+\u2212(]?[\d.,'\s]*\d(?:[eE][-+]?\d+)?\)?)\s*(.*?)(\)?)")
_BEYOND_DIGITS_AND_COMMAS = re.compile(r"[^-0-9,]")
_VOTES = 200
_USUAL_MARK = {";": ",", "\t": "."}


@dataclass
class NumberReader:
    """Reads the columns of one file. What one column cannot settle, the others may."""

    separator: str | None
    decimal: str | None
    sample: list[str]
    """Cells of all the columns."""
    warnings: list[str]

    def read(self, cells: list[str], spot: Spot) -> Values:
        """The numbers, with NaN for an empty cell."""
        try:
            values = np.array(cells, dtype=float)
            if np.isfinite(values).all() and self.decimal != "," and any(_mark_of(x) for x in cells):
                return values
        except ValueError:
            pass
        cells = [(cell if cell.isascii() else cell.translate(_LOOKALIKES)).strip() for cell in cells]
        mark = self.decimal or _commonest_mark(cells) or self._settle(cells, spot)
        if mark == "," and not _BEYOND_DIGITS_AND_COMMAS.search("".join(cells)):
            with suppress(ValueError):
                values = np.array([float(cell.replace(",", ".")) for cell in cells])
                if np.isfinite(values).all():
                    return values
        numbers = {cell: _number(cell, mark) for cell in set(cells)}
        if wrong := [row for row, cell in enumerate(cells) if numbers[cell] is None]:
            cell = cells[wrong[0]]
            cause = (
                f"its decimal mark is not '{mark}' as elsewhere" if _mark_of(cell) else "it is not a number"
            )
            more = f" {len(wrong) - 1} more cells are not numbers either." if len(wrong) > 1 else ""
            raise InputError(f"{spot.at(wrong[0])} holds '{cell[:40]}', but {cause}.{more}")
        return np.array([numbers[cell] for cell in cells], dtype=float)

    def _settle(self, cells: list[str], spot: Spot) -> str:
        """The mark of a column in which every number could be read both ways, as 1,234 can."""
        doubtful = [row for row, cell in enumerate(cells) if _EITHER.fullmatch(_signed(cell))]
        if not doubtful:
            return "."
        cell = _signed(cells[doubtful[0]])
        mark = cell[-4]
        if mark == "." and self.separator in (",", " ", NO_SEPARATOR):
            return mark
        texts = [
            cell for cell in self.sample if self.separator or "," in cell
        ]  # A workbook's numbers tell nothing.
        if elsewhere := _commonest_mark(cell.translate(_LOOKALIKES).strip() for cell in texts):
            return elsewhere
        place = spot.at(doubtful[0])
        has_whole_numbers = any(cell.isdecimal() and cell.strip("0") for cell in cells)
        if mark == _USUAL_MARK.get(self.separator or "") and not has_whole_numbers:
            self.warnings.append(
                f"{place}: {cell} is read as {_number(cell, mark)}. The table's `decimal` settles it."
            )
            return mark
        raise InputError(
            f"{place} holds {cell}, which may be {_number(cell, mark)} or {cell.replace(mark, '')}. "
            "Set the table's `decimal` to '.' or ','."
        )


def is_reading(cell: str) -> bool:
    """Whether a cell is a number, and no long run of digits that names a meter."""
    text = without_unit([cell])[0][0].strip()
    return not re.fullmatch(r"\d{10,}", text) and any(
        _number(text, mark) is not None for mark in ".," if text
    )


def without_unit(cells: list[str]) -> tuple[list[str], str | None]:
    """The cells without a unit or a currency sign that each of them has, and that unit."""
    filled = (cell.strip() for cell in cells if cell.strip().lower() not in MISSING)
    first = _WITH_UNIT.fullmatch(next(filled, "")[:100])
    written = first and (first[2] + first[4])
    if not written or not is_unit(written):
        return cells, None
    numbers = {}
    for cell in set(cells):
        parts = _WITH_UNIT.fullmatch(cell.strip()[:100])
        if not (parts and parts[2] + parts[4] == written) and cell.strip().lower() not in MISSING:
            return cells, None
        numbers[cell] = parts[1] + parts[3] + parts[5] if parts else cell
    return [numbers[cell] for cell in cells], in_symbols(written)


def _signed(cell: str) -> str:
    negative = _NEGATIVE.fullmatch(cell) if cell[-1:] in ")-" else None
    return f"-{negative[1] or negative[2]}" if negative else cell


def _mark_of(cell: str) -> str | None:
    """The decimal mark, if the cell is a number with only one of them."""
    marks = [mark for mark, valid in _VALID.items() if valid.fullmatch(_signed(cell.strip()))]
    return marks[0] if len(marks) == 1 else None


def _commonest_mark(cells: Iterable[str]) -> str | None:
    marks = Counter(islice(filter(None, map(_mark_of, cells)), _VOTES))
    return marks.most_common(1)[0][0] if marks else None


def _number(cell: str, mark: str) -> float | None:
    if cell.lower() in MISSING:
        return np.nan
    if not _VALID[mark].fullmatch(cell := _signed(cell)):
        return None
    number = float(re.sub(rf"[^-+\deE{mark}]", "", cell).replace(",", "."))
    return number if np.isfinite(number) else None
