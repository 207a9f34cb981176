"""A point's design as a case of its own, to run on other data."""

from pathlib import Path

from energyopt.case.derived.fixed_sizes import with_design
from energyopt.case.text.document import Document, value_at
from energyopt.case.text.overrides import with_value
from energyopt.case.text.yaml_text import dump
from energyopt.errors import InputError
from energyopt.files import atomic_file
from energyopt.presentation.selection import given_case, point_of
from energyopt.results.results import Results

_MARK = "# A design from `eopt export`: a solved case with the sizes of one point fixed.\n"
_DESIGN_SEARCHES = ("cuts", "epsilon-cuts", "emoo")
"""Methods that have nothing to look for once the sizes are fixed."""
_SEARCH_KEYS = ("method", "points")


def export_design(results: Results, point: int, file: Path) -> list[str]:
    """Write the solved case with the point's sizes fixed. Returns warnings of tables that it lacks."""
    if file.is_file() and not file.read_bytes().startswith(_MARK.encode()):
        raise InputError(f"{file} exists, and is not an exported design. Choose another name.")
    case_spec = results.case.spec
    fixed = with_design(results.case, point_of(results, point)).document
    document = given_case(results) | {"name": f"{results.case.name}, design {point}"}
    for path in case_spec.technology_paths.values():
        document = with_value(Document(document), (*path, "size"), value_at(fixed, (*path, "size"))).data
    if case_spec.reference:
        document["reference"] = fixed["reference"]
    if case_spec.study.method in _DESIGN_SEARCHES:
        document["study"] = {key: each for key, each in document["study"].items() if key not in _SEARCH_KEYS}
    with atomic_file(file) as draft:
        draft.write_text(_MARK + dump(document), encoding="utf-8")
    paths = {
        name: table if isinstance(table, str) else table.path for name, table in case_spec.series.items()
    }
    return [
        f"{file}: there is no {file.parent / path}. Put the file beside the case, or change series.{name}."
        for name, path in paths.items()
        if not (file.parent / path).is_file()
    ]
