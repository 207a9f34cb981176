"""How two results differ: in their indicators, their fronts, their sizes and their dispatch."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.structure.indicators import indicators_of
from energyopt.errors import InputError
from energyopt.model.problem import Floats, Indices
from energyopt.results.measures import flows, hypervolume, mean_distance, objective_values
from energyopt.results.results import Results

TABLES = ("summary", "fronts", "indicators", "sizes", "dispatch")

_NOISE = 1e-6
"""A size, indicator or flow this near to 0 is a solver's rounding of it."""
_BOX_MARGIN = 0.1
"""The hypervolume's box reaches this share of its width past the worst values, so that the ends count."""
_CLOSE = 0.01
"""Flows that differ by less than this share of their peak look the same in a plot."""
_DISPATCH_COLUMNS = ("point", "port", "first", "second", "max_change", "p5", "p95", "close_steps")


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each point of `second` against one of `first`. Errors are relative to `first`."""

    first: Results
    second: Results

    def __post_init__(self) -> None:
        ours, theirs = (each.case.spec.study.objectives for each in (self.first, self.second))
        if ours != theirs:
            raise InputError(
                f"The results cannot be compared: one optimises {', '.join(ours)}, "
                f"and the other {', '.join(theirs)}."
            )

    @cached_property
    def summary(self) -> pd.DataFrame:
        """One row: the errors of the objectives, over all points."""
        errors = self.indicators["error"][self.indicators["indicator"].isin(self._objectives)]
        row = {"max_error": errors.max(), "mean_error": errors.mean(), "std_error": errors.std(ddof=0)}
        return pd.DataFrame([row])

    @cached_property
    def fronts(self) -> pd.DataFrame:
        """A row for each measure of a whole result."""
        sides = {
            side: {
                "points": len(values),
                "hypervolume": self._hypervolume(values),
                "mean_distance": mean_distance(values[results.dataset["pareto"].to_numpy()]),
                "seconds": results.dataset.attrs["seconds"],
            }
            for side, results, values in zip(
                ("first", "second"), (self.first, self.second), self._values, strict=True
            )
        }
        table = pd.DataFrame(sides).rename_axis("measure").reset_index()
        return table.assign(difference=table["second"] - table["first"])

    @cached_property
    def indicators(self) -> pd.DataFrame:
        """A row for each point and indicator, but for those that one bundle is too old to have."""
        both = (self.first, self.second)
        later = {name for each in both for name in indicators_of(each.case.spec) if name not in each.dataset}
        names = [name for each in both for name in each.indicators if name not in later]
        return self._side_by_side("indicator", {name: name for name in names})

    @cached_property
    def sizes(self) -> pd.DataFrame:
        """A row for each point and technology."""
        names = [*self.first.case.spec.technologies, *self.second.case.spec.technologies]
        earlier = [name for each in (self.first, self.second) for name in _earlier_sizes(each)]
        return self._side_by_side(
            "technology", {name: f"size.{name}" for name in names} | {name: name for name in earlier}
        )

    @cached_property
    def dispatch(self) -> pd.DataFrame:
        """A row for each point and common port, with the two yearly energies.

        Where the steps are the same, it also has the changes of flow in kW (the largest in magnitude, and
        the 5th and 95th percentiles), and the share of steps in which they are within 1 % of the peak.
        """
        pairs = zip(self.first.stages, self.second.stages, strict=False)
        tables = [self._dispatch(first.dataset, second.dataset) for first, second in pairs]
        if pathway := self.second.case.spec.pathway:
            tables = [table.assign(year=year) for table, year in zip(tables, pathway.years, strict=False)]
        return pd.concat(tables, ignore_index=True)

    def _dispatch(self, first: xr.Dataset, second: xr.Dataset) -> pd.DataFrame:
        ports = first.indexes["port"].intersection(second.indexes["port"], sort=False)
        ours, theirs = flows(first.sel(port=ports))[self._partners], flows(second.sel(port=ports))
        columns = [ours @ first["hours"].to_numpy(), theirs @ second["hours"].to_numpy()]
        if first.indexes["time"].equals(second.indexes["time"]):
            change = theirs - ours
            columns += [np.abs(change).max(axis=2), *np.percentile(change, [5, 95], axis=2)]
            close = _NOISE + _CLOSE * np.abs(ours).max(axis=2, keepdims=True)
            columns.append((np.abs(change) <= close).mean(axis=2))
        labels = [np.repeat(second["point"].to_numpy(), len(ports)), np.tile(ports, len(theirs))]
        table = dict(zip(_DISPATCH_COLUMNS, [*labels, *(each.ravel() for each in columns)], strict=False))
        return pd.DataFrame(table).reindex(columns=_DISPATCH_COLUMNS)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: getattr(self, name) for name in TABLES}

    def drift(self, tolerance: float) -> list[str]:
        """Everything that differs by more than a relative tolerance, a sentence each."""
        found = []
        counts = [len(values) for values in self._values]
        if counts[0] != counts[1]:
            found.append(f"The number of points changed from {counts[0]} to {counts[1]}.")
        for table, prefix in ((self.indicators, ""), (self.sizes, "the size of ")):
            for point, _, name, before, after, error in table.itertuples(index=False):
                if np.isnan(error):
                    found.append(f"Only one of the results has {prefix}{name}.")
                elif error > tolerance:
                    found.append(f"Point {point}: {prefix}{name} changed from {before:.9g} to {after:.9g}.")
        return list(dict.fromkeys(found))

    @property
    def _objectives(self) -> list[str]:
        return self.first.case.spec.study.objectives

    @cached_property
    def _values(self) -> list[Floats]:
        return [objective_values(each.case, each.dataset) for each in (self.first, self.second)]

    @cached_property
    def _partners(self) -> Indices:
        """For each point of `second`, that of `first` in the same place, or the nearest if counts differ."""
        ours, theirs = self._values
        if len(ours) == len(theirs):
            return np.arange(len(ours))
        spans = np.maximum(np.ptp(np.vstack(self._values), axis=0), _NOISE)
        return np.linalg.norm((theirs[:, None] - ours) / spans, axis=2).argmin(axis=1)

    def _side_by_side(self, kind: str, columns: dict[str, str]) -> pd.DataFrame:
        ours, theirs = (each.solutions.assign(**_earlier_sizes(each)) for each in (self.first, self.second))
        ours = ours.iloc[self._partners]
        before, after = (
            each.reindex(columns=list(columns.values())).to_numpy(float).ravel() for each in (ours, theirs)
        )
        return pd.DataFrame(
            {
                "point": np.repeat(theirs["point"].to_numpy(), len(columns)),
                "first_point": np.repeat(ours["point"].to_numpy(), len(columns)),
                kind: np.tile(np.array(list(columns), dtype=str), len(theirs)),
                "first": before,
                "second": after,
                "error": _relative_error(before, after),
            }
        )

    def _hypervolume(self, values: Floats) -> float:
        """In a box around both results. There is none unless two objectives or more vary."""
        indicators = self.first.indicators
        signs = np.array([indicators[name].sign for name in self._objectives])
        scores = signs * np.vstack(self._values)
        best, worst = scores.min(axis=0), scores.max(axis=0)
        varies = worst - best > _NOISE * (1 + np.abs(best))
        if varies.sum() < 2:
            return np.nan
        corner = worst + _BOX_MARGIN * (worst - best)
        return hypervolume((signs * values)[:, varies], best[varies], corner[varies])


def _earlier_sizes(results: Results) -> dict[str, Floats]:
    """A pathway's sizes before its last stage, under names such as `boiler in 2027`."""
    return {
        f"{name} in {each.case.stage.year}": each.dataset["size"].sel(technology=name).to_numpy()
        for each in results.stages[:-1]
        for name in each.case.spec.technologies
        if each.case.stage
    }


def _relative_error(before: Floats, after: Floats) -> Floats:
    """|after - before| / |before|. What appears from nothing has an error of 1."""
    before, after = (np.where(np.abs(each) <= _NOISE, 0, each) for each in (before, after))
    scale = np.abs(np.where(before == 0, after, before))
    return np.abs(after - before) / np.where(scale == 0, 1, scale)
