"""The cases that a bundle has solved: the study's own, the reference system, and both over the full year."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import xarray as xr

from energyopt.case.derived.editing import edited
from energyopt.case.derived.fixed_sizes import with_sizes
from energyopt.case.resolved import Case
from energyopt.case.stored import from_dataset
from energyopt.case.structure.indicators import UNMET
from energyopt.case.structure.loads import named_loads
from energyopt.methods.findings import Point, Solved
from energyopt.methods.reference import with_reference
from energyopt.methods.runner import Runner
from energyopt.results.storing.points import stored

REFERENCE, FULL_YEAR, FULL_YEAR_REFERENCE = "reference", "full_year", "full_year_reference"
"""The names of their NetCDF files."""


@dataclass(frozen=True, eq=False)
class Run:
    """A case with its solutions, and the reference system on the same steps."""

    case: Case
    dataset: xr.Dataset
    reference: "Run | None" = None

    @cached_property
    def points(self) -> dict[int, xr.Dataset]:
        numbers = self.dataset["point"].to_numpy()
        return {
            int(number): self.dataset.isel(point=place, drop=True) for place, number in enumerate(numbers)
        }

    @property
    def reference_cost(self) -> float | None:
        return self.reference and float(self.reference.points[0]["cost"])

    def designs(self) -> Iterator[tuple[int, Case, xr.Dataset]]:
        """For a full year: each point, with the case that has its sizes fixed and may leave demand unmet."""
        case = replace(self.case, most_unmet=named_loads(self.case)) if UNMET in self.dataset else self.case
        for number, point in self.points.items():
            yield number, with_sizes(case, point["size"].to_series().to_dict()), point


@dataclass(frozen=True, eq=False)
class Runs:
    """All that a bundle has solved."""

    study: Run
    full_year: Run | None

    @classmethod
    def read(cls, case: Case, dataset: xr.Dataset, datasets: Mapping[str, xr.Dataset]) -> "Runs":
        """A bundle from before release 0.4 holds no reference system, so that is solved now."""

        def run(name: str, reference: Run | None = None) -> Run | None:
            return Run(from_dataset(datasets[name]), datasets[name], reference) if name in datasets else None

        reference = run(REFERENCE)
        if reference is None and (solved := with_reference(Runner(case)).reference):
            reference = Run(solved.case, solved_dataset(solved))
        return cls(Run(case, dataset, reference), run(FULL_YEAR, run(FULL_YEAR_REFERENCE)))

    @property
    def paid(self) -> Run:
        """The run that bills, cash flows and paybacks come from."""
        return self.full_year or self.study


def solved_dataset(solved: Solved) -> xr.Dataset:
    return stored(solved.case, [solved.point])


def full_year_dataset(case: Case, points: list[Point]) -> xr.Dataset | None:
    """The points that were run over the full year, under their own numbers. The study's bounds need not hold there."""
    runs = {number: point for number, point in enumerate(points) if point.full_year is not None}
    if not runs:
        return None
    years = [Point(point.full_year, point.status) for point in runs.values() if point.full_year is not None]
    dataset = stored(edited(case, {("study", "bounds"): None}), years).drop_vars(["status", "gap", "bound"])
    if UNMET in dataset:
        dataset[UNMET] = dataset[UNMET].fillna(0)
    return dataset.assign_coords(point=list(runs))
