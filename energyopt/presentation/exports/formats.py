"""Which export a file's name asks for."""

from pathlib import Path

from energyopt.case.derived.typical_days import reduced
from energyopt.case.loading import load_case
from energyopt.errors import InputError
from energyopt.presentation.exports.fixed_design import export_design
from energyopt.presentation.exports.flow_tables import export_flows
from energyopt.presentation.exports.geojson import export_map
from energyopt.presentation.selection import point_of, stage_of
from energyopt.results.bundle import read_bundle, refuse_own_file

_FLOWS, _MODEL, _DESIGN = (".csv", ".xlsx"), (".lp", ".mps"), (".yaml", ".yml")
_MAP = ".geojson"
_SUFFIXES = (*_FLOWS, *_MODEL, *_DESIGN, _MAP)


def export(source: Path, file: Path, point: int | None, year: int | None = None) -> list[str]:
    """Write a file from a bundle, or a model from a case. Returns warnings."""
    suffix = file.suffix.lower()
    if suffix not in _SUFFIXES:
        raise InputError(f"{file}: the name must end in one of {', '.join(_SUFFIXES)}.")
    if year is not None and suffix in (*_MODEL, *_DESIGN):
        raise InputError(f"--year is for flows and maps. A {suffix} file holds all stages.")
    if suffix in _MODEL:
        _export_model(source, file, point)
        return []
    results = read_bundle(source)
    refuse_own_file(results, source, file)
    if suffix in _DESIGN:
        return export_design(results, point or 0, file)
    if suffix == _MAP:
        return export_map(stage_of(results, year), point or 0, file)
    export_flows(results, year, point or 0, file)
    return []


def _export_model(source: Path, file: Path, point: int | None) -> None:
    from energyopt.presentation.exports.model_files import export_model

    if point is None:
        export_model(reduced(load_case(source)) if source.is_file() else read_bundle(source).case, file)
        return
    results = read_bundle(source)
    reached = {name: float(point_of(results, point)[name]) for name in results.case.spec.study.objectives}
    export_model(results.case, file, reached)
