"""From investments, yearly costs and flows to the indicators."""

from collections.abc import Iterable

import numpy as np

from energyopt.case.derived.reference_system import reference_operation
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.errors import InputError
from energyopt.model.builder import Builder
from energyopt.model.problem import Linear
from energyopt.model.terms import Term

Weights = dict[str, float]
"""What one unit of money adds to each indicator."""


def add_indicators(builder: Builder) -> dict[str, Weights]:
    """Complete the accounts, and return the weights of each technology's investment.

    capex = sum(investment / annuity(lifetime)), cost = capex + opex,
    npc = sum(investment x renewals(lifetime, horizon)) + opex x annuity(horizon),
    cost_reduction = 100 (1 - cost / reference cost)
    """
    case_spec, accounts = builder.case.spec, builder.accounts
    if case_spec.economics.co2_price:
        accounts["opex"] += [case_spec.economics.co2_price * term for term in accounts["co2"]]
    yearly = {"cost": 1.0}
    if case_spec.economics.horizon is not None:
        yearly["npc"] = _annuity(case_spec.economics.discount_rate, case_spec.economics.horizon)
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
        for port, factor in spec.flows.items():
            builder.account(name, builder.values(factor), flows[port])
        builder.accounts[name] += [factor * builder.sizes[each] for each, factor in spec.sizes.items()]


def _reference_cost(builder: Builder, investing: dict[str, Weights]) -> float:
    """The model's own operating cost at the reference system's flows and sizes, plus its investments."""
    operation, x = reference_operation(builder.case), np.zeros(builder.width)
    for port in builder.ports:
        if port.supplies and port.name in operation.flows:
            x[port.flow.columns[:, 0]] = operation.flows[port.name]
    cost = 0.0
    for name, size in operation.sizes.items():
        x[builder.sizes[name].column] = size
        cost += builder.case.spec.converters[name].investment(size) * investing[name]["cost"] if size else 0
    for envelope in builder.envelopes:
        envelope.lower(x)
    cost += total_of(builder.accounts["opex"], builder.width)(x)
    if not cost > 0:
        raise InputError(
            f"reference costs {cost:g} a year. cost_reduction needs a cost above 0 to compare with."
        )
    return cost


def _investment_weights(case_spec: CaseSpec, name: str) -> Weights:
    rate, horizon = case_spec.economics.discount_rate, case_spec.economics.horizon
    lifetime = case_spec.technologies[name].lifetime or case_spec.economics.lifetime
    weights = dict.fromkeys(("capex", "cost"), 1 / _annuity(rate, lifetime))
    return weights if horizon is None else {**weights, "npc": _renewals(rate, lifetime, horizon)}


def _annuity(rate: float, years: float) -> float:
    """The present value of 1 at the end of each year."""
    return float(-np.expm1(-years * np.log1p(rate)) / rate) if rate else years


def _renewals(rate: float, lifetime: float, horizon: float) -> float:
    """The present value of buying for 1 now and at each end of life, less what is left at the horizon."""
    purchases = np.arange(np.ceil(horizon / lifetime)) * lifetime
    left = (purchases[-1] + lifetime - horizon) / lifetime
    return float(np.sum((1 + rate) ** -purchases) - left * (1 + rate) ** -horizon)
