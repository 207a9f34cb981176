"""What a point has bought: once at the start, or in a pathway in each stage."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from energyopt.case.schema.components.sizing import CostPoints, FixedAndUnitCost, PowerLawCost, Sized
from energyopt.case.schema.pathway import Existing
from energyopt.results.verification.stored_point import Faults, StoredPoint, exceeds


class Purchase(NamedTuple):
    """An addition to a technology, with its keys as they were then. It stands from the year `start` to `end`."""

    technology: str
    spec: Sized
    size: float
    lifetime: float
    start: int
    end: int

    @property
    def price(self) -> float:
        """What it costs before any grant."""
        capex, size = self.spec.capex, self.size
        if size <= 0:
            return 0.0
        if isinstance(capex, CostPoints):
            sizes, investments = np.transpose(capex.points)
            return float(np.interp(size, sizes, investments))
        if isinstance(capex, FixedAndUnitCost):
            return capex.fixed + capex.per_unit * size
        if isinstance(capex, PowerLawCost):
            return capex.reference_cost * math.pow(size / capex.reference_size, capex.exponent)
        return capex * size


def standing_purchases(point: StoredPoint) -> Iterator[Purchase]:
    """Those that serve the point's stage. A purchase serves each stage that starts within its life."""
    stage, usual = point.case.stage, point.spec.economics.lifetime
    if stage is None:
        for name, spec in point.spec.technologies.items():
            added = max(point.sizes[name] - spec.existing, 0)
            yield Purchase(name, spec, added, spec.lifetime or usual, 0, len(point.case.years))
        return
    for number, (years, offers) in enumerate(zip(stage.spans, stage.offers, strict=True)):
        for name, spec in offers.items():
            life = spec.lifetime or usual
            end = max(each.stop for each in stage.spans if round(each.start - years.start - life, 8) < 0)
            if years.start <= stage.years.start < end:
                yield Purchase(name, spec, float(point.added[name][number]), life, years.start, end)


def new_purchases(point: StoredPoint) -> list[Purchase]:
    """Those that are made at the start of the point's stage."""
    return [each for each in standing_purchases(point) if each.start == point.case.years.start]


def check_purchases(point: StoredPoint) -> Faults:
    """In a pathway, each size is what exists and what was bought, and the new purchases keep their limits."""
    if (stage := point.case.stage) is None:
        return
    standing, new = list(standing_purchases(point)), new_purchases(point)
    for name, spec, added, *_ in new:
        old, size, allowed = spec.written_existing, point.sizes[name], spec.size_range
        there = (
            old
            if not isinstance(old, Existing)
            else old.size * (stage.first_year + stage.years.stop <= old.until)
        )
        there += sum(each.size for each in standing if each.technology == name)
        if exceeds(abs(size - there), 0, size):
            yield f"{name} has a size of {size:.9g}, but what exists and was bought comes to {there:.9g}"
        if exceeds(0, added) or (spec.max_added is not None and exceeds(added, spec.max_added)):
            yield f"{added:.9g} of {name} are bought, which is below 0 or above its max_added"
        if added > 0 and exceeds(allowed.min, size):
            yield f"{name} is bought, but has a size of {size:.9g}, below its least of {allowed.min:g}"
        if allowed.module and exceeds(abs(math.remainder(added, allowed.module)), 0, added):
            yield f"{added:.9g} of {name} are bought, which is not a whole number of {allowed.module:g}"
        points = spec.capex.points if isinstance(spec.capex, CostPoints) else None
        if points and added > 0 and (exceeds(points[0][0], added) or exceeds(added, points[-1][0])):
            yield f"{added:.9g} of {name} are bought, which its capex points do not cover"
    invested = sum(each.price * (1 - each.spec.grant) for each in new)
    if stage.budget is not None and exceeds(invested, stage.budget):
        yield f"{invested:.9g} are invested, above the budget of {stage.budget:g}"
