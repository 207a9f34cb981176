"""The keys of a resource that technologies share."""

from typing import Annotated

from pydantic import Field, ValidationInfo, field_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.values.quantities import (
    Measure,
    Name,
    Number,
)


class Limit(Spec):
    """A resource that technologies share, such as a roof."""

    sizes: dict[Name, Number] = Field(min_length=1)
    """How much of it each unit of a technology's size takes."""
    max: Annotated[float, Measure("")]
    """How much there is. A unit converts to that of the sizes whose coefficient is 1."""

    @field_validator("max")
    @classmethod
    def _can_be_kept(cls, most: float, info: ValidationInfo) -> float:
        """With negative coefficients, a negative max asks for a least total."""
        if most < 0 and min(info.data.get("sizes", {}).values(), default=0) >= 0:
            raise ValueError(f"must be at least 0, not {most:g}, as no coefficient is negative")
        return most
