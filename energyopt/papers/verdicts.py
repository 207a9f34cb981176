"""A paper's tables cell by cell, and its findings test by test."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from energyopt.errors import InputError
from energyopt.papers.evidence import Evidence
from energyopt.papers.loading import LoadedPaper
from energyopt.papers.schema import Check, Finding, Heading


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

    @property
    def difference(self) -> float:
        return math.nan if isinstance(self.ours, str) else self.ours - self.published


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
    return (test.min is not None and value < test.min) or (test.max is not None and value > test.max)


def read_cells(paper: LoadedPaper, evidence: Evidence) -> Iterator[Cell]:
    for name, table in paper.spec.tables.items():
        published = paper.published[name].to_dict("index") if name in paper.published else {}
        for row, across in table.rows.items():
            for column, down in table.columns.items():
                reading = Heading().merged(table.read, across, down)
                with blamed(paper, "tables", name, "rows", row, detail=f"in column {column}, "):
                    ours = evidence.read(reading)
                theirs = published.get(row, {}).get(column, math.nan)
                reason = " ".join(filter(None, (across.reason, down.reason))) or table.reason
                yield Cell(name, row, column, theirs, ours, reading.unit, reading.digits, reason.strip())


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
