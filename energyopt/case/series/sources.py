"""Reading the tables that a case refers to."""

from dataclasses import dataclass, fields, replace
from os.path import lexists
from pathlib import Path

from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.tables import TableFile
from energyopt.case.schema.walk import Slot
from energyopt.case.text.document import Document, Fault, nearest
from energyopt.case.text.overrides import OVERRIDE
from energyopt.errors import InputError
from energyopt.tables.layouts.registers import with_differences
from energyopt.tables.reading import read_table
from energyopt.tables.table import Dialect, Table


@dataclass(frozen=True, eq=False)
class Source:
    """A table under the name that the case gives it."""

    name: str
    spec: TableFile
    table: Table
    is_used: bool

    @property
    def align(self) -> str:
        """The rule that matches its rows to steps."""
        timeline = self.table.timeline
        return self.spec.align or ("calendar" if timeline and timeline.is_typical else "time")


def split_reference(reference: str) -> tuple[str, str]:
    """The table and the column of `table.column`."""
    table, _, column = reference.partition(".")
    return table.strip(), column.strip()


def read_sources(
    case_spec: CaseSpec, slots: list[Slot], document: Document
) -> tuple[dict[str, Source], list[Fault]]:
    """Every table that can be read, and what is wrong with the others or with references to them."""
    references = [
        (slot.path, *split_reference(slot.series)) for slot in slots if isinstance(slot.series, str)
    ]
    powers = [slot.series for slot in slots if slot.measure.unit in ("kW", "kW/size")]
    loads = [split_reference(series) for series in powers if isinstance(series, str)]
    sources, faults = {}, list[Fault]()
    for name, written in case_spec.series.items():
        spec = TableFile(path=written) if isinstance(written, str) else written
        used = {column for _, table, column in references if table == name}
        try:
            if "." in name:
                raise InputError("a table's name cannot hold a dot")
            listed = spec.differences if isinstance(spec.differences, list) else []
            wanted = tuple(sorted({*used, *spec.units, *listed}))
            table = read_table(
                _path(name, spec, document), wanted, _dialect(spec, case_spec.time.step), case_spec.time.zone
            )
            table = with_differences(
                _with_units(table, spec), [column for each, column in loads if each == name], spec.differences
            )
        except InputError as error:
            faults.append((("series", name), f": {error}"))
            continue
        sources[name] = Source(name, spec, table, bool(used))
        faults += _option_faults(sources[name], used)
    for path, name, column in references:
        if name not in case_spec.series:
            faults.append(
                (path, f"names the table {name}, which is not under series.{nearest(name, case_spec.series)}")
            )
        elif name in sources and column in sources[name].table.faults:
            faults.append((path, f": {sources[name].table.faults[column]}"))
    return sources, faults


def _with_units(table: Table, spec: TableFile) -> Table:
    """The case's own `units` replace those of the file, under whichever name a column is used."""
    units = {table.columns[key].heading: unit for key, unit in spec.units.items() if key in table.columns}
    columns = {
        key: replace(column, unit=units[column.heading], unit_source="`units`")
        for key, column in table.columns.items()
        if column.heading in units
    }
    return replace(table, columns={**table.columns, **columns})


def _path(name: str, spec: TableFile, document: Document) -> Path:
    """A path from `--set` that is not found beside the case may be relative to the working folder."""
    place, written = document.place(("series", name, "path")), Path(spec.path.replace("\\", "/"))
    if spec.path.startswith("~/"):
        return written.expanduser()
    beside = place.folder / written
    return written if place.origin == OVERRIDE and not lexists(beside) and lexists(written) else beside


def _dialect(spec: TableFile, case_step: float | None) -> Dialect:
    dialect = Dialect(
        **{key.name: getattr(spec, key.name) for key in fields(Dialect) if hasattr(spec, key.name)}
    )
    return replace(dialect, is_dated=spec.align != "position", step=spec.step or case_step or 1)


def _option_faults(source: Source, used: set[str]) -> list[Fault]:
    spec, table, path = source.spec, source.table, ("series", source.name)
    faults: list[Fault] = [
        ((*path, "units", key), f": {table.faults[key]}")
        for key in spec.units
        if key in table.faults and key not in used
    ]
    for key in spec.differences if isinstance(spec.differences, list) else ():
        if key in table.faults and key not in used:
            faults.append(((*path, "differences"), f": {table.faults[key]}"))
    if (
        spec.differences is True
        and not table.faults
        and not any(each.register for each in table.columns.values())
    ):
        faults.append(((*path, "differences"), "would have no effect, as no column is used for power"))
    if not table.columns and table.faults:
        return faults
    idle = (
        () if table.log else ("step",) if table.timeline else ("date_order", "stamps", "zone", "time_column")
    )
    how = "by its" if table.timeline else "without"
    cause = f"would have no effect, as {table.name} is read {how} timestamps"
    return faults + [((*path, key), cause) for key in idle if getattr(spec, key) is not None]
