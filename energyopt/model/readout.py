"""From the values of a problem's columns back to sizes, flows and indicators."""

import numpy as np
import xarray as xr

from energyopt.case.indicators import indicators_of
from energyopt.model.builder import Builder
from energyopt.model.matrices import read_affine
from energyopt.model.problem import Floats, Problem

_NO_SIZE = 1e-9
"""A size below this is the solver's rounding of 0."""


class Readout:
    """Turns a solution vector into the arrays of one point of a result."""

    def __init__(self, builder: Builder, problem: Problem) -> None:
        model, site, columns = builder.model, builder.case.site, problem.columns
        self._problem = problem
        self._indicators = indicators_of(site)
        self.size_columns = {name: int(columns.of(size.name)[0]) for name, size in builder.sizes.items()}
        self._choice_columns = {name: columns.of(each.name) for name, each in builder.build_choices.items()}
        self._envelopes = [
            (columns.of(each.variable.name), [read_affine(model, term) for term in each.terms])
            for each in builder.envelopes
        ]
        self._flows = [read_affine(model, port.flow) for port in builder.ports]
        self._reports = {
            name: (
                report.dimension,
                report.units,
                [read_affine(model, term) for term in report.terms.values()],
            )
            for name, report in builder.reports.items()
        }
        labels = {
            "technology": ("technology", list(builder.sizes)),
            "size_unit": ("technology", [site.technologies[name].size_unit for name in builder.sizes]),
            "port": ("port", [port.name for port in builder.ports]),
            "component": ("port", [port.component for port in builder.ports]),
            "carrier": ("port", [port.carrier for port in builder.ports]),
            **{each.dimension: (each.dimension, list(each.terms)) for each in builder.reports.values()},
        }
        self._coords = {name: (dim, np.array(texts, dtype=str)) for name, (dim, texts) in labels.items()}
        self._time = builder.time

    def tighten(self, x: Floats) -> Floats:
        """Remove what an objective that ignores it may leave loose, such as the fixed cost of a size of 0."""
        x = np.clip(x, self._problem.lower, self._problem.upper) + 0.0  # Adding 0 turns -0 into 0.
        for name, column in self.size_columns.items():
            if x[column] < _NO_SIZE and self._problem.lower[column] == 0:
                x[column] = 0
                x[self._choice_columns.get(name, [])] = 0
        for columns, terms in self._envelopes:
            x[columns] = np.max([term(x) for term in terms], axis=0, initial=0)
        return x

    def indicators(self, x: Floats) -> dict[str, float]:
        return {name: self._problem.indicators[name](x) for name in self._indicators}

    def sizes(self, x: Floats) -> dict[str, float]:
        return {name: float(x[column]) for name, column in self.size_columns.items()}

    def dataset(self, x: Floats) -> xr.Dataset:
        """One point of a result, without the `point` dimension."""
        steps = len(self._time)
        arrays: dict[str, tuple[object, ...]] = {
            name: (
                (),
                value,
                {"units": self._indicators[name].unit, "long_name": self._indicators[name].meaning},
            )
            for name, value in self.indicators(x).items()
        }
        arrays["size"] = ("technology", np.array(list(self.sizes(x).values())), {"units": "see size_unit"})
        series = {"flow": ("port", "kW", self._flows), **self._reports}
        for name, (dimension, units, terms) in series.items():
            values = np.array([term(x) for term in terms]).reshape(len(terms), steps) + 0.0
            arrays[name] = ((dimension, "time"), values, {"units": units})
        return xr.Dataset(arrays, coords={**self._coords, "time": self._time})
