"""The keys that say how large a technology may be, and what it costs to own."""

import math
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.components.depreciation import Depreciation, Schedule
from energyopt.case.schema.components.origin import Origin, spent_on_loading
from energyopt.case.schema.pathway import Existing
from energyopt.case.schema.values.quantities import (
    Fraction,
    MassPerSize,
    Measure,
    Money,
    MoneyPerSize,
    MoneyPerSizeYear,
    Name,
    PositiveFraction,
    Size,
    Years,
)

PositiveSize = Annotated[float, Measure("size", positive=True)]

_WHOLE = 1e-6
"""How far a count of modules may be from whole: 0.3 / 0.1 is not exact, nor is a size that was solved for."""


class SizeRange(Spec):
    """A size that the optimiser chooses."""

    min: Size = 0
    """The least size."""
    max: Size | None = None
    """The largest size. Anything that switches on or off needs one."""
    optional: bool = False
    """Also allow a size of 0 below `min`."""
    unit: Name | None = None
    """What the size counts, such as m2."""
    module: PositiveSize | None = None
    """Build whole identical units of this size. Least loads and starts are then each unit's."""

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.max is not None and self.min > self.max:
            raise ValueError(f"min ({self.min:g}) is above max ({self.max:g})")
        return self

    def rounded_up(self, size: float) -> float:
        """The least whole number of modules that reaches a size."""
        return self.module * math.ceil(size / self.module - _WHOLE) if self.module else size


class FixedAndUnitCost(Spec):
    """An investment with a part that does not depend on the size."""

    fixed: Money = 0
    """Paid only if the size is above 0."""
    per_unit: MoneyPerSize = 0
    """Paid for each unit of size."""

    def at(self, size: float) -> float:
        return self.fixed + self.per_unit * size


class CostPoints(Spec):
    """An investment that is linear between points."""

    points: list[tuple[Size, Money]] = Field(min_length=2)
    """Pairs of size and cost, by rising size."""

    @model_validator(mode="after")
    def _sizes_rise(self) -> Self:
        if any(later <= earlier for (earlier, _), (later, _) in pairwise(self.points)):
            raise ValueError("needs points whose sizes rise")
        return self

    def at(self, size: float) -> float:
        sizes, costs = np.transpose(self.points)
        return float(np.interp(size, sizes, costs))


class PowerLawCost(Spec):
    """An investment with economies of scale: reference_cost x (size / reference_size)^exponent."""

    reference_cost: Money
    """The investment at the reference size."""
    reference_size: PositiveSize
    """The size that it is known for."""
    exponent: PositiveFraction
    """Commonly 0.6 to 0.9."""
    breakpoints: list[Size] = Field(default_factory=list)
    """Further sizes at which the linear pieces meet the curve. The solve adds those that it needs."""

    def at(self, size: float) -> float:
        return float(self.reference_cost * (size / self.reference_size) ** self.exponent)


class Sized(Spec):
    """A technology: anything that has a size."""

    like: Annotated[
        Name | None, spent_on_loading("works only for a whole technology, and only as the case is loaded")
    ] = None
    """An entry of the `catalogue`, whose keys it takes. Those beside `like` replace them."""
    size: Size | SizeRange = SizeRange()
    """A fixed size, or the range to choose from."""
    capex: MoneyPerSize | FixedAndUnitCost | CostPoints | PowerLawCost = 0
    """The investment. A number is the cost of each unit of size."""
    fixed_om: MoneyPerSizeYear = 0
    """Operation and maintenance, for each unit of size and year."""
    lifetime: Years | None = None
    """Years until it is replaced. The default is `economics.lifetime`."""
    embodied_co2: MassPerSize = 0
    """kg to build each unit of size. It counts in equal parts over the lifetime."""
    grant: Fraction = 0
    """This fraction of the first investment is refunded. Renewals pay in full."""
    tax_credit: Fraction = 0
    """This share of the first purchase, after its `grant`, comes back a year later. It changes `npc`, not `cost`."""
    depreciation: Schedule | Depreciation | None = None
    """How a purchase is written off: years in a straight line, `macrs-5`, `macrs-7`, a list of shares, or a block."""
    written_existing: Size | Existing = Field(0, alias="existing")
    """This much of the size is already there. Only the rest takes investment and `embodied_co2`."""
    max_added: Size | None = None
    """In a pathway, the most that one stage may buy."""
    origin: Origin | None = None
    """The entry that its keys came from. `like` writes this into a bundle and an exported design."""

    @property
    def existing(self) -> float:
        """The size that is there at the start."""
        return (
            self.written_existing.size
            if isinstance(self.written_existing, Existing)
            else self.written_existing
        )

    @property
    def size_range(self) -> SizeRange:
        """The size as a range, also where it is fixed."""
        if isinstance(self.size, SizeRange):
            return self.size
        return SizeRange.model_construct(min=self.size, max=self.size)

    @property
    def size_unit(self) -> str:
        """What the size counts."""
        return self.size_range.unit or "kW"

    @property
    def write_off(self) -> Depreciation:
        """`depreciation` as a block, also where only its schedule is given."""
        if isinstance(self.depreciation, Depreciation):
            return self.depreciation
        return Depreciation.model_construct(schedule=self.depreciation)

    @property
    def may_add_nothing(self) -> bool:
        """The size may stay at what exists, which is mostly 0."""
        return self.size_range.optional or self.size_range.min <= self.existing

    @property
    def may_be_unbuilt(self) -> bool:
        return self.may_add_nothing and not self.existing

    @property
    def least_built_size(self) -> float:
        """The least size if anything is built, with what exists."""
        size = self.size_range
        return max(size.rounded_up(size.min), self.existing + (size.module or 0))

    @property
    def least_size(self) -> float:
        """The least size at which it can be there."""
        return self.existing if self.existing and self.may_add_nothing else self.least_built_size

    @property
    def largest_size(self) -> float | None:
        """`size.max`, or else where the cost points end; in whole modules."""
        most = self.size_range.max
        if most is None and isinstance(self.capex, CostPoints):
            most = self.existing + self.capex.points[-1][0]
        return None if most is None else 0.0 - self.size_range.rounded_up(-most)

    @property
    def has_fixed_cost(self) -> bool:
        """The smallest addition costs more than nothing, though no least size keeps it from 0."""
        return self.least_built_size == self.existing and self.investment(self.existing) > 0

    @property
    def has_fixed_size(self) -> bool:
        return self.largest_size == (0 if self.may_be_unbuilt else self.least_size)

    @property
    def is_free_and_fixed(self) -> bool:
        """It has a fixed size that costs nothing to buy, so it is as good as there."""
        return self.has_fixed_size and not self.investment(self.largest_size or 0)

    def investment(self, size: float) -> float:
        """What it costs to build it up to a size, on the true curve and before any grant."""
        added = max(size - self.existing, 0)
        return self.capex * added if isinstance(self.capex, float | int) else self.capex.at(added)
