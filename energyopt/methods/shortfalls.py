"""Where and when a design from typical days leaves demand unmet over the full year."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from energyopt.case.resolved import Case
from energyopt.case.structure.indicators import UNMET
from energyopt.case.structure.loads import total_load
from energyopt.engines.query import FEASIBLE


class Shortfall(NamedTuple):
    """What one demand, or one store's drain, lacks."""

    load: str
    kwh: float
    steps: int
    first: str
    """The local time of the first such step."""
    worst_kw: float

    def __str__(self) -> str:
        when = "in 1 step, at" if self.steps == 1 else f"in {self.steps} steps, first at"
        return f"{self.load} lacks {self.kwh:.4g} kWh {when} {self.first}"


def shortfalls(case: Case, point: xr.Dataset) -> list[Shortfall]:
    """Each load that goes unmet by more than the solver's tolerance, the largest first."""
    if UNMET not in point:
        return []
    found, horizon, rounding = [], case.horizon, 2 * FEASIBLE * total_load(case).max()
    for name, unmet in zip(point["unmet_load"].to_numpy(), point[UNMET].to_numpy(), strict=True):
        if len(steps := np.flatnonzero(unmet > rounding)):
            first, kwh = f"{horizon.clock[steps[0]]:%Y-%m-%d %H:%M}", unmet[steps] @ horizon.hours[steps]
            found.append(Shortfall(str(name), float(kwh), len(steps), first, float(unmet[steps].max())))
    return sorted(found, key=lambda each: -each.kwh)
