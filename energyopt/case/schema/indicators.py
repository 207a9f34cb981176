"""The sections that define further indicators: `reference` and `indicators`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.values.quantities import Measure, Name, Number
from energyopt.case.schema.values.series import Forms
from energyopt.case.schema.values.series_kind import SeriesKind


class Reference(Spec):
    """A plain way to serve the demands. `cost_reduction` is 100 x (1 - cost / its cost)."""

    uses: list[Name] | None = Field(None, min_length=1)
    """One import, converter or link for each carrier at each site. Each serves its whole load, whatever its limits."""
    cost: Annotated[float, Measure("money/year", positive=True, also=("money",))] | None = None
    """Its yearly cost, where that is known."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.uses is None) == (self.cost is None):
            raise ValueError("needs either uses or cost")
        return self


class OwnIndicator(Spec):
    """A sum of factors on flows and sizes."""

    flows: dict[Name, Annotated[Forms, SeriesKind(Measure(None))]] = Field(default_factory=dict)
    """The factor on each kWh, by port, such as `grid.import` or `chp.input`. Flows count as positive.

    A link's name stands for all that enters it.
    """
    sizes: dict[Name, Number] = Field(default_factory=dict)
    """The factor on each unit of size, by technology."""
    sense: Literal["min", "max"] = "min"
    """Whether less or more is better."""
    unit: Name = "1"
    """What it counts, for labels."""

    @model_validator(mode="after")
    def _has_a_term(self) -> Self:
        if not self.flows and not self.sizes:
            raise ValueError("needs flows or sizes")
        return self
