"""Points or lines of y over x, with the paper's values on top."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator

from energyopt.model.problem import Floats
from energyopt.papers.evidence import Evidence
from energyopt.papers.figures.canvas import WIDTH, columns, grid, one_legend, plain_number
from energyopt.papers.schema import Axis, Curves, Panel
from energyopt.presentation.colours import INK, PALETTE

_CROWD = 100
"""From this many points on, they are drawn small."""
_MARKERS = "os^vP"


def write_curves(figure: Curves, evidence: Evidence, published: dict[str, pd.DataFrame], file: Path) -> None:
    count = len(figure.panels)
    across = 2 if count == 4 else min(count, 3)
    with grid(file, count, across, (min(WIDTH / across, 6), 3.6 if count == across else 2.7)) as panels:
        for axes, (title, panel) in zip(panels, figure.panels.items(), strict=True):
            if figure.same_scale and axes is not panels[0]:
                axes.sharex(panels[0])
                axes.sharey(panels[0])
            _draw(axes, figure, panel, evidence)
            if marks := panel.published or figure.published:
                table = published[marks.table].loc[marks.rows or slice(None)]
                axes.scatter(
                    table[marks.x],
                    table[marks.y],
                    70,
                    INK,
                    marker="D",
                    edgecolors="white",
                    label="Paper",
                    zorder=5,
                )
            axes.set_title(title)
        one_legend(panels)


def _draw(axes: Axes, figure: Curves, panel: Panel, evidence: Evidence) -> None:
    x, y = figure.x.merged(panel.x), figure.y.merged(panel.y)
    labels = list(
        dict.fromkeys(label for each in figure.panels.values() for label in each.series or figure.series)
    )
    for label, series in (panel.series or figure.series).items():
        number, read = labels.index(label), Axis().merged(figure.read, panel, series)
        values = columns([read.merged(x), read.merged(y)], evidence)
        if figure.each:
            up = read.merged(y)
            values = _with_breaks(
                values, evidence.values(up.merged(Axis(column=figure.each, scale=1)), up.column)
            )
        axes.plot(
            *values.T,
            label=label,
            color=PALETTE[number % len(PALETTE)],
            marker=_MARKERS[number % len(_MARKERS)],
            markersize=2.5 if len(values) >= _CROWD else 5,
            markerfacecolor="none" if number else None,  # So that equal series do not hide each other.
            alpha=0.8,
            linestyle="-" if figure.kind == "lines" else "",
            linewidth=1,
        )
        if not np.nansum(values[:, 0] % 1):
            axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    axes.set(xlabel=x.label or x.column, ylabel=y.label or y.column)
    for axis, drawn, set_scale in ((x, axes.xaxis, axes.set_xscale), (y, axes.yaxis, axes.set_yscale)):
        if axis.log:
            set_scale("log")
            drawn.set_major_locator(LogLocator(subs=(1, 3)))
            drawn.set_minor_formatter("")
        drawn.set_major_formatter(plain_number)


def _with_breaks(values: Floats, groups: pd.Series) -> Floats:
    """Group by group, with a row of NaN between them, where a line breaks."""
    codes = pd.factorize(groups)[0]
    order = np.argsort(codes, kind="stable")
    return np.insert(values[order], np.flatnonzero(np.diff(codes[order])) + 1, np.nan, axis=0)
