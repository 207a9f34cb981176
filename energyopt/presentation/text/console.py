"""The tables that `eopt solve` prints. A heading's second line is its unit, and fractions are in percent."""

from collections.abc import Iterator

import pandas as pd

from energyopt.presentation.labels import short_name
from energyopt.presentation.pathways.timeline import timeline_table
from energyopt.presentation.selection import NO_SIZE
from energyopt.presentation.text.full_year import full_year_table
from energyopt.presentation.text.units import unit_of
from energyopt.results.results import Results

_FEW_SIZES = 8
"""A district with more sizes has them added up over its sites."""


def console_tables(results: Results, with_money: bool) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each table with the line that goes before it, which may be empty."""
    case_spec = results.case.spec
    front = results.solutions if case_spec.study.chosen_method == "cuts" else results.pareto
    is_pooled = bool(case_spec.sites) and len(case_spec.technologies) > _FEW_SIZES
    shown = [
        name for name in front if name.startswith("survived.") or (name.startswith("size.") and not is_pooled)
    ]
    yield (
        "",
        _with_units(
            results, front[["point", "status", "gap", *dict.fromkeys(case_spec.study.objectives), *shown]]
        ),
    )
    if is_pooled:
        yield "The sizes at all sites together. pareto.csv has each one:", _pooled_sizes(results, front)
    for point in dict.fromkeys(front["point"].iloc[[0, -1]]) if results.case.has_stages else ():
        yield (
            f"The pathway of point {point}. The sizes above are those of its last stage:",
            _with_units(results, timeline_table(results, point)),
        )
    if (checked := full_year_table(results)) is not None:
        yield (
            "The same designs, run over the full year:",
            checked.rename(columns=lambda name: name.replace(", ", "\n")),
        )
    if with_money and (economics := results.tables.get("economics")) is not None:
        table = _with_units(results, economics.drop(columns=["investment", "co2_avoided"]))
        yield (
            f"Against the reference system{', over the full year' * bool(results.runs.full_year)}:",
            table.rename(columns=_in_two_lines),
        )


def _with_units(results: Results, table: pd.DataFrame) -> pd.DataFrame:
    columns = {}
    for name, values in table.items():
        unit = unit_of(results, "", str(name).removesuffix(" bound"))
        shown = (100 * values).round(4) if unit == "fraction" else values
        columns[f"{str(name).removeprefix('size.')}\n{'%' if unit == 'fraction' else unit}"] = shown
    return pd.DataFrame(columns)


def _in_two_lines(heading: str) -> str:
    name, unit = heading.split("\n")
    first, _, last = name.rpartition("_")
    return f"{first.replace('_', ' ')}\n{last}\n{unit}"


def _pooled_sizes(results: Results, front: pd.DataFrame) -> pd.DataFrame:
    case_spec, columns = results.case.spec, {"point\n": front["point"]}
    for name, spec in case_spec.technologies.items():
        sizes, heading = front[f"size.{name}"], f"{short_name(case_spec, name)}\n{spec.size_unit}"
        if name in case_spec.links:
            sizes, heading = (sizes >= NO_SIZE).astype(int), "links\nbuilt"
        columns[heading] = columns.get(heading, 0) + sizes.round(2)
    return pd.DataFrame(columns)
