"""Imports and exports, and the balance that ties every port together."""

import numpy as np
import pandas as pd

from energyopt.case.periods import billing
from energyopt.case.schema.components.trade import Export, Import, PeakCharge
from energyopt.model.builder import Builder, Envelope
from energyopt.model.terms import ZERO, Term


def add_import(builder: Builder, name: str, spec: Import) -> None:
    """An import has a price, emissions, and perhaps a charge on its peak."""
    bought = _add_flow(builder, name, "import", spec)
    builder.supply(name, "import", spec.carrier, bought)
    builder.account("opex", builder.values(spec.price), bought)
    builder.account("co2", builder.values(spec.co2), bought)
    if spec.peak_charge:
        _charge_peaks(builder, name, spec.peak_charge, bought)


def add_export(builder: Builder, name: str, spec: Export) -> None:
    """An export earns its price."""
    sold = _add_flow(builder, name, "export", spec)
    builder.draw(name, "export", spec.carrier, sold)
    builder.account("opex", -builder.values(spec.price), sold)


def add_balances(builder: Builder) -> None:
    """The flows of each carrier sum to 0 in each step."""
    for carrier in dict.fromkeys(port.carrier for port in builder.ports):
        flows = sum((port.flow for port in builder.ports if port.carrier == carrier), ZERO)
        builder.constrain(f"balance.{carrier}", flows == 0)


def _add_flow(builder: Builder, name: str, role: str, spec: Import | Export) -> Term:
    """0 <= flow[t] <= max[t], and sum(hours[t] flow[t]) <= yearly_max"""
    most = np.inf if spec.max is None else builder.values(spec.max)
    flow = builder.variable(f"{name}.{role}", builder.time, upper=most)
    if spec.yearly_max is not None:
        builder.constrain(f"{name}.yearly_max", (flow * builder.hours).sum() <= spec.yearly_max)
    return flow


def _charge_peaks(builder: Builder, name: str, spec: PeakCharge, bought: Term) -> None:
    """import[t] <= peak[period of t]. Peaks are part of the design, so steps stay independent."""
    bills = billing(builder.case.horizon, spec.per)
    peaks = builder.variable(
        f"{name}.peak", pd.RangeIndex(bills.periods.max() + 1, name=f"{spec.per}_billed")
    )
    occurrences = pd.RangeIndex(bills.periods.shape[1], name=f"{spec.per}_of_step")
    builder.constrain(f"{name}.peak", peaks[bills.periods] >= bought[:, None], builder.time, occurrences)
    builder.envelopes.append(Envelope(peaks[bills.periods], [bought[:, None]]))
    builder.accounts["opex"].append(spec.price * bills.weight * peaks.sum())
