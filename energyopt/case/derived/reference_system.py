"""The reference system as a case of its own: the same site, in which little or nothing may be bought."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from energyopt.case.derived.editing import edited
from energyopt.case.derived.stages import all_slots, stated_stages, yearly
from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.components.sizing import CostPoints, Sized
from energyopt.case.schema.sites import Balance
from energyopt.case.structure.flow_limits import most_needed
from energyopt.case.structure.ports import ports_by_balance
from energyopt.case.text.document import KeyPath, plain

Changes = dict[KeyPath, Any]

_OPERATING_LIMITS = (
    *("min_load", "must_run", "availability", "ramp_up", "ramp_down", "initial"),
    *("min_up", "min_down", "max_starts", "max_running_hours"),
)
"""The keys that could keep a converter under `uses` from following its load."""


def reference_cases(case: Case) -> Iterator[Case]:
    """The reference system is the first of these that has a solution.

    What `uses` names must serve its load whatever its limits. Those of `existing` plant and of imports are real, so
    they are lifted only where they leave no solution.
    """
    reference, paths = case.spec.reference, case.spec.technology_paths
    assert reference is not None
    if reference.sizes:
        case = edited(
            case, {(*paths[name], "size"): size for name, size in case.document["reference"]["sizes"].items()}
        )
    case_spec, bought = case.spec, for_sale(case.spec)
    stated = [each.spec for each in stated_stages(case)]
    stays = {name: [_size_that_stays(each, name) for each in stated] for name in paths if name not in bought}
    if reference.uses is None:
        yield _alone(edited(case, _without_purchases(case, stays)))
        return
    named = [name for name in reference.uses if name in paths]
    if any(spec.existing for spec in case_spec.technologies.values()) or bought != named:
        yield _chain(case, stays, [name for name in named if not case_spec.technologies[name].existing], [])
    yield _chain(case, stays, named, [name for name in reference.uses if name in case_spec.imports])


def for_sale(case_spec: CaseSpec) -> list[str]:
    """The technologies that the reference system may buy. Under `uses` it needs the stores that are drained too."""
    reference, known = case_spec.reference, case_spec.technologies
    assert reference is not None
    names = [each for name in reference.builds or () for each in case_spec.called(name, known)]
    if reference.uses:
        names = [*reference.uses, *(name for name, store in case_spec.storages.items() if store.drain)]
    return [each for name in names for each in (name, f"{name}.power") if each in known]


def supplied_by(case_spec: CaseSpec, name: str) -> Balance:
    """What an import or a converter gives."""
    purchase = case_spec.imports.get(name)
    return case_spec.balance(name, purchase.carrier if purchase else case_spec.converters[name].outputs[0])


def fixed_at(spec: Sized, size: float) -> dict[str, Any]:
    """The key `size` for just that size, in the technology's own unit and modules."""
    return _counted_as(spec) | {"min": float(size), "max": float(size)}


def _counted_as(spec: Sized) -> dict[str, Any]:
    return spec.size_range.model_dump(include={"unit", "module"}, exclude_none=True)


def _size_that_stays(case_spec: CaseSpec, name: str) -> float:
    """`uses` lists what there is, so beside it a free technology is a candidate, unless it is a store's power."""
    spec, reference = case_spec.technologies[name], case_spec.reference
    may_stay = reference is None or reference.uses is None or case_spec.technology_paths[name][-1] == "power"
    return (spec.largest_size or 0) if may_stay and spec.is_free_and_fixed else spec.existing


def _without_purchases(case: Case, stays: Mapping[str, list[float]]) -> Changes:
    """Fix these sizes, in each stage. What has none goes, and so does each mention of it."""
    case_spec, stated = case.spec, [each.spec for each in stated_stages(case)]
    paths, drained = (
        case_spec.technology_paths,
        {name for each in stated for name, store in each.storages.items() if store.drain},
    )
    needed = drained | {f"{name}.power" for name in case_spec.storages}
    gone = {name for name, sizes in stays.items() if not any(sizes) and name not in needed}
    changes: Changes = {
        (*paths[name], "size"): yearly(case, [fixed_at(case_spec.technologies[name], size) for size in sizes])
        for name, sizes in stays.items()
    }
    changes |= dict.fromkeys(
        [*(paths[name] for name in gone), *(("sites", site, "limits") for site in case_spec.sites)]
    )
    gone |= {f"{name}.power" for name in gone}
    changes["limits",] = yearly(case, [_limits_without(each, gone) for each in stated])
    for name, sale in case_spec.exports.items():
        if sale.sources:
            changes |= _selling(case_spec, name, [each for each in sale.sources if each not in gone])
    return changes | {("indicators",): None}


def _limits_without(case_spec: CaseSpec, gone: set[str]) -> dict[str, Any]:
    """The shared limits of all sites, under their full names."""
    return {
        name: {"sizes": sizes, "max": limit.max}
        for name, limit in case_spec.limits.items()
        if (sizes := {each: share for each, share in limit.sizes.items() if each not in gone})
        if limit.max >= 0 or min(sizes.values()) < 0
    }


def _selling(case_spec: CaseSpec, export: str, sources: list[str]) -> Changes:
    """An export that takes only from these technologies, or that goes if there are none."""
    path = case_spec.written_path(("exports", export))
    return {(*path, "from"): sources} if sources else {path: None}


def _chain(case: Case, stays: Mapping[str, list[float]], unlimited: list[str], imports: list[str]) -> Case:
    """The case under `uses`, with the limits of these technologies and imports lifted."""
    case_spec, changes = case.spec, _without_purchases(case, stays)
    assert case_spec.reference and case_spec.reference.uses
    uses, paths = case_spec.reference.uses, case_spec.technology_paths
    supplied = {supplied_by(case_spec, name) for name in uses if name not in case_spec.links}
    supplied |= {
        Balance(site, link.carrier)
        for n, link in case_spec.links.items()
        if n in uses
        for site in link.between
    }
    closed = [
        name for name in case_spec.imports if name not in uses and supplied_by(case_spec, name) in supplied
    ]
    changes |= dict.fromkeys(case_spec.written_path(("imports", name)) for name in closed)
    lifted = [("imports", name, key) for name in imports for key in ("max", "yearly_max")]
    lifted += [("demands", name, key) for name in case_spec.demands for key in ("shift", "shed")]
    lifted += [
        ("converters", n, key) for n in unlimited if n in case_spec.converters for key in _OPERATING_LIMITS
    ]
    lifted += [
        ("exports", n, key)
        for n, e in case_spec.exports.items()
        if e.meter in closed
        for key in ("meter", "net")
    ]
    changes |= dict.fromkeys(map(case_spec.written_path, lifted)) | {("limits",): None}
    ports = ports_by_balance(case_spec)
    for name, sale in case_spec.exports.items():
        makers = sale.sources or [
            port.component for port in ports[case_spec.balance(name, sale.carrier)] if port.sign > 0
        ]
        there = [
            n for n in makers if n in paths and case_spec.technologies[n].existing and n not in unlimited
        ]
        changes.pop((*case_spec.written_path(("exports", name)), "from"), None)
        changes |= _selling(case_spec, name, list(dict.fromkeys(there)))
    for name in unlimited:
        spec = case_spec.technologies[name]
        changes[*paths[name], "size"] = _counted_as(spec) | spec.size_range.model_dump(
            include={"min", "optional"}
        )
    return _alone(_large_enough(edited(case, changes), unlimited))


def _large_enough(case: Case, names: list[str]) -> Case:
    """Give these technologies a `size.max` that holds any load, since a binary needs one to multiply."""
    case_spec, changes = case.spec, Changes()
    paths = case_spec.technology_paths
    # Flows that go both ways at once would have no limit.
    one_way = edited(
        case, {(*paths[name], "simultaneous"): False for name in names if name in case_spec.links}
    )
    for name in names:
        spec = case_spec.technologies[name]
        if not isinstance(spec.capex, CostPoints) and math.isfinite(needed := most_needed(one_way, name)):
            changes[*paths[name], "size", "max"] = max(
                spec.least_built_size, spec.size_range.rounded_up(2 * needed)
            )
    return edited(case, changes)


def _alone(case: Case) -> Case:
    """The case with a study of its own, and with only the columns that it still reads."""
    study = plain(case.spec.study)
    kept = {key: study[key] for key in ("gap", "solver", "solver_options") if key in study}
    kept["objectives"] = ["cost" if case.spec.economics.horizon is None else "npc"]
    # With nothing to choose but the flows of a chain, HiGHS's presolve gives the exact answer at once.
    is_plain = bool(case.spec.reference and case.spec.reference.uses) and not case.spec.storages
    if is_plain and not any(spec.existing for spec in case.spec.technologies.values()):
        kept["engine"] = "highs"
    case = edited(case, {("study",): kept, ("reference",): None, ("scenarios",): None, ("outages",): None})
    read = {slot.series for slot in all_slots(case) if isinstance(slot.series, str)}
    return replace(
        case,
        columns={name: values for name, values in case.columns.items() if name in read},
        rows={name: rows for name, rows in case.rows.items() if name in read},
        warnings=(),
    )
