"""The keys of a recipe file."""

from datetime import date, timedelta
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

MOST_YEARS = 100

Amount = Annotated[float, Field(ge=0)]
Celsius = Annotated[float, Field(ge=-60, le=60)]
Months = Annotated[list[Amount], Field(min_length=12, max_length=12)]
Day = Annotated[list[Amount], Field(min_length=24, max_length=24)]


class _Block(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)


class Place(_Block):
    """Where the site is."""

    latitude: float = Field(ge=-90, le=90)
    """Degrees north."""
    longitude: float = Field(ge=-180, le=180)
    """Degrees east."""
    utc_offset: float = Field(ge=-12, le=14)
    """Hours by which standard time is ahead of UTC."""


class Climate(_Block):
    """Long-term means. Each is needed only by the columns that follow it."""

    irradiation: Months | None = None
    """Horizontal irradiation of each month, in kWh/m2."""
    temperature: Annotated[list[Celsius], Field(min_length=12, max_length=12)] | None = None
    """Mean temperature of each month, in degrees C."""
    daily_range: float = Field(8, ge=0, le=40)
    """The usual difference between afternoon and night, in K."""
    temperature_spread: float = Field(2.5, ge=0, le=15)
    """The standard deviation of warm and cold spells, in K."""
    wind_speed: Amount | None = None
    """Mean wind speed, in m/s."""


class Period(_Block):
    """Days of which statistics are known."""

    start: date
    days: int = Field(7, ge=1, le=366)

    @property
    def end(self) -> date:
        """The first day after it."""
        return self.start + timedelta(days=self.days)


class Statistics(_Block):
    """What is known of a column's hourly values in a period."""

    mean: float
    std: Amount | None = None


class _Column(_Block):
    match: dict[str, Statistics] = Field(default_factory=dict)
    """Statistics to meet exactly, by the name of a period."""


class Temperature(_Column):
    """The air temperature, in degrees C."""

    model: Literal["temperature"]


class WindSpeed(_Column):
    """The wind speed, in m/s."""

    model: Literal["wind_speed"]


class Irradiance(_Column):
    """The global irradiance on a plane, or a part of the light as weather files give it, in W/m2."""

    model: Literal["irradiance"]
    tilt: float = Field(0, ge=0, le=90)
    """Degrees from the horizontal."""
    azimuth: float | None = Field(None, ge=0, le=360)
    """Degrees clockwise from north. By default the plane faces the equator."""
    part: Literal["global", "dni", "dhi"] = "global"
    """All light on the plane, or the direct normal or the diffuse horizontal irradiance."""

    @model_validator(mode="after")
    def _a_part_has_no_plane(self) -> Self:
        if self.part != "global" and (self.tilt or self.azimuth is not None):
            raise ValueError(f"part {self.part} takes neither tilt nor azimuth")
        return self


class Load(_Column):
    """A demand in kW."""

    total: Amount | None = None
    """kWh a year."""
    monthly: Months | None = None
    """kWh in each month; beside `total`, only their proportions count."""
    weekday: Day = [1.0] * 24
    """The relative load in each hour from Monday to Friday."""
    weekend: Day | None = None
    """The same for Saturday and Sunday, on the scale of `weekday`, which is its default."""
    noise: float = Field(0, ge=0, le=1)
    """The relative standard deviation of random swings that last some hours."""

    @model_validator(mode="after")
    def _has_an_amount(self) -> Self:
        if self.total is None and self.monthly is None:
            raise ValueError("a demand needs total or monthly")
        if self.monthly is not None and not any(self.monthly):
            raise ValueError("monthly is 0 in every month")
        return self


class Schedule(Load):
    """A demand that follows the clock, such as electricity or hot water."""

    model: Literal["schedule"]


class DegreeHours(Load):
    """A demand that grows as the air gets colder."""

    model: Literal["degree_hours"]
    base_temperature: Celsius = 16
    """The air temperature above which no heating is needed."""
    inertia: Amount = 6
    """The time constant with which the building follows the air, in hours."""
    base_share: float = Field(0, ge=0, lt=1)
    """The share of the degree-hours and the base load together that does not follow the weather."""


Column = Annotated[
    Temperature | WindSpeed | Irradiance | Schedule | DegreeHours, Field(discriminator="model")
]
_CLIMATE_NEEDED = {
    "temperature": "temperature",
    "degree_hours": "temperature",
    "irradiance": "irradiation",
    "wind_speed": "wind_speed",
}


class Recipe(_Block):
    """What `eopt profiles` makes a table from."""

    year: int = Field(ge=1900, le=2150)
    """The last calendar year of the table."""
    years: int = Field(1, ge=1, le=MOST_YEARS)
    """How many years. Means and totals hold on average over them."""
    seed: int = Field(0, ge=0)
    """The seed of everything that is random."""
    location: Place | None = None
    climate: Climate = Climate()
    periods: dict[str, Period] = Field(default_factory=dict)
    columns: dict[Annotated[str, Field(min_length=1)], Column] = Field(min_length=1)

    @model_validator(mode="after")
    def _columns_have_their_inputs(self) -> Self:
        if "time" in self.columns:
            raise ValueError("columns.time: that name is taken by the timestamps")
        if self.climate.irradiation is not None and self.location is None:
            raise ValueError("climate.irradiation needs a location")
        for name, column in self.columns.items():
            needed = _CLIMATE_NEEDED.get(column.model)
            if needed and getattr(self.climate, needed) is None:
                raise ValueError(f"columns.{name} needs climate.{needed}")
            if unknown := sorted(column.match.keys() - self.periods.keys()):
                raise ValueError(f"columns.{name}.match: {unknown[0]} is not among the periods")
        if sum(isinstance(column, Temperature) for column in self.columns.values()) > 1:
            raise ValueError("columns: only one can have the model temperature")
        return self

    @model_validator(mode="after")
    def _periods_are_apart(self) -> Self:
        ordered = sorted(self.periods.items(), key=lambda item: item[1].start)
        for name, period in ordered:
            if not self.year - self.years < period.start.year <= self.year or (
                period.end > date(self.year + 1, 1, 1)
            ):
                raise ValueError(f"periods.{name} is outside the table's years")
        for (first, earlier), (second, later) in pairwise(ordered):
            if later.start < earlier.end:
                raise ValueError(f"periods.{first} and periods.{second} overlap")
        return self
