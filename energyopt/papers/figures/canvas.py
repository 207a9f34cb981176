"""What the kinds of figure share: a grid of panels, one legend, and the values along axes."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from energyopt.errors import InputError
from energyopt.model.problem import Floats
from energyopt.papers.evidence import Evidence
from energyopt.papers.schema import Axis
from energyopt.presentation.figures import figure_file

WIDTH = 9
"""Inches, for a figure that fills the page."""


@contextmanager
def grid(file: Path, count: int, across: int, inches: tuple[float, float]) -> Iterator[list[Axes]]:
    """`count` panels of this size, row by row."""
    down = math.ceil(count / across)
    with figure_file(file) as canvas:
        canvas.set_size_inches(across * inches[0], down * inches[1])
        yield [canvas.add_subplot(down, across, number + 1) for number in range(count)]


def one_legend(panels: Sequence[Axes]) -> None:
    """Below all panels, unless there is only one thing to name."""
    named = {
        label: handle
        for axes in panels
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if len(named) > 1:
        legend = panels[0].figure.legend(named.values(), named, loc="outside lower center", ncols=5)
        for line in legend.get_lines():
            line.set(alpha=1, markersize=7)


def columns(axes: Sequence[Axis], evidence: Evidence) -> Floats:
    """The axes' values side by side, row for row. Variants that are named by numbers count as such."""
    found = [evidence.by_run(each) if each.take else evidence.values(each) for each in axes]
    if len(lengths := {len(column) for column in found}) > 1:
        raise InputError(f"its axes select different numbers of rows: {sorted(lengths)}.")
    try:
        return np.column_stack([column.astype(float) for column in found])
    except ValueError:
        raise InputError("one of its axes holds text.") from None


def plain_number(value: float, position: object = None) -> str:
    return f"{round(value, 9) + 0.0:,.12g}"
