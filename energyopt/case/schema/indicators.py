"""The sections that define further indicators: `reference` and `indicators`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.components.sizing import SizeRange
from energyopt.case.schema.values.quantities import Measure, Name, Number, Size
from energyopt.case.schema.values.series import Forms
from energyopt.case.schema.values.series_kind import SeriesKind


class Reference(Spec):
    """The site without the investment. Paybacks and `cost_reduction` compare with it. Give one of the first three."""

    builds: list[Name] | None = None
    """It is this case, solved with only these technologies for sale. `[]` is business as usual."""
    uses: list[Name] | None = Field(None, min_length=1)
    """One import, converter or link for each carrier at each site. Each serves what `existing` plant leaves."""
    cost: Annotated[float, Measure("money/year", positive=True, also=("money",))] | None = None
    """Its yearly cost, where that is known."""
    sizes: dict[Name, Size | SizeRange] = Field(default_factory=dict)
    """By technology, the `size` that holds in the reference system in place of its own."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if sum(each is not None for each in (self.builds, self.uses, self.cost)) != 1:
            raise ValueError("needs either uses or cost or builds, and only one of them")
        if self.sizes and self.cost is not None:
            raise ValueError("has sizes, which have no effect beside a cost")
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
