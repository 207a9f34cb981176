"""Putting a case's components together into one model."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

import linopy

from energyopt.case.indicators import indicators_of
from energyopt.case.resolved import Case
from energyopt.errors import InputError
from energyopt.model.builder import Builder, Term
from energyopt.model.converters import add_converter
from energyopt.model.economics import add_economics
from energyopt.model.generators import add_generator
from energyopt.model.matrices import read_problem
from energyopt.model.problem import Problem
from energyopt.model.provenance import add_provenance
from energyopt.model.readout import Readout
from energyopt.model.sizing import add_limit
from energyopt.model.storages import add_storage
from energyopt.model.trade import add_balances, add_demand, add_export, add_import

_SECTIONS: dict[str, Callable[..., object]] = {
    "demands": add_demand,
    "imports": add_import,
    "exports": add_export,
    "converters": add_converter,
    "generators": add_generator,
    "storages": add_storage,
    "limits": add_limit,
}
_LINOPY_OPTIONS = threading.RLock()
"""linopy's options are global, so one thread at a time may build."""


class SiteModel:
    """What a user's own constraints can refer to."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self.model = builder.model
        """The linopy model, to add variables and constraints to."""
        self.hours = builder.hours
        """The hours a year that each step stands for."""

    def size(self, technology: str) -> linopy.Variable:
        """A technology's size."""
        if technology not in self._builder.sizes:
            raise InputError(
                f"{technology} is not a technology. Choose from: {', '.join(self._builder.sizes)}."
            )
        return self._builder.sizes[technology]

    def flow(self, port: str) -> Term:
        """A port's flow in kW over `time`, positive into its carrier's balance."""
        flows = {each.name: each.flow for each in self._builder.ports}
        if port not in flows:
            raise InputError(f"{port} is not a port. Choose from: {', '.join(flows)}.")
        return flows[port]


Customizer = Callable[[SiteModel], object]


@dataclass(frozen=True, eq=False)
class CompiledCase:
    """A case's model: as linopy has it, as engines see it, and the way back to results."""

    case: Case
    model: linopy.Model
    problem: Problem
    readout: Readout


def compile_case(case: Case, customize: Customizer | None = None) -> CompiledCase:
    """Build the one model that every engine and method works on."""
    with _LINOPY_OPTIONS, linopy.options as options:
        options(semantics="v1")
        builder = Builder(case)
        builder.model.parameters = builder.hours.to_dataset(name="hours")
        for section, add in _SECTIONS.items():
            for name, spec in getattr(case.site, section).items():
                add(builder, name, spec)
        add_balances(builder)
        add_provenance(builder)
        add_economics(builder)
        if customize is not None:
            customize(SiteModel(builder))
        accounts = {name: builder.accounts[name] for name in indicators_of(case.site)}
        problem = read_problem(builder.model, accounts, len(case.horizon))
        return CompiledCase(case, builder.model, problem, Readout(builder, problem))
