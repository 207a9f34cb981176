"""Purchases that lie outside the sizes that their catalogue entry is priced for."""

from collections.abc import Iterator

from energyopt.results.verification.stored_point import StoredPoint

_NOTHING = 1e-4
"""A smaller purchase is a solver's rounding of 0."""
_MARGIN = 1e-6
"""A size at an end of the range may miss it by this share."""


def range_warnings(point: StoredPoint) -> Iterator[str]:
    """What exists has no price, so only what is added counts. In a pathway, that is what this stage buys."""
    stage = point.case.stage
    for name, spec in point.case.spec.technologies.items():
        if spec.origin is None or spec.origin.sizes is None:
            continue
        least, most = spec.origin.sizes
        bought = float(point.added[name][stage.number]) if stage else point.sizes[name] - spec.existing
        if bought > _NOTHING and not least * (1 - _MARGIN) <= bought <= most * (1 + _MARGIN):
            yield (
                f"{name} is bought at {bought:,.5g} {spec.size_unit}, but the price of {spec.origin.entry} holds "
                f"from {least:,.10g} to {most:,.10g} {spec.size_unit}. Take another entry, or give its capex."
            )
