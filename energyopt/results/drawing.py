"""What printed figures share: one colour for each component, the dispatch plot, and saving."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from energyopt.case.document import nearest
from energyopt.case.resolved import Case
from energyopt.errors import InputError
from energyopt.files import atomic_file
from energyopt.results.results import Results

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PALETTE = (
    *("#4477aa", "#ee6677", "#228833", "#ccbb44", "#66ccee", "#aa3377", "#ee7733", "#009988"),
    *("#332288", "#999933", "#882255", "#88ccaa", "#cc9966", "#bb99dd", "#663333", "#ffaabb"),
)
_GREYS = ("#bbbbbb", "#dddddd", "#999999")
_UNUSED = 1e-6
"""A port whose flow never exceeds this many kW is left out."""


def colours(case: Case) -> dict[str, str]:
    """A colour for each component. Demands are grey."""
    site = case.site
    coloured = [*site.technologies, *site.imports, *site.exports]
    return dict(zip(coloured, cycle(PALETTE))) | dict(zip(site.demands, cycle(_GREYS)))


@contextmanager
def figure_file(file: Path, dpi: int = 100) -> Iterator["Figure"]:
    """Yield an empty figure, and save it in the format of the file's suffix."""
    import matplotlib
    from matplotlib.figure import Figure

    style = {"axes.spines.top": False, "axes.spines.right": False, "legend.frameon": False, "font.size": 9}
    with matplotlib.rc_context({**style, "text.parse_math": False, "axes.formatter.useoffset": False}):
        figure = Figure(layout="constrained")
        yield figure
        with atomic_file(file) as draft:
            figure.savefig(draft, dpi=dpi)


def draw_dispatch(
    axes: "Axes", results: Results, point: int, carrier: str, start: str | None = None, days: float = 7
) -> None:
    """Stack a carrier's supply above 0 and its use below, over some days from `start`."""
    data, case = results.dataset.sel(point=point), results.case
    carriers = data["carrier"].to_numpy().tolist()
    if carrier not in carriers:
        raise InputError(f"{carrier} is not a carrier.{nearest(carrier, carriers)}")
    steps = _steps(case, start, days)
    flow = data["flow"].isel(port=np.array(carriers) == carrier, time=steps).transpose("port", "time")
    edges = np.append(0, np.cumsum(case.horizon.durations[steps])) / 24
    palette, named = colours(case), set()
    for sign in (1, -1):
        base = np.zeros(len(steps))
        for component, power in zip(flow["component"].to_numpy(), flow.to_numpy(), strict=True):
            if (part := np.maximum(sign * power, 0)).max() > _UNUSED:
                label = None if component in named else component
                top = base + sign * part
                axes.stairs(top, edges, baseline=base, fill=True, color=palette[component], label=label)
                base = top
                named.add(component)
    axes.axhline(0, color="black", linewidth=0.6)
    first = case.horizon.stamps[steps[0]]
    axes.set(xlim=edges[[0, -1]], xlabel=f"Days from {first:%Y-%m-%d %H:%M}", ylabel=f"{carrier}, kW")
    if named:
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def _steps(case: Case, start: str | None, days: float) -> np.ndarray:
    stamps, durations = case.horizon.stamps, case.horizon.durations
    try:
        first = 0 if start is None else int(stamps.searchsorted(pd.Timestamp(start)))
    except (ValueError, TypeError):
        raise InputError(f"{start} is not a date such as 2019-01-14.") from None
    if first == len(stamps) or (start is not None and pd.Timestamp(start) < stamps[0].normalize()):
        raise InputError(f"{start} is outside the steps, which run from {stamps[0]} to {stamps[-1]}.")
    return first + np.flatnonzero((np.cumsum(durations[first:]) - durations[first:]) < 24 * days)
