"""A case with its design already chosen."""

from collections.abc import Mapping

from energyopt.case.loading import revise
from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import TECHNOLOGY_SECTIONS


def with_sizes(case: Case, sizes: Mapping[str, float]) -> Case:
    """The case with these technologies' sizes fixed. Their units and costs stay as they are."""
    overrides = {}
    for section in TECHNOLOGY_SECTIONS:
        for name, spec in getattr(case.spec, section).items():
            if name in sizes:
                kept = spec.size_range.model_dump(exclude={"min", "max", "optional"}, exclude_none=True)
                size = max(0.0, float(sizes[name]))
                overrides[f"{section}.{name}.size"] = {**kept, "min": size, "max": size}
    return revise(case, overrides)
