"""A point's flows as a table, for a spreadsheet."""

from pathlib import Path

import pandas as pd

from energyopt.errors import InputError
from energyopt.files import atomic_file
from energyopt.presentation.selection import point_of
from energyopt.results.results import Results
from energyopt.results.storing.csv_files import write_csv

_SHEET_ROWS = 1_048_576


def export_flows(results: Results, point: int, file: Path) -> None:
    """Write a row for each step, as CSV or .xlsx. Flows are positive into their carrier's balance.

    `time` is standard time all year, so that it never jumps. `local time` follows the clock, where that is known.
    """
    data = point_of(results, point)
    columns = {"time": data["time"].to_numpy(), "hours a year": data["hours"].to_numpy()}
    for array, labels, heading in (("flow", "port", "{} (kW)"), ("level", "storage", "{}.level (kWh)")):
        rows = data[array].transpose(labels, "time").to_numpy()
        columns |= dict(zip(map(heading.format, data[labels].to_numpy()), rows, strict=True))
    table, horizon = pd.DataFrame(columns), results.case.horizon
    if horizon.utc_offset is not None or not horizon.clock.equals(horizon.stamps):
        table["local time"] = horizon.local_times()
    is_workbook = file.suffix.lower() == ".xlsx"
    if is_workbook and len(table) >= _SHEET_ROWS:
        raise InputError(f"{file}: {len(table):,} steps are too many for a sheet. Export them as CSV.")
    with atomic_file(file) as draft:
        (_write_workbook if is_workbook else write_csv)(table, draft)


def _write_workbook(table: pd.DataFrame, file: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet("flows")
    sheet.freeze_panes = "B2"
    headings = [WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", name)) for name in table.columns]
    for number, cell in enumerate(headings, start=1):
        cell.data_type = "s"  # Text, even if it starts with an equals sign.
        sheet.column_dimensions[get_column_letter(number)].width = max(20, len(cell.value) + 2)
    sheet.append(headings)
    for row in table.itertuples(index=False):
        sheet.append(row)
    book.save(file)
