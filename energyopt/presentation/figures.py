"""Figures for print: the front, and a week's dispatch."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from energyopt.case.horizon import Horizon
from energyopt.case.text.document import nearest
from energyopt.errors import InputError
from energyopt.files import atomic_file
from energyopt.presentation.colours import INK, MUTED, PALETTE, RULE, colours
from energyopt.presentation.labels import front_axes, indicator_label, point_label, port_labels
from energyopt.presentation.selection import at_site, is_demand, point_of
from energyopt.presentation.time_windows import (
    Window,
    clock_edges,
    days_from,
    is_calendar,
    peak_week,
    step_ticks,
)
from energyopt.results.results import Results

FORMATS = (".png", ".svg", ".pdf")
IDLE = 1e-6
"""A flow below this many kW is the solver's rounding of 0."""
_MOST_NUMBERED = 25
PRINT_DPI = 150
_STYLE: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": MUTED,
    "axes.grid": True,
    "axes.prop_cycle": mpl.rcsetup.cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "font.size": 9.5,
    "grid.color": RULE,
    "legend.frameon": False,
    "axes.formatter.useoffset": False,
    "text.parse_math": False,  # A dollar sign is a currency.
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"), INK),
}


@contextmanager
def figure_file(file: Path, dpi: int = 100) -> Iterator[Figure]:
    """Yield an empty figure, and then write it in the format of the file's suffix."""
    if file.suffix.lower() not in FORMATS:
        raise InputError(f"{file}: a figure's name must end in {', '.join(FORMATS)}.")
    with mpl.rc_context(_STYLE):
        figure = Figure(figsize=(7, 4.2), layout="constrained")
        yield figure
        with atomic_file(file) as draft:
            figure.savefig(draft, dpi=dpi)


def plot_front(results: Results, file: Path) -> None:
    with figure_file(file, PRINT_DPI) as figure:
        draw_front(figure.add_subplot(title=results.case.name), results)


def plot_dispatch(
    results: Results, file: Path, point: int, start: str | None, site: str | None = None
) -> None:
    """A panel for each carrier with a demand, over the week from `start`, or else that of the peak."""
    data, horizon = at_site(results, point_of(results, point), site), results.case.horizon
    window = peak_week(horizon, data) if start is None else days_from(horizon, start)
    every = data["carrier"].to_numpy()
    carriers = list(dict.fromkeys(every[is_demand(data)] if is_demand(data).any() else every))
    if not carriers:
        raise InputError("The case has no flows to draw.")
    with figure_file(file, PRINT_DPI) as figure:
        figure.set_size_inches(10, 3 * len(carriers))
        figure.suptitle(f"{site or results.case.name}, {point_label(results.case, point)}: {window.label}")
        for axes, carrier in zip(figure.subplots(len(carriers), squeeze=False).flat, carriers, strict=True):
            draw_dispatch(axes, results, point, carrier, window, site)


def draw_front(axes: Axes, results: Results) -> None:
    """The first objective against the second. A third shows as colour, and dominated solutions are grey."""
    case, table = results.case, results.solutions
    across, up = front_axes(case)
    front, others = table[table["pareto"]], table[~table["pareto"]]
    if len(others):
        axes.scatter(others[across], others[up], s=14, color=MUTED, alpha=0.45, label="Other solutions")
    if third := case.spec.study.objectives[2:3]:
        dots = axes.scatter(front[across], front[up], c=front[third[0]], zorder=3, label="Front")
        axes.figure.colorbar(dots, label=indicator_label(case, third[0]))
    else:
        axes.plot(front[across], front[up], "o-", linewidth=1, label="Front")
    if len(front) <= _MOST_NUMBERED:
        for number, x, y in zip(front["point"], front[across], front[up], strict=True):
            axes.annotate(str(number), (x, y), (0, 7), textcoords="offset points", ha="center", color=MUTED)
    if len(others):
        axes.legend()
    axes.set(xlabel=indicator_label(case, across), ylabel=indicator_label(case, up))
    axes.margins(y=0.08)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(_with_separators))


def draw_dispatch(
    axes: Axes, results: Results, point: int, carrier: str, window: Window, site: str | None = None
) -> None:
    """A carrier's supplies above zero, its other uses below, and its demand as a line: at one site, or at all."""
    whole, colour = at_site(results, point_of(results, point), site), colours(results.case)
    if carrier not in (carriers := whole["carrier"].to_numpy()):
        raise InputError(f"{carrier} is not a carrier.{nearest(carrier, carriers)}")
    data = whole.isel(port=carriers == carrier, time=slice(window.first, window.end))
    flows, loads = data["flow"].transpose("port", "time").to_numpy(), is_demand(data)
    edges = _time_axis(axes, results.case.horizon, window)
    stacks = {True: np.zeros(flows.shape[1]), False: np.zeros(flows.shape[1])}
    axes.use_sticky_edges = False
    drawn = {}
    labels = np.array(port_labels(results.case.spec, data, is_pooled=site is None))
    for label in dict.fromkeys(labels[~loads].tolist()):
        ports = np.flatnonzero((labels == label) & ~loads)
        flow = flows[ports].sum(axis=0)
        if np.abs(flow).max() > IDLE:
            supplies = bool(flow.sum() > 0)
            base, stacks[supplies] = stacks[supplies], stacks[supplies] + flow
            style: dict[str, Any] = {
                "color": colour[data["component"].item(ports[0])],
                "alpha": 1 if supplies else 0.6,
            }
            drawn[label] = axes.stairs(base + flow, edges, baseline=base, fill=True, **style)
    if loads.any():
        drawn["demand"] = axes.stairs(-flows[loads].sum(axis=0), edges, baseline=None, color=INK)
    axes.axhline(0, color=MUTED, linewidth=0.8)
    axes.set(ylabel=f"{carrier} (kW)", xlim=(edges[0], edges[-1]))
    axes.yaxis.set_major_formatter(FuncFormatter(_with_separators))
    if drawn:
        axes.legend(
            drawn.values(), drawn, loc="upper left", bbox_to_anchor=(1, 1), ncols=1 + len(drawn) // 12
        )


def _time_axis(axes: Axes, horizon: Horizon, window: Window) -> np.ndarray:
    """Label the axis, and give the edges of the steps on it."""
    if not is_calendar(horizon):
        ticks = step_ticks(horizon, window)
        axes.set_xticks(list(ticks), list(ticks.values()))
        axes.set_xlabel("Steps, side by side")
        return np.arange(window.first, window.end + 1)
    locator = AutoDateLocator()
    axes.xaxis.set_major_locator(locator)
    formats = ["%Y", "%b", "%a %d", "%H:%M", "%H:%M", "%S"]
    zeros = ["", "%Y", "%a %d", "%a %d", "%H:%M", "%H:%M"]
    axes.xaxis.set_major_formatter(
        ConciseDateFormatter(locator, None, formats, zero_formats=zeros, show_offset=False)
    )
    return np.asarray(mpl.dates.date2num(clock_edges(horizon)[window.first : window.end + 1]))


def _with_separators(value: float, position: object) -> str:
    return f"{round(value, 9) + 0.0:,.12g}"
