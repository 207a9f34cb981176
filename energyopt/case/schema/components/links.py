"""The keys of pipes and cables between sites."""

from typing import Annotated, Any, Self

from pydantic import model_validator

from energyopt.case.schema.components.sizing import CostPoints, FixedAndUnitCost, PowerLawCost, Sized
from energyopt.case.schema.values.quantities import Measure, Name, Power
from energyopt.case.schema.values.series import Forms, PriceSeries
from energyopt.case.schema.values.series_kind import SeriesKind
from energyopt.case.schema.values.units import QUANTITY, to_plain

_UNITS_PER_METRE = {
    "capex": ("money/kW/m",),
    "capex.fixed": ("money/m",),
    "capex.per_unit": ("money/kW/m",),
    "capex.points.*.1": ("money/m",),
    "capex.reference_cost": ("money/m",),
    "fixed_om": ("money/kW/m/year", "money/kW/m"),
    "embodied_co2": ("kg/kW/m",),
    "standing_loss": ("kW/m",),
}
"""The plain units of the keys that are for each metre, once a link has a length."""


class Link(Sized):
    """A pipe or a cable between two sites. Its size bounds the kW that enter, both directions added up."""

    carrier: Name
    """What it carries."""
    between: tuple[Name, Name]
    """The sites at its two ends."""
    two_way: bool = True
    """If false, it carries only from the first site to the second."""
    efficiency: Annotated[Forms, SeriesKind(Measure("", positive=True, most=1))] = 1
    """The share of what enters that arrives."""
    variable_om: PriceSeries = 0
    """Operation and maintenance, such as pumping, for each kWh that enters."""
    length: Annotated[float, Measure("m", positive=True)] | None = None
    """With it, `capex` (its fixed part too), `fixed_om`, `embodied_co2` and `standing_loss` are for each metre."""
    standing_loss: Power = 0
    """The kW that it takes in every step if it is built, half at each end."""
    simultaneous: bool = True
    """It may carry both ways in one step. Forbidding that takes a binary in each step."""

    @model_validator(mode="before")
    @classmethod
    def _reads_units_per_metre(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("length") is not None:
            for key, units in _UNITS_PER_METRE.items():
                data = _with_plain_numbers(data, key.split("."), units)
        return data

    @property
    def directions(self) -> list[tuple[str, str]]:
        """The site that sends and the site that receives, for each way that it can carry."""
        first, second = self.between
        return [(first, second), (second, first)] if self.two_way else [(first, second)]

    def other_end(self, site: str) -> str:
        return self.between[self.between[0] == site]

    def over_its_length(self) -> Self:
        """The link with its costs, emissions and standing loss for all of its metres."""
        if self.length is None:
            return self
        totals = {
            key: self.length * getattr(self, key) for key in ("fixed_om", "embodied_co2", "standing_loss")
        }
        return self.model_copy(update={**totals, "capex": _times(self.length, self.capex)})


def _times(factor: float, capex: float | FixedAndUnitCost | CostPoints | PowerLawCost) -> object:
    match capex:
        case FixedAndUnitCost():
            return capex.model_copy(
                update={"fixed": factor * capex.fixed, "per_unit": factor * capex.per_unit}
            )
        case CostPoints():
            return capex.model_copy(update={"points": [(size, factor * cost) for size, cost in capex.points]})
        case PowerLawCost():
            return capex.model_copy(update={"reference_cost": factor * capex.reference_cost})
    return factor * capex


def _with_plain_numbers(data: Any, keys: list[str], units: tuple[str, ...]) -> Any:
    """A copy in which the texts with a unit that lie at the end of these keys are numbers."""
    if not keys and isinstance(data, str) and QUANTITY.match(data):
        try:
            return to_plain(data, *units)
        except ValueError as error:
            raise ValueError(f"has a length, so {data} must be for each metre, but {error}") from None
    if keys and isinstance(data, dict) and keys[0] in data:
        return {**data, keys[0]: _with_plain_numbers(data[keys[0]], keys[1:], units)}
    if keys and isinstance(data, list):
        return [
            _with_plain_numbers(item, keys[1:], units) if keys[0] in ("*", str(place)) else item
            for place, item in enumerate(data)
        ]
    return data
