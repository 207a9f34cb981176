"""The rows of a text file or of a workbook, as cells of text."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from energyopt.errors import InputError
from energyopt.tables.cells.decoding import MEGABYTE
from energyopt.tables.statements.units import is_unit

Row = tuple[int, list[str]]
"""A line's number, and its cells."""

NO_SEPARATOR = "\x1f"
MAX_COLUMNS = 10_000
MAX_UNPACKED_BYTES = 200 * MEGABYTE
"""Of a workbook. That is some 5 million cells."""


def find_separator(text: str) -> str:
    """A comma may be a decimal mark, so any other separator that most lines of numbers hold wins."""
    if declared := re.match(r'"?sep=(.)"?\n', text):
        return declared[1]
    sample = re.sub(r'"[^"\n]*"', "0", text[:100_000]).split("\n")[:300]
    lines = [line for line in sample if re.search(r"\d", line) and not line.startswith("#")][-100:]
    for separator in ";\t|":
        if 2 * sum(separator in line.strip(" ") for line in lines) > len(lines):
            return separator
    return ","


def text_rows(text: str, separator: str, name: str) -> Iterator[Row]:
    """The rows of delimited text."""
    reader = csv.reader(
        (line[0] for line in re.finditer(r".*\n|.+", text)), delimiter=separator, skipinitialspace=True
    )
    line = 1
    try:
        for cells in reader:
            if len(cells) > MAX_COLUMNS:
                raise InputError(f"{name}:{line}: there are more than {MAX_COLUMNS:,} columns.")
            if reader.line_num > line and sum(cell.count(separator) for cell in cells if "\n" in cell) >= len(
                cells
            ):
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{name}:{line}: a quote is never closed, or a cell is far too long.") from None


def sheets(content: bytes, name: str) -> dict[str, Iterator[Row]]:
    """The rows of each sheet of an .xlsx workbook, read as they are asked for."""
    import openpyxl

    try:
        size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if size > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{name}: the workbook unpacks to {size // MEGABYTE:,} MB, and the limit is "
                f"{MAX_UNPACKED_BYTES // MEGABYTE} MB. Save the sheet that you need as CSV."
            )
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except InputError:
        raise
    except Exception as error:  # A damaged archive fails in many ways.
        raise _unreadable(name, error) from None
    return {sheet.title: _sheet_rows(sheet, name) for sheet in book.worksheets}


def _sheet_rows(sheet: Any, name: str) -> Iterator[Row]:
    try:
        sheet.reset_dimensions()  # Some programs state a wrong size, which would cut rows off.
        for line, cells in enumerate(sheet.iter_rows(), 1):
            yield line, [_cell_text(cell) for cell in cells]
    except Exception as error:
        raise _unreadable(name, error) from None


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime) and value.year <= 1904:  # A time of 24:00 or more.
        value -= datetime.datetime(1904, 1, 1) if value.year == 1904 else datetime.datetime(1899, 12, 31)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if not isinstance(value, int | float):
        return "" if value is None else str(value)
    is_percent, unit = _shown_with(cell.number_format)
    text = f"{100 * value:.15g}" if is_percent else str(value)
    if re.fullmatch(r"-?\d+\.\d{3}", text):
        text += "0"  # Unlike the text 1.234, a number cell has no thousands separator.
    return f"{text} {unit}" if unit else text


@lru_cache(maxsize=256)
def _shown_with(number_format: str) -> tuple[bool, str]:
    """Whether a format multiplies by 100, and the unit that it shows. After _ or *, a sign is only spacing."""
    if "%" in re.sub(r'".*?"|[\\_*].|\[.*?\]', "", number_format):
        return True, "%"
    text = "".join(map("".join, re.findall(r'"(.*?)"|\\(.)', number_format.partition(";")[0]))).strip()
    return False, text if re.search(r"(?i)w|j|btu", text) and is_unit(text) else ""


def _unreadable(name: str, error: Exception) -> InputError:
    return InputError(f"{name}: cannot be read as an .xlsx workbook ({error}). Save it as .xlsx or CSV.")
