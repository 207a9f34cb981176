"""Where and when a design from typical days leaves demand unmet over the full year."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from energyopt.case.derived.stages import by_stage
from energyopt.case.resolved import Case
from energyopt.case.structure.indicators import UNMET
from energyopt.case.structure.loads import total_load
from energyopt.engines.query import FEASIBLE


class Shortfall(NamedTuple):
    """What one demand, or one store's drain, lacks."""

    year: int | None
    """That of its stage, in a pathway."""
    load: str
    kwh: float
    steps: int
    first: str
    """The local time of the first such step."""
    worst_kw: float

    def __str__(self) -> str:
        when = "in 1 step, at" if self.steps == 1 else f"in {self.steps} steps, first at"
        stage = f"from {self.year}, " if self.year else ""
        return f"{stage}{self.load} lacks {self.kwh:.4g} kWh {when} {self.first}"


def shortfalls(case: Case, point: xr.Dataset) -> list[Shortfall]:
    """Each load that goes unmet by more than the solver's tolerance, the largest first."""
    found, horizon = [], case.horizon
    for stage, data in by_stage(case, point) if UNMET in point else ():
        year, rounding = stage.stage.year if stage.stage else None, 2 * FEASIBLE * total_load(stage).max()
        for name, unmet in zip(data["unmet_load"].to_numpy(), data[UNMET].to_numpy(), strict=True):
            if len(steps := np.flatnonzero(unmet > rounding)):
                first, kwh = f"{horizon.clock[steps[0]]:%Y-%m-%d %H:%M}", unmet[steps] @ horizon.hours[steps]
                found.append(
                    Shortfall(year, str(name), float(kwh), len(steps), first, float(unmet[steps].max()))
                )
    return sorted(found, key=lambda each: -each.kwh)


def unmet_energy(case: Case, point: xr.Dataset) -> float:
    """The kWh a year that go unmet, in a pathway on average."""
    stages = by_stage(case, point) if UNMET in point else ()
    return sum((stage.weight * each.kwh for stage, data in stages for each in shortfalls(stage, data)), 0.0)
