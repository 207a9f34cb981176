"""The keys of imports and exports."""

from typing import Literal

from pydantic import Field

from energyopt.case.schema.base import Spec
from energyopt.case.schema.values.quantities import (
    EnergyPerYear,
    MoneyPerPower,
    Name,
)
from energyopt.case.schema.values.series import EmissionSeries, PowerSeries, PriceSeries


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
