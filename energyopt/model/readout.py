"""From the values of a problem's columns back to sizes, flows and indicators."""

import numpy as np
import xarray as xr

from energyopt.case.schema.components.sizing import PowerLawCost
from energyopt.case.structure.indicators import indicators_of
from energyopt.case.structure.ports import port_coordinates
from energyopt.model.builder import Builder, ResultArray
from energyopt.model.indicators import Weights
from energyopt.model.problem import Floats, Problem

_NO_SIZE = 1e-7
"""A size below the solver's feasibility tolerance is its rounding of 0."""


class Readout:
    """Turns a solution vector into the arrays of one point of a result."""

    def __init__(self, builder: Builder, problem: Problem, investment_weights: dict[str, Weights]) -> None:
        self._builder, self._problem, self.investment_weights = builder, problem, investment_weights
        self._technologies = builder.case.spec.technologies
        self._indicators = indicators_of(builder.case.spec)
        self.size_columns = {name: size.column for name, size in builder.sizes.items()}
        self.built_columns = {
            name: built.column for name, built in builder.built.items() if self._technologies[name].least_size
        }
        """The binary that says a technology is built, where it is either absent or of a real least size."""
        flows = ResultArray(("port", "time"), "kW", {port.name: port.flow for port in builder.ports})
        self._arrays = {"flow": flows, **builder.result_arrays}
        labels = {
            "technology": ("technology", list(builder.sizes)),
            "size_unit": ("technology", [self._technologies[name].size_unit for name in builder.sizes]),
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

    def tighten(self, x: Floats) -> Floats:
        """Remove what an objective that ignores it may leave loose, such as the fixed cost of a size of 0."""
        x = np.clip(x, self._problem.lower, self._problem.upper) + 0.0  # Adding 0 turns -0 into 0.
        for name, column in self.size_columns.items():
            if x[column] < _NO_SIZE and self._problem.lower[column] == 0:
                x[column] = 0
                for variable in self._builder.idle.get(name, []):
                    x[variable.columns] = 0
        for envelope in self._builder.envelopes:
            envelope.lower(x)
        for curve in self._problem.curves:
            x[curve.excess] = max(0.0, min(x[curve.excess], curve.understated(x)))
        return x

    def indicators(self, x: Floats) -> dict[str, float]:
        """Every indicator, with investments on their true curves. The problem's own may be lower."""
        found = {name: self._problem.indicators[name](x) for name in self._indicators}
        excesses = {curve.size: x[curve.excess] for curve in self._problem.curves}
        for name, on_pieces in self._builder.investments.items():
            if isinstance((spec := self._technologies[name]).capex, PowerLawCost):
                column = self.size_columns[name]
                counted = float(on_pieces(x)) + excesses.get(column, 0)
                for indicator, weight in self.investment_weights[name].items():
                    found[indicator] += weight * (spec.investment(max(x[column], 0)) - counted)
        return found

    def sizes(self, x: Floats) -> dict[str, float]:
        return {name: float(x[column]) for name, column in self.size_columns.items()}

    def dataset(self, x: Floats) -> xr.Dataset:
        """One point of a result, without the `point` dimension."""
        arrays: dict[str, tuple[object, ...]] = {}
        for name, value in self.indicators(x).items():
            indicator = self._indicators[name]
            arrays[name] = ((), value, {"units": indicator.unit, "long_name": indicator.meaning})
        arrays["size"] = ("technology", np.array(list(self.sizes(x).values())), {"units": "see size_unit"})
        for name, array in self._arrays.items():
            rows = [term(x) for term in array.terms.values()] or np.empty((0, self._problem.steps))
            arrays[name] = (array.dimensions, np.array(rows) + 0.0, {"units": array.units})
        return xr.Dataset(arrays, coords=self._coords)
