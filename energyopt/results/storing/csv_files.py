"""Tables as CSV files that are safe to open in a spreadsheet."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

_DIGITS, _GAP_DIGITS, _NOISE = 7, 3, 1e-9
"""Solvers keep rows to about 1e-7, so further digits mean nothing. NetCDF files keep them all."""
_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")


def write_csv(table: pd.DataFrame, file: Path) -> None:
    """Write a table with the digits that mean something.

    Text that a spreadsheet would run as a formula gets an apostrophe in front.
    """
    guarded = table.rename(columns=_guard)
    for name in guarded.select_dtypes("float"):
        guarded[name] = _rounded(guarded[name].to_numpy(), _GAP_DIGITS if name == "gap" else _DIGITS)
    for name in guarded.select_dtypes(exclude=["number", "bool", "datetime"]):
        guarded[name] = guarded[name].map(_guard)
    guarded.to_csv(file, index=False, lineterminator="\n")


def read_csv(file: Path) -> pd.DataFrame:
    """Read what `write_csv` wrote. Only an empty cell is a missing value."""
    table = pd.read_csv(file, keep_default_na=False, na_values=[""])
    for name in table.select_dtypes(exclude=["number", "bool"]):
        table[name] = table[name].map(_unguard)
    return table.rename(columns=_unguard)


def _rounded(values: np.ndarray, digits: int) -> np.ndarray:
    """To so many significant digits, but with no digit lost before the decimal point."""
    values = np.where(np.abs(values) < _NOISE, 0.0, values)
    size = np.abs(np.where(np.isfinite(values) & (values != 0), values, 1))
    scale = 10.0 ** np.maximum(digits - 1 - np.floor(np.log10(size)), 0)
    return np.round(values * scale) / scale + 0.0


def _guard(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA_START.match(cell) else cell


def _unguard(cell: object) -> object:
    return cell.removeprefix("'") if isinstance(cell, str) and _FORMULA_START.match(cell) else cell
