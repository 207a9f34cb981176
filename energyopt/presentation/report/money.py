"""What the report shows of a point's money: its bills, its cash flow, and the peaks that are billed."""

from typing import Any

import numpy as np
import pandas as pd

from energyopt.case.resolved import Case
from energyopt.case.structure.billing import billing
from energyopt.presentation.labels import short_name
from energyopt.presentation.report.page import rows_of
from energyopt.presentation.time_windows import is_calendar
from energyopt.results.money.unit_costs import own_supply, unit_costs
from energyopt.results.results import Results
from energyopt.results.runs import Run

_KINDS = {
    "energy_charge": "Energy",
    "tier_charge": "Tiers",
    "peak_charge": "Peaks",
    "standing_charge": "Standing charge",
    "minimum_charge": "Minimum charge",
}


def money_views(results: Results, tables: dict[str, pd.DataFrame]) -> list[dict[str, Any]]:
    """For each stage, the views of all points."""
    found = []
    for case, paid in zip((each.case for each in results.stages), results.runs.paid.stages, strict=True):
        bills = tables.keys() & {"bills", "reference_bills"}
        own = {name: tables[name][tables[name]["year"] == case.stage.year] for name in bills if case.stage}
        found.append(_views(results, case, tables | own))
        before = _reference_unit_costs(paid)
        for number, point in paid.points.items():
            costs = unit_costs(paid.case, point)
            found[-1]["points"][number] |= {
                "unitCosts": rows_of(costs if before is None else costs.merge(before, how="left")),
                "ownSupply": list(own_supply(paid.case, point).items()),
            }
    return found


def _reference_unit_costs(run: Run) -> pd.DataFrame | None:
    if not run.reference:
        return None
    table = unit_costs(run.reference.case, run.reference.points[0])
    return table[["site", "carrier"]].assign(before=table["per_kwh"])


def _views(results: Results, case: Case, tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    views: dict[int, dict[str, Any]] = {int(number): {} for number in results.dataset["point"].to_numpy()}
    for name in ("economics", "cash_flow"):
        for number, rows in tables[name].groupby("point") if "economics" in tables else ():
            views[number][name] = rows_of(rows)
    for number, bills in tables["bills"].groupby("point") if "bills" in tables else ():
        views[number] |= {"bills": _by_period(case, bills), "peaks": _billed_peaks(case, bills)}
    before = tables.get("reference_bills")
    return {
        "currency": case.spec.economics.currency or "currency",
        "before": None
        if before is None or before.empty
        else {"bills": _by_period(case, before), "peaks": _billed_peaks(case, before)},
        "isOfFullYear": results.runs.full_year is not None,
        "spans": _spans(case) if is_calendar(case.horizon) else None,
        "points": views,
    }


def _by_period(case: Case, bills: pd.DataFrame) -> dict[str, Any]:
    """For each import: one bill of each month by the kind of charge, with the sales of its carrier, and yearly charges.

    A district's imports of the same name are added up.
    """
    case_spec, names = case.spec, bills["component"].astype(str)
    buyers = {
        case_spec.balance(name, spec.carrier): name for name, spec in reversed(case_spec.imports.items())
    }
    accounts = {
        name: spec.meter or buyers.get(case_spec.balance(name, spec.carrier), name)
        for name, spec in case_spec.exports.items()
    }
    each = bills[list(_KINDS)].fillna(0).div(bills["bills"], axis=0).rename(columns=_KINDS)
    is_sale, is_yearly = names.isin(case_spec.exports), bills["period"].astype(str).str.startswith("year ")
    each, found = each.mul(~is_sale, axis=0).assign(Sales=each.sum(axis=1) * is_sale), []
    for name, rows in bills.groupby(
        names.map(lambda name: short_name(case_spec, accounts.get(name) or name)), sort=False
    ):
        monthly = rows[~is_yearly[rows.index]]
        sums = each.loc[monthly.index].groupby(monthly["period"], sort=False).sum().round(2)
        apart = rows["total"].sum() - monthly["total"].sum()
        found.append(
            {
                "name": name,
                "periods": sums.index.tolist(),
                "kinds": sums.to_dict("list"),
                "yearly": rows["total"].sum(),
                "apart": round(apart, 2),
            }
        )
    return {"accounts": found, "yearly": bills["total"].sum()}


def _billed_peaks(case: Case, bills: pd.DataFrame) -> list[dict[str, Any]]:
    """For each import with peak charges, its highest kW in each month, and the kW that each charge bills."""
    found = []
    for name, spec in case.spec.imports.items():
        own = bills[bills["component"] == name].set_index("period")
        charges = [
            {"label": f"Billed by charge {number}", "kw": own[f"billed_kw.{number}"].dropna().to_dict()}
            for number in range(1, len(spec.peak_charges) + 1)
            if len(own)
        ]
        if charges:
            measured = own["peak_kw"].dropna().to_dict()
            found.append(
                {
                    "name": name,
                    "carrier": spec.carrier,
                    "site": case.spec.site_of(name),
                    "measured": measured,
                    "charges": charges,
                }
            )
    return found


def _spans(case: Case) -> dict[str, tuple[int, int]]:
    """Each billing period's first step, and the one after its last. Of a month in two parts, those of the longer."""
    spans = {}
    for periods in (billing(case.horizon, per) for per in ("month", "year")):
        for number, label in enumerate(periods.labels):
            steps = periods.steps[periods.periods == number]
            longest = max(np.split(steps, np.flatnonzero(np.diff(steps) > 1) + 1), key=len)
            spans[label] = int(longest[0]), int(longest[-1]) + 1
    return spans
