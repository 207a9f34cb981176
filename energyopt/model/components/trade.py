"""Imports and exports, the meters that they share, and the balance that ties every port together."""

import numpy as np
import pandas as pd

from energyopt.case.schema.components.trade import Export, Import
from energyopt.case.structure.billing import billing
from energyopt.case.structure.flow_limits import most_bought, most_sold
from energyopt.case.structure.meters import contested_steps, tempting_steps
from energyopt.model.builder import Builder, Netting
from energyopt.model.components.bills import add_charges
from energyopt.model.terms import ZERO, Term


def add_import(builder: Builder, name: str, spec: Import) -> None:
    """An import has a price and emissions. Its further charges come with its meter."""
    bought = _add_flow(builder, name, "import", spec)
    builder.supply(name, "import", spec.carrier, bought)
    builder.pay(bought * (builder.values(spec.price) * builder.hours), spec.escalation)
    builder.account("co2", builder.values(spec.co2), bought)


def add_export(builder: Builder, name: str, spec: Export) -> None:
    """An export earns its price, and is credited its CO2."""
    sold = _add_flow(builder, name, "export", spec)
    builder.draw(name, "export", spec.carrier, sold)
    builder.pay(sold * (-builder.values(spec.price) * builder.hours), spec.escalation)
    builder.account("co2", -builder.values(spec.co2), sold)


def add_meters(builder: Builder) -> None:
    """Each import's charges. It and the exports on its meter never flow in the same step."""
    flows = {port.name: port.flow for port in builder.ports}
    for meter, purchase in builder.case.spec.imports.items():
        exports = builder.case.spec.exports_on(meter)
        bought, sales = flows[f"{meter}.import"], {name: -flows[f"{name}.export"] for name in exports}
        add_charges(builder, meter, purchase, bought, sales)
        if exports:
            _keep_one_way(builder, meter, bought, sum(sales.values(), ZERO))
            builder.envelopes.insert(0, Netting(bought, list(sales.values())))
            for name, spec in exports.items():
                if spec.net:
                    _limit_to_purchases(builder, name, spec.net, sales[name] - bought)


def add_balances(builder: Builder) -> None:
    """The flows of each carrier sum to 0 at each site, in each step."""
    for balance, ports in builder.ports_by_balance().items():
        builder.constrain(f"balance.{balance.name}", sum((port.flow for port in ports), ZERO) == 0)


def _add_flow(builder: Builder, name: str, role: str, spec: Import | Export) -> Term:
    """0 <= flow[t] <= max[t], and sum(hours[t] flow[t]) <= yearly_max"""
    most = np.inf if spec.max is None else builder.values(spec.max)
    flow = builder.variable(f"{name}.{role}", builder.time, upper=most)
    if spec.yearly_max is not None:
        builder.constrain(f"{name}.yearly_max", (flow * builder.hours).sum() <= spec.yearly_max)
    return flow


def _keep_one_way(builder: Builder, meter: str, bought: Term, sold: Term) -> None:
    """import[t] <= most (1 - selling[t]) and exports[t] <= most selling[t], where using both ways could pay

    Where one of the two limits is 0, its row is enough, and there is no binary.
    """
    case, first_export = builder.case, next(iter(builder.case.spec.exports_on(meter)))
    is_tempting, is_contested = tempting_steps(case, meter), contested_steps(case, meter)
    can_sell, selling = most_sold(case, meter) > 0, ZERO
    if is_contested.any():
        selling = builder.binary(f"{meter}.selling", builder.time[is_contested])[np.cumsum(is_contested) - 1]
    to_buy, to_sell = (np.where(is_contested, most(case, meter), 0) for most in (most_bought, most_sold))
    builder.constrain(f"{meter}.meter", bought <= to_buy * (1 - selling), where=is_tempting & can_sell)
    builder.constrain(
        f"{first_export}.meter", sold <= to_sell * selling, where=is_contested | (is_tempting & ~can_sell)
    )


def _limit_to_purchases(builder: Builder, name: str, per: str, surplus: Term) -> None:
    """sum(hours[t] (export[t] - import[t])) <= 0 over each billing period"""
    bills = billing(builder.case.horizon, per)
    periods = pd.RangeIndex(len(bills), name=f"{per}_billed")
    builder.constrain(f"{name}.net", surplus.sums(bills.hours(builder.case)) / bills.counts <= 0, periods)
