"""From investments, yearly costs and flows to the indicators."""

from collections.abc import Iterable

import numpy as np

from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.structure.loads import total_load
from energyopt.case.structure.ports import counted_ports
from energyopt.model.builder import Builder
from energyopt.model.problem import Linear
from energyopt.model.purchases import present_cost, yearly_share
from energyopt.model.terms import Term

Weights = dict[str, float]
"""What one unit of money adds to each indicator."""


def add_indicators(builder: Builder) -> dict[str, Weights]:
    """Complete the accounts, and return the weights of each technology's investment.

    capex = sum(investment x its yearly share), cost = capex + opex,
    npc = sum(investment x its present cost) + (1 - tax_rate) sum(payment x present value(escalation)),
    cost_reduction = 100 (1 - cost / reference cost), which is no number unless that cost is above 0
    """
    case_spec, accounts = builder.case.spec, builder.accounts
    if case_spec.economics.co2_price:
        accounts["opex"] += [case_spec.economics.co2_price * term for term in accounts["co2"]]
    yearly, after_tax = {"cost": 1.0}, 1 - case_spec.economics.tax_rate
    if case_spec.economics.horizon is not None:
        yearly["npc"] = after_tax * case_spec.economics.present_value(builder.case.years)
    for escalation, payments in builder.escalating.items():
        growth = after_tax * case_spec.economics.present_value(builder.case.years, escalation) - yearly["npc"]
        accounts["npc"] += [growth * term for term in payments]
    investing = {name: _investment_weights(case_spec, name) for name in case_spec.technologies}
    if case_spec.reference is not None:
        reference = case_spec.reference.cost or builder.reference_cost
        accounts["cost_reduction"].append(Term.of(100 if reference > 0 else np.nan))
        for weights in (yearly, *investing.values()) if reference > 0 else ():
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


def _investment_weights(case_spec: CaseSpec, name: str) -> Weights:
    economics, spec = case_spec.economics, case_spec.technologies[name]
    weights = dict.fromkeys(("capex", "cost"), yearly_share(economics, spec))
    if economics.horizon is not None:
        weights["npc"] = present_cost(economics, spec, economics.horizon)
    return weights
