"""Parallel coordinates. Each axis has the same scale in every panel."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from energyopt.model.problem import Floats
from energyopt.papers.evidence import Evidence
from energyopt.papers.figures.canvas import WIDTH, columns, grid, plain_number
from energyopt.papers.schema import Axis, Parallel
from energyopt.presentation.colours import INK

_MOST_LINES = 150
"""More lines than this hide each other, so a sample is drawn, with the extremes of each axis."""


def write_parallel(figure: Parallel, evidence: Evidence, file: Path) -> None:
    read = [
        columns([Axis().merged(figure.read, panel, axis) for axis in figure.axes], evidence)
        for panel in figure.panels.values()
    ]
    complete = [values[~np.isnan(values).any(axis=1)] for values in read]
    ticks = [_ticks(column) for column in np.vstack(complete).T]
    with grid(file, len(read), 1, (WIDTH, 2.6)) as panels:
        for axes, title, values in zip(panels, figure.panels, complete, strict=True):
            _draw_scales(axes, [axis.label or str(axis.column) for axis in figure.axes], ticks)
            axes.set_title(title)
            if len(values):
                _draw_lines(axes, values, ticks)


def _ticks(values: Floats) -> Floats:
    """Round numbers that span the values. Rounding noise around a constant gets no scale of its own."""
    low, high = (values.min().round(6), values.max().round(6)) if len(values) else (0, 0)
    return np.asarray(MaxNLocator(4).tick_values(low, high if high > low else low + 1))


def _draw_scales(axes: Axes, labels: Sequence[str], ticks: Sequence[Floats]) -> None:
    places = np.arange(len(labels))
    axes.set(xlim=(-0.06 * len(labels), places[-1] + 0.1), ylim=(-0.06, 1.06), yticks=[], frame_on=False)
    axes.set_xticks(places, [label.replace(", ", ",\n") for label in labels])
    axes.grid(visible=False)
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}
    for place, values in enumerate(ticks):
        heights = np.linspace(0, 1, len(values))
        axes.plot([place] * len(values), heights, "_-", color=INK, linewidth=0.8, zorder=3)
        for value, height in zip(values, heights, strict=True):
            label = plain_number(value)
            axes.annotate(
                label,
                (place, height),
                (-6, 0),
                textcoords="offset points",
                ha="right",
                va="center",
                bbox=backing,
                size=8.5,
            )


def _draw_lines(axes: Axes, values: Floats, ticks: Sequence[Floats]) -> None:
    low, high = (np.array([each[end] for each in ticks]) for end in (0, -1))
    sample = np.random.default_rng(0).permutation(len(values))[:_MOST_LINES]
    rows = np.unique([*sample, *values.argmin(axis=0), *values.argmax(axis=0)])
    heights = (values[rows] - low) / (high - low)
    lines = np.stack(np.broadcast_arrays(np.arange(len(ticks)), heights), axis=2)
    axes.add_collection(
        LineCollection(list(lines), array=heights[:, -1], clim=(0, 1), linewidth=0.7, alpha=0.5)
    )
