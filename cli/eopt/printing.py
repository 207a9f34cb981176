"""Tables and warnings on the screen, and tables for `--json`."""

import math
import shutil
import sys
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING

from energyopt.presentation.text.warnings import once_each

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS = 25
_MOST_WARNINGS = 10
_WIDTH = 100
_LONGEST_TEXT = 44
"""A longer cell is wrapped."""


def print_table(table: "pd.DataFrame", most_rows: int = _MOST_ROWS) -> None:
    """Print a table's first rows. What does not fit goes on below, with the first column again."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console(width=_width(), color_system="auto" if sys.stdout.isatty() else None)
    columns = [[str(name), *map(_cell, values)] for name, values in table.head(most_rows).items()]
    widths = [
        min(_LONGEST_TEXT, max(len(line) for text in each for line in text.split("\n"))) for each in columns
    ]
    parts = [[0]] if columns else []
    for number in range(1, len(columns)):
        if len(parts[-1]) > 1 and sum(widths[each] + 2 for each in (*parts[-1], number)) - 2 > console.width:
            parts.append([0])
        parts[-1].append(number)
    for part in parts:
        shown = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for number in part:
            shown.add_column(
                Text(columns[number][0]), justify="right", max_width=_LONGEST_TEXT, overflow="fold"
            )
        for row in zip(*(columns[number][1:] for number in part), strict=True):
            shown.add_row(*map(Text, row))
        console.print(*[""] * (part is not parts[0]), shown)
    if len(table) > most_rows:
        print(f"({len(table) - most_rows} more rows)")


def print_text(text: str) -> None:
    print(textwrap.fill(text, _width(), break_long_words=False, break_on_hyphens=False))


def _width() -> int:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else _WIDTH


def json_rows(table: "pd.DataFrame") -> list[dict[str, object]]:
    """A table's rows. What is missing or infinite is null, since JSON has no such numbers."""
    is_kept = table.notna() & ~table.isin([math.inf, -math.inf])
    return table.astype(object).where(is_kept, None).to_dict("records")


def print_warnings(warnings: Iterable[str]) -> None:
    texts = once_each(warnings)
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
