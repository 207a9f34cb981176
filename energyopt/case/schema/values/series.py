"""The ways to write a value for each step."""

import calendar
import re
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator
from pydantic_core import PydanticKnownError

from energyopt.case.schema.base import Spec
from energyopt.case.schema.values.quantities import (
    Fraction,
    MassPerEnergy,
    Measure,
    Name,
    PositiveFraction,
    Ratio,
    Speed,
    Temperature,
)
from energyopt.case.schema.values.series_kind import SeriesForm, SeriesKind

_PER_SIZE = ("kW/size",)


def _hour(key: str) -> float:
    if clock := re.fullmatch(r"(\d\d?):([0-5]\d)", key):
        key = str(int(clock[1]) + int(clock[2]) / 60)
    if not re.fullmatch(r"\d+(\.\d*)?", key) or float(key) >= 24:
        raise ValueError(f"has the key {key}. An hour is from 0 to below 24, such as 8, 7.5 or 07:30")
    return float(key)


def _weekday(key: str) -> str:
    days = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
    if key.lower() not in (*days, *(day[:3] for day in days)):
        raise ValueError(f"has the key {key}. A day is one of mon, tue, wed, thu, fri, sat and sun")
    return key[:3].lower()


def _month(key: str) -> int:
    for month in range(1, 13):
        if key.lstrip("0").title() in (str(month), calendar.month_abbr[month], calendar.month_name[month]):
            return month
    raise ValueError(f"has the key {key}. A month is from 1 to 12, or from jan to dec")


def _keys(read: Callable[[str], Any]) -> BeforeValidator:
    """Check the keys of a tariff. They stay as typed, so that a fault below one finds its line."""

    def check(block: Any) -> Any:
        if not isinstance(block, dict):
            return block
        if len({read(str(key)) for key in block}) < len(block):
            raise ValueError("gives the same time twice")
        return {str(key): value for key, value in block.items()}

    return BeforeValidator(check)


class ByHour(SeriesForm):
    """Values by the hour of the local clock."""

    by_hour: Annotated[dict[str, "Series"], Field(min_length=1), _keys(_hour)]
    """Each value holds from its hour (8, 7.5 or 07:30) until the next one."""

    @property
    def starts(self) -> "dict[float, Series]":
        """The values by hours since midnight."""
        return {_hour(key): value for key, value in self.by_hour.items()}


class ByWeekday(SeriesForm):
    """Values by the local day of the week."""

    by_weekday: Annotated[dict[str, "Series"], Field(min_length=1), _keys(_weekday)]
    """Each value holds from its day (mon to sun) until the next one."""

    @property
    def starts(self) -> "dict[float, Series]":
        """The values by days since Monday."""
        days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
        return {days.index(_weekday(key)): value for key, value in self.by_weekday.items()}


class ByMonth(SeriesForm):
    """Values by the local month."""

    by_month: Annotated[dict[str, "Series"], Field(min_length=1), _keys(_month)]
    """Each value holds from its month (1 to 12, or jan to dec) until the next one."""

    @property
    def starts(self) -> "dict[float, Series]":
        """The values by the month's number."""
        return {_month(key): value for key, value in self.by_month.items()}


class Scaled(SeriesForm):
    """A series times a factor, which a sweep can vary."""

    scale: Ratio
    """The factor."""
    series: "Series"
    """What it multiplies."""


class PvModel(SeriesForm):
    """The output of photovoltaic panels, in kW per m2 or per kWp.

    For each m2 it is efficiency x inverter_efficiency x (1 - temperature_coefficient x (Tcell - 25)) x G / 1000,
    with Tcell = 30 + 0.0175 (G - 300) + 1.14 (T - 25). A kWp is 1 / efficiency m2.
    """

    gives: ClassVar = _PER_SIZE

    model: Literal["pv"]
    """The model's name."""
    irradiance: "IrradianceSeries"
    """G, on the panels' plane."""
    temperature: "TemperatureSeries" = 25
    """T, of the air. It is needed with a temperature coefficient."""
    per: Literal["m2", "kWp"] = "m2"
    """What the output is for. It is kWp where the generator's size or price has the unit kWp or kW."""
    efficiency: Fraction | None = Field(None, validate_default=True)
    """Of the panels, at 25 degrees C. For each kWp it is needed only with `power_density`."""
    inverter_efficiency: Fraction = 1
    """Of everything between the panels and the site."""
    temperature_coefficient: Annotated[float, Measure("1/K", least=0, most=0.02, also=("",))] = 0
    """The share of the output lost for each kelvin: 0.004 where a data sheet says -0.4 %/K."""
    power_density: Annotated[float, Measure("kW/m2", positive=True, most=1)] | None = None
    """The most that a m2 gives."""

    @field_validator("efficiency")
    @classmethod
    def _is_given_for_an_area(cls, value: float | None, info: ValidationInfo) -> float | None:
        if value is None and info.data.get("per") == "m2":
            raise PydanticKnownError("missing")
        return value

    @model_validator(mode="after")
    def _has_an_area(self) -> Self:
        if self.per == "kWp" and self.power_density and not self.efficiency:
            raise ValueError("needs an efficiency, since its power_density is for each m2")
        return self

    @model_validator(mode="after")
    def _has_a_temperature(self) -> Self:
        if self.temperature_coefficient and "temperature" not in self.model_fields_set:
            raise ValueError("needs a temperature, since it has a temperature_coefficient")
        return self


class SolarThermalModel(SeriesForm):
    """The output of solar collectors, in kW per m2.

    It is max(0, optical_efficiency x G - loss_coefficient x (water_temperature - T)) / 1000.
    """

    gives: ClassVar = _PER_SIZE

    model: Literal["solar_thermal"]
    """The model's name."""
    irradiance: "IrradianceSeries"
    """G, on the collectors' plane."""
    temperature: "TemperatureSeries"
    """T, of the air."""
    optical_efficiency: Fraction
    """The efficiency without heat loss."""
    loss_coefficient: Annotated[float, Measure("W/m2/K", least=0)]
    """The heat lost to the air."""
    water_temperature: Temperature
    """The mean in the collectors."""


class TiltedModel(SeriesForm):
    """The irradiance on a tilted plane, in W/m2, by the model of Hay and Davies."""

    gives: ClassVar = ("W/m2",)

    model: Literal["tilted"]
    """The model's name."""
    ghi: "IrradianceSeries"
    """Global horizontal irradiance."""
    dni: "IrradianceSeries | None" = None
    """Direct normal irradiance. Without it and `dhi`, the model of Erbs splits `ghi`."""
    dhi: "IrradianceSeries | None" = None
    """Diffuse horizontal irradiance."""
    tilt: Annotated[float, Measure("deg", least=0, most=90)]
    """From the horizontal."""
    azimuth: Annotated[float, Measure("deg", least=0, most=360)] | None = None
    """Clockwise from north, so 180 is south. By default the plane faces the equator."""
    albedo: Fraction = 0.2
    """The share of the light that the ground reflects."""
    latitude: Annotated[float, Measure("deg", least=-90, most=90)] | None = None
    """North. By default that of the weather file that `ghi` comes from, as are the next two."""
    longitude: Annotated[float, Measure("deg", least=-180, most=180)] | None = None
    """East."""
    utc_offset: Annotated[float, Measure("h", least=-12, most=14)] | None = None
    """How far the site's standard time is ahead of UTC."""
    sun_offset: Annotated[float, Measure("h", least=-12, most=12)] | None = None
    """From the middle of a row to the moment that its irradiance is of. By default the weather file's, else 0."""

    @model_validator(mode="after")
    def _has_both_parts(self) -> Self:
        if (self.dni is None) != (self.dhi is None):
            raise ValueError("needs both dni and dhi, or neither")
        return self


class WindModel(SeriesForm):
    """The output of a wind turbine, in kW per kW rated.

    It is ((speed - cut_in) / (rated_speed - cut_in))^3, at most 1, and 0 above `cut_out`.
    """

    gives: ClassVar = _PER_SIZE

    model: Literal["wind"]
    """The model's name."""
    speed: "SpeedSeries"
    """Of the wind, at the hub."""
    cut_in: Speed
    """The turbine starts here."""
    rated_speed: Speed
    """It gives its full power from here."""
    cut_out: Speed
    """It stops above this."""

    @model_validator(mode="after")
    def _speeds_rise(self) -> Self:
        if not self.cut_in < self.rated_speed <= self.cut_out:
            raise ValueError("needs cut_in below rated_speed, and rated_speed at most cut_out")
        return self


class HeatPumpModel(SeriesForm):
    """A heat pump's COP: carnot_fraction x sink / (sink - source) in kelvin, at most `max_cop`."""

    gives: ClassVar = ("",)

    model: Literal["heat_pump"]
    """The model's name."""
    source: "TemperatureSeries"
    """Of the air, soil or water that the heat comes from."""
    sink: "TemperatureSeries"
    """Of the heat that is delivered."""
    carnot_fraction: PositiveFraction
    """The share of the ideal COP that is reached, commonly 0.4 to 0.55."""
    max_cop: Annotated[float, Measure("", positive=True)] = 7
    """The cap, which also holds where the source is as warm as the sink."""


class Fuel(Spec):
    """A source of a grid's electricity."""

    share: "FractionSeries"
    """Of the grid's electricity."""
    co2: MassPerEnergy = 0
    """For each kWh of electricity from this source."""


class GridMixModel(SeriesForm):
    """A grid's emission factor, in kg per kWh: (1 - green_share) x the sum of share x co2."""

    gives: ClassVar = ("kg/kWh",)

    model: Literal["grid_mix"]
    """The model's name."""
    fuels: dict[Name, Fuel] = Field(min_length=1)
    """The sources by name. What their shares leave of 1 emits nothing."""
    green_share: Fraction = 0
    """The share that is bought free of emissions."""


Tariff = ByHour | ByWeekday | ByMonth
Model = PvModel | SolarThermalModel | TiltedModel | WindModel | HeatPumpModel | GridMixModel
Forms = float | list[float] | str | Tariff | Scaled | Model

Series = Annotated[Forms, SeriesKind()]
PowerSeries = Annotated[Forms, SeriesKind(Measure("kW", least=0))]
PriceSeries = Annotated[Forms, SeriesKind(Measure("money/kWh"))]
EmissionSeries = Annotated[Forms, SeriesKind(Measure("kg/kWh"))]
EfficiencySeries = Annotated[Forms, SeriesKind(Measure("", positive=True))]
YieldSeries = Annotated[Forms, SeriesKind(Measure("", least=0))]
FractionSeries = Annotated[Forms, SeriesKind(Measure("", least=0, most=1))]
LevelSeries = Annotated[Forms, SeriesKind(Measure("", least=0, most=1), is_level=True)]
AvailabilitySeries = Annotated[Forms, SeriesKind(Measure("kW/size", least=0))]
TemperatureSeries = Annotated[Forms, SeriesKind(Measure("degC", least=-273.15))]
IrradianceSeries = Annotated[Forms, SeriesKind(Measure("W/m2", least=-50))]  # Sensors dip below 0 at night.
SpeedSeries = Annotated[Forms, SeriesKind(Measure("m/s", least=0))]

Fuel.model_rebuild()
for form in SeriesForm.__subclasses__():
    form.model_rebuild()
