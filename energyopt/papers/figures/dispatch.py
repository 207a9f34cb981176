"""The flows of some points over some days: a row of panels for each carrier, and a column for each point."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from energyopt.errors import InputError
from energyopt.papers.evidence import Evidence
from energyopt.papers.figures.canvas import WIDTH, grid
from energyopt.papers.schema import Dispatch, Selection
from energyopt.presentation.figures import draw_dispatch
from energyopt.presentation.time_windows import days_from


def write_dispatch(figure: Dispatch, evidence: Evidence, labels: Mapping[str, str], file: Path) -> None:
    across = len(figure.panels)
    with grid(file, len(figure.carriers) * across, across, ((WIDTH + across - 1) / across, 2.3)) as panels:
        for number, (title, panel) in enumerate(figure.panels.items()):
            column = panels[number::across]
            is_found = _draw(column, figure, figure.read.merged(panel), evidence)
            column[0].set_title(title if is_found else "This point was not found.")
        for number, carrier in enumerate(figure.carriers):
            _label_row(panels[number * across : (number + 1) * across], carrier, labels)


def _draw(column: Sequence[Axes], figure: Dispatch, read: Selection, evidence: Evidence) -> bool:
    runs = evidence.selected_runs(read)
    if len(runs) != 1:
        raise InputError(f"it selects {len(runs)} runs, not one.")
    results, position = evidence.runs[runs[0]].results, read.point or 0
    points = [] if results is None else results.pareto["point"].tolist()
    if results is None or not -len(points) <= position < len(points):
        return False
    window = days_from(results.case.horizon, figure.start, figure.days)
    for axes, carrier in zip(column, figure.carriers, strict=True):
        draw_dispatch(axes, results, points[position], carrier, window)
    return True


def _label_row(row: Sequence[Axes], carrier: str, labels: Mapping[str, str]) -> None:
    """One scale and one legend, in words."""

    def in_words(name: str) -> str:
        plain = labels.get(name, name.replace("_", " "))
        return plain[:1].upper() + plain[1:]

    lows, highs = zip(*(axes.get_ylim() for axes in row), strict=True)
    named: dict[str, Artist] = {}
    for axes in row:
        axes.set(ylim=(min(lows), max(highs)), ylabel=f"{in_words(carrier)}, kW" if axes is row[0] else "")
        axes.tick_params(labelleft=axes is row[0])
        if len(row) > 1:
            axes.tick_params(axis="x", labelsize=8, labelrotation=45)
        if legend := axes.get_legend():
            texts = (in_words(text.get_text()) for text in legend.get_texts())
            named |= {
                text: handle for text, handle in zip(texts, legend.legend_handles, strict=True) if handle
            }
            legend.remove()
    if named:
        row[-1].legend(named.values(), named, loc="upper left", bbox_to_anchor=(1, 1), fontsize=8.5)
