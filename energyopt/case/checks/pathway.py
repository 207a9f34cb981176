"""Faults and doubts of a pathway as a whole. Each stage is also checked as a case of its own."""

from collections.abc import Iterator
from itertools import pairwise

from energyopt.case.derived.stages import stated_stages
from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import COMPONENT_SECTIONS
from energyopt.case.schema.pathway import Existing
from energyopt.case.schema.sites import flat_path
from energyopt.case.schema.walk import series_of
from energyopt.case.structure.ports import ports_of
from energyopt.case.text.by_year import BY_YEAR, by_year_paths
from energyopt.case.text.document import Fault, KeyPath, value_at

_METHODS = ("single", "weighted", "epsilon", "augmecon")
_ARRAYS = ("year", "years", "added", "bought_in")
"""The names that a pathway's results use beside those of any other."""
_SAME_THROUGHOUT = {"existing", "module", "unit", "temperature_spread", "length", "position", "control"}
"""The keys that say what a size counts, and what there is."""


def pathway_faults(case: Case) -> Iterator[Fault]:
    """What a pathway cannot go with, or without one, the keys that need it."""
    case_spec = case.spec
    if case_spec.pathway is None:
        for name, spec in case_spec.technologies.items():
            if isinstance(spec.written_existing, Existing):
                yield (*case_spec.technology_paths[name], "existing", "until"), "needs pathway.years"
            if spec.max_added is not None:
                yield (
                    (*case_spec.technology_paths[name], "max_added"),
                    "needs pathway.years. Without one, use size.max",
                )
        return
    years, horizon, method = (
        case_spec.pathway.years,
        case_spec.economics.horizon,
        case_spec.study.chosen_method,
    )
    if horizon is None:
        yield ("pathway",), "needs economics.horizon, at whose end the last stage ends"
    elif years[-1] >= years[0] + horizon:
        yield (
            ("pathway", "years"),
            f"has {years[-1]}, but economics.horizon ends with {years[0] + horizon - 1:g}",
        )
    if method not in _METHODS:
        yield (
            ("study", "method"),
            f"is {method}, which cannot plan a pathway. Choose from: {', '.join(_METHODS)}",
        )
    if case_spec.scenarios:
        yield ("scenarios",), "cannot be solved for a pathway. Sweep the uncertain keys instead"
    if case_spec.reference and case_spec.reference.uses:
        yield ("reference", "uses"), "cannot follow a pathway. Use reference.builds"
    for name in case_spec.indicators.keys() & set(_ARRAYS):
        yield ("indicators", name), "has a name that a pathway's results already use. Choose another"
    series = series_of(case_spec)
    for path in by_year_paths(case.document):
        if not _may_change(flat_path(path)) or any(
            len(each) > len(path) and each[: len(path)] == path for each in series
        ):
            yield (
                path,
                "cannot be given by_year. That is for a series, or a number of a component, a bound or co2_price",
            )


def layout_changes(case: Case) -> Iterator[Fault]:
    """All stages must have the same components and ports, since they share the arrays of the result."""
    first, *later = stated_stages(case)
    for stage in later:
        changed = set(ports_of(stage.spec)) ^ set(ports_of(first.spec))
        names = {port.name for port in changed} | (
            stage.spec.technologies.keys() ^ first.spec.technologies.keys()
        )
        if names:
            yield (
                ("pathway",),
                f"needs the same components and carriers in every stage, but by_year changes {min(names)}",
            )
            return


def pathway_doubts(case: Case) -> Iterator[Fault]:
    """Years that fall within a stage, which takes all values from its first year."""
    if case.spec.pathway is None:
        return
    years = case.spec.pathway.years
    end = years[0] + len(case.years)
    for name, spec in case.spec.technologies.items():
        if isinstance(old := spec.written_existing, Existing) and old.until not in years and old.until < end:
            path, lost = (
                (*case.spec.technology_paths[name], "existing", "until"),
                [y for y in years if y < old.until],
            )
            if lost:
                yield (
                    path,
                    f"is {old.until}, within a stage, so the plant goes in {lost[-1]} already. Add {old.until} "
                    "to pathway.years",
                )
            else:
                yield path, f"is {old.until}, so the plant is gone before the pathway starts"
    for path in by_year_paths(case.document):
        block = value_at(case.document, path)
        keys = sorted(block[BY_YEAR])
        changes = [int(b) for a, b in pairwise(keys) if block[BY_YEAR][a] != block[BY_YEAR][b]]
        if "between" in block:
            if changes and changes[-1] > years[-1] and years[-1] < end - 1:
                yield (
                    path,
                    f"goes on changing after {years[-1]}, but the last stage keeps that year's value. Add a "
                    "later year to pathway.years",
                )
        elif hidden := [year for year in changes if years[0] < year < end and year not in years]:
            later = next((year for year in years if year > hidden[0]), None)
            effect = f"takes effect only in {later}" if later else "never takes effect"
            yield (
                path,
                f"changes in {hidden[0]}, within a stage, so that {effect}. Add {hidden[0]} to pathway.years",
            )


def _may_change(path: KeyPath) -> bool:
    if path[:2] == ("study", "bounds"):
        return len(path) == 4 and path[2] != "npc"
    if path[:1] == ("outages",):
        return len(path) > 2 and path[2] in ("hours", "serve", "stock", "when")
    if path[:1] and path[0] in (*COMPONENT_SECTIONS, "limits", "indicators"):
        return len(path) > 2 and _SAME_THROUGHOUT.isdisjoint(path[2:])
    return path in (("economics", "co2_price"), ("pathway", "budget")) or path[:2] == ("reference", "sizes")
