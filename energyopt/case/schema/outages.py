"""The keys of an outage."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.components.tariffs import WindowSeries
from energyopt.case.schema.values.quantities import Energy, Fraction, Measure, Name


class Outage(Spec):
    """A failure that the design must get through, whichever step it starts in.

    In a district, a name without a site stands for that component at every site.
    """

    lose: list[Name] = Field(default_factory=list)
    """The imports, technologies and links that give nothing."""
    hours: Annotated[float, Measure("h", positive=True, most=8784)]
    """How long it lasts."""
    serve: dict[Name, Fraction] = Field(min_length=1)
    """By demand, the share of its profile that must be served. Other demands, and drains, are dropped."""
    stock: dict[Name, Energy] = Field(default_factory=dict)
    """By import, the most kWh that it can give during one outage."""
    when: WindowSeries = 1
    """Only the steps where this is not 0 are starts."""
    required: bool = True
    """If false, it constrains nothing, and is only measured."""

    @model_validator(mode="after")
    def _takes_something_away(self) -> Self:
        if not (self.lose or self.stock):
            raise ValueError("needs lose or stock")
        return self
