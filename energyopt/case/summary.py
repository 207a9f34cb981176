"""What was understood of a case, for a user to check before solving."""

from dataclasses import asdict
from typing import Any

import numpy as np

from energyopt.case.derived.stages import all_slots, stated_stages
from energyopt.case.resolved import Case
from energyopt.case.schema.sites import LOCAL_SECTIONS, flat_path
from energyopt.case.schema.walk import Slot, series_slots
from energyopt.case.text.by_year import BY_YEAR, by_year_paths
from energyopt.case.text.document import plain, value_at
from energyopt.tables.table import HOUR, shown_step

_YEARLY_UNITS = {"kW": "kWh", "W/m2": "Wh/m2"}


def summarise(case: Case) -> dict[str, Any]:
    """The horizon, the series and the technologies, as plain data."""
    horizon = case.horizon
    shortest, longest = (
        shown_step(round(x * HOUR)) for x in (horizon.durations.min(), horizon.durations.max())
    )
    return {
        "name": case.name,
        "start": f"{horizon.clock[0]:%Y-%m-%d %H:%M}",
        "steps": len(horizon),
        "step": shortest if shortest == longest else f"{shortest} to {longest}",
        "hours": float(horizon.durations.sum()),
        "repeat": float(horizon.hours.sum() / horizon.durations.sum()),
        "series": [_series(case, slot) for slot in all_slots(case) if _is_worth_showing(slot)],
        "columns": [{"column": name, **asdict(reading)} for name, reading in case.readings.items()],
        "technologies": [
            {"technology": name, "min": spec.size_range.min, "max": spec.largest_size, "unit": spec.size_unit}
            for name, spec in case.spec.technologies.items()
        ],
        **(_district(case) if case.spec.sites else {}),
        **({"stages": _stages(case)} if case.has_stages else {}),
        "objectives": case.spec.study.objectives,
        "method": case.spec.study.chosen_method,
    }


def _stages(case: Case) -> list[dict[str, Any]]:
    """A row for each key that changes, with its value in each stage. A series is given by its mean."""
    stages, rows = stated_stages(case), list[dict[str, Any]]()
    years = [str(each.stage.year) for each in stages if each.stage]
    specs = case.spec.technologies.items()
    paths = [(*case.spec.technology_paths[name], "existing") for name, spec in specs if spec.existing]
    rows.append({"key": "years"} | {year: len(each.years) for year, each in zip(years, stages, strict=True)})
    read = [
        (plain(each.spec), {slot.path: slot.series for slot in series_slots(each.spec)}) for each in stages
    ]
    for path in (*(path for path in by_year_paths(case.document) if BY_YEAR not in path), *paths):
        values = [
            float(np.average(case.values(series[path]), weights=case.horizon.hours))
            if path in series
            else value_at(data, path)
            for data, series in read
        ]
        rows.append({"key": ".".join(path)} | dict(zip(years, values, strict=True)))
    return rows


def _district(case: Case) -> dict[str, Any]:
    sites = [
        {
            "site": name,
            **dict(zip(("latitude", "longitude"), site.position or (None, None), strict=True)),
            "components": [each for section in LOCAL_SECTIONS for each in getattr(site, section)],
        }
        for name, site in case.spec.sites.items()
    ]
    links = [
        {"link": name, **link.model_dump(include={"carrier", "between", "two_way", "length"}, mode="json")}
        for name, link in case.spec.links.items()
    ]
    return {"sites": sites, "links": links}


def _is_worth_showing(slot: Slot) -> bool:
    return not slot.is_nested or isinstance(slot.series, str)


def _series(case: Case, slot: Slot) -> dict[str, Any]:
    values, hours = case.values(slot.series), case.horizon.hours
    unit = slot.unit(case.spec.economics.currency)
    yearly_unit = unit.replace("kW", "kWh", 1) if slot.measure.unit == "kW/size" else _YEARLY_UNITS.get(unit)
    return {
        "series": slot.series if slot.is_nested else ".".join(flat_path(slot.path)[1:]),
        "unit": unit,
        "least": float(values.min()),
        "mean": float(np.average(values, weights=hours)),
        "peak": float(values.max()),
        "yearly_total": float(values @ hours) if yearly_unit else None,
        "total_unit": yearly_unit,
    }
