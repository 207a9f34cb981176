"""The cases that a bundle has solved: the study's own, the reference system, and both over the full year."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest

import pandas as pd
import xarray as xr

from energyopt.case.derived.editing import edited
from energyopt.case.derived.fixed_sizes import with_design
from energyopt.case.derived.stages import by_stage, stage_costs
from energyopt.case.resolved import Case
from energyopt.case.stored import from_dataset
from energyopt.case.structure.indicators import UNMET
from energyopt.case.structure.loads import named_loads
from energyopt.methods.findings import Point, Solved
from energyopt.methods.reference import with_reference
from energyopt.methods.runner import Runner
from energyopt.results.storing.points import stored

REFERENCE, FULL_YEAR, FULL_YEAR_REFERENCE = "reference", "full_year", "full_year_reference"
WITHOUT_OUTAGES = "without_outages"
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
    def reference_costs(self) -> list[float]:
        """The reference system's yearly cost in each stage."""
        return stage_costs(self.reference.case, self.reference.points[0]) if self.reference else []

    @cached_property
    def stages(self) -> list["Run"]:
        """Each stage as a run of its own. Without a pathway, that is this one."""
        if not self.case.has_stages:
            return [self]
        references = self.reference.stages if self.reference else ()
        return [
            Run(case, data, reference)
            for (case, data), reference in zip_longest(by_stage(self.case, self.dataset), references)
        ]

    def table(self, make: Callable[["Run"], pd.DataFrame]) -> pd.DataFrame:
        """What `make` gives for each stage. In a pathway, the column `year` tells the stages apart."""
        tables = [make(each) for each in self.stages]
        for table, stage in zip(tables, (each.case.stage for each in self.stages), strict=True):
            if stage:
                table.insert(int("point" in table), "year", stage.year)
        whole = pd.concat(tables, ignore_index=True)
        return whole.sort_values("point", kind="stable", ignore_index=True) if "point" in whole else whole

    def designs(self) -> Iterator[tuple[int, Case, xr.Dataset]]:
        """For a full year: each point, with the case that has its sizes fixed and may leave demand unmet."""
        case = replace(self.case, most_unmet=named_loads(self.case)) if UNMET in self.dataset else self.case
        for number, point in self.points.items():
            yield number, with_design(case, point), point


@dataclass(frozen=True, eq=False)
class Runs:
    """All that a bundle has solved."""

    study: Run
    full_year: Run | None
    without_outages: Run | None

    @classmethod
    def read(cls, case: Case, dataset: xr.Dataset, datasets: Mapping[str, xr.Dataset]) -> "Runs":
        """A bundle from before release 0.4 holds no reference system, so that is solved now."""

        def run(name: str, reference: Run | None = None) -> Run | None:
            return Run(from_dataset(datasets[name]), datasets[name], reference) if name in datasets else None

        reference = run(REFERENCE)
        if reference is None and (solved := with_reference(Runner(case)).reference):
            reference = Run(solved.case, solved_dataset(solved))
        return cls(
            Run(case, dataset, reference),
            run(FULL_YEAR, run(FULL_YEAR_REFERENCE)),
            run(WITHOUT_OUTAGES, reference),
        )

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
