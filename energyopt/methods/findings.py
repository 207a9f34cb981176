"""What a method hands back."""

import math
from dataclasses import dataclass, field

import pandas as pd
import xarray as xr

from energyopt.case.resolved import Case
from energyopt.engines.query import Status


@dataclass(frozen=True, eq=False)
class Point:
    """One solution."""

    data: xr.Dataset
    """Its indicators, sizes and flows."""
    status: Status
    gap: float = math.nan
    bound: float = math.nan
    """Proven, on the first objective."""
    details: dict[str, float | str] = field(default_factory=dict)
    """Further columns for its row of the tables."""
    full_year: xr.Dataset | None = None
    """With typical days, the same design as it runs over the whole horizon."""


@dataclass(frozen=True, eq=False)
class Solved:
    """A case that was derived from the study's, with its solution."""

    case: Case
    point: Point


@dataclass(frozen=True)
class Missing:
    """A solution that was asked for and not found."""

    label: str
    status: Status
    reason: str


@dataclass(eq=False)
class Findings:
    """The solutions of a study, and whatever else it learned."""

    case: Case
    """The case that the points solve, and are verified against."""
    points: list[Point]
    missing: list[Missing] = field(default_factory=list)
    keep_dominated: bool = False
    """Dominated points matter too, and go to `solutions.csv`."""
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    """Each becomes `<name>.csv` in the bundle."""
    datasets: dict[str, xr.Dataset] = field(default_factory=dict)
    """Each becomes `<name>.nc` in the bundle."""
    warnings: list[str] = field(default_factory=list)
    reference: Solved | None = None
    """The reference system, on the same steps as the points."""
    full_year: Case | None = None
    """With typical days, the case over whose steps the points' designs were run."""
    full_year_reference: Solved | None = None
    without_outages: Solved | None = None
    """The best design if no outage were required, on the same steps as the points."""
    attributes: dict[str, float] = field(default_factory=dict)
    """Further attributes of `result.nc`."""
