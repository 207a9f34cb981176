"""The linopy model under construction, and the accounts that each component adds to."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import linopy
import numpy as np
import pandas as pd
from linopy import LinearExpression, Variable
from numpy.typing import NDArray
from xarray import DataArray

from energyopt.case.resolved import Case
from energyopt.case.schema.series import Series

Expression = LinearExpression | Variable
Term = Expression | DataArray | float


@dataclass(frozen=True, eq=False)
class Port:
    """Where a component meets a carrier."""

    component: str
    role: str
    carrier: str
    flow: Term
    """kW, positive into the carrier's balance."""
    supplies: bool

    @property
    def name(self) -> str:
        return f"{self.component}.{self.role}"


@dataclass(frozen=True, eq=False)
class Envelope:
    """A variable that stands for the largest of some terms.

    Its rows only hold it from below, so it is loose wherever the objective does not press on it.
    It is lowered before anything is reported.
    """

    variable: Variable
    terms: Sequence[Term]


@dataclass(frozen=True, eq=False)
class Report:
    """An array of the result beside the flows, such as `level(storage, time)`."""

    dimension: str
    units: str
    terms: dict[str, Term]


class Builder:
    """Components add their variables, constraints, ports and costs here."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.model = linopy.Model()
        self.time = case.horizon.stamps.rename("time")
        self.hours = self.over_time(case.horizon.hours)
        self.durations = self.over_time(case.horizon.durations)
        self.ports: list[Port] = []
        self.sizes: dict[str, Variable] = {}
        self.investments: dict[str, Term] = {}
        self.build_choices: dict[str, Variable] = {}
        """Binaries that are all 0 when the technology is not built."""
        self.accounts: defaultdict[str, list[Term]] = defaultdict(list)
        """The terms whose sum, over all their labels, is each indicator."""
        self.envelopes: list[Envelope] = []
        self.reports = {"level": Report("storage", "kWh", {})}

    def over_time(self, values: NDArray[np.float64]) -> DataArray:
        return DataArray(values, coords=[self.time])

    def values(self, series: Series) -> DataArray:
        return self.over_time(self.case.values(series))

    def step_variable(self, name: str, *more: pd.Index, upper: Any = np.inf) -> Variable:
        """A variable of 0 or more in each step."""
        return self.model.add_variables(0, upper, coords=[self.time, *more], name=name)

    def step_binary(self, name: str, *more: pd.Index) -> Variable:
        return self.model.add_variables(coords=[self.time, *more], name=name, binary=True)

    def constrain(self, name: str, constraint: linopy.Constraint) -> None:
        self.model.add_constraints(constraint, name=name)

    def supply(self, component: str, role: str, carrier: str, flow: Term) -> None:
        self.ports.append(Port(component, role, carrier, flow, supplies=True))

    def draw(self, component: str, role: str, carrier: str, flow: Term) -> None:
        self.ports.append(Port(component, role, carrier, -flow, supplies=False))

    def account(self, indicator: str, rate: DataArray, flow: Term) -> None:
        """Add the year's sum of rate x flow to an indicator, for a rate per kWh."""
        if rate.any():
            self.accounts[indicator].append(flow * (rate * self.hours))

    def largest(self, name: str, terms: Sequence[Term]) -> Variable:
        """A variable that is, in each step, the largest of the terms and 0."""
        variable = self.step_variable(name)
        for number, term in enumerate(terms):
            self.constrain(f"{name}.{number}", variable - term >= 0)
        self.envelopes.append(Envelope(variable, terms))
        return variable

    def total(self, terms: Iterable[Term]) -> LinearExpression:
        """The sum of the terms, as an expression even where all are constants."""
        listed = list(terms)
        variable = [1 * term for term in listed if isinstance(term, Expression)] or [1 * self._nothing]
        constant = sum(term for term in listed if not isinstance(term, Expression))
        return sum(variable[1:], start=variable[0]) + constant

    @cached_property
    def _nothing(self) -> Variable:
        """linopy drops a row without variables, even one that cannot hold. This one keeps it."""
        return self.model.add_variables(0, 0, name="nothing")
