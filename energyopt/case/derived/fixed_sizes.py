"""A case with its design already chosen."""

from collections.abc import Mapping
from typing import Any

from energyopt.case.derived.editing import edited
from energyopt.case.derived.reference_system import fixed_at, for_sale
from energyopt.case.resolved import Case
from energyopt.case.text.document import KeyPath, plain


def with_sizes(case: Case, sizes: Mapping[str, float]) -> Case:
    """The case with these technologies' sizes fixed. Their costs, and the reference system, stay as they are."""
    case_spec, reference = case.spec, case.spec.reference
    fixed = {name: spec for name, spec in case_spec.technologies.items() if name in sizes}
    changes: dict[KeyPath, Any] = {
        (*case_spec.technology_paths[name], "size"): fixed_at(spec, max(spec.existing, float(sizes[name])))
        for name, spec in fixed.items()
    }
    if reference and reference.cost is None:
        bought = for_sale(case_spec)
        before = {
            name: spec.size
            for name, spec in fixed.items()
            if name in bought or not spec.investment(float(sizes[name])) or spec.is_free_and_fixed
        }
        changes["reference", "sizes"] = plain(before | reference.sizes) or None
    return edited(case, changes)
