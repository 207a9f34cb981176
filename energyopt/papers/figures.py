"""A paper's figures as PNG."""

import math
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from energyopt.errors import InputError
from energyopt.papers.evidence import Evidence
from energyopt.papers.schema import Axis, Curves, Dispatch, Figure, Panel, Selection
from energyopt.results.drawing import PALETTE, draw_dispatch, figure_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

_PANELS_ACROSS = 3
_CLOUD = 300
"""From this many points on, they are drawn small and faint."""
_MOST_LINES = 3000
"""More lines than this add nothing that can be seen to parallel coordinates, so an even sample is drawn."""
_MARKERS = "os^Dv"


def write_figure(figure: Figure, evidence: Evidence, published: dict[str, pd.DataFrame], file: Path) -> None:
    with figure_file(file) as canvas:
        if isinstance(figure, Curves):
            _draw_curves(canvas, figure, evidence, published)
        elif isinstance(figure, Dispatch):
            _draw_dispatch(canvas, figure, evidence)
        else:
            panels = _stacked(canvas, len(figure.panels))
            for axes, (title, panel) in zip(panels, figure.panels.items(), strict=True):
                _draw_parallel(
                    axes, [Axis().merged(figure.read, panel, axis) for axis in figure.axes], evidence
                )
                axes.set_title(title, loc="left")


def _stacked(canvas: "Canvas", count: int) -> list["Axes"]:
    canvas.set_size_inches(9, 2.2 * count + 0.4)
    return list(canvas.subplots(count, squeeze=False)[:, 0])


def _draw_curves(
    canvas: "Canvas", figure: Curves, evidence: Evidence, published: dict[str, pd.DataFrame]
) -> None:
    across = min(len(figure.panels), _PANELS_ACROSS)
    down = math.ceil(len(figure.panels) / across)
    canvas.set_size_inches(3.4 * across + 2.4 * (across == 1), 2.6 * down + 1)
    for number, (title, panel) in enumerate(figure.panels.items()):
        axes = canvas.add_subplot(down, across, number + 1)
        _draw_panel(axes, figure, panel, evidence)
        if marks := panel.published or figure.published:
            table = published[marks.table].loc[marks.rows or slice(None)]
            axes.plot(table[marks.x], table[marks.y], "kx", markersize=8, label="Paper")
        axes.set_title(title, fontsize="medium")
    legend = {line.get_label(): line for axes in canvas.axes for line in axes.lines}
    if len(legend) > 1:
        drawn = canvas.legend(legend.values(), legend, loc="outside lower center", ncols=4)
        for handle in drawn.get_lines():
            handle.set(alpha=1, markersize=6)


def _draw_panel(axes: "Axes", figure: Curves, panel: Panel, evidence: Evidence) -> None:
    x, y = figure.x.merged(panel.x), figure.y.merged(panel.y)
    for number, (label, series) in enumerate(figure.series.items()):
        pair = _columns([Axis().merged(figure.read, panel, series, axis) for axis in (x, y)], evidence)
        is_cloud = len(pair) >= _CLOUD
        axes.plot(
            *pair.T,
            label=label,
            color=PALETTE[number % len(PALETTE)],
            marker=_MARKERS[number % len(_MARKERS)],
            markersize=1.5 if is_cloud else 4,
            alpha=0.25 if is_cloud else 0.9,
            linestyle="-" if figure.kind == "lines" else "",
        )
    axes.set(xlabel=x.label or x.column, ylabel=y.label or y.column)
    axes.set(xscale="log" if x.log else "linear", yscale="log" if y.log else "linear")
    axes.grid(alpha=0.25)


def _draw_parallel(axes: "Axes", selections: list[Axis], evidence: Evidence) -> None:
    from matplotlib.collections import LineCollection

    values = _columns(selections, evidence)
    values = values[~np.isnan(values).any(axis=1)]
    places = np.arange(len(selections))
    axes.set(xlim=(-0.3, places[-1] + 0.3), ylim=(-0.1, 1.1), yticks=[], frame_on=False)
    axes.set_xticks(places, [axis.label or str(axis.column) for axis in selections])
    axes.vlines(places, 0, 1, color="black", linewidth=0.8, zorder=3)
    if not len(values):
        return
    low, high = values.min(axis=0), values.max(axis=0)
    sample = np.random.default_rng(0).permutation(values)[:_MOST_LINES]
    heights = np.divide(sample - low, high - low, out=np.full_like(sample, 0.5), where=high > low)
    lines = np.stack(np.broadcast_arrays(places, heights), axis=2)
    axes.add_collection(LineCollection(list(lines), array=heights[:, -1], linewidth=0.5, alpha=0.4))
    for place in places:
        axes.text(place, -0.02, f"{low[place]:,.4g}", ha="center", va="top", fontsize="small")
        axes.text(place, 1.02, f"{high[place]:,.4g}", ha="center", va="bottom", fontsize="small")


def _draw_dispatch(canvas: "Canvas", figure: Dispatch, evidence: Evidence) -> None:
    runs = evidence.selected_runs(figure.read)
    if len(runs) != 1:
        raise InputError(f"it selects {len(runs)} runs, not one.")
    results, position = evidence.runs[runs[0]], figure.read.point or 0
    points = [] if results is None else results.pareto["point"].tolist()
    for axes, carrier in zip(_stacked(canvas, len(figure.carriers)), figure.carriers, strict=True):
        if results is not None and -len(points) <= position < len(points):
            draw_dispatch(axes, results, points[position], carrier, figure.start, figure.days)
        else:
            axes.set_title("This point was not found.")


def _columns(selections: list[Selection] | list[Axis], evidence: Evidence) -> np.ndarray:
    """The selections' values side by side, row for row."""
    columns = [evidence.values(each) for each in selections]
    if len(lengths := {len(column) for column in columns}) > 1:
        raise InputError(f"its axes select different numbers of rows: {sorted(lengths)}.")
    for selection, column in zip(selections, columns, strict=True):
        if not pd.api.types.is_numeric_dtype(column):
            raise InputError(f"{selection.column} is text, and cannot be drawn.")
    return np.column_stack(columns).astype(float)
