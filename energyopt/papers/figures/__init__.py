"""A paper's figures as PNG, with a file for each kind."""

from collections.abc import Sequence
from pathlib import Path

from energyopt.papers.evidence import Evidence
from energyopt.papers.figures.bars import write_bars
from energyopt.papers.figures.curves import write_curves
from energyopt.papers.figures.dispatch import write_dispatch
from energyopt.papers.figures.parallel import write_parallel
from energyopt.papers.loading import LoadedPaper
from energyopt.papers.schema import Bars, Curves, Dispatch, Figure
from energyopt.papers.verdicts import Cell


def write_figure(
    figure: Figure, paper: LoadedPaper, evidence: Evidence, cells: Sequence[Cell], file: Path
) -> None:
    if isinstance(figure, Curves):
        write_curves(figure, evidence, paper.published, file)
    elif isinstance(figure, Dispatch):
        write_dispatch(figure, evidence, paper.spec.labels, file)
    elif isinstance(figure, Bars):
        write_bars([cell for cell in cells if cell.table == figure.table], file)
    else:
        write_parallel(figure, evidence, file)
