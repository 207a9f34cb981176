"""The keys that say how large a technology may be, and what it costs to own."""

from itertools import pairwise
from typing import ClassVar, Self

from pydantic import Field, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.quantities import Money, MoneyPerSize, Name, Size, Years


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

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.max is not None and self.min > self.max:
            raise ValueError(f"min ({self.min:g}) is above max ({self.max:g})")
        return self


class FixedAndUnitCost(Spec):
    """An investment with a part that does not depend on the size."""

    fixed: Money = 0
    """Paid only if the size is above 0."""
    per_unit: MoneyPerSize = 0
    """Paid for each unit of size."""


class CostPoints(Spec):
    """An investment that is linear between points."""

    points: list[tuple[Size, Money]] = Field(min_length=2)
    """Pairs of size and cost, by rising size."""

    @model_validator(mode="after")
    def _sizes_rise(self) -> Self:
        if any(later <= earlier for (earlier, _), (later, _) in pairwise(self.points)):
            raise ValueError("the sizes of the points must rise")
        return self


class Sized(Spec):
    """A technology: anything that has a size."""

    default_unit: ClassVar[str] = "kW"

    size: Size | SizeRange = SizeRange()
    """A fixed size, or the range to choose from."""
    capex: MoneyPerSize | FixedAndUnitCost | CostPoints = 0
    """The investment. A number is the cost of each unit of size."""
    fixed_om: MoneyPerSize = 0
    """Operation and maintenance, for each unit of size and year."""
    lifetime: Years | None = None
    """Years until it is replaced. The default is `economics.lifetime`."""

    @property
    def size_range(self) -> SizeRange:
        """The size as a range, also where it is fixed."""
        return self.size if isinstance(self.size, SizeRange) else SizeRange(min=self.size, max=self.size)

    @property
    def size_unit(self) -> str:
        """What the size counts."""
        return self.size_range.unit or self.default_unit

    @property
    def largest_size(self) -> float | None:
        """`size.max`, or else where the cost points end."""
        if self.size_range.max is None and isinstance(self.capex, CostPoints):
            return self.capex.points[-1][0]
        return self.size_range.max
