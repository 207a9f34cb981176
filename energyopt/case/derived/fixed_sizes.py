"""A case with its design already chosen."""

from collections.abc import Mapping

from energyopt.case.loading import revise
from energyopt.case.resolved import Case


def with_sizes(case: Case, sizes: Mapping[str, float]) -> Case:
    """The case with these technologies' sizes fixed. Their units and costs stay as they are."""
    overrides = {}
    for name, spec in case.spec.technologies.items():
        if name in sizes:
            kept = spec.size_range.model_dump(exclude={"min", "max", "optional"}, exclude_none=True)
            size = max(float(spec.existing), float(sizes[name]))
            overrides[".".join((*case.spec.technology_paths[name], "size"))] = {
                **kept,
                "min": size,
                "max": size,
            }
    return revise(case, overrides)
