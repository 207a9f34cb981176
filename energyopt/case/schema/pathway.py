"""The `pathway` section, and the keys that only a pathway has."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, StrictInt, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.values.quantities import Money, Size

Year = Annotated[StrictInt, Field(ge=1900, le=2300)]


class Pathway(Spec):
    """Plan in stages. Then `{by_year: {2027: a, 2035: b}}` may stand for a series, or for a number of a component, a
    bound or `economics.co2_price`. Each value holds from its year; with `between: linear` beside it, numbers are
    interpolated.
    """

    years: list[Year] = Field(min_length=1, max_length=50)
    """The first year of each stage, in which its purchases are made. The last ends with `economics.horizon`."""
    budget: Money | None = None
    """The most that one stage may invest, after grants."""

    @model_validator(mode="after")
    def _years_rise(self) -> Self:
        if any(later <= earlier for earlier, later in pairwise(self.years)):
            raise ValueError("needs years that rise")
        return self


class Existing(Spec):
    """Plant that is already there, and that wears out during a pathway."""

    size: Size
    """How much of it there is."""
    until: Year
    """It is gone at the start of this year, and serves the stages that end by then."""
