"""A paper's tables cell by cell, and its findings test by test."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal

from energyopt.errors import InputError
from energyopt.papers.evidence import Evidence
from energyopt.papers.loading import LoadedPaper
from energyopt.papers.schema import CLOSE, NEAR, Check, Finding, Heading, Table

NOISE = 1e-10
"""A smaller value of ours is a solver's rounding of 0."""
Role = Literal["scored", "fitted", "not scored"]


@dataclass(frozen=True)
class Cell:
    """A published figure and ours. NaN stands for one that there is not."""

    table: str
    row: str
    column: str
    published: float
    ours: float | str
    unit: str
    digits: int
    reason: str
    role: Role
    unfitted: float | str | None = None
    """Ours without the fitted input, where the table gives that."""

    @property
    def difference(self) -> float:
        return math.nan if isinstance(self.ours, str) else self.ours - self.published

    @property
    def relative(self) -> float:
        """The difference over the published figure's magnitude. A published 0 has none."""
        return self.difference / (abs(self.published) or math.nan)

    @property
    def without_fit(self) -> "Cell":
        return self if self.unfitted is None else replace(self, ours=self.unfitted)

    def is_within(self, share: float) -> bool:
        """Only a 0 matches a published 0."""
        return abs(self.difference) <= share * abs(self.published) * (1 + NOISE) + NOISE * (
            not self.published
        )


@dataclass(frozen=True)
class Verdict:
    """A finding, with the value of each of its tests."""

    finding: Finding
    values: list[float]

    @property
    def outcome(self) -> str:
        measured = zip(self.finding.tests, self.values, strict=True)
        if any(fails(test, value) for test, value in measured):
            return "not reproduced"
        return "not tested" if any(map(math.isnan, self.values)) else "reproduced"


def fails(test: Check, value: float) -> bool:
    least, most = test.limits
    return (least is not None and value < least) or (most is not None and value > most)


def read_cells(paper: LoadedPaper, evidence: Evidence) -> Iterator[Cell]:
    for name, table in paper.spec.tables.items():
        source = paper.published.get(table.published or name)
        published = {} if source is None else source.to_dict("index")
        for row, across in table.rows.items():
            for column, down in table.columns.items():
                reading = Heading().merged(table.read, across, down)
                with blamed(paper, "tables", name, "rows", row, detail=f"in column {column}, "):
                    ours = evidence.read(reading)
                    unfitted = evidence.read(reading.merged(table.unfitted)) if table.unfitted else None
                theirs = published.get(row, {}).get(column, math.nan)
                reason = (" ".join(filter(None, (across.reason, down.reason))) or table.reason).strip()
                role = "not scored" if math.isnan(theirs) else _role(table, row, column)
                cell = Cell(
                    name, row, column, theirs, ours, reading.unit, reading.digits, reason, role, unfitted
                )
                is_moved = role == "scored" and _is_moved_by_fit(cell)
                yield replace(cell, role="fitted") if is_moved else cell


def _is_moved_by_fit(cell: Cell) -> bool:
    """By more than what counts as close, or by any amount that betters its score."""
    without = cell.without_fit
    gains = any(cell.is_within(share) and not without.is_within(share) for share in (CLOSE, NEAR))
    return gains or abs(cell.relative - without.relative) > CLOSE


def _role(table: Table, row: str, column: str) -> Role:
    across, down = table.rows[row], table.columns[column]
    if not (table.scored and _covers(across.scored, column) and _covers(down.scored, row)):
        return "not scored"
    is_fitted = table.fitted or _covers(across.fitted, column) or _covers(down.fitted, row)
    return "fitted" if is_fitted else "scored"


def _covers(mark: bool | list[str], label: str) -> bool:
    return label in mark if isinstance(mark, list) else mark


def judge(paper: LoadedPaper, evidence: Evidence) -> Iterator[Verdict]:
    for number, finding in enumerate(paper.spec.findings):
        values = []
        for position, test in enumerate(finding.tests):
            with blamed(paper, "findings", str(number), "tests", str(position)):
                value = evidence.read(test)
                if isinstance(value, str):
                    raise InputError(f"{test.column} is text, and cannot be tested.")
            values.append(value)
        yield Verdict(finding, values)


@contextmanager
def blamed(paper: LoadedPaper, *path: str, detail: str = "") -> Iterator[None]:
    """Give a fault the file, line and key that it comes from."""
    try:
        yield
    except InputError as error:
        raise InputError(paper.document.describe((path, f": {detail}{error}"))) from error
