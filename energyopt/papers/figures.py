"""A paper's figures as PNG."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import LogLocator

from energyopt.errors import InputError
from energyopt.model.problem import Floats
from energyopt.papers.evidence import Evidence
from energyopt.papers.schema import Axis, Curves, Dispatch, Figure, Panel, Parallel
from energyopt.presentation.colours import INK, PALETTE
from energyopt.presentation.figures import draw_dispatch, figure_file
from energyopt.presentation.time_windows import days_from

_PANELS_ACROSS = 3
_WIDTH = 9
"""Inches, for a figure that fills the page."""
_CLOUD = 300
"""From this many points on, they are drawn small and faint."""
_MOST_LINES = 1500
"""More lines than this add nothing that can be seen to parallel coordinates, so a sample is drawn."""
_MARKERS = "os^Dv"


def write_figure(figure: Figure, evidence: Evidence, published: dict[str, pd.DataFrame], file: Path) -> None:
    if isinstance(figure, Curves):
        _write_curves(figure, evidence, published, file)
    elif isinstance(figure, Dispatch):
        _write_dispatch(figure, evidence, file)
    else:
        _write_parallel(figure, evidence, file)


@contextmanager
def _panels(file: Path, down: int, across: int, inches: tuple[float, float]) -> Iterator[list[Axes]]:
    with figure_file(file) as canvas:
        canvas.set_size_inches(across * inches[0], down * inches[1])
        yield list(canvas.subplots(down, across, squeeze=False).flat)


def _write_curves(figure: Curves, evidence: Evidence, published: dict[str, pd.DataFrame], file: Path) -> None:
    across = min(len(figure.panels), _PANELS_ACROSS)
    down = math.ceil(len(figure.panels) / across)
    size = (min(_WIDTH / across, 5.5), 3.2 if down == 1 else 2.3)
    with _panels(file, down, across, size) as panels:
        for axes, (title, panel) in zip(panels, figure.panels.items(), strict=False):
            _draw_curves(axes, figure, panel, evidence)
            if marks := panel.published or figure.published:
                table = published[marks.table].loc[marks.rows or slice(None)]
                axes.plot(table[marks.x], table[marks.y], "x", color=INK, markersize=8, label="Paper")
            axes.set_title(title)
        for axes in panels[len(figure.panels) :]:
            axes.set_visible(False)
        lines = {str(line.get_label()): line for axes in panels for line in axes.lines}
        if len(lines) > 1:
            legend = panels[0].figure.legend(lines.values(), lines, loc="outside lower center", ncols=4)
            for handle in legend.get_lines():
                handle.set(alpha=1, markersize=6)


def _draw_curves(axes: Axes, figure: Curves, panel: Panel, evidence: Evidence) -> None:
    x, y = figure.x.merged(panel.x), figure.y.merged(panel.y)
    labels = list(
        dict.fromkeys(label for each in figure.panels.values() for label in each.series or figure.series)
    )
    for label, series in (panel.series or figure.series).items():
        number = labels.index(label)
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
            linewidth=1,
        )
    axes.set(xlabel=x.label or x.column, ylabel=y.label or y.column)
    for axis, drawn, set_scale in ((x, axes.xaxis, axes.set_xscale), (y, axes.yaxis, axes.set_yscale)):
        if axis.log:
            set_scale("log")
            drawn.set_major_locator(LogLocator(subs=(1, 3)))
            drawn.set_major_formatter("{x:,g}")
            drawn.set_minor_formatter("")


def _write_parallel(figure: Parallel, evidence: Evidence, file: Path) -> None:
    with _panels(file, len(figure.panels), 1, (_WIDTH, 2.6)) as panels:
        for axes, (title, panel) in zip(panels, figure.panels.items(), strict=True):
            values = _columns([Axis().merged(figure.read, panel, axis) for axis in figure.axes], evidence)
            places = np.arange(len(figure.axes))
            axes.set(xlim=(-0.3, places[-1] + 0.3), ylim=(-0.1, 1.1), yticks=[], frame_on=False)
            axes.set_xticks(places, [axis.label or str(axis.column) for axis in figure.axes])
            axes.set_title(title)
            axes.grid(visible=False)
            axes.vlines(places, 0, 1, color=INK, linewidth=0.8, zorder=3)
            if len(complete := values[~np.isnan(values).any(axis=1)]):
                _draw_lines(axes, complete)


def _draw_lines(axes: Axes, values: Floats) -> None:
    """Each column on an axis of its own, from its least value to its largest."""
    low, high, places = values.min(axis=0), values.max(axis=0), np.arange(values.shape[1])
    sample = np.random.default_rng(0).permutation(values)[:_MOST_LINES]
    heights = np.divide(sample - low, high - low, out=np.full_like(sample, 0.5), where=high > low)
    lines = np.stack(np.broadcast_arrays(places, heights), axis=2)
    axes.add_collection(LineCollection(list(lines), array=heights[:, -1], linewidth=0.5, alpha=0.4))
    for place in places.tolist():
        for value, height, side in ((low[place], -0.02, "top"), (high[place], 1.02, "bottom")):
            axes.text(place, height, f"{float(f'{value:.4g}'):,.12g}", ha="center", va=side, size="small")


def _write_dispatch(figure: Dispatch, evidence: Evidence, file: Path) -> None:
    runs = evidence.selected_runs(figure.read)
    if len(runs) != 1:
        raise InputError(f"it selects {len(runs)} runs, not one.")
    results, position = evidence.runs[runs[0]], figure.read.point or 0
    points = [] if results is None else results.pareto["point"].tolist()
    with _panels(file, len(figure.carriers), 1, (_WIDTH, 1.9)) as panels:
        if results is None or not -len(points) <= position < len(points):
            panels[0].set_title("This point was not found.")
            return
        window = days_from(results.case.horizon, figure.start, figure.days)
        for axes, carrier in zip(panels, figure.carriers, strict=True):
            draw_dispatch(axes, results, points[position], carrier, window)


def _columns(selections: Sequence[Axis], evidence: Evidence) -> Floats:
    """The selections' values side by side, row for row. Variants that are named by numbers count as such."""
    columns = [evidence.values(each) for each in selections]
    if len(lengths := {len(column) for column in columns}) > 1:
        raise InputError(f"its axes select different numbers of rows: {sorted(lengths)}.")
    try:
        return np.column_stack([column.astype(float) for column in columns])
    except ValueError:
        raise InputError("one of its axes holds text.") from None
