"""A district's map for print."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from energyopt.presentation.colours import INK, MUTED, colours
from energyopt.presentation.figures import PRINT_DPI, figure_file
from energyopt.presentation.labels import point_label
from energyopt.presentation.maps.layout import Layout, lay_out
from energyopt.presentation.maps.totals import LinkTotals, SiteTotals, district_totals
from energyopt.results.results import Results

_WIDEST_LINK, _LARGEST_SITE = 8, 20
"""In points."""
_USUAL_LINK, _WIDTHS = 1.4, (8.5, 20)
"""In inches: the length that leaves a link room for its label, and the range of the figure's width."""
_UNBUILT: dict[str, Any] = {"color": MUTED, "linewidth": 1, "linestyle": ":"}
_PLATE = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "none"}
_HALO = [withStroke(linewidth=3, foreground="white")]


def plot_map(results: Results, file: Path, point: int) -> None:
    """The built links by their size, the others dotted, and the sites by their demand."""
    sites, links = district_totals(results, point)
    layout = lay_out(results.case.spec)
    across, up = np.ptp(list(layout.sites.values()), axis=0)
    with figure_file(file, PRINT_DPI) as figure:
        lengths = [math.dist(line[0], line[-1]) for line in layout.links.values()]
        width = float(
            np.clip(_USUAL_LINK * max(across, up) / (np.median(lengths or [0]) or np.inf), *_WIDTHS)
        )
        figure.set_size_inches(width, 1.5 + 0.85 * width * np.clip(up / (across or 1), 0.15, 1))
        axes = figure.add_subplot(title=f"{results.case.name}, {point_label(results.case, point)}")
        legend = _draw_links(axes, results, layout, links) | _draw_sites(axes, layout, sites)
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(0.1)
        if layout.is_to_scale:
            axes.set(xlabel="East (m)", ylabel="North (m)")
        else:
            axes.set_axis_off()
        figure.legend(legend.values(), legend, loc="outside lower center", ncols=min(len(legend), 5))


def _draw_links(
    axes: Axes, results: Results, layout: Layout, links: dict[str, LinkTotals]
) -> dict[str, Line2D]:
    colour, largest = colours(results.case), max((link.size for link in links.values()), default=0)
    legend = {}
    for name, link in links.items():
        line = layout.links[name]
        if not link.size:
            legend["not built"] = axes.plot(*line.T, **_UNBUILT)[0]
            continue
        axes.plot(*line.T, color=colour[name], linewidth=1 + (_WIDEST_LINK - 1) * link.size / largest)
        size = f"{link.size:,.0f}" if link.size >= 10 else f"{link.size:.2g}"
        axes.annotate(f"{size} kW", line[1], ha="center", va="center", fontsize=8, bbox=_PLATE, zorder=5)
        legend[results.case.spec.links[name].carrier] = Line2D([], [], color=colour[name], linewidth=4)
    return legend


def _draw_sites(axes: Axes, layout: Layout, sites: dict[str, SiteTotals]) -> dict[str, Line2D]:
    largest, legend = max(site.demand for site in sites.values()) or 1, dict[str, Line2D]()
    for name, site in sites.items():
        diameter = max(6, _LARGEST_SITE * (site.demand / largest) ** 0.5)
        look: dict[str, Any] = {
            "marker": "o" if site.demand else "s",
            "linestyle": "",
            "color": INK,
            "markerfacecolor": INK if site.is_connected else "white",
        }
        axes.plot(*layout.sites[name], markersize=diameter, zorder=3, **look)
        above = (0, diameter / 2 + 3)
        axes.annotate(
            name,
            tuple(layout.sites[name]),
            above,
            textcoords="offset points",
            ha="center",
            path_effects=_HALO,
            zorder=4,
        )
        kind = (
            ("demand, connected" if site.is_connected else "demand, on its own")
            if site.demand
            else "no demand"
        )
        legend.setdefault(kind, Line2D([], [], **look))
    return legend
