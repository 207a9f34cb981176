"""A pathway as a figure for print: its timeline above its cost and CO2."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.ticker import StrMethodFormatter

from energyopt.errors import InputError
from energyopt.presentation.colours import INK, MUTED, PALETTE, colours
from energyopt.presentation.figures import PRINT_DPI, figure_file
from energyopt.presentation.pathways.timeline import Course, Span, courses, edges, spans
from energyopt.results.results import Results


def plot_pathway(results: Results, file: Path, point: int) -> None:
    if not results.case.has_stages:
        raise InputError("The case has no pathway, so there is no timeline.")
    years, standing, shown = edges(results), spans(results, point), courses(results, point)
    heights = [0.6 + 0.28 * len(standing), *[1.6] * len(shown)]
    with figure_file(file, PRINT_DPI) as figure:
        figure.set_size_inches(8, 0.6 + sum(heights))
        timeline, *panels = figure.subplots(len(heights), sharex=True, height_ratios=heights)
        timeline.set(title=f"{results.case.name}, point {point}", xticks=years, xlim=(years[0], years[-1]))
        _draw_spans(timeline, standing, colours(results.case))
        for axes, course in zip(panels, shown, strict=True):
            _draw_course(axes, course, years)


def _draw_spans(axes: Axes, standing: list[Span], colour: dict[str, str]) -> None:
    for row, each in enumerate(standing):
        axes.barh(
            row,
            each.end - each.start,
            0.75,
            each.start,
            color=colour[each.technology],
            alpha=0.6 if each.is_new else 0.25,
        )
        axes.annotate(
            each.amount + ("" if each.is_new else ", existing"),
            (each.start, row),
            (4, 0),
            textcoords="offset points",
            va="center",
        )
        axes.plot(each.renewals, [row] * len(each.renewals), "D", color=INK, markersize=4)
    if any(each.renewals for each in standing):
        axes.set_title("\N{BLACK DIAMOND} renewed", loc="right", color=MUTED, fontsize=9)
    axes.set_yticks(range(len(standing)), [each.technology for each in standing])
    axes.set_ylim(len(standing) - 0.4, -0.6)
    axes.grid(False, axis="y")


def _draw_course(axes: Axes, course: Course, years: list[int]) -> None:
    axes.stairs(course.values, years, fill=True, color=PALETTE[0], alpha=0.5)
    bounds = {"bound": course.bounds, "bound on the mean": [course.bound_on_mean] * len(course.values)}
    for (label, limits), style in zip(bounds.items(), ("--", ":"), strict=True):
        if known := [each for each in limits if each is not None]:
            axes.stairs(
                known, years, baseline=None, color=PALETTE[3], linestyle=style, linewidth=1.6, label=label
            )
            axes.legend(loc="best")
    axes.set_ylabel(f"{course.name}\n({course.unit})")
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
