"""A study's results in memory."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import pandas as pd
import xarray as xr

from energyopt.case.derived.stages import by_stage
from energyopt.case.resolved import Case
from energyopt.case.stored import from_dataset
from energyopt.case.structure.indicators import Indicator, indicators_of
from energyopt.results.runs import Runs
from energyopt.results.storing.csv_files import write_csv
from energyopt.results.storing.folder import RESULT, replacing_bundle
from energyopt.results.storing.netcdf_files import write_netcdf

BUNDLE_FORMAT = 1
SETTLED = ("optimal", "near_optimal", "heuristic")
"""The statuses that leave nothing to do: within the gap, or heuristic by choice."""


@dataclass(frozen=True, eq=False)
class Results:
    """What `solve` found, or what `open_results` read."""

    dataset: xr.Dataset
    """The content of `result.nc`."""
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    """The bundle's further CSV files, by name."""
    datasets: dict[str, xr.Dataset] = field(default_factory=dict)
    """The bundle's further NetCDF files, by name."""
    stage_case: Case | None = field(default=None, repr=False)
    """Only in the view of one stage of a pathway."""

    @cached_property
    def case(self) -> Case:
        """The case that was solved, with its series."""
        return self.stage_case or from_dataset(self.dataset)

    @cached_property
    def stages(self) -> "list[Results]":
        """The arrays of each stage of a pathway, named as in results without one. Those are their own only stage."""
        if not self.case.has_stages:
            return [self]
        return [Results(data, stage_case=case) for case, data in by_stage(self.case, self.dataset)]

    @property
    def indicators(self) -> dict[str, Indicator]:
        """The indicators that are stored. A bundle of an earlier release lacks those that came later."""
        return {name: each for name, each in indicators_of(self.case.spec).items() if name in self.dataset}

    @property
    def solutions(self) -> pd.DataFrame:
        """A row for each solution, best first objective first. `pareto` marks the non-dominated ones."""
        data = self.dataset
        standard = ["point", "status", "gap", "bound", *self.indicators]
        details = [
            str(name) for name, each in data.items() if each.dims == ("point",) and name not in standard
        ]
        columns = {name: data[name].to_numpy() for name in standard}
        sizes = data["size"].transpose("technology", "point").to_numpy()
        columns |= {
            f"size.{name}": row for name, row in zip(data["technology"].to_numpy(), sizes, strict=True)
        }
        columns |= {
            name: data[name].to_numpy() for name in sorted(details, key=lambda name: name == "pareto")
        }
        return pd.DataFrame(columns)

    @property
    def pareto(self) -> pd.DataFrame:
        """The content of `pareto.csv`: a row for each non-dominated solution."""
        table = self.solutions
        return table[table.pop("pareto")].reset_index(drop=True)

    @property
    def warnings(self) -> list[str]:
        """What a reader of these results should know."""
        return str(self.dataset.attrs.get("warnings", "")).splitlines()

    @property
    def complete(self) -> bool:
        """No point is missing or leaves demand unmet, and each is within the gap or heuristic by choice."""
        return self.shortcoming is None

    @property
    def shortcoming(self) -> str | None:
        """Why the study is only partly done, if it is."""
        if "unmet" in self.tables:
            return "a design leaves demand unmet over the full year"
        is_settled = "missing" not in self.tables and self.dataset["status"].isin(SETTLED).all()
        return None if is_settled else "a point is missing, or not proven within study.gap"

    @cached_property
    def runs(self) -> Runs:
        """The study's solutions, those of the reference system, and both over the full year."""
        return Runs.read(self.case, self.dataset, self.datasets)

    @property
    def main_tables(self) -> dict[str, pd.DataFrame]:
        """The tables that follow from `dataset`, by the name of their file."""
        every = {"solutions": self.solutions} if self.dataset.attrs["keeps_dominated"] else {}
        return {"pareto": self.pareto, **every}

    def save(self, folder: str | Path) -> None:
        """Write the bundle. An earlier one in that folder is replaced only once this one is whole."""
        tables = {f"{name}.csv": table for name, table in (self.main_tables | self.tables).items()}
        datasets = {f"{name}.nc": dataset for name, dataset in self.datasets.items()}
        datasets[RESULT] = self.dataset.assign_attrs(files=" ".join([*tables, *datasets, RESULT]))
        with replacing_bundle(Path(folder)) as draft:
            for name, table in tables.items():
                write_csv(table, draft / name)
            for name, dataset in datasets.items():
                write_netcdf(dataset, draft / name)
