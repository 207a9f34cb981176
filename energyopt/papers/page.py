"""A reproduction as a Markdown page, and as one long table."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict

import pandas as pd

from energyopt.papers.loading import LoadedPaper
from energyopt.papers.schema import Check, Table
from energyopt.papers.verdicts import Cell, Verdict, fails

_NOISE = 1e-10
"""A smaller value of ours is a solver's rounding, and is shown as 0."""
_LEAST_PLAIN = 1e-3
"""Smaller values get an exponent."""
_CSV_COLUMNS = ("table", "row", "column", "unit", "published", "ours", "difference", "relative", "reason")


def long_table(cells: Sequence[Cell]) -> pd.DataFrame:
    """A row for each cell. `relative` is the difference over the published figure's magnitude."""
    rows = [
        asdict(cell)
        | {"difference": cell.difference, "relative": cell.difference / (abs(cell.published) or math.nan)}
        for cell in cells
    ]
    return pd.DataFrame(rows, columns=_CSV_COLUMNS)


def markdown(paper: LoadedPaper, cells: Sequence[Cell], verdicts: Sequence[Verdict], origin: str) -> str:
    """The page. `origin` is a sentence on how it was made."""
    spec = paper.spec
    blocks = [f"# {spec.title}", f"Source: {spec.source}", spec.summary, origin]
    if verdicts:
        blocks += ["## Findings", _grid(["Claim", "Outcome", "Tests"], [_finding(each) for each in verdicts])]
    for name, figure in spec.figures.items():
        blocks += [f"![{name}]({image_name(paper, name)})", figure.caption]
    for name, table in spec.tables.items():
        blocks += _table_blocks(table, [cell for cell in cells if cell.table == name])
    inputs = [[each.what, each.origin, each.note] for each in spec.inputs]
    blocks += ["## Inputs", _grid(["Input", "Origin", "Note"], inputs)]
    return "\n\n".join(block.strip() for block in blocks if block) + "\n"


def image_name(paper: LoadedPaper, figure: str) -> str:
    return f"{paper.name}-{figure}.png"


def _finding(verdict: Verdict) -> list[str]:
    finding = verdict.finding
    tests = [_test(test, value) for test, value in zip(finding.tests, verdict.values, strict=True)]
    return [finding.claim, f"**{verdict.outcome}**", "<br>".join(filter(None, [*tests, finding.note]))]


def _test(test: Check, value: float) -> str:
    limits = (("at least", test.min), ("at most", test.max))
    needed = ", ".join(f"{word} {_number(limit, 8)}" for word, limit in limits if limit is not None)
    found = f"{_ours(value, test.digits) or 'no value'} {test.unit}".strip()
    return f"{test.label}: {found} ({'should be ' if fails(test, value) else ''}{needed})"


def _table_blocks(table: Table, cells: list[Cell]) -> list[str]:
    is_compared = any(not math.isnan(cell.published) for cell in cells)
    header = [_labelled(label, each.unit) for label, each in table.columns.items()]
    lines = []
    for row, heading in table.rows.items():
        label = _labelled(row, heading.unit)
        for side, texts in _sides([cell for cell in cells if cell.row == row]):
            lines.append([label, *([side] if is_compared else []), *texts])
            label = ""
    corner = [table.read.unit, *([""] if is_compared else [])]
    headings = [*table.rows.items(), *table.columns.items()]
    reasons = [f"- {label}: {each.reason.strip()}" for label, each in headings if each.reason]
    return [
        f"## {table.title}",
        _grid([*corner, *header], lines, len(corner)),
        table.reason,
        "\n".join(reasons),
    ]


def _sides(cells: list[Cell]) -> Iterator[tuple[str, list[str]]]:
    ours = [cell.ours if isinstance(cell.ours, str) else _ours(cell.ours, cell.digits) for cell in cells]
    is_compared = any(not math.isnan(cell.published) for cell in cells)
    if is_compared:
        yield "paper", [_number(cell.published, 12) for cell in cells]
    yield "ours", [text or "n/a" for text in ours]
    if is_compared:
        yield "difference", [_difference(cell) for cell in cells]


def _difference(cell: Cell) -> str:
    """To the last digit that the larger of the two figures shows."""
    if isinstance(cell.ours, str) or math.isnan(cell.difference):
        return ""
    larger = max(abs(cell.ours), abs(cell.published))
    difference = round(cell.difference, _decimals(larger, cell.digits)) if larger > _NOISE else 0
    return ("+" if difference > 0 else "") + _number(difference, cell.digits)


def _ours(value: float, digits: int) -> str:
    return _number(0 if abs(value) < _NOISE else value, digits)


def _number(value: float, digits: int) -> str:
    if not math.isfinite(value):
        return "" if math.isnan(value) else str(value)
    if abs(value) < _LEAST_PLAIN:
        return f"{value:.{min(digits, 2) - 1}e}".replace("e-0", "e-") if value else "0"
    text = f"{value:,.{_decimals(value, digits)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _decimals(value: float, digits: int) -> int:
    return max(0, digits - 1 - math.floor(math.log10(abs(value)))) if math.isfinite(value) else 0


def _labelled(label: str, unit: str) -> str:
    return f"{label}, {unit}" if unit else label


def _grid(header: list[str], rows: list[list[str]], labels: int | None = None) -> str:
    """A Markdown table. The columns after the first `labels` are aligned to the right."""
    rules = ["---" if labels is None or column < labels else "--:" for column in range(len(header))]
    lines = [[" ".join(text.replace("|", r"\|").split()) for text in row] for row in (header, rules, *rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
