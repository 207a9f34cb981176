"""Tables and warnings on the screen, and tables for `--json`."""

import math
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS = 25
_MOST_WARNINGS = 10
_WIDE = 10_000
"""Off a terminal, a table is never folded."""


def print_table(table: "pd.DataFrame", most_rows: int = _MOST_ROWS) -> None:
    """Print a table's first rows. On a narrow terminal its last columns are left out."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console() if sys.stdout.isatty() else Console(width=_WIDE, color_system=None)
    shown = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    columns, width = [], 0
    for name, values in table.head(most_rows).items():
        cells = [_cell(value) for value in values]
        width += max(len(text) for text in (str(name), *cells)) + 2
        if width > console.width:
            break
        shown.add_column(Text(str(name)), justify="right", no_wrap=True)
        columns.append(cells)
    for row in zip(*columns, strict=True):
        shown.add_row(*map(Text, row))
    console.print(shown)
    for left, what in ((len(table) - most_rows, "rows"), (table.shape[1] - len(columns), "columns")):
        if left > 0:
            print(f"({left} more {what})")


def json_rows(table: "pd.DataFrame") -> list[dict[str, object]]:
    """A table's rows. What is missing or infinite is null, since JSON has no such numbers."""
    is_kept = table.notna() & ~table.isin([math.inf, -math.inf])
    return table.astype(object).where(is_kept, None).to_dict("records")


def print_warnings(warnings: Iterable[str]) -> None:
    texts = list(warnings)
    for text in texts[:_MOST_WARNINGS]:
        print(f"Warning: {text}", file=sys.stderr)
    if len(texts) > _MOST_WARNINGS:
        print(f"({len(texts) - _MOST_WARNINGS} more warnings)", file=sys.stderr)


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    if math.isnan(value):
        return ""
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 9) + 0.0:.4g}"
