"""A table as bars: a panel for each row, with the paper's figure beside ours in each column."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from energyopt.errors import InputError
from energyopt.papers.figures.canvas import WIDTH, grid, one_legend, plain_number
from energyopt.papers.verdicts import Cell
from energyopt.presentation.colours import INK, PALETTE

_BAR = 0.4
"""The width of a bar, as a share of the distance between columns."""


def write_bars(cells: Sequence[Cell], file: Path) -> None:
    if any(isinstance(cell.ours, str) for cell in cells):
        raise InputError("its table holds text.")
    rows = list(dict.fromkeys(cell.row for cell in cells))
    across = min(len(rows), 2)
    with grid(file, len(rows), across, (WIDTH / across, 1.9)) as panels:
        for axes, row in zip(panels, rows, strict=True):
            own = [cell for cell in cells if cell.row == row]
            places = np.arange(len(own))
            axes.bar(places - _BAR / 2, [cell.published for cell in own], _BAR, color=INK, label="Paper")
            axes.bar(places + _BAR / 2, [cell.ours for cell in own], _BAR, color=PALETTE[1], label="Ours")
            axes.set_xticks(places, [cell.column for cell in own])
            axes.set(title=", ".join(filter(None, (row, own[0].unit))), xlim=(-0.6, len(own) - 0.4))
            axes.set_ylim(min(0, axes.dataLim.y0), max(1, axes.get_ylim()[1]))
            axes.yaxis.set_major_formatter(plain_number)
            axes.grid(visible=False, axis="x")
        one_legend(panels)
