"""A case with its design already chosen."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from energyopt.case.derived.editing import edited
from energyopt.case.derived.reference_system import fixed_at, for_sale
from energyopt.case.derived.stages import by_stage, stages_of, stated_stages, yearly
from energyopt.case.resolved import Case
from energyopt.case.text.document import KeyPath, plain

if TYPE_CHECKING:
    import xarray as xr


def with_design(case: Case, point: "xr.Dataset") -> Case:
    """The case with the sizes of one of its solutions fixed. In a pathway, those of each stage fix what it buys."""
    stages = [data["size"].to_series() for _, data in by_stage(case, point)]
    return with_sizes(case, *stages)


def with_sizes(case: Case, *stages: Mapping[str, float]) -> Case:
    """The case with these technologies' sizes fixed, in each stage.

    Their costs, and the reference system, stay as they are.
    """
    case_spec, reference, changes, before = case.spec, case.spec.reference, dict[KeyPath, Any](), {}
    bought = for_sale(case_spec) if reference else []
    for name, spec in ((name, spec) for name, spec in case_spec.technologies.items() if name in stages[0]):
        path = (*case_spec.technology_paths[name], "size")
        sizes = [
            max(each.spec.technologies[name].existing, float(sizes[name]))
            for each, sizes in zip(stages_of(case), stages, strict=True)
        ]
        changes[path] = yearly(case, [fixed_at(spec, size) for size in sizes])
        if name in bought or not spec.investment(max(sizes)) or spec.is_free_and_fixed:
            before[name] = yearly(
                case, [plain(each.spec.technologies[name].size) for each in stated_stages(case)]
            )
    if reference and reference.cost is None:
        changes["reference", "sizes"] = before | case.document["reference"].get("sizes", {}) or None
    return edited(case, changes)
