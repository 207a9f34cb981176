"""Demands, imports and exports, and the balance that ties every port together."""

import numpy as np

from energyopt.case.schema.components import Demand, Export, Import
from energyopt.model.builder import Builder


def add_demand(builder: Builder, name: str, spec: Demand) -> None:
    builder.draw(name, "demand", spec.carrier, builder.values(spec.profile))


def add_import(builder: Builder, name: str, spec: Import) -> None:
    """0 <= import[t] <= max[t], at a price and with emissions."""
    bought = builder.step_variable(
        f"{name}.import", upper=np.inf if spec.max is None else builder.values(spec.max)
    )
    builder.supply(name, "import", spec.carrier, bought)
    builder.account("opex", builder.values(spec.price), bought)
    builder.account("co2", builder.values(spec.co2), bought)


def add_export(builder: Builder, name: str, spec: Export) -> None:
    """0 <= export[t] <= max[t], at a price."""
    sold = builder.step_variable(
        f"{name}.export", upper=np.inf if spec.max is None else builder.values(spec.max)
    )
    builder.draw(name, "export", spec.carrier, sold)
    builder.account("opex", -builder.values(spec.price), sold)


def add_balances(builder: Builder) -> None:
    """The flows of each carrier sum to 0 in each step."""
    for carrier in dict.fromkeys(port.carrier for port in builder.ports):
        flows = builder.total(port.flow for port in builder.ports if port.carrier == carrier)
        builder.constrain(f"balance.{carrier}", flows == 0)
