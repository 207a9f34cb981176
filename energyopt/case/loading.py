"""From a case file, or a mapping, to a `Case`."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from energyopt.case.catalogue.likeness import with_entries
from energyopt.case.checks import consistency
from energyopt.case.checks.money import money_doubts
from energyopt.case.checks.pathway import layout_changes, pathway_doubts, pathway_faults
from energyopt.case.checks.plausibility import doubts, time_doubts
from energyopt.case.checks.series import shape_faults, value_faults
from energyopt.case.derived.stages import all_slots, slots_of, stated_stages
from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import COMPONENT_SECTIONS, CaseSpec
from energyopt.case.schema.values.series import Model, TiltedModel
from energyopt.case.schema.values.units import unit_scope
from energyopt.case.schema.walk import Slot, modelled_columns, series_slots
from energyopt.case.series.alignment import Aligned, align
from energyopt.case.series.columns import read_columns
from energyopt.case.series.sources import Source, read_sources, split_reference
from energyopt.case.series.timing import Timing, choose_steps, horizon_of
from energyopt.case.text.all_faults import read_whole
from energyopt.case.text.document import Document, Fault, FaultError, plain
from energyopt.case.text.extending import with_bases
from energyopt.case.text.overrides import Overrides, apply, with_value
from energyopt.case.text.peak_power import with_peak_power
from energyopt.case.text.spec_reader import currency_of, read_spec
from energyopt.case.text.yaml_reader import read_document
from energyopt.errors import InputError
from energyopt.tables.table import HOUR

MAX_PART_STEPS = 8_000_000
"""Steps x (components + part-load pieces). Only building a model of this size takes over 3 GB."""
MAX_PART_STEPS_WITH_DAYS = 20_000_000
"""The same over all real steps, where the study's model has only the typical days."""
MAX_SITES = 1_000
MAX_COMPONENTS = 10_000

_STEP_KEYS = ("step", "start", "steps", "durations", "repeat", "zone")


def load_case(source: Path | str | Mapping[str, Any], overrides: Overrides | None = None) -> Case:
    """Read and check a case with its tables.

    `source` is a YAML file, or the same data as a mapping whose paths are relative to the working folder.
    `overrides` holds values by dotted key, or texts of the form KEY=VALUE. Faults raise one `InputError`.
    """
    if isinstance(source, Mapping):
        document, name = Document(plain(source)), "case"
    else:
        document, name = read_document(source), Path(source).stem
    document, doubted = with_entries(apply(with_bases(document), overrides))
    document = with_peak_power(document)
    with unit_scope(currency=currency_of(document)):
        case = read_whole(document, lambda rest: _resolve(rest, name))
    return replace(case, warnings=(*case.warnings, *map(document.describe, doubted)))


def revise(case: Case, overrides: Overrides) -> Case:
    """The case with other values, on the same steps and columns. It reads no file."""
    document = apply(Document(dict(case.document)), overrides, origin="")
    case_spec = read_spec(document)
    changed = [key for key in _STEP_KEYS if getattr(case_spec.time, key) != getattr(case.spec.time, key)]
    fixed = [("time", key) for key in changed] + [("series",)] * (case_spec.series != case.spec.series)
    document.refuse((path, "cannot be changed once a case is loaded") for path in fixed)
    lengths = [len(slot.series) for slot in all_slots(case) if isinstance(slot.series, list)]
    revised = replace(case, name=case_spec.name or case.name, spec=case_spec, document=document.data)
    _check(
        revised,
        slots_of(document) if case_spec.pathway else series_slots(case_spec),
        document,
        lengths[0] if lengths else int(case.horizon.positions.max()) + 1,
    )
    return revised


def _resolve(document: Document, name: str) -> Case:
    _check_counts(document)
    case_spec = read_spec(document)
    slots = slots_of(document) if case_spec.pathway else series_slots(case_spec)
    declared, faults = read_sources(case_spec, slots, document)
    document.refuse(faults)
    sources = [source for source in declared.values() if source.is_used] or list(declared.values())
    timing = choose_steps(
        case_spec.time, sources, [len(s.series) for s in slots if isinstance(s.series, list)]
    )
    _check_size(case_spec, timing)
    tables, faults = _aligned(sources, timing)
    modelled = {
        name for slot in slots if isinstance(slot.series, Model) for name in modelled_columns(slot.series)
    }
    columns = read_columns(slots, tables, modelled, case_spec.scenarios is not None)
    document.refuse(faults + columns.faults)
    if (located := _with_locations(document, slots, declared, timing)) is not document:
        document, case_spec, slots = located, read_spec(located), slots_of(located)
    horizon = horizon_of(case_spec.time, timing, sources)
    case = Case(
        case_spec.name or name,
        case_spec,
        horizon,
        columns.values,
        document.data,
        history=columns.history,
        rows=columns.rows,
        readings=columns.readings,
    )
    _check(case, slots, document, len(horizon))
    warnings = [*timing.warnings, *(text for source in sources for text in source.table.warnings)]
    warnings += [aligned.warning for _, aligned in tables.values() if aligned.warning]
    doubted = [*time_doubts(case_spec, slots, list(declared.values()), timing), *doubts(case, slots)]
    doubted += [*money_doubts(case, slots, declared), *pathway_doubts(case), *columns.doubts]
    return replace(case, warnings=(*warnings, *map(document.describe, dict.fromkeys(doubted))))


def _check(case: Case, slots: list[Slot], document: Document, list_length: int) -> None:
    document.refuse([*shape_faults(case, slots, list_length), *pathway_faults(case)])
    document.refuse(layout_changes(case))
    faults = dict.fromkeys(value_faults(case, slots), "")
    for stage in stated_stages(case):
        when = f"in {stage.stage.year} " if stage.stage and stage.stage.number else ""
        faults |= {fault: when for fault in consistency.faults(stage) if fault not in faults}
    document.refuse((path, when + text) for (path, text), when in faults.items())


def _check_counts(document: Document) -> None:
    """Counted as they are written, since even reading too many takes long."""

    def entries(block: Any, section: str) -> list[Any]:
        found = block.get(section) if isinstance(block, dict) else None
        return list(found.values()) if isinstance(found, dict) else []

    sites = entries(document.data, "sites")
    count = sum(
        len(entries(each, section)) for each in (document.data, *sites) for section in COMPONENT_SECTIONS
    )
    for what, number, most in (("sites", len(sites), MAX_SITES), ("components", count, MAX_COMPONENTS)):
        if number > most:
            raise InputError(
                document.describe(
                    ((), f"has {number:,} {what}, and the limit is {most:,}. Merge similar ones")
                )
            )


def _check_size(case_spec: CaseSpec, timing: Timing) -> None:
    curves = [spec.curve for spec in case_spec.converters.values() if spec.curve]
    parts = (
        len(case_spec.demands) + len(case_spec.imports) + len(case_spec.exports) + len(case_spec.technologies)
    )
    parts += sum(curve.pieces ** (2 if curve.formulation == "grid" else 1) for curve in curves)
    stages = len(case_spec.pathway.years) if case_spec.pathway else 1
    most = MAX_PART_STEPS_WITH_DAYS if case_spec.time.typical_days else MAX_PART_STEPS
    if parts * (steps := stages * (len(timing.edges) - 1)) > most:
        raise FaultError(
            ("time",),
            f"gives {steps:,} steps for {parts:,} components and part-load pieces, and their product may be "
            f"at most {most:,}. Choose a longer step, fewer steps or fewer pieces",
        )


def _aligned(sources: list[Source], timing: Timing) -> tuple[dict[str, tuple[Source, Aligned]], list[Fault]]:
    tables, faults = {}, []
    for source in sources:
        try:
            tables[source.name] = source, align(source, timing, sources)
        except FaultError as error:
            faults += error.faults
    return tables, faults


def _with_locations(
    document: Document, slots: list[Slot], sources: dict[str, Source], timing: Timing
) -> Document:
    """Write a weather file's location into the models that need it, so that the case needs no file later."""
    for slot in slots:
        if not isinstance(model := slot.series, TiltedModel):
            continue
        inner = [s.series for s in slots if s.path[: len(slot.path) + 1] == (*slot.path, "ghi")]
        tables = [sources[split_reference(series)[0]].table for series in inner if isinstance(series, str)]
        location = next((table.location for table in tables if table.location), None)
        offset = None if timing.utc_offset is None else timing.utc_offset / HOUR
        if offset is not None and model.utc_offset not in (None, offset):
            raise FaultError(
                (*slot.path, "utc_offset"), f"is not that of the case's steps, {offset:g}. Leave it out"
            )
        known = {key: getattr(location, key, None) for key in ("latitude", "longitude")}
        known["utc_offset"] = offset
        known["sun_offset"] = round(location.sun_offset, 4) or None if location else None
        for key, value in known.items():
            if value is not None and getattr(model, key) is None:
                document = with_value(document, (*slot.path, key), float(value))
    return document
