"""The keys of stores."""

import math
from typing import Annotated, Literal

from energyopt.case.schema.components.sizing import Sized
from energyopt.case.schema.values.levels import Level, WrittenLevel
from energyopt.case.schema.values.quantities import (
    FractionPerHour,
    Measure,
    Name,
    PerHour,
    PositiveFraction,
    Power,
)
from energyopt.case.schema.values.series import FractionSeries, LevelSeries, PowerSeries, PriceSeries

LITRES = {"l": 1, "L": 1, "litre": 1, "litres": 1, "liter": 1, "liters": 1, "m3": 1000, "m³": 1000}
"""The units of volume that a tank's size may count."""
_WATER = 4.186 / 3600
"""kWh for each litre and kelvin."""


class StoragePower(Sized):
    """A store's inverter, pump or heat exchanger, sized apart from its capacity. Its size is kW."""

    @property
    def size_unit(self) -> str:
        """A store's units, such as EUR/kWh, do not hold in this block."""
        return self.size_range.unit or "kW"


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
    power: Power | StoragePower | None = None
    """The most kW of charge or discharge on the carrier's side: a number, or a size of its own."""
    availability: FractionSeries = 1
    """The fraction of `power` or `max_rate` that can be used. At 0 the store is disconnected."""
    variable_om: PriceSeries = 0
    """Operation and maintenance, for each kWh that reaches the carrier."""
    min_level: LevelSeries = 0
    """The least level at the end of each step, as a fraction of the size."""
    max_level: LevelSeries = 1
    """The highest level at the end of each step, as a fraction of the size."""
    drain: PowerSeries = 0
    """kW taken from the level, such as a car's driving. The indicators count it as a demand."""
    initial: Literal["cyclic"] | WrittenLevel = "cyclic"
    """The level before the first step: the last one's, a fraction of the size, or an energy such as `350 kWh`."""
    final: Literal["initial", "free"] | WrittenLevel = "initial"
    """The least last level: the initial one, none, a fraction of the size, or an energy."""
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

    @property
    def first_level(self) -> Level | None:
        """The level before the first step, unless that is the last one's."""
        return None if self.initial == "cyclic" else self._level(self.initial)

    @property
    def least_last_level(self) -> Level | None:
        if self.final == "free" or self.control == "rule":
            return None
        return self.first_level if self.final == "initial" else self._level(self.final)

    @property
    def may_end_lower(self) -> bool:
        """Over the horizon it can give more than it takes."""
        return self.initial != "cyclic" and (self.final != "initial" or self.control == "rule")

    def _level(self, written: float | str) -> Level:
        """A full store's level may have been rounded up."""
        level = Level.read(written)
        most = math.inf if self.largest_size is None else self.largest_size * self.kwh_per_size
        return level._replace(kwh=min(level.kwh, most))
