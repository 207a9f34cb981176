"""From investments and yearly costs to `capex`, `cost` and `npc`."""

import numpy as np

from energyopt.model.builder import Builder


def add_economics(builder: Builder) -> None:
    """capex = sum(investment / annuity(lifetime)), cost = capex + opex,
    npc = sum(investment x renewals(lifetime, horizon)) + opex x annuity(horizon)
    """
    site, accounts = builder.case.site, builder.accounts
    rate, horizon = site.economics.discount_rate, site.economics.horizon
    for name, investment in builder.investments.items():
        lifetime = site.technologies[name].lifetime or site.economics.lifetime
        accounts["capex"].append(investment / _annuity(rate, lifetime))
        if horizon is not None:
            accounts["npc"].append(investment * _renewals(rate, lifetime, horizon))
    accounts["cost"] = [*accounts["capex"], *accounts["opex"]]
    if horizon is not None:
        accounts["npc"] += [term * _annuity(rate, horizon) for term in accounts["opex"]]


def _annuity(rate: float, years: float) -> float:
    """The present value of 1 at the end of each year."""
    return float(-np.expm1(-years * np.log1p(rate)) / rate) if rate else years


def _renewals(rate: float, lifetime: float, horizon: float) -> float:
    """The present value of buying for 1 now and at each end of life, less what is left at the horizon."""
    purchases = np.arange(np.ceil(horizon / lifetime)) * lifetime
    left = (purchases[-1] + lifetime - horizon) / lifetime
    return float(np.sum((1 + rate) ** -purchases) - left * (1 + rate) ** -horizon)
