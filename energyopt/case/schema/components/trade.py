"""The keys of imports and exports."""

from typing import Annotated, Self, TypeVar

from pydantic import Field, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.components.tariffs import Charge, MinimumCharge, PeakCharge, Period, Tiers
from energyopt.case.schema.values.quantities import EnergyPerYear, Escalation, Measure, Name
from energyopt.case.schema.values.series import EmissionSeries, PowerSeries, PriceSeries

NO_TRADE = 1e-6
"""A meter whose flows stay below this many kW shows the solver's rounding of 0, and owes no standing charge."""
AnyCharge = TypeVar("AnyCharge", bound=Charge)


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
    peak_charge: PeakCharge | Annotated[list[PeakCharge], Field(min_length=1)] | None = None
    """A charge on the highest kW, or a list of charges that add up."""
    tiers: Tiers | Annotated[list[Tiers], Field(min_length=1)] | None = None
    """Prices by the kWh of each bill, on top of `price`; or a list of such, which add up."""
    standing_charge: Annotated[float, Measure("money/year", least=0, also=("money",))] = 0
    """Paid each year, but only if anything is bought, or sold on its meter."""
    minimum_charge: MinimumCharge | None = None
    """A smaller bill is topped up to this."""
    escalation: Escalation = 0
    """All its payments grow by this fraction a year. It changes `npc`, not `cost`."""

    @property
    def peak_charges(self) -> dict[str, PeakCharge]:
        """The peak charges by their key: `peak_charge`, or in a list `peak_charge.0` and so on."""
        return _by_key("peak_charge", self.peak_charge)

    @property
    def tier_charges(self) -> dict[str, Tiers]:
        """The tiers by their key: `tiers`, or in a list `tiers.0` and so on."""
        return _by_key("tiers", self.tiers)

    @property
    def has_connection_charge(self) -> bool:
        """Something is due as soon as anything is bought."""
        return bool(self.standing_charge or self.minimum_charge)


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
    co2: EmissionSeries = 0
    """The kg credited for each kWh."""
    meter: Name | None = None
    """The import that it shares a meter with. In each step at most one of the two flows."""
    net: Period | None = None
    """In each such period it sells at most the kWh that the meter's import buys."""
    escalation: Escalation = 0
    """Its price grows by this fraction a year. It changes `npc`, not `cost`."""

    @model_validator(mode="after")
    def _nets_on_a_meter(self) -> Self:
        if self.net and not self.meter:
            raise ValueError("has net, which needs meter: the import that it is netted against")
        return self


def _by_key(key: str, charges: AnyCharge | list[AnyCharge] | None) -> dict[str, AnyCharge]:
    if isinstance(charges, list):
        return {f"{key}.{number}": charge for number, charge in enumerate(charges)}
    return {key: charges} if charges else {}
