"""From the values of a problem's columns back to sizes, flows and indicators."""

import copy
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.derived.stages import OF_STAGE
from energyopt.case.schema.components.sizing import PowerLawCost
from energyopt.case.structure.indicators import UNMET, indicators_of
from energyopt.case.structure.ports import port_coordinates
from energyopt.model.builder import Builder, ResultArray
from energyopt.model.indicators import Weights
from energyopt.model.pathway import Plan, of_stage
from energyopt.model.problem import Floats, Problem

_NO_SIZE = 1e-7
"""A size below the solver's feasibility tolerance is its rounding of 0."""


class Readout:
    """Turns a solution vector into the arrays of one point of a result.

    Its `specs` and `size_columns` are those of what can be bought: each technology, or in a pathway each purchase.
    """

    def __init__(self, builder: Builder, problem: Problem, investment_weights: dict[str, Weights]) -> None:
        self._builder, self._problem, self.investment_weights = builder, problem, investment_weights
        self.specs = builder.specs
        self._indicators = indicators_of(builder.case.spec)
        self.size_columns = {name: size.column for name, size in builder.sizes.items()}
        self.built_columns = {
            name: built.column for name, built in builder.built.items() if self.specs[name].least_size
        }
        """The binary that says a technology is built, where it is either absent or of a real least size."""
        flows = ResultArray(("port", "time"), "kW", {port.name: port.flow for port in builder.ports})
        self._arrays = {"flow": flows, **builder.result_arrays}
        labels = {
            "technology": ("technology", list(builder.sizes)),
            "size_unit": ("technology", [self.specs[name].size_unit for name in builder.sizes]),
            **{
                key: ("port", [getattr(port, key) for port in builder.ports])
                for key in port_coordinates(builder.case.spec)
            },
            **{each.dimensions[0]: (each.dimensions[0], list(each.terms)) for each in self._arrays.values()},
        }
        arrays = {
            name: (dimension, np.array(texts, dtype=str)) for name, (dimension, texts) in labels.items()
        }
        self._coords = xr.Dataset(coords={**arrays, "time": builder.time}).coords

    def on(self, problem: Problem) -> Self:
        """The same for a problem with further columns."""
        other = copy.copy(self)
        other._problem = problem
        return other

    def tighten(self, x: Floats) -> Floats:
        """Remove what an objective that ignores it may leave loose, such as the fixed cost of a size of 0."""
        x = np.clip(x, self._problem.lower, self._problem.upper) + 0.0  # Adding 0 turns -0 into 0.
        for builder in self._builders:
            for name, size in builder.sizes.items():
                if x[size.column] < _NO_SIZE and self._problem.lower[size.column] == 0:
                    x[size.column] = 0
                    for variable in builder.idle.get(name, []):
                        x[variable.columns] = 0
            for envelope in builder.envelopes:
                envelope.lower(x)
        for curve in self._problem.curves:
            x[curve.excess] = max(0.0, min(x[curve.excess], curve.understated(x)))
        return x

    def indicators(self, x: Floats) -> dict[str, float]:
        """Every indicator of the problem, with investments on their true curves. The problem's own may be lower."""
        found = {name: each(x) for name, each in self._problem.indicators.items() if name != UNMET}
        return self._on_true_curves(found, x, {curve.size: x[curve.excess] for curve in self._problem.curves})

    def sizes(self, x: Floats) -> dict[str, float]:
        return {name: float(x[column]) for name, column in self.size_columns.items()}

    def dataset(self, x: Floats) -> xr.Dataset:
        """One point of a result, without the `point` dimension."""
        return xr.Dataset(self._labelled(self.indicators(x)) | self._operation(x), coords=self._coords)

    @property
    def _builders(self) -> list[Builder]:
        return [self._builder]

    def _on_true_curves(
        self, found: dict[str, float], x: Floats, excesses: dict[int, float]
    ) -> dict[str, float]:
        """Add what a power law costs beyond its pieces, and beyond the excess that is counted already."""
        for name, on_pieces in self._builder.investments.items():
            if isinstance((spec := self.specs[name]).capex, PowerLawCost):
                size = max(x[column := self.size_columns[name]], 0)
                lacking = spec.investment(size) - float(on_pieces(x)) - excesses.get(column, 0)
                for indicator in found.keys() & self.investment_weights[name].keys():
                    found[indicator] += self.investment_weights[name][indicator] * lacking
        return found

    def _labelled(self, values: dict[str, float]) -> dict[str, tuple[object, ...]]:
        return {
            name: ((), values[name], {"units": indicator.unit, "long_name": indicator.meaning})
            for name, indicator in self._indicators.items()
        }

    def _operation(self, x: Floats) -> dict[str, tuple[object, ...]]:
        arrays: dict[str, tuple[object, ...]] = {
            "size": ("technology", np.array(list(self.sizes(x).values())), {"units": "see size_unit"})
        }
        for name, array in self._arrays.items():
            rows = [term(x) for term in array.terms.values()] or np.empty((0, len(self._builder.time)))
            arrays[name] = (array.dimensions, np.array(rows) + 0.0, {"units": array.units})
        return arrays


class PathwayReadout(Readout):
    """A pathway's point has each stage's arrays along `year`. Its `size` is the last stage's."""

    def __init__(self, builder: Builder, problem: Problem, plan: Plan) -> None:
        super().__init__(builder, problem, plan.weights)
        self._plan, self._stages = plan, [Readout(each, problem, {}) for each in plan.stages]

    def dataset(self, x: Floats) -> xr.Dataset:
        stages, parts = [each.case.stage for each in self._plan.stages if each.case.stage], []
        for stage, own in zip(stages, self._stages, strict=True):
            names = {name: of_stage(name, stage) for name in self._indicators}
            sums = {
                name: sum(float(term(x).sum()) for term in self._builder.accounts[name])
                for name in names.values()
            }
            values = self._on_true_curves(sums, x, {})
            arrays = self._labelled(
                {name: values[label] + 0.0 for name, label in names.items()}
            ) | own._operation(x)
            added = [x[self.size_columns[each.name]] for each in self._plan.purchases if each.stage is stage]
            arrays["added"] = ("technology", np.array(added), {"units": "see size_unit"})
            parts.append(xr.Dataset(arrays, coords=own._coords))
        units = list(
            dict.fromkeys(unit for part in parts if "running" in part for unit in part["unit"].to_numpy())
        )
        parts = [_with_units(part, units) for part in parts] if units else parts
        years = pd.Index([stage.year for stage in stages], name="year")
        whole = xr.concat(parts, years, data_vars="all", coords="minimal", compat="override", join="exact")
        whole = whole.rename({name: OF_STAGE + name for name in (*self._indicators, "size")})
        return whole.assign(self._labelled(self.indicators(x)) | {"size": parts[-1]["size"]})

    @property
    def _builders(self) -> list[Builder]:
        return [self._builder, *self._plan.stages]


def _with_units(part: xr.Dataset, units: list[str]) -> xr.Dataset:
    """A unit whose state matters only in other stages has none in this one."""
    if "running" in part:
        return part.reindex(unit=units)
    empty = np.full((len(units), part.sizes["time"]), np.nan)
    return part.assign_coords(unit=units).assign(running=(("unit", "time"), empty, {"units": "1"}))
