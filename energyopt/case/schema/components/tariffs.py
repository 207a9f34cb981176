"""The keys of a bill beyond its price for each kWh: peak charges, tiers and minimum charges."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.values.quantities import (
    Count,
    Energy,
    Measure,
    Money,
    MoneyPerPower,
    PositiveFraction,
    Power,
)
from energyopt.case.schema.values.series import ByMonth, Forms, Series, Tariff
from energyopt.case.schema.values.series_kind import SeriesKind

Period = Literal["month", "year"]
MoneyPerEnergy = Annotated[float, Measure("money/kWh")]
WindowSeries = Annotated[Forms, SeriesKind(Measure(""))]


def follows_calendar(series: Series) -> bool:
    """Whether a series is made of `by_hour`, `by_weekday` and `by_month` alone, and so is known for any date."""
    return isinstance(series, Tariff) and all(
        isinstance(inner, int | float) or follows_calendar(inner) for inner in series.starts.values()
    )


class MonthlyPrice(Spec):
    """A price by the month of the bill. It is no series, since it belongs to bills and not to steps."""

    by_month: dict[str, float]

    @field_validator("by_month")
    @classmethod
    def _names_months(cls, prices: dict[str, float]) -> dict[str, float]:
        try:
            ByMonth(by_month=dict.fromkeys(prices, 0))
        except ValidationError as error:
            raise ValueError(error.errors()[0].get("ctx", {}).get("error", "needs a month")) from None
        return prices


class MonthlyPeakPrice(MonthlyPrice):
    """A price for each kW, by the month of the bill."""

    by_month: dict[str, MoneyPerPower]
    """Each price holds from its month (1 to 12, or jan to dec) until the next one."""


class MonthlyEnergyPrice(MonthlyPrice):
    """A price for each kWh, by the month of the bill."""

    by_month: dict[str, MoneyPerEnergy]
    """Each price holds from its month (1 to 12, or jan to dec) until the next one."""


def twelve_prices(price: float | MonthlyPrice) -> list[float]:
    """The price in each month, from January."""
    if not isinstance(price, MonthlyPrice):
        return [price] * 12
    starts = dict(
        zip(ByMonth(by_month=dict.fromkeys(price.by_month, 0)).starts, price.by_month.values(), strict=True)
    )
    return [
        starts[max((start for start in starts if start <= month), default=max(starts))]
        for month in range(1, 13)
    ]


class PeakBlock(Spec):
    """A range of a bill's kW with a price of its own."""

    up_to: Annotated[float, Measure("kW", positive=True)] | None = None
    """Where the block ends, counted from 0. The last block has no end."""
    price: MoneyPerPower | MonthlyPeakPrice
    """For each kW in the block."""

    @property
    def end(self) -> float | None:
        return self.up_to


class EnergyBlock(Spec):
    """A range of a bill's kWh with a price of its own."""

    up_to: Annotated[float, Measure("kWh", positive=True)] | None = None
    """Where the block ends, counted from 0. The last block has no end."""
    up_to_per_kw: Annotated[float, Measure("h", positive=True)] | None = None
    """In place of `up_to`: it ends at so many kWh for each kW of the bill's peak, after the tiers' `ratchet`."""
    price: MoneyPerEnergy | MonthlyEnergyPrice
    """For each kWh in the block."""

    @property
    def end(self) -> float | None:
        return self.up_to or self.up_to_per_kw


Blocks = Sequence[PeakBlock | EnergyBlock]


def prices_fall(blocks: Blocks) -> bool:
    """Whether any block is cheaper than the one before it, in any month."""
    return any(
        later < earlier
        for first, second in pairwise(blocks)
        for earlier, later in zip(twelve_prices(first.price), twelve_prices(second.price), strict=True)
    )


def _check_blocks(blocks: Blocks) -> None:
    *ends, last = (block.end for block in blocks)
    if last is not None:
        raise ValueError("needs a last block without up_to, which prices all that is left")
    if None in ends:
        raise ValueError("needs up_to in each block but the last")
    if any(later <= earlier for earlier, later in pairwise(filter(None, ends))):
        raise ValueError("needs blocks whose up_to rises, since each is counted from 0")


class Charge(Spec):
    """A part of a bill that is worked out for each billing period."""

    per: Period
    """The billing period."""
    when: WindowSeries = 1
    """Only the steps where this is not 0 count. A period with no such step is not billed."""

    @field_validator("when")
    @classmethod
    def _counts_steps(cls, when: Series) -> Series:
        if when == 0:
            raise ValueError("is 0, so nothing would be billed. Remove the charge")
        return when

    def _check_prices(self, *prices: float | MonthlyPrice) -> None:
        if self.per == "year" and any(isinstance(price, MonthlyPrice) for price in prices):
            raise ValueError("has a price by_month, which needs per: month")


class Ratchet(Spec):
    """A floor under each month's billed kW, set by the peaks of other months."""

    share: PositiveFraction
    """A month is billed for at least this share of the highest measured peak in `months`."""
    months: Count | Annotated[list[Annotated[Count, Field(le=12)]], Field(min_length=1)] = 11
    """A count of the months before it, around the year; or a list of month numbers that holds for every month."""


class PeakCharge(Charge):
    """A charge on the highest import of each billing period."""

    price: MoneyPerPower | MonthlyPeakPrice = 0
    """For each kW and period. It is needed unless there are `blocks`."""
    blocks: Annotated[list[PeakBlock], Field(min_length=1)] | None = None
    """Prices on top of `price`. The billed kW fill the blocks in order."""
    ratchet: Ratchet | None = None
    """A high peak also raises the bills of other months."""
    so_far: Power = 0
    """The peak that was measured in the first billing period before the first step."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.blocks:
            _check_blocks(self.blocks)
        elif "price" not in self.model_fields_set:
            raise ValueError("needs a price, or blocks")
        if self.ratchet and self.per == "year":
            raise ValueError("has a ratchet, which needs per: month")
        self._check_prices(self.price, *(block.price for block in self.blocks or ()))
        return self


class Tiers(Charge):
    """Prices that depend on how many kWh a bill has."""

    blocks: list[EnergyBlock] = Field(min_length=1)
    """Prices on top of the import's own. The kWh of each bill fill the blocks in order."""
    ratchet: Ratchet | None = None
    """With `up_to_per_kw`: a high peak also lengthens the blocks of other months."""
    so_far: Energy = 0
    """The kWh that were measured in the first billing period before the first step. They fill its blocks first."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.is_per_kw and any(block.up_to for block in self.blocks):
            raise ValueError("takes either up_to or up_to_per_kw, and the same in all its blocks")
        if self.is_per_kw and self.so_far:
            raise ValueError("cannot have so_far with up_to_per_kw, whose peak so far is not known")
        if self.ratchet and not (self.is_per_kw and self.per == "month"):
            raise ValueError("has a ratchet, which needs up_to_per_kw and per: month")
        _check_blocks(self.blocks)
        if self.is_per_kw and prices_fall(self.blocks[::-1]):
            raise ValueError("has up_to_per_kw with a price that rises, which would reward a higher peak")
        self._check_prices(*(block.price for block in self.blocks))
        return self

    @property
    def is_per_kw(self) -> bool:
        return any(block.up_to_per_kw for block in self.blocks)


class MinimumCharge(Spec):
    """The least that a bill comes to, if anything is bought or sold on its meter in the year."""

    amount: Money
    """For each period. All charges count towards it, less `net` credits, but yearly ones not towards a month's."""
    per: Period
    """The billing period."""
