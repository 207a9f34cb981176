"""What the report of a bundle says and shows."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from energyopt.analysis.ranking import rank
from energyopt.case.derived.stages import stated_stages
from energyopt.case.horizon import Horizon
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.structure.ports import port_coordinates
from energyopt.presentation.colours import colours
from energyopt.presentation.labels import front_axes, indicator_label, port_labels
from energyopt.presentation.pathways.timeline import courses, edges, spans
from energyopt.presentation.report.assumptions import stated_inputs
from energyopt.presentation.report.district import district_view
from energyopt.presentation.report.money import money_views
from energyopt.presentation.report.page import Page, rows_of
from energyopt.presentation.report.scenarios import scenario_cloud
from energyopt.presentation.report.series import packed_points
from energyopt.presentation.selection import is_demand
from energyopt.presentation.text.decision import decision, size_that_exists
from energyopt.presentation.text.full_year import full_year_table
from energyopt.presentation.text.operation import foresight_sentence, period_cost
from energyopt.presentation.text.outages import cost_sentence, outage_views
from energyopt.presentation.text.warnings import once_each
from energyopt.presentation.time_windows import clock_edges, is_calendar, peak_week, step_ticks, weeks
from energyopt.results.audit import audit
from energyopt.results.bundle import verify_bundle
from energyopt.results.money.tables import money_tables
from energyopt.results.results import Results
from energyopt.results.verification import cost_breakdown

_MOST_TABLE_ROWS = 200
_OF_ALL_CARRIERS = ("renewable_share", "self_sufficiency")
"""These add up unlike kWh, and so are shown only where the study uses them."""


def bundle_page(folder: Path) -> Page:
    """The bundle is verified first, so that a report never shows numbers that do not hold without saying so."""
    results = verify_bundle(folder, may_be_outdated=True)
    case, data = results.case, results.dataset
    outdated = audit(results.runs)
    text = {
        "title": case.name,
        "summary": _summary(results),
        "verdict": f"These results do not hold. {outdated[0]}" if outdated else _verdict(results),
        "complete": results.complete and not outdated,
        "warnings": once_each([*outdated[1:], *results.warnings]),
        "inputs": stated_inputs(results),
        "versions": data.attrs["versions"],
        "period": period_cost(results),
        "outage_cost": cost_sentence(results),
        "foresight": foresight_sentence(results),
    }
    # The money is worked out anew, so that an older bundle gets it too.
    ranking, money_of = rank(results, {}), money_tables(results.runs.paid)
    stages = [
        {
            "points": _points(results, stage),
            "district": district_view(stage),
            "money": money,
            "outages": outages,
        }
        for stage, money, outages in zip(
            results.stages, money_views(results, money_of), outage_views(results), strict=True
        )
    ]
    content = {
        "objectives": case.spec.study.objectives,
        "axes": front_axes(case),
        "decisions": {
            number: list(decision(results, number, money_of.get("economics")).items())
            for number in results.runs.study.points
        },
        "indicators": _indicators(results),
        "technologies": [
            {"name": name, "unit": spec.size_unit, "most": None if case.has_stages else spec.largest_size}
            for name, spec in case.spec.technologies.items()
        ],
        "colours": list(colours(case).items()),
        "ports": _ports(case.spec, data),
        "storages": data["storage"].to_numpy().tolist(),
        "time": _time(case.horizon, results.stages[0].dataset),
        "pathway": _pathway(results),
        "isPeriod": text["period"] is not None,
        **stages[0],
        "laterStages": stages[1:],
        "knee": next(iter(ranking["point"][ranking["knee"]].tolist()), None),
        "scenarios": scenario_cloud(results),
        "fullYear": None if (checked := full_year_table(results)) is None else rows_of(checked),
        "tables": [
            {"name": name, "count": len(table), "rows": rows_of(table.head(_MOST_TABLE_ROWS))}
            for name, table in results.tables.items()
        ],
    }
    return Page(
        "bundle.html",
        (
            "choices.js",
            "decision.js",
            "district.js",
            "design.js",
            "operation.js",
            "money.js",
            "pathway.js",
            "outages.js",
            "scenarios.js",
            "bundle.js",
        ),
        text,
        content,
    )


def _summary(results: Results) -> str:
    data, horizon = results.dataset, results.case.horizon
    total, front = data.sizes["point"], int(data["pareto"].sum())
    found = "1 solution" if total == 1 else f"{total:,} solutions"
    if front < total and len(results.case.spec.study.objectives) > 1:
        found += f", {front:,} on the front"
    engines = " and ".join(data.attrs["engine"].split()) or "none"
    steps = f"{len(horizon):,} steps that stand for {horizon.hours.sum():,.0f} hours"
    steps += "" if period_cost(results) else " a year"
    return f"{found}  ·  {steps}  ·  method {data.attrs['method']}, engine {engines}"


def _verdict(results: Results) -> str:
    gaps, first = results.dataset["gap"].to_numpy(), results.case.spec.study.objectives[0]
    opening = "" if results.complete else f"Partly done: {results.shortcoming}. "
    if results.case.spec.study.method == "rolling":
        proof = "The windows were joined into one schedule."
    elif not np.isfinite(gaps).all():
        proof = f"{np.count_nonzero(~np.isfinite(gaps))} of {len(gaps)} solutions have no proven bound."
    else:
        percent = np.ceil(round(1e6 * gaps.max(), 3)) / 1e4  # Rounded up, as it is a promise.
        within = f" to within {percent:g} %" if percent else ""
        is_weighted = results.dataset["bound"].isnull().any()
        proven = f"{first}, or between the ends its weighted sum," if is_weighted else first
        proof = f"Every solution's {proven} is proven optimal{within}."
    return f"{opening}{proof} Balances, limits and indicators were rechecked against the case."


def _indicators(results: Results) -> dict[str, dict[str, Any]]:
    case_spec = results.case.spec
    used = {*case_spec.study.objectives, *case_spec.study.bounds, *case_spec.indicators}
    return {
        name: {
            "label": indicator_label(results.case, name),
            "meaning": each.meaning or name,
            "unit": each.unit,
            "isShown": name not in _OF_ALL_CARRIERS or name in used,
        }
        for name, each in results.indicators.items()
    }


def _ports(case_spec: CaseSpec, data: xr.Dataset) -> list[dict[str, Any]]:
    columns = {key: data[key].to_numpy().tolist() for key in port_coordinates(case_spec)} | {
        "label": port_labels(case_spec, data),
        "pooledLabel": port_labels(case_spec, data, is_pooled=True),
        "isDemand": is_demand(data).tolist(),
    }
    return [dict(zip(columns, port, strict=True)) for port in zip(*columns.values(), strict=True)]


def _time(horizon: Horizon, data: xr.Dataset) -> dict[str, Any]:
    windows = weeks(horizon)
    return {
        "start": horizon.clock[0].timestamp() * 1000,
        "durations": _runs(np.diff(clock_edges(horizon)) / np.timedelta64(1, "h")),
        "hours": _runs(horizon.hours),
        "ticks": None if is_calendar(horizon) else list(step_ticks(horizon, windows[0]).items()),
        "weeks": [vars(window) for window in windows],
        "peakWeek": windows.index(peak_week(horizon, data.isel(point=0))),
    }


def _runs(values: np.ndarray) -> list[tuple[float, int]]:
    """Each value with how often it occurs in a row."""
    starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    return list(zip(values[starts].tolist(), np.diff(starts, append=len(values)).tolist(), strict=True))


def _day_levels(point: xr.Dataset) -> list[tuple[str, list[float]]]:
    """With typical days, each linked store's level at the start of each real day."""
    if "day_level" not in point:
        return []
    rows = point["day_level"].transpose("linked_storage", "day").to_numpy().round(2).tolist()
    return list(zip(point["linked_storage"].to_numpy().tolist(), rows, strict=True))


def _pathway(results: Results) -> dict[str, Any] | None:
    if not results.case.has_stages:
        return None
    points = {
        number: {
            "spans": [each._asdict() | {"amount": each.amount} for each in spans(results, number)],
            "courses": [each._asdict() for each in courses(results, number)],
        }
        for number in results.dataset["point"].to_numpy().tolist()
    }
    return {"years": edges(results), "points": points}


def _points(results: Results, stage: Results) -> list[dict[str, Any]]:
    """Each point's row of the whole study, with its sizes, series and totals in one stage."""
    rows, series = rows_of(results.solutions), packed_points(stage.dataset, 1 / len(results.stages))
    stated = stated_stages(results.case)[stage.case.stage.number if stage.case.stage else 0]
    existing = {f"size.{name}": size_that_exists(spec) for name, spec in stated.spec.technologies.items()}
    listed = zip(
        rows, rows_of(stage.solutions.filter(regex=r"^size\.")) or [{}] * len(rows), series, strict=True
    )
    return [
        {"row": row, "sizes": sizes, "existing": existing, "series": each, **_totals(stage, row["point"])}
        for row, sizes, each in listed
    ]


def _totals(results: Results, number: int) -> dict[str, Any]:
    case, point = results.case, results.dataset.sel(point=number, drop=True)
    costs = cost_breakdown(case, point)
    return {
        "energy": (point["flow"].transpose("port", "time").to_numpy() @ case.horizon.hours).round(3).tolist(),
        "costs": [(*key, round(float(amount), 6)) for key, amount in costs.items() if amount],
        "dayLevels": _day_levels(point),
    }
