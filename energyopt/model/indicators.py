"""From investments, yearly costs and flows to the indicators."""

from collections.abc import Iterable

import numpy as np

from energyopt.case.derived.reference_system import reference_operation
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.components.converters import Converter
from energyopt.case.structure.loads import total_load
from energyopt.case.structure.ports import counted_ports
from energyopt.errors import InputError
from energyopt.model.builder import Builder
from energyopt.model.problem import Linear
from energyopt.model.terms import Term

Weights = dict[str, float]
"""What one unit of money adds to each indicator."""


def add_indicators(builder: Builder) -> dict[str, Weights]:
    """Complete the accounts, and return the weights of each technology's investment.

    capex = sum((1 - grant) investment / annuity(lifetime)), cost = capex + opex,
    npc = sum(investment x renewals(lifetime, horizon, grant)) + sum(payment x present value(escalation)),
    cost_reduction = 100 (1 - cost / reference cost)
    """
    case_spec, accounts = builder.case.spec, builder.accounts
    if case_spec.economics.co2_price:
        accounts["opex"] += [case_spec.economics.co2_price * term for term in accounts["co2"]]
    yearly = {"cost": 1.0}
    if case_spec.economics.horizon is not None:
        yearly["npc"] = case_spec.economics.present_value()
    for escalation, payments in builder.escalating.items():
        growth = case_spec.economics.present_value(escalation) - yearly["npc"]
        accounts["npc"] += [growth * term for term in payments]
    investing = {name: _investment_weights(case_spec, name) for name in case_spec.technologies}
    if case_spec.reference is not None:
        reference = case_spec.reference.cost or _reference_cost(builder, investing)
        accounts["cost_reduction"].append(Term.of(100))
        for weights in (yearly, *investing.values()):
            weights["cost_reduction"] = -100 * weights["cost"] / reference
    for indicator, weight in yearly.items():
        accounts[indicator] += [weight * term for term in accounts["opex"]]
    for name, investment in builder.investments.items():
        for indicator, weight in investing[name].items():
            accounts[indicator].append(weight * investment)
    _add_own_indicators(builder)
    if "self_sufficiency" not in case_spec.indicators:
        _add_self_sufficiency(builder)
    return investing


def total_of(terms: Iterable[Term], width: int) -> Linear:
    """The sum of all the terms' cells, as a function of a problem's columns."""
    coefficients, constant = np.zeros(width), 0.0
    for term in terms:
        np.add.at(coefficients, term.columns.ravel(), term.coefficients.ravel())
        constant += float(term.constant.sum())
    return Linear(coefficients, constant)


def _add_own_indicators(builder: Builder) -> None:
    flows = {port.name: port.flow if port.supplies else -port.flow for port in builder.ports}
    for name, spec in builder.case.spec.indicators.items():
        for counted, factor in spec.flows.items():
            for port in counted_ports(builder.case.spec, counted):
                builder.account(name, builder.values(factor), flows[port])
        builder.accounts[name] += [factor * builder.sizes[each] for each, factor in spec.sizes.items()]


def _add_self_sufficiency(builder: Builder) -> None:
    """self_sufficiency = 100 (1 - imports / demand), or 0 without any demand"""
    if (demand := total_load(builder.case) @ builder.hours) > 0:
        imports = [port.flow for port in builder.ports if port.role == "import"]
        builder.accounts["self_sufficiency"] += [
            Term.of(100),
            *(flow * (-100 / demand * builder.hours) for flow in imports),
        ]


def _reference_cost(builder: Builder, investing: dict[str, Weights]) -> float:
    """The model's own operating cost at the reference system's flows and sizes, plus its investments."""
    operation, x = reference_operation(builder.case), np.zeros(builder.width)
    for port in builder.ports:
        if port.supplies and port.name in operation.flows:
            x[port.flow.columns[:, 0]] = operation.flows[port.name] / port.flow.coefficients[:, 0]
    cost = 0.0
    for name, size in operation.sizes.items():
        spec, x[builder.sizes[name].column] = builder.case.spec.technologies[name], size
        cost += spec.investment(size) * investing[name]["cost"] if size > spec.existing else 0
        if isinstance(spec, Converter) and spec.is_committed:
            x[builder.result_arrays["running"].terms[name].columns[:, 0]] = operation.running[name]
    for envelope in builder.envelopes:
        envelope.lower(x)
    # The constant is left out: it belongs to ruled stores and to units that must stop, which are not used.
    cost += float(total_of(builder.accounts["opex"], builder.width).coefficients @ x)
    if not cost > 0:
        raise InputError(
            f"reference costs {cost:g} a year. cost_reduction needs a cost above 0 to compare with."
        )
    return cost


def _investment_weights(case_spec: CaseSpec, name: str) -> Weights:
    rate, horizon = case_spec.economics.discount_rate, case_spec.economics.horizon
    spec = case_spec.technologies[name]
    lifetime = spec.lifetime or case_spec.economics.lifetime
    weights = dict.fromkeys(("capex", "cost"), (1 - spec.grant) / _annuity(rate, lifetime))
    return weights if horizon is None else {**weights, "npc": _renewals(rate, lifetime, horizon, spec.grant)}


def _annuity(rate: float, years: float) -> float:
    """The present value of 1 at the end of each year."""
    return float(-np.expm1(-years * np.log1p(rate)) / rate) if rate else years


def _renewals(rate: float, lifetime: float, horizon: float, grant: float) -> float:
    """The present value of buying for 1 now and at each end of life, less what is left at the horizon."""
    purchases = np.arange(np.ceil(horizon / lifetime)) * lifetime
    paid = 1 - grant * (purchases == 0)
    left = paid[-1] * (purchases[-1] + lifetime - horizon) / lifetime
    return float(paid @ (1 + rate) ** -purchases - left * (1 + rate) ** -horizon)
