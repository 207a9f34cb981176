"""How much of a paper is reproduced, with whatever follows from a fitted input kept apart."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from energyopt.papers.schema import CLOSE, NEAR
from energyopt.papers.verdicts import Cell, Verdict


@dataclass(frozen=True)
class Agreement:
    """Counts of cells. One that we have no value for is a miss."""

    cells: int
    close: int
    near: int
    zeros: int
    """Those that are 0 on both sides. They are among the close ones, but are easy to match."""

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> Self:
        return cls(
            len(cells),
            sum(cell.is_within(CLOSE) for cell in cells),
            sum(cell.is_within(NEAR) for cell in cells),
            sum(cell.published == 0 and cell.is_within(0) for cell in cells),
        )


@dataclass(frozen=True)
class Score:
    scored: Agreement
    fitted: Agreement
    unfitted: Agreement
    """The scored and fitted cells that were also worked out without the fitted input, at those values."""
    findings: int
    """Those that do not follow from a fitted input. One that could not be tested counts as not reproduced."""
    reproduced: int
    fitted_findings: int

    @classmethod
    def of(cls, cells: Sequence[Cell], verdicts: Sequence[Verdict]) -> Self:
        free = [each for each in verdicts if not each.finding.fitted]
        return cls(
            Agreement.of([cell for cell in cells if cell.role == "scored"]),
            Agreement.of([cell for cell in cells if cell.role == "fitted"]),
            Agreement.of(
                [
                    cell.without_fit
                    for cell in cells
                    if cell.unfitted is not None and cell.role != "not scored"
                ]
            ),
            len(free),
            sum(each.outcome == "reproduced" for each in free),
            len(verdicts) - len(free),
        )
