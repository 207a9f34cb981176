"""A bundle's tables as the sheets of a workbook, with units in their headings."""

from pathlib import Path

import pandas as pd

from energyopt.presentation.text.decision import decision
from energyopt.presentation.text.units import unit_of
from energyopt.results.money.tables import by_point
from energyopt.results.money.unit_costs import unit_costs
from energyopt.results.results import Results
from energyopt.results.runs import Run

_WIDEST = 110


def sheets_of(results: Results, point: int) -> dict[str, pd.DataFrame]:
    """The decision for one point, and then the tables of all points."""
    sentences = decision(results, point, results.tables.get("economics"))
    tables = results.main_tables | {"cost_per_kwh": results.runs.paid.table(_unit_costs)} | results.tables
    return {
        "decision": pd.DataFrame(sentences.items(), columns=["question", f"answer for point {point}"])
    } | {
        name: table.set_axis(
            [f"{each} ({unit})" if (unit := unit_of(results, name, each)) else each for each in table], axis=1
        )
        for name, table in tables.items()
    }


def write_workbook(sheets: dict[str, pd.DataFrame], file: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    for name, table in sheets.items():
        sheet = book.create_sheet(name[:31])
        sheet.freeze_panes = "B2"

        def cell(value: object, sheet: object = sheet, is_heading: bool = False) -> object:
            if not isinstance(value, str):
                return None if pd.isna(value) else value
            made = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
            made.data_type = "s"  # Text, even if it starts with an equals sign.
            if is_heading:
                made.font = Font(bold=True)
            elif len(value) > _WIDEST:
                made.alignment = Alignment(wrap_text=True)
            return made

        for number, (heading, values) in enumerate(table.items(), start=1):
            longest = max(len(each) for each in (str(heading), *values.head(50)) if isinstance(each, str))
            sheet.column_dimensions[get_column_letter(number)].width = min(max(20, longest + 2), _WIDEST)
        sheet.append([cell(str(heading), is_heading=True) for heading in table])
        for row in table.itertuples(index=False):
            sheet.append([cell(value) for value in row])
    book.save(file)


def _unit_costs(run: Run) -> pd.DataFrame:
    return by_point({number: unit_costs(run.case, point) for number, point in run.points.items()})
