"""The bundle's tables of money, and the check that they add up to the indicators."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.derived.stages import OF_STAGE, by_stage
from energyopt.methods.shortfalls import shortfalls
from energyopt.results.money.appraisal import appraise, cost_per_tonne
from energyopt.results.money.cash_flow import cash_flow, level_payments, yearly_payments
from energyopt.results.runs import Run
from energyopt.results.verification import bill_table, cost_breakdown
from energyopt.results.verification.stored_point import exceeds

MONEY_TABLES = ("bills", "reference_bills", "economics", "cash_flow")
_INVESTMENTS = ("point", "investment", "extra_investment")
"""The only figures of `economics` that hold for a design that leaves demand unmet."""


def money_tables(run: Run) -> dict[str, pd.DataFrame]:
    """Those of `MONEY_TABLES` for which the case gives enough."""
    case_spec, tables = run.case.spec, {}
    if case_spec.imports or case_spec.exports:
        tables["bills"] = run.table(_bills)
    if reference := run.reference:
        bills = reference.table(_bills)
        if case_spec.reference and (uses := case_spec.reference.uses):
            is_paid = bills["kwh"].groupby(bills["component"]).transform("sum") > 0
            bills = bills[bills["component"].isin(uses) | is_paid].reset_index(drop=True)
        columns = tables["bills"].columns.drop("point") if tables else bills.columns.drop("point")
        tables["reference_bills"] = bills.reindex(columns=columns)
    if case_spec.reference and case_spec.economics.horizon is not None:
        tables |= _over_time(run)
    elif run.case.has_stages:
        rate = case_spec.economics.discount_rate
        flows = {
            number: cash_flow(yearly_payments(run.case, point), None, rate)
            for number, point in run.points.items()
        }
        tables["cash_flow"] = _stacked_years(flows)
    return tables


def _bills(run: Run) -> pd.DataFrame:
    return by_point({number: bill_table(run.case, point) for number, point in run.points.items()})


def audit_money(run: Run, tables: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    """The bills and the other running costs must add up to `opex`, and the cash flow discount to `npc`."""
    trade, rate = {*run.case.spec.imports, *run.case.spec.exports}, run.case.spec.economics.discount_rate
    for number, point in run.points.items():
        if (bills := tables.get("bills")) is not None:
            stages = by_stage(run.case, point)
            others = [
                money
                for stage in stages
                for (name, kind), money in cost_breakdown(*stage).items()
                if kind != "investment" and (name not in trade or kind == "CO2 price")
            ]
            if _misses(
                [*bills["total"][bills["point"] == number], *others],
                sum(float(data["opex"]) for _, data in stages),
            ):
                yield f"point {number}: its bills do not add up to the trade in opex"
        if (flows := tables.get("cash_flow")) is not None:
            own = flows[flows["point"] == number]
            if _misses((own["total"] / (1 + rate) ** own["year"]).tolist(), float(point["npc"])):
                yield f"point {number}: its cash flow does not discount to npc"


def _over_time(run: Run) -> dict[str, pd.DataFrame]:
    case_spec, rate = run.case.spec, run.case.spec.economics.discount_rate
    assert case_spec.reference
    if run.reference:
        before = run.reference.points[0]
        reference, cost, co2 = (
            yearly_payments(run.reference.case, before),
            float(before["cost"]),
            float(before["co2"]),
        )
    else:
        cost, co2 = case_spec.reference.cost or 0, math.nan
        reference = level_payments(run.case, cost)
    economics, flows = [], {}
    for number, point in run.points.items():
        paid = yearly_payments(run.case, point)
        row = {"point": number} | appraise(
            paid, paid if _is_the_reference(run, point) else reference, rate, len(run.stages) > 1
        )
        row |= cost_per_tonne(float(point["cost"]) - cost, float(point["co2"]), co2)
        if shortfalls(run.case, point):
            row = {name: value if name in _INVESTMENTS else math.nan for name, value in row.items()}
        economics.append(row)
        flows[number] = cash_flow(paid, reference, rate)
    return {"economics": pd.DataFrame(economics), "cash_flow": _stacked_years(flows)}


def _stacked_years(flows: dict[int, pd.DataFrame]) -> pd.DataFrame:
    stacked = by_point({number: each.reset_index() for number, each in flows.items()})
    return stacked.astype({"year": int}) if (stacked["year"] % 1 == 0).all() else stacked


def _is_the_reference(run: Run, point: xr.Dataset) -> bool:
    """Whether a design is the reference system's, as closely as two solves within the gap can agree."""
    if run.reference is None:
        return False
    before, gap = run.reference.points[0], run.case.spec.study.gap
    name = f"{OF_STAGE}size" if run.case.has_stages else "size"
    sizes = point[name].to_series()
    others = before[name].to_series().reindex(sizes.index, fill_value=0.0)
    has_the_sizes = np.allclose(sizes, others, rtol=gap, atol=1e-6)
    return has_the_sizes and math.isclose(point["npc"], before["npc"], rel_tol=gap)


def by_point(tables: dict[int, pd.DataFrame]) -> pd.DataFrame:
    """The points' tables one below the other, with the first column `point`."""
    return pd.concat(tables, names=["point", None]).reset_index("point").reset_index(drop=True)


def _misses(parts: list[float], total: float) -> bool:
    return exceeds(abs(sum(parts) - total), 0, float(np.abs(parts).sum()))
