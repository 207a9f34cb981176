"""A pathway as an ordinary case for each stage. A case without a pathway is its own only stage.

So code that goes through `stages_of` or `by_stage` serves both kinds of case, and sees a plain `size` in each.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from energyopt.case.derived.editing import edited
from energyopt.case.resolved import Case
from energyopt.case.schema.components.sizing import CostPoints, Sized
from energyopt.case.schema.pathway import Existing
from energyopt.case.schema.studies.study import Bound
from energyopt.case.schema.walk import Slot, series_slots
from energyopt.case.stage import Stage
from energyopt.case.text.by_year import BY_YEAR, by_year_paths, written_in_year
from energyopt.case.text.document import Document, KeyPath, RefusalError
from energyopt.case.text.spec_reader import pathway_years, read_spec, read_stage

if TYPE_CHECKING:
    import xarray as xr

OF_STAGE = "stage."
"""In a pathway's results, `stage.size` and `stage.cost` are over `year`, while `size` and `cost` are the whole's."""
_OF_PURCHASES = ("capex", "embodied_co2", "grant", "tax_credit", "depreciation", "max_added")
_STAGES = WeakKeyDictionary[Case, list[Case]]()


def stages_of(case: Case) -> list[Case]:
    """The case of each stage's operation. Its technologies have their total sizes, and cost nothing to buy."""
    if not case.has_stages:
        return [case]
    if case not in _STAGES:
        _STAGES[case] = [_for_operation(each) for each in stated_stages(case)]
    return _STAGES[case]


def stated_stages(case: Case) -> list[Case]:
    """Each stage with all keys as they are in its first year, and with the `existing` plant that serves it."""
    if case.spec.pathway is None or case.stage:
        return [case]
    years, horizon = case.spec.pathway.years, round(case.spec.economics.horizon or 0)
    read = [read_stage(Document(dict(case.document)), year) for year in years]
    spans = tuple(range(*ends) for ends in pairwise([*(year - years[0] for year in years), horizon]))
    offers = tuple(case_spec.technologies for _, case_spec in read)
    sides = [
        path[2:]
        for path in by_year_paths(case.document)
        if path[:2] == ("study", "bounds") and len(path) == 4
    ]
    stages = []
    for number, (document, case_spec) in enumerate(read):
        assert case_spec.pathway is not None
        bounds = {
            name: Bound(
                **{side: getattr(case_spec.study.bounds[name], side) for each, side in sides if each == name}
            )
            for name, _ in sides
        }
        own = replace(
            case,
            spec=case_spec,
            document=document.data,
            stage=Stage(number, years[0], spans, offers, bounds, case_spec.pathway.budget),
            most_unmet={name: most[number] for name, most in case.most_unmet.items()},
        )
        standing = {
            (*case_spec.technology_paths[name], "existing"): old.size
            * (years[0] + spans[number].stop <= old.until)
            for name, spec in case_spec.technologies.items()
            if isinstance(old := spec.written_existing, Existing)
        }
        stages.append(edited(own, standing) if standing else own)
    return stages


def by_stage(case: Case, data: "xr.Dataset") -> "list[tuple[Case, xr.Dataset]]":
    """Each stage's case, with its part of one point or of all, under the names that a case without a pathway has."""
    if not case.has_stages:
        return [(case, data)]
    names = {name: name.removeprefix(OF_STAGE) for name in map(str, data) if name.startswith(OF_STAGE)}
    own, found = data.drop_vars(list(names.values()), errors="ignore").rename(names), []
    for number, stage in enumerate(stages_of(case)):
        part = own.isel(year=number, drop=True).assign(added=data["added"].rename(year="bought_in"))
        found.append(
            (stage, part.dropna("unit", how="all", subset=["running"]) if "running" in part else part)
        )
    return found


def stage_costs(case: Case, point: "xr.Dataset") -> list[float]:
    """A point's `cost` in each stage."""
    return [float(data["cost"]) for _, data in by_stage(case, point)]


def yearly(case: Case, values: Sequence[Any]) -> Any:
    """What to write for a key so that it has one of these values in each stage."""
    if case.spec.pathway is None or all(value == values[0] for value in values):
        return values[0]
    return {BY_YEAR: dict(zip(map(str, case.spec.pathway.years), values, strict=True))}


def slots_of(document: Document) -> list[Slot]:
    """Every series of every stage, under the key at which it is written."""
    case_spec, found = read_spec(document), dict[KeyPath, list[Slot]]()
    if not (years := pathway_years(document)):
        return series_slots(case_spec)
    for year in years:
        try:
            slots = series_slots(read_stage(document, year)[1])
        except RefusalError as error:
            raise document.refusal(
                [(written_in_year(document.data, path, year), text) for path, text in error.faults]
            ) from None
        for slot in (replace(slot, path=written_in_year(document.data, slot.path, year)) for slot in slots):
            found.setdefault(slot.path, []).extend([] if slot in found.get(slot.path, ()) else [slot])
    return [slot for slots in found.values() for slot in slots]


def all_slots(case: Case) -> list[Slot]:
    """The same for a case that has been read."""
    return slots_of(Document(dict(case.document))) if case.has_stages else series_slots(case.spec)


def most_bought(spec: Sized) -> float | None:
    """The largest single purchase that `max_added` and the cost points allow."""
    ends = [spec.max_added, spec.capex.points[-1][0] if isinstance(spec.capex, CostPoints) else None]
    return min((each for each in ends if each is not None), default=None)


def _for_operation(stated: Case) -> Case:
    assert stated.stage is not None
    changes: dict[KeyPath, Any] = {}
    for name, spec in stated.spec.technologies.items():
        path, size = stated.spec.technology_paths[name], spec.size_range.model_dump(exclude_defaults=True)
        changes |= {(*path, key): None for key in _OF_PURCHASES if key in spec.model_fields_set}
        if size.pop("optional", False):  # The least size holds only in a stage that buys.
            size.pop("min", None)
        purchases = [most_bought(offer[name]) for offer in stated.stage.offers[: stated.stage.number + 1]]
        if "max" not in size and None not in purchases:
            size["max"] = max(size.get("min", 0), spec.existing + sum(filter(None, purchases)))
        changes[*path, "size"] = size
    return edited(stated, changes)
