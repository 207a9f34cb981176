"""A reproduction as a Markdown page, and as one long table."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict

import pandas as pd

from energyopt.papers.loading import LoadedPaper
from energyopt.papers.schema import CLOSE, NEAR, Check, Table
from energyopt.papers.score import Agreement, Score
from energyopt.papers.verdicts import NOISE, Cell, Verdict, fails

SCORE_HEADER = (
    f"Cells within {100 * CLOSE:g} %",
    f"Cells within {100 * NEAR:g} %",
    "Findings reproduced",
    "Fitted cells left out",
)
_FITTED = "†"
_FACTOR = 10
"""Figures that are this many times apart are compared by their ratio."""
_LEAST_PLAIN = 1e-3
"""Smaller values get an exponent."""
_CSV_COLUMNS = "table row column unit published ours difference relative reason role unfitted"


def long_table(cells: Sequence[Cell]) -> pd.DataFrame:
    """A row for each cell."""
    rows = [asdict(cell) | {"difference": cell.difference, "relative": cell.relative} for cell in cells]
    return pd.DataFrame(rows, columns=_CSV_COLUMNS.split())


def markdown(paper: LoadedPaper, cells: Sequence[Cell], verdicts: Sequence[Verdict], origin: str) -> str:
    """The page. `origin` is a sentence on how it was made."""
    spec = paper.spec
    blocks = [f"# {spec.title}", *_score_blocks(Score.of(cells, verdicts))]
    blocks += [spec.summary, f"Source: {spec.source}", origin]
    if verdicts:
        blocks += ["## Findings", _grid(["Claim", "Outcome", "Tests"], [_finding(each) for each in verdicts])]
    if spec.figures or spec.not_drawn:
        blocks.append("## Figures")
    for name, figure in spec.figures.items():
        blocks += [f"![{name}]({image_name(paper, name)})", figure.caption]
    blocks.append(spec.not_drawn)
    for name, table in spec.tables.items():
        blocks += _table_blocks(table, [cell for cell in cells if cell.table == name])
    inputs = [
        [each.what, each.origin + _FITTED * (each.origin == "fitted"), each.note] for each in spec.inputs
    ]
    blocks += ["## Inputs", _grid(["Input", "Origin", "Note"], inputs)]
    return "\n\n".join(block.strip() for block in blocks if block) + "\n"


def _score_blocks(score: Score) -> list[str]:
    scored, fitted, unfitted = score.scored, score.fitted, score.unfitted
    shares = [
        f"{count} of {scored.cells} ({100 * count / scored.cells:.0f} %)" if scored.cells else "none to score"
        for count in (scored.close, scored.near)
    ]
    row = [*shares, f"{score.reproduced} of {score.findings}", str(fitted.cells)]
    notes = []
    if scored.zeros:
        notes.append(f"Of the matching cells, {scored.zeros} are 0 on both sides.")
    if fitted.cells or score.fitted_findings:
        notes.append(
            f"{_FITTED} marks what follows from an input that was fitted to the paper. It is no evidence."
        )
    if fitted.cells:
        notes.append(
            f"Such cells within {100 * CLOSE:g} %: {fitted.close}, and within {100 * NEAR:g} %: {fitted.near}."
        )
    if unfitted.cells:
        notes.append(
            f"Without the fit, {unfitted.close} of the {unfitted.cells} cells that show both values are within "
            f"{100 * CLOSE:g} %, and {unfitted.near} within {100 * NEAR:g} %."
        )
    if score.fitted_findings:
        notes.append(f"Findings left out for that reason: {score.fitted_findings}.")
    return [_grid(list(SCORE_HEADER), [row], 0), " ".join(notes)]


def image_name(paper: LoadedPaper, figure: str) -> str:
    return f"{paper.name}-{figure}.png"


def _finding(verdict: Verdict) -> list[str]:
    finding = verdict.finding
    tests = [_test(test, value) for test, value in zip(finding.tests, verdict.values, strict=True)]
    outcome = f"{verdict.outcome}{_FITTED}" if finding.fitted else f"**{verdict.outcome}**"
    return [finding.claim, outcome, "<br>".join(filter(None, [*tests, finding.note]))]


def _test(test: Check, value: float) -> str:
    limits = zip(("at least", "at most"), test.limits, strict=True)
    needed = ", ".join(f"{word} {_number(limit, 8)}" for word, limit in limits if limit is not None)
    found = f"{_ours(value, test.digits) or 'no value'} {test.unit}".strip()
    return f"{test.label}: {found} ({'should be ' if fails(test, value) else ''}{needed})"


def _table_blocks(table: Table, cells: list[Cell]) -> list[str]:
    is_compared = any(not math.isnan(cell.published) for cell in cells)
    header = [_labelled(label, each.unit) for label, each in table.columns.items()]
    lines = []
    for row, heading in table.rows.items():
        label = _labelled(row, heading.unit)
        for side, texts in _sides([cell for cell in cells if cell.row == row], table):
            lines.append([label, *([side] if is_compared else []), *texts])
            label = ""
    corner = [table.read.unit, *([""] if is_compared else [])]
    headings = [*table.rows.items(), *table.columns.items()]
    reasons = [f"- {label}: {each.reason.strip()}" for label, each in headings if each.reason]
    return [
        f"## {table.title}",
        _grid([*corner, *header], lines, len(corner)),
        table.reason.strip() + " This table is not scored." * (is_compared and not table.scored),
        _agreement_of_variant(cells) if is_compared and table.published and not table.scored else "",
        "\n".join(reasons),
    ]


def _agreement_of_variant(cells: list[Cell]) -> str:
    counts = Agreement.of([cell for cell in cells if not math.isnan(cell.published)])
    return (
        f"Of its {counts.cells} cells, {counts.close} are within {100 * CLOSE:g} %, "
        f"and {counts.near} within {100 * NEAR:g} %."
    )


def _sides(cells: list[Cell], table: Table) -> Iterator[tuple[str, list[str]]]:
    is_compared = any(not math.isnan(cell.published) for cell in cells)
    if is_compared:
        yield "paper", [_number(cell.published, 12) for cell in cells]
    yield "ours", [_shown(cell.ours, cell.digits) for cell in cells]
    if is_compared:
        yield "difference", [_difference(cell) + _FITTED * (cell.role == "fitted") for cell in cells]
    if is_compared and table.unfitted:
        yield "without the fit", [_shown(cell.without_fit.ours, cell.digits) for cell in cells]


def _shown(value: float | str, digits: int) -> str:
    return (value if isinstance(value, str) else _ours(value, digits)) or "n/a"


def _difference(cell: Cell) -> str:
    """Relative to the paper's figure. That has no meaning where it is 0, and ours is then shown again."""
    if isinstance(cell.ours, str) or math.isnan(cell.difference):
        return ""
    if not cell.published:
        return ("+" if cell.ours > NOISE else "") + _ours(cell.ours, cell.digits)
    ratio, percent = cell.ours / cell.published, 100 * cell.relative
    if ratio >= _FACTOR:
        return f"{_rough(ratio)} times"
    if NOISE < ratio <= 1 / _FACTOR and abs(cell.ours) > NOISE:
        return f"1/{_rough(1 / ratio)}"
    text = f"{percent:+.{int(abs(percent) < 9.95)}f}"
    return f"{text if float(text) else 0} %"


def _rough(ratio: float) -> str:
    return (
        _number(float(f"{ratio:.2g}"), 2)
        if ratio < 1e6
        else f"{ratio:.0e}".replace("e+0", "e").replace("+", "")
    )


def _ours(value: float, digits: int) -> str:
    return _number(0 if abs(value) < NOISE else value, digits)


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
