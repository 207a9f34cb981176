"""Putting a case's components together into one model."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace

import linopy
import numpy as np
import xarray as xr

from energyopt.case.resolved import Case
from energyopt.case.structure.indicators import UNMET, indicators_of
from energyopt.errors import InputError
from energyopt.model.builder import Builder
from energyopt.model.components.converters import add_converter
from energyopt.model.components.demands import add_demand
from energyopt.model.components.generators import add_generator
from energyopt.model.components.links import add_link
from energyopt.model.components.sizing import add_limit
from energyopt.model.components.storages import add_storage
from energyopt.model.components.trade import add_balances, add_export, add_import, add_meters
from energyopt.model.indicators import Weights, add_indicators, total_of
from energyopt.model.matrices import read_problem
from energyopt.model.problem import Problem
from energyopt.model.provenance import add_provenance
from energyopt.model.readout import Readout

_SECTIONS: dict[str, Callable[..., object]] = {
    "demands": add_demand,
    "imports": add_import,
    "exports": add_export,
    "converters": add_converter,
    "generators": add_generator,
    "storages": add_storage,
    "links": add_link,
    "limits": add_limit,
}
_LINOPY_OPTIONS = threading.RLock()
"""linopy's options are global, so one thread at a time may build."""


class CaseModel:
    """What a user's own constraints can refer to."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self.model = builder.model
        """The linopy model, to add variables and constraints to."""
        self.hours = builder.model.parameters["hours"]
        """The hours a year that each step stands for."""

    def size(self, technology: str) -> linopy.Variable:
        """A technology's size."""
        if technology not in self._builder.sizes:
            raise InputError(
                f"{technology} is not a technology. Choose from: {', '.join(self._builder.sizes)}."
            )
        return self.model.variables[f"{technology}.size"]

    def flow(self, port: str) -> linopy.LinearExpression:
        """A port's flow in kW over `time`, positive into its carrier's balance."""
        flows = {each.name: each.flow for each in self._builder.ports}
        if port not in flows:
            raise InputError(f"{port} is not a port. Choose from: {', '.join(flows)}.")
        flow, summands = flows[port], ("time", "_term")
        arrays = {
            "vars": (summands, np.array(flow.columns)),
            "coeffs": (summands, np.array(flow.coefficients)),
            "const": ("time", np.array(flow.constant)),
        }
        return linopy.LinearExpression(xr.Dataset(arrays, coords={"time": self._builder.time}), self.model)


Customizer = Callable[[CaseModel], object]


@dataclass(frozen=True, eq=False)
class CompiledCase:
    """A case's model: as linopy has it, as engines see it, and the way back to results."""

    case: Case
    model: linopy.Model
    problem: Problem
    readout: Readout
    builder: Builder


def add_case(builder: Builder) -> dict[str, Weights]:
    """Add all that the builder's case holds, and return the weights of each technology's investment."""
    for section, add in _SECTIONS.items():
        for name, spec in getattr(builder.case.spec, section).items():
            add(builder, name, spec)
    add_meters(builder)
    add_balances(builder)
    add_provenance(builder)
    return add_indicators(builder)


def compile_case(
    case: Case, customize: Customizer | None = None, reference_cost: float = math.nan
) -> CompiledCase:
    """Build the one model that every engine and method works on."""
    with _LINOPY_OPTIONS, linopy.options as options:
        options(semantics="v1")
        builder = Builder(case)
        builder.is_customized, builder.reference_cost = customize is not None, reference_cost
        builder.model.parameters = xr.Dataset({"hours": ("time", builder.hours)}, {"time": builder.time})
        investment_weights = add_case(builder)
        if customize is not None:
            customize(CaseModel(builder))
        problem = read_problem(builder.model, len(case.horizon))
    width, names = len(problem.lower), [*indicators_of(case.spec), *[UNMET] * bool(case.most_unmet)]
    problem = replace(
        problem,
        indicators={name: total_of(builder.accounts[name], width) for name in names},
        commitments=tuple(builder.commitments.values()),
    )
    return CompiledCase(case, builder.model, problem, Readout(builder, problem, investment_weights), builder)
