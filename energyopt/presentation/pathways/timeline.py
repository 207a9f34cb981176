"""What stands from when to when in a pathway, and its indicators against their bounds."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from energyopt.presentation.selection import NO_SIZE, point_of
from energyopt.results.results import Results
from energyopt.results.verification import purchases


class Span(NamedTuple):
    """A purchase, or existing plant, with the calendar years in which it comes and goes."""

    technology: str
    size: float
    unit: str
    start: int
    end: int
    is_new: bool
    renewals: list[float]

    @property
    def amount(self) -> str:
        return f"{self.size:,.0f} {self.unit}" if self.size >= 100 else f"{self.size:.3g} {self.unit}"


class Course(NamedTuple):
    """An indicator in each stage, with the most or the least that it may be there."""

    name: str
    unit: str
    values: list[float]
    bounds: list[float | None]
    bound_on_mean: float | None


def edges(results: Results) -> list[int]:
    """The year in which each stage starts, and that in which the last has ended."""
    assert results.case.spec.pathway is not None
    years = results.case.spec.pathway.years
    return [*years, years[0] + len(results.case.years)]


def spans(results: Results, point: int) -> list[Span]:
    """By technology, in the order of time."""
    years, found = edges(results), []
    bought = [each for each in purchases(results.case, point_of(results, point)) if each.size >= NO_SIZE]
    for name, spec in results.case.spec.technologies.items():
        if served := sum(each.case.spec.technologies[name].existing > 0 for each in results.stages):
            found.append(Span(name, spec.existing, spec.size_unit, years[0], years[served], False, []))
        for each in (each for each in bought if each.technology == name):
            start, end = years[0] + each.start, years[0] + each.end
            renewals = np.arange(start + each.lifetime, end - 1e-9, each.lifetime).tolist()
            found.append(Span(name, each.size, spec.size_unit, start, end, True, renewals))
    return found


def courses(results: Results, point: int) -> list[Course]:
    """Those of cost, of CO2, and of whatever else is bounded."""
    stages, found = results.stages, []
    for name in dict.fromkeys(["cost", "co2", *stages[0].case.spec.study.bounds]):
        bounds = [each.case.stage.bounds.get(name) for each in stages if each.case.stage]
        *limits, mean = (
            None if each is None else each.min if each.max is None else each.max
            for each in (*bounds, results.case.spec.study.bounds.get(name))
        )
        if name != "npc":
            values = [float(point_of(each, point)[name]) for each in stages]
            found.append(Course(name, results.indicators[name].unit, values, limits, mean))
    return found


def timeline_table(results: Results, point: int) -> pd.DataFrame:
    """A row for each stage."""
    years, standing = edges(results)[:-1], spans(results, point)

    def listed(chosen: list[Span]) -> str:
        return ", ".join(f"{each.technology} {each.amount}" for each in chosen) or "-"

    columns: dict[str, object] = {"year": years}
    for each in courses(results, point):
        columns[each.name] = each.values
        if each.bounds[0] is not None:
            columns[f"{each.name} bound"] = each.bounds
    columns["bought"] = [
        listed([each for each in standing if each.is_new and each.start == year]) for year in years
    ]
    columns["goes"] = [listed([each for each in standing if each.end == year]) for year in years]
    return pd.DataFrame(columns)
