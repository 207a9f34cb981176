"""The ways to write a value for each step."""

from typing import Literal

from energyopt.case.schema.base import Spec
from energyopt.case.schema.quantities import Fraction, Number


class ByHour(Spec):
    """Values by the hour of the clock."""

    by_hour: dict[float, float]
    """Each value holds from its hour until the next one."""


class PvModel(Spec):
    """The output of photovoltaic panels, in kW per m2."""

    model: Literal["pv"]
    irradiance: "Series"
    temperature: "Series"
    efficiency: Fraction
    inverter_efficiency: Fraction
    temperature_coefficient: Number


class SolarThermalModel(Spec):
    """The output of solar collectors, in kW per m2."""

    model: Literal["solar_thermal"]
    irradiance: "Series"
    temperature: "Series"
    optical_efficiency: Fraction
    loss_coefficient: Number
    water_temperature: Number


Series = float | list[float] | str | ByHour | PvModel | SolarThermalModel
PowerSeries = Series
PriceSeries = Series
EmissionSeries = Series
EfficiencySeries = Series
AvailabilitySeries = Series
TemperatureSeries = Series
