"""What verification works out about a point, for reports."""

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.derived.stages import by_stage
from energyopt.case.resolved import Case
from energyopt.results.verification.money.bills import CHARGES, statements
from energyopt.results.verification.money.cash_flow import Payment, cash_flow
from energyopt.results.verification.money.costs import costs, emissions
from energyopt.results.verification.money.purchases import Purchase, new_purchases
from energyopt.results.verification.stored_point import StoredPoint


def cost_breakdown(case: Case, point: xr.Dataset) -> dict[tuple[str, str], float]:
    """The parts of `cost` that are not 0, in money a year, by component and kind."""
    return {part: money for part, money in costs(StoredPoint.read(case, point)).items() if money}


def emission_breakdown(case: Case, point: xr.Dataset) -> dict[str, float]:
    """The parts of `co2` that are not 0, in kg a year, by component."""
    return {name: mass for name, mass in emissions(StoredPoint.read(case, point)).items() if mass}


def bill_table(case: Case, point: xr.Dataset) -> pd.DataFrame:
    """A row for each import or export and billing period. `total` adds up to the trade in `opex`.

    `bills` is how many such bills a year has, and the kWh and the money are those of them all.
    `billed_kw.N` is what the Nth peak charge bills. Yearly charges have rows of their own, without kWh.
    """
    rows = [
        pd.DataFrame(
            {"component": name, "period": each.periods.labels, "bills": each.periods.counts}
            | each.measured
            | {kind: each.charges.get(kind, np.zeros(len(each.periods))) + 0.0 for kind in CHARGES}
            | {"total": each.total}
        )
        for name, each in statements(StoredPoint.read(case, point))
    ]
    most = max((len(spec.peak_charges) for spec in case.spec.imports.values()), default=0)
    billed = [f"billed_kw.{number + 1}" for number in range(most)]
    columns = ["component", "period", "bills", "kwh", "peak_kw", *billed, *CHARGES, "total"]
    return (pd.concat(rows, ignore_index=True) if rows else pd.DataFrame()).reindex(columns=columns)


def payments(case: Case, point: xr.Dataset) -> pd.DataFrame:
    """The `year`, `component`, `kind` and `amount` of each payment, in all stages. It needs an `economics.horizon`."""
    stages = [StoredPoint.read(*each) for each in by_stage(case, point)]
    found = [payment for each in stages for payment in cash_flow(each, costs(each)) if payment.amount]
    table = pd.DataFrame(sorted(found, key=lambda each: each.year), columns=list(Payment._fields))
    return table.astype({"year": float, "amount": float})


def purchases(case: Case, point: xr.Dataset) -> list[Purchase]:
    """All that is bought, in all stages."""
    return [
        each
        for stage in by_stage(case, point)
        for each in new_purchases(StoredPoint.read(*stage))
        if each.size > 0
    ]
