"""A point's payments year by year, beside those of the reference system."""

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.derived.stages import stated_stages
from energyopt.case.resolved import Case
from energyopt.results.verification import payments

_COLUMNS = {"investment": "investment", "renewal": "renewals", "remaining value": "remaining_value"}
_TAX_COLUMNS = {
    "tax on operation": "tax_on_operation",
    "tax credit": "tax_credit",
    "write-off": "write_offs",
    "closing tax": "closing_tax",
}
_OPERATION = "operation"


def yearly_payments(case: Case, point: xr.Dataset) -> pd.DataFrame:
    """By year, what is paid for investment, renewals, remaining value, operation and tax.

    What falls between two ends of a year, such as a renewal, has a row of its own.
    """
    paid, table = payments(case, point), _empty(case)
    paid["kind"] = [(_COLUMNS | _TAX_COLUMNS).get(kind, _OPERATION) for kind in paid["kind"]]
    sums = paid.groupby(["year", "kind"])["amount"].sum().unstack(fill_value=0.0)
    return sums.reindex(index=table.index.union(sums.index), columns=table.columns, fill_value=0.0).astype(
        float
    )


def level_payments(case: Case, cost: float) -> pd.DataFrame:
    """The same for a reference system that is known only by its yearly cost."""
    table = _empty(case)
    table.loc[1:, _OPERATION] = cost
    if tax := case.spec.economics.tax_rate:
        table["tax_on_operation"] = 0.0 - tax * table[_OPERATION]
    return table


def _empty(case: Case) -> pd.DataFrame:
    economics = case.spec.economics
    has_tax = economics.tax_rate or any(
        spec.tax_credit for each in stated_stages(case) for spec in each.spec.technologies.values()
    )
    years = pd.Index(np.arange(round(economics.horizon or 0) + 1.0), name="year")
    return pd.DataFrame(
        0.0, years, [*_COLUMNS.values(), _OPERATION, *(_TAX_COLUMNS.values() if has_tax else ())]
    )


def cash_flow(own: pd.DataFrame, reference: pd.DataFrame | None, rate: float) -> pd.DataFrame:
    """A point's `yearly_payments`, their present value, and what they save against the reference's, if any."""
    if reference is not None:
        own, reference = own.align(reference, axis=0, fill_value=0.0)
    total, discount = own.sum(axis=1), (1 + rate) ** -own.index.to_numpy()
    own = own.assign(total=total, discounted=total * discount)
    if reference is None:
        return own
    saving = reference.sum(axis=1) - total
    return own.assign(
        reference=reference.sum(axis=1),
        saving=saving,
        cumulative_saving=saving.cumsum(),
        cumulative_discounted_saving=(saving * discount).cumsum(),
    )
