"""The bundle's tables of money, and the check that they add up to the indicators."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.resolved import Case
from energyopt.results.money.appraisal import appraise, cost_per_tonne
from energyopt.results.money.cash_flow import cash_flow, yearly_payments
from energyopt.results.verification import bill_table, cost_breakdown, emission_breakdown
from energyopt.results.verification.stored_point import exceeds

MONEY_TABLES = ("bills", "reference_bills", "economics", "cash_flow")


def money_tables(case: Case, dataset: xr.Dataset) -> dict[str, pd.DataFrame]:
    """Those of `MONEY_TABLES` for which the case gives enough."""
    case_spec, points, tables = case.spec, _points(dataset), {}
    if case_spec.imports or case_spec.exports:
        tables["bills"] = _stacked({number: bill_table(case, point) for number, point in points.items()})
    if case_spec.reference is None:
        return tables
    if case_spec.reference.uses:
        bills = bill_table(case, None)
        tables["reference_bills"] = bills[bills["component"].isin(case_spec.reference.uses)].reset_index(
            drop=True
        )
    if case_spec.economics.horizon is not None:
        tables |= _over_time(case, points)
    return tables


def audit_money(case: Case, dataset: xr.Dataset, tables: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    """The bills and the other running costs must add up to `opex`, and the cash flow discount to `npc`."""
    trade, rate = {*case.spec.imports, *case.spec.exports}, case.spec.economics.discount_rate
    for number, point in _points(dataset).items():
        if (bills := tables.get("bills")) is not None:
            others = [
                money
                for (name, kind), money in cost_breakdown(case, point).items()
                if kind != "investment" and (name not in trade or kind == "CO2 price")
            ]
            if _misses([*bills["total"][bills["point"] == number], *others], float(point["opex"])):
                yield f"point {number}: its bills do not add up to the trade in opex"
        if (flows := tables.get("cash_flow")) is not None:
            own = flows[flows["point"] == number]
            if _misses((own["total"] / (1 + rate) ** own["year"]).tolist(), float(point["npc"])):
                yield f"point {number}: its cash flow does not discount to npc"


def _over_time(case: Case, points: dict[int, xr.Dataset]) -> dict[str, pd.DataFrame]:
    assert case.spec.reference
    rate, reference = case.spec.economics.discount_rate, yearly_payments(case, None)
    cost, co2 = case.spec.reference.cost or 0, math.nan
    if case.spec.reference.uses:
        cost, co2 = (sum(parts(case, None).values()) for parts in (cost_breakdown, emission_breakdown))
    paid = {number: yearly_payments(case, point) for number, point in points.items()}
    economics = [
        {"point": number}
        | appraise(paid[number], reference, rate)
        | cost_per_tonne(float(point["cost"]) - cost, float(point["co2"]), co2)
        for number, point in points.items()
    ]
    flows = _stacked(
        {number: cash_flow(each, reference, rate).reset_index() for number, each in paid.items()}
    )
    if (flows["year"] % 1 == 0).all():
        flows = flows.astype({"year": int})
    return {"economics": pd.DataFrame(economics), "cash_flow": flows}


def _points(dataset: xr.Dataset) -> dict[int, xr.Dataset]:
    return {int(number): dataset.sel(point=number, drop=True) for number in dataset["point"].to_numpy()}


def _stacked(tables: dict[int, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["point", None]).reset_index("point").reset_index(drop=True)


def _misses(parts: list[float], total: float) -> bool:
    return exceeds(abs(sum(parts) - total), 0, float(np.abs(parts).sum()))
