"""What a site is made of: demands, trade with the outside, and technologies."""

from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.converters import Byproduct, Converter
from energyopt.case.schema.part_load import PartLoad
from energyopt.case.schema.quantities import (
    EnergyPerYear,
    Fraction,
    FractionPerHour,
    Hours,
    Measure,
    MoneyPerPower,
    Name,
    Number,
    PerHour,
    PositiveFraction,
)
from energyopt.case.schema.series import AvailabilitySeries, EmissionSeries, PowerSeries, PriceSeries
from energyopt.case.schema.sizing import Sized

__all__ = [
    "Byproduct",
    "Converter",
    "Demand",
    "Export",
    "Generator",
    "Import",
    "Limit",
    "PartLoad",
    "Storage",
]

LITRES = {"l": 1, "L": 1, "litre": 1, "litres": 1, "liter": 1, "liters": 1, "m3": 1000, "m³": 1000}
"""The units of volume that a tank's size may count."""
_WATER = 4.186 / 3600
"""kWh for each litre and kelvin."""


class Shift(Spec):
    """A part of a load that can be served earlier or later."""

    share: PositiveFraction
    """In each step the load may fall or rise by this share of the profile."""
    window: Hours
    """The horizon is cut into windows of this many hours. Each keeps its energy."""


class Shed(Spec):
    """A part of a load that can be left unserved."""

    price: PriceSeries
    """Paid for each kWh that is not served."""
    share: PositiveFraction = 1
    """The most that can be shed, as a share of the profile."""


class Demand(Spec):
    """A load to serve."""

    carrier: Name
    """What it consumes."""
    profile: PowerSeries
    """The load in kW."""
    shift: Shift | None = None
    """Part of it can move in time."""
    shed: Shed | None = None
    """Part of it can be dropped, at a price."""


class PeakCharge(Spec):
    """A charge on the highest import of each billing period."""

    price: MoneyPerPower
    """For each kW and period."""
    per: Literal["month", "year"]
    """The billing period."""


class Import(Spec):
    """A carrier bought from outside."""

    carrier: Name
    """What is bought."""
    price: PriceSeries = 0
    """Paid for each kWh."""
    co2: EmissionSeries = 0
    """kg for each kWh."""
    max: PowerSeries | None = None
    """The most that can be drawn, in kW."""
    yearly_max: EnergyPerYear | None = None
    """The most kWh in a year."""
    peak_charge: PeakCharge | None = None
    """A charge on the highest kW."""


class Export(Spec):
    """A carrier sold to the outside."""

    carrier: Name
    """What is sold."""
    price: PriceSeries = 0
    """Earned for each kWh. A negative price is the cost of getting rid of it."""
    max: PowerSeries | None = None
    """The most that can be fed in, in kW."""
    yearly_max: EnergyPerYear | None = None
    """The most kWh in a year."""
    sources: list[Name] | None = Field(None, alias="from", min_length=1)
    """Only these technologies' output may be sold here."""


class Generator(Sized):
    """A technology that needs no input, such as PV."""

    output: Name
    """The carrier that it makes."""
    availability: AvailabilitySeries
    """kW for each unit of size."""
    curtail: bool = True
    """It may give less than is available."""
    variable_om: PriceSeries = 0
    """Operation and maintenance, for each kWh of output."""
    co2: EmissionSeries = 0
    """Direct emissions in kg for each kWh of output."""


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
