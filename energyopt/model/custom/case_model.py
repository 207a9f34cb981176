"""What a user's own constraints can refer to."""

import threading
from collections.abc import Callable

import linopy
import numpy as np
import xarray as xr

from energyopt.errors import InputError
from energyopt.model.builder import Builder
from energyopt.model.custom.linopy_model import in_linopy
from energyopt.model.custom.matrices import read_problem
from energyopt.model.problem import Problem
from energyopt.model.terms import Term

_LINOPY_OPTIONS = threading.RLock()
"""linopy's options are global, so one thread at a time may build."""


class CaseModel:
    """A case's model, for `customize`. In a pathway, sizes and flows have the further dimension `year`."""

    def __init__(self, stages: list[Builder]) -> None:
        self._stages, self._years = stages, [each.case.stage.year for each in stages if each.case.stage]
        self.model = in_linopy(stages[0].families)
        """The linopy model, to add variables and constraints to."""
        axes = {"time": stages[0].time} | ({"year": self._years} if self._years else {})
        self.model.parameters = xr.Dataset({"hours": ("time", stages[0].hours)}, axes)
        self.hours = self.model.parameters["hours"]
        """The hours a year that each step stands for."""

    def size(self, technology: str) -> linopy.Variable | linopy.LinearExpression:
        """A technology's size."""
        if technology not in (known := self._stages[0].sizes):
            raise InputError(f"{technology} is not a technology. Choose from: {', '.join(known)}.")
        if self._years:
            return self._expression([each.sizes[technology] for each in self._stages], {})
        return self.model.variables[f"{technology}.size"]

    def flow(self, port: str) -> linopy.LinearExpression:
        """A port's flow in kW over `time`, positive into its carrier's balance."""
        flows = [{each.name: each.flow for each in stage.ports} for stage in self._stages]
        if port not in flows[0]:
            raise InputError(f"{port} is not a port. Choose from: {', '.join(flows[0])}.")
        return self._expression([each[port] for each in flows], {"time": self._stages[0].time})

    def _expression(self, terms: list[Term], axes: dict[str, object]) -> linopy.LinearExpression:
        """One term for each stage. linopy marks the summands that a stage lacks with the variable -1."""
        width, dimensions = max(each.columns.shape[-1] for each in terms), ("year", *axes)
        pads = [[*[(0, 0)] * len(axes), (0, width - each.columns.shape[-1])] for each in terms]
        columns = [
            np.pad(each.columns, pad, constant_values=-1) for each, pad in zip(terms, pads, strict=True)
        ]
        factors = [np.pad(each.coefficients, pad) for each, pad in zip(terms, pads, strict=True)]
        arrays = {
            "vars": ((*dimensions, "_term"), np.array(columns)),
            "coeffs": ((*dimensions, "_term"), np.array(factors)),
            "const": (dimensions, np.array([each.constant for each in terms])),
        }
        data = xr.Dataset(arrays, coords=axes)
        return linopy.LinearExpression(
            data.assign_coords(year=self._years) if self._years else data.isel(year=0), self.model
        )


def customized(stages: list[Builder], customize: Callable[[CaseModel], object]) -> Problem:
    """The rows and columns of a case's model after the user's function has had it."""
    with _LINOPY_OPTIONS, linopy.options as options:
        options(semantics="v1")
        site = CaseModel(stages)
        customize(site)
        return read_problem(site.model, len(stages[0].time))
