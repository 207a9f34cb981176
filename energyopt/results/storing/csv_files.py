"""Tables as CSV files that are safe to open in a spreadsheet."""

import re
from pathlib import Path

import pandas as pd

_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")


def write_csv(table: pd.DataFrame, file: Path) -> None:
    """Write a table. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    guarded = table.rename(columns=_guard)
    for name in guarded.select_dtypes(exclude=["number", "bool", "datetime"]):
        guarded[name] = guarded[name].map(_guard)
    guarded.to_csv(file, index=False, lineterminator="\n")


def read_csv(file: Path) -> pd.DataFrame:
    """Read what `write_csv` wrote. Only an empty cell is a missing value."""
    table = pd.read_csv(file, float_precision="round_trip", keep_default_na=False, na_values=[""])
    for name in table.select_dtypes(exclude=["number", "bool"]):
        table[name] = table[name].map(_unguard)
    return table.rename(columns=_unguard)


def _guard(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA_START.match(cell) else cell


def _unguard(cell: object) -> object:
    return cell.removeprefix("'") if isinstance(cell, str) and _FORMULA_START.match(cell) else cell
