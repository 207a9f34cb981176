"""The model under construction, and the accounts that each component adds to."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from energyopt.case.resolved import Case
from energyopt.case.schema.components.sizing import Sized
from energyopt.case.schema.sites import Balance
from energyopt.case.structure.indicators import UNMET
from energyopt.case.structure.periods import cycle_length
from energyopt.model.families import Families
from energyopt.model.problem import Commitment, Flags, Floats
from energyopt.model.terms import ZERO, Rows, Term


@dataclass(frozen=True, eq=False)
class Port:
    """Where a component meets a carrier."""

    component: str
    role: str
    carrier: str
    flow: Term
    """kW, positive into the carrier's balance."""
    supplies: bool
    site: str

    @property
    def name(self) -> str:
        return f"{self.component}.{self.role}"

    @property
    def balance(self) -> Balance:
        return Balance(self.site, self.carrier)


class Tightening(Protocol):
    """Takes out of a solution what its rows leave loose, without making any objective worse."""

    def lower(self, x: Floats) -> None:
        """Change the solution in place."""


@dataclass(frozen=True, eq=False)
class Definition:
    """A variable whose right value follows from the others, such as the kWh in a block of a bill."""

    variable: Term
    value: Callable[[Floats], ArrayLike]

    def lower(self, x: Floats) -> None:
        x[self.variable.columns[..., 0]] = self.value(x)


@dataclass(frozen=True, eq=False)
class Envelope:
    """A variable that stands for the largest of 0 and some terms.

    Its rows only hold it from below, so it is loose wherever the objective does not press on it.
    It is lowered before anything is reported.
    """

    variable: Term
    terms: Sequence[Term]

    def lower(self, x: Floats) -> None:
        """Set the variable, in place, to the least that its rows allow."""
        columns = self.variable.columns[..., 0]
        x[columns] = 0
        for term in self.terms:
            np.maximum.at(x, columns, np.broadcast_to(term(x), columns.shape))


@dataclass(frozen=True, eq=False)
class Netting:
    """Variables for flows in opposite directions, where using both gains nothing. Only their difference is kept."""

    flow: Term
    opposites: list[Term]

    def lower(self, x: Floats) -> None:
        for opposite in self.opposites:
            both = np.minimum(self.flow(x), opposite(x))
            x[self.flow.columns[:, 0]] -= both
            x[opposite.columns[:, 0]] -= both


@dataclass(frozen=True, eq=False)
class ResultArray:
    """An array of the result beside the flows, such as `level(storage, time)`."""

    dimensions: tuple[str, str]
    units: str
    terms: dict[str, Term] = field(default_factory=dict)


class Builder:
    """Components add their variables, constraints, ports and costs here."""

    def __init__(self, case: Case, families: Families | None = None) -> None:
        """The stages of a pathway share one model, in which each name ends in its stage's year."""
        self.case = case
        self.values = case.values
        self.time = case.horizon.stamps.rename("time")
        self.families, self.suffix = (
            families or Families(self.time),
            f".{case.stage.year}" if case.stage else "",
        )
        self.hours, self.durations = case.horizon.hours, case.horizon.durations
        steps, self.cycle = np.arange(len(self.time)), cycle_length(case.horizon)
        self.is_first = steps % self.cycle == 0
        self.previous = steps - 1 + self.cycle * self.is_first
        """The step before each one. It wraps around in the horizon, or in each typical day."""
        self.is_customized = False
        """A user's own constraints will follow, which may ask for any flow."""
        self.reference_cost = math.nan
        """The yearly cost of the reference system, where that was solved."""
        self.ports: list[Port] = []
        self.sizes: dict[str, Term] = {}
        self.specs: dict[str, Sized] = {}
        """The keys behind each size."""
        self.built: dict[str, Term] = {}
        """The binary that says a technology is built, where it has one."""
        self.commitments: dict[str, Commitment] = {}
        self.investments: dict[str, Term] = {}
        self.idle: defaultdict[str, list[Term]] = defaultdict(list)
        """The variables that are set to 0 when a technology's size is."""
        self.accounts: defaultdict[str, list[Term]] = defaultdict(list)
        """The terms, each a single value or one a step, whose sum is each indicator."""
        self.escalating: defaultdict[float, list[Term]] = defaultdict(list)
        """The terms of `opex` that grow from year to year, by their rate."""
        self.envelopes: list[Tightening] = []
        """They are applied in this order, so each comes after those that it depends on."""
        self.result_arrays = {"level": ResultArray(("storage", "time"), "kWh")}

    def variable(
        self, name: str, *axes: pd.Index, lower: ArrayLike = 0, upper: ArrayLike = np.inf, whole: bool = False
    ) -> Term:
        """New variables. Those without the axis `time` are part of the design."""
        return self.families.add_variables(name + self.suffix, axes, lower, upper, whole)

    def binary(self, name: str, *axes: pd.Index) -> Term:
        return self.variable(name, *axes, upper=1, whole=True)

    def switches(self, name: str, state: Term) -> None:
        """Tell the engines which integers switch a technology on and off."""
        self.commitments[name] = Commitment(state.columns[:, 0], (self.sizes[name].column,), self.cycle)

    def constrain(self, name: str, rows: Rows, *axes: pd.Index, where: Flags | None = None) -> None:
        """Add rows, or only those that `where` marks. Without axes they are a single row, or one for each step."""
        if where is None or where.any():
            rows = rows if rows.term.columns.size else Rows(rows.term + self._nothing, rows.sign)
            self.families.add_constraints(
                name + self.suffix, rows, axes or (self.time,) * len(rows.term.shape), where
            )

    def supply(self, component: str, role: str, carrier: str, flow: Term | Floats, site: str = "") -> None:
        """Only a link needs to say at which site."""
        self.ports.append(
            Port(component, role, carrier, Term.of(flow), True, site or self.case.spec.site_of(component))
        )

    def draw(self, component: str, role: str, carrier: str, flow: Term | Floats, site: str = "") -> None:
        self.ports.append(
            Port(component, role, carrier, -Term.of(flow), False, site or self.case.spec.site_of(component))
        )

    def ports_by_balance(self) -> dict[Balance, list[Port]]:
        found: dict[Balance, list[Port]] = {}
        for port in self.ports:
            found.setdefault(port.balance, []).append(port)
        return found

    def account(self, indicator: str, rate: Floats, flow: Term) -> None:
        """Add the year's sum of rate x flow to an indicator, for a rate per kWh."""
        if rate.any():
            self.accounts[indicator].append(flow * (rate * self.hours))

    def maintain(self, price: Floats, flow: Term) -> None:
        """Add O&M at a price for each kWh or hour. It grows by `om_escalation`."""
        if price.any():
            self.pay(flow * (price * self.hours), self.case.spec.economics.om_escalation)

    def unmet(self, name: str) -> Term:
        """The kW of a demand or a drain that go unmet, which only a check over the full year allows."""
        if name not in self.case.most_unmet:
            return ZERO
        unmet = self.variable(f"{name}.unmet", self.time, upper=self.case.most_unmet[name])
        self.accounts[UNMET].append(unmet * self.hours)
        self.record(UNMET, ("unmet_load", "time"), "kW", name, unmet)
        return unmet

    def pay(self, money: Term, escalation: float) -> None:
        """Add money a year to `opex`, which grows by a fraction each year."""
        self.accounts["opex"].append(money)
        if escalation:
            self.escalating[escalation].append(money)

    def define(self, variable: Term, value: Callable[[Floats], ArrayLike]) -> None:
        """Have a variable set from the rest of a solution, before anything is reported."""
        self.envelopes.append(Definition(variable, value))

    def record(self, name: str, dimensions: tuple[str, str], units: str, label: str, term: Term) -> None:
        """Add a row to an array of the result."""
        self.result_arrays.setdefault(name, ResultArray(dimensions, units)).terms[label] = term

    def largest(self, name: str, terms: Sequence[Term]) -> Term:
        """A variable that is, in each step, the largest of the terms and 0."""
        variable = self.variable(name, self.time)
        for number, term in enumerate(terms):
            self.constrain(f"{name}.{number}", variable >= term)
        self.envelopes.append(Envelope(variable, terms))
        return variable

    def before(self, term: Term, initial: Term | float | None = None) -> Term:
        """A term in the step before. For a cycle's first step, that is the initial value or its last."""
        earlier = term[self.previous]
        return earlier if initial is None else earlier * ~self.is_first + Term.of(initial) * self.is_first

    @cached_property
    def _nothing(self) -> Term:
        """Solvers may drop a row without variables, even one that cannot hold. This one keeps it."""
        return self.variable("nothing", upper=0)
