"""A weather file in a workbook, or with a spreadsheet's separators, as the text that its service writes."""

import csv
import io
import re
from collections.abc import Iterable

from energyopt.tables.cells.rows import Row

_DECIMAL_COMMA = re.compile(r"-?\d+,\d+")


def as_text(rows: Iterable[Row]) -> str:
    """With commas and decimal points, and without empty cells at the ends of rows."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for _, written in rows:
        cells = [
            cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell.strip() for cell in written
        ]
        while cells and not cells[-1]:
            cells.pop()
        writer.writerow(cells)
    return text.getvalue().lstrip("\n")
