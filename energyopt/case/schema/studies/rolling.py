"""The settings of the `rolling` method."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.values.quantities import Hours, Measure, Name


class Rolling(Spec):
    """How far ahead the operation of a fixed design is planned, and how often."""

    foresight: Hours = 36
    """The hours that each window optimises."""
    every: Hours = 24
    """The hours of each window that are kept."""
    values: dict[Name, Annotated[float, Measure("money/kWh")]] = Field(default_factory=dict)
    """By store, what a kWh in it is worth at a window's end. It steers the plan, and is in no indicator."""

    @model_validator(mode="after")
    def _sees_what_it_keeps(self) -> Self:
        if self.every > self.foresight:
            raise ValueError(
                f"keeps {self.every:g} hours of each window (every), but plans only {self.foresight:g} (foresight)"
            )
        return self
