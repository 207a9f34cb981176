"""A point's payments year by year, beside those of the reference system."""

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.resolved import Case
from energyopt.results.verification import payments

_COLUMNS = {"investment": "investment", "renewal": "renewals", "remaining value": "remaining_value"}
_OPERATION = "operation"


def yearly_payments(case: Case, point: xr.Dataset | None) -> pd.DataFrame:
    """By year, what is paid for investment, renewals, remaining value and operation. `None` is the reference system.

    A renewal that falls between two ends of a year has a row of its own.
    """
    years = pd.Index(np.arange(round(case.spec.economics.horizon or 0) + 1.0), name="year")
    table = pd.DataFrame(0.0, years, [*_COLUMNS.values(), _OPERATION])
    if point is None and case.spec.reference and case.spec.reference.cost:
        table.loc[1:, _OPERATION] = case.spec.reference.cost
        return table
    for year, kind, amount in payments(case, point)[["year", "kind", "amount"]].itertuples(index=False):
        if year not in table.index:
            table.loc[year] = 0.0
        table.loc[year, _COLUMNS.get(kind, _OPERATION)] += amount
    return table.sort_index()


def cash_flow(own: pd.DataFrame, reference: pd.DataFrame, rate: float) -> pd.DataFrame:
    """A point's `yearly_payments`, their present value, and what they save against the reference system's."""
    own, reference = own.align(reference, fill_value=0.0)
    total, discount = own.sum(axis=1), (1 + rate) ** -own.index.to_numpy()
    saving = reference.sum(axis=1) - total
    return own.assign(
        total=total,
        discounted=total * discount,
        reference=reference.sum(axis=1),
        saving=saving,
        cumulative_saving=saving.cumsum(),
        cumulative_discounted_saving=(saving * discount).cumsum(),
    )
