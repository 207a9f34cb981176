"""The sweep file."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.studies.distributions import Distribution


class Samples(Spec):
    """Values drawn at random."""

    count: int = Field(ge=1)
    """How many sets of values to draw."""
    method: Literal["random", "latin-hypercube"] = "latin-hypercube"
    """A Latin hypercube covers each key's range evenly. Random samples stay the same when `count` grows."""
    seed: int = Field(0, ge=0)
    """The seed of the draws."""
    keys: dict[str, Distribution] = Field(min_length=1)
    """A distribution for each dotted key of the case."""


class Sweep(Spec):
    """Every combination of a case, a variant, a value of each grid key, and a sample."""

    case: list[str] = Field(min_length=1)
    """The path of a case, or a list of them."""
    variants: dict[str, dict[str, Any]] = Field(default_factory=dict)
    """Named sets of values, by dotted key."""
    grid: dict[str, Annotated[list[Any], Field(min_length=1)]] = Field(default_factory=dict)
    """The values to try, by dotted key."""
    samples: Samples | None = None
    """Values drawn at random."""

    @field_validator("case", mode="before")
    @classmethod
    def _one_or_several(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value
