"""What a site is made of: demands, trade with the outside, and technologies."""

from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.quantities import Count, Fraction, Name, Number, PerHour, PositiveFraction, Ratio
from energyopt.case.schema.series import (
    AvailabilitySeries,
    EfficiencySeries,
    EmissionSeries,
    PowerSeries,
    PriceSeries,
)
from energyopt.case.schema.sizing import Sized


class Demand(Spec):
    """A load that must be served."""

    carrier: Name
    """What it consumes."""
    profile: PowerSeries
    """The load in kW."""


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


class Export(Spec):
    """A carrier sold to the outside."""

    carrier: Name
    """What is sold."""
    price: PriceSeries = 0
    """Earned for each kWh."""
    max: PowerSeries | None = None
    """The most that can be fed in, in kW."""
    sources: list[Name] | None = Field(None, alias="from", min_length=1)
    """Only these technologies' output may be sold here."""


class PartLoad(Spec):
    """An efficiency that depends on the load ratio r = output / size."""

    part_load: tuple[Number, Number, Number]
    """a, b and c of the efficiency a + b r + c r^2."""
    pieces: Count = 9
    """The input is linear between this many + 1 evenly spaced load ratios."""


class Byproduct(Spec):
    """A further output of a converter."""

    efficiency: EfficiencySeries | None = None
    """The byproduct is this share of the input."""
    recovery: Fraction | None = None
    """The byproduct is this share of input less output."""
    dump: bool = False
    """Part of it may go unused."""

    @model_validator(mode="after")
    def _has_one_rule(self) -> Self:
        if (self.efficiency is None) == (self.recovery is None):
            raise ValueError("a byproduct needs either efficiency or recovery")
        return self


class Converter(Sized):
    """A technology that turns one carrier into another. Its size is kW of output."""

    input: Name
    """The carrier that it consumes."""
    output: Name
    """The carrier that it makes."""
    efficiency: EfficiencySeries | PartLoad
    """Output / input."""
    byproducts: dict[Name, Byproduct] = Field(default_factory=dict)
    """Further outputs, by carrier."""
    min_load: Fraction = 0
    """In each step the output is 0 or at least this fraction of the size."""
    variable_om: PriceSeries = 0
    """Operation and maintenance, for each kWh of output."""

    @property
    def outputs(self) -> list[str]:
        """Every carrier that it makes."""
        return [self.output, *self.byproducts]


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


class Storage(Sized):
    """A technology that keeps a carrier for later. Its size is kWh."""

    default_unit: ClassVar[str] = "kWh"

    carrier: Name
    """What it stores."""
    charge_efficiency: PositiveFraction = 1
    """The share of the charge that is stored."""
    discharge_efficiency: PositiveFraction = 1
    """The share of what leaves the store that reaches the carrier."""
    loss: Fraction = 0
    """The share of the level that is lost in an hour."""
    max_rate: PerHour | None = None
    """The most charge or discharge on the carrier's side, as a fraction of the size per hour."""
    min_level: Fraction = 0
    """The least level, as a fraction of the size."""
    initial: Literal["cyclic"] | Fraction = "cyclic"
    """The level before the first step: the last step's, or a fraction of the size that the last must reach."""


class Limit(Spec):
    """A resource that technologies share, such as a roof."""

    sizes: dict[Name, Number] = Field(min_length=1)
    """How much of it each unit of a technology's size takes."""
    max: Ratio
    """How much there is."""
