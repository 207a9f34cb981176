"""The keys of stores."""

from typing import Annotated, Literal

from energyopt.case.schema.components.sizing import Sized
from energyopt.case.schema.values.quantities import (
    Fraction,
    FractionPerHour,
    Measure,
    Name,
    PerHour,
    PositiveFraction,
)

LITRES = {"l": 1, "L": 1, "litre": 1, "litres": 1, "liter": 1, "liters": 1, "m3": 1000, "m³": 1000}
"""The units of volume that a tank's size may count."""
_WATER = 4.186 / 3600
"""kWh for each litre and kelvin."""


class Storage(Sized):
    """A technology that keeps a carrier for later. Its size is kWh, or for a water tank litres."""

    carrier: Name
    """What it stores."""
    charge_efficiency: PositiveFraction = 1
    """The share of the charge that is stored."""
    discharge_efficiency: PositiveFraction = 1
    """The share of what leaves the store that reaches the carrier."""
    loss: FractionPerHour = 0
    """The share of the level that is lost in an hour."""
    max_rate: PerHour | None = None
    """The most charge or discharge on the carrier's side, as a fraction of the size per hour."""
    min_level: Fraction = 0
    """The least level, as a fraction of the size."""
    initial: Literal["cyclic"] | Fraction = "cyclic"
    """The level before the first step: the last one's, or a fraction of size that the last must reach."""
    temperature_spread: Annotated[float, Measure(None, positive=True, most=200)] | None = None
    """The kelvin between full and empty. It makes this a water tank, sized in litres or `unit: m3`."""
    simultaneous: bool = True
    """It may charge and discharge in one step. Forbidding that takes a binary in each step."""
    control: Literal["optimal", "rule"] = "optimal"
    """With `rule` it stores what generators give beyond the demands, and covers what they leave open."""

    @property
    def size_unit(self) -> str:
        return self.size_range.unit or ("l" if self.temperature_spread else "kWh")

    @property
    def kwh_per_size(self) -> float:
        """What each unit of size holds."""
        return _WATER * self.temperature_spread * LITRES[self.size_unit] if self.temperature_spread else 1.0
