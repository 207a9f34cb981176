"""A point's flows as a table, for a spreadsheet."""

from pathlib import Path

import pandas as pd

from energyopt.errors import InputError
from energyopt.files import atomic_file
from energyopt.presentation.exports.workbook import sheets_of, write_workbook
from energyopt.presentation.selection import point_of, stage_of
from energyopt.results.results import Results
from energyopt.results.storing.csv_files import write_csv

_SHEET_ROWS = 1_048_576


def export_flows(whole: Results, year: int | None, point: int, file: Path) -> None:
    """Write a row for each step, as CSV or .xlsx. Flows are positive into their carrier's balance.

    `time` is standard time all year, so that it never jumps. `local time` follows the clock, where that is known.
    A workbook has the bundle's tables too, on further sheets.
    """
    results = stage_of(whole, year)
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
        if is_workbook:
            write_workbook({"flows": table} | sheets_of(whole, point), draft)
        else:
            write_csv(table, draft)
