"""The kinds of number in a case file, each with its unit and its range."""

import math
import re
from dataclasses import dataclass
from numbers import Real
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import PydanticCustomError, core_schema

from energyopt.case.schema.values.units import QUANTITY, to_plain

MOST_COUNTED = 10**9
LARGEST = 1e15
"""Solvers take larger coefficients for infinity."""


@dataclass(frozen=True)
class Measure:
    """The plain unit and the range of a number: `Annotated[float, Measure("kW", least=0)]`."""

    unit: str | None
    """It may hold `money` and `size`. An empty unit allows `%`, and None allows no unit at all."""
    least: float = -math.inf
    most: float = math.inf
    positive: bool = False
    also: tuple[str, ...] = ()
    """Other spellings of the plain unit, such as one that leaves out `/year`."""

    def read(self, value: Any) -> float:
        """A number, or a text with a unit, as a plain number within the range."""
        if isinstance(value, str) and QUANTITY.match(value):
            number = self._convert(value)
        elif isinstance(value, Real) and not isinstance(value, bool):
            number = value  # type: ignore[assignment]
        elif isinstance(value, str) and re.fullmatch(r"[-+]?\d[\d.]*[,'][\d.,']*\d[^.]*", value):
            raise ValueError(f"is {value}. Write it with a decimal point and without thousands separators")
        else:
            raise PydanticCustomError("shape", "a number")
        if not abs(number) <= LARGEST:
            raise ValueError(
                f"must be a finite number, of at most {LARGEST:g}. Leave out a limit that is not one"
            )
        if self.excludes(number):
            raise ValueError(f"must be {self.range}, not {value}{self._percent_hint(value)}")
        return float(number)

    def excludes(self, values: Any) -> Any:
        """Whether a number, or each of an array, is out of range."""
        return (values < self.least) | (values > self.most) | (self.positive & (values <= 0))

    @property
    def range(self) -> str:
        """The range in words."""
        low = "above 0" if self.positive else f"at least {self.least:g}" if self.least > -math.inf else ""
        return " and ".join(filter(None, (low, f"at most {self.most:g}" if self.most < math.inf else "")))

    def _convert(self, text: str) -> float:
        sign, number, unit = QUANTITY.findall(text)[0]
        if self.unit is None and (sign or unit.strip()):
            raise ValueError(f"takes a plain number, without a unit, not {text}")
        try:
            return float(number) if self.unit is None else to_plain(text, self.unit, *self.also)
        except ValueError as error:
            raise ValueError(f"is {text}, but {error}") from None

    def _percent_hint(self, value: Any) -> str:
        if self.unit == "" and not isinstance(value, str) and self.most < value <= 100:
            return f". Did you mean {value / 100:g}, or `{value:g} %`?"
        return ""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        return core_schema.no_info_before_validator_function(self.read, handler(source))

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> Any:
        limits = {"exclusiveMinimum": 0} if self.positive else {"minimum": self.least}
        limits = {
            key: limit for key, limit in {**limits, "maximum": self.most}.items() if math.isfinite(limit)
        }
        shapes = {"type": ["number", "string", "object"], "required": ["by_year"]}
        return {**shapes, "pattern": r"^\s*[$€£]?\s*[-+]?\.?[0-9]", **limits}


def _whole(value: Any) -> Any:
    if isinstance(value, bool):
        raise PydanticCustomError("shape", "a whole number")
    return value


def _counts(value: int) -> int:
    """Not a `Field` constraint, which would replace a key's own tighter one."""
    if not 1 <= value <= MOST_COUNTED:
        raise ValueError(f"must be from 1 to {MOST_COUNTED:,}, not {value}")
    return value


Name = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]*$")]
Count = Annotated[int, BeforeValidator(_whole), AfterValidator(_counts)]
Number = Annotated[float, Measure(None)]
Fraction = Annotated[float, Measure("", least=0, most=1)]
PositiveFraction = Annotated[float, Measure("", positive=True, most=1)]
FractionPerHour = Annotated[float, Measure("", least=0, most=1, also=("1/h",))]
Escalation = Annotated[float, Measure("", least=-0.99, most=1, also=("1/year",))]
Ratio = Annotated[float, Measure("", least=0)]
Seconds = Annotated[float, Measure("s", positive=True)]
Hours = Annotated[float, Measure("h", positive=True)]
Years = Annotated[float, Measure("year", positive=True)]
PerHour = Annotated[float, Measure("1/h", positive=True, also=("",))]
Power = Annotated[float, Measure("kW", least=0)]
Energy = Annotated[float, Measure("kWh", least=0)]
EnergyPerYear = Annotated[float, Measure("kWh/year", least=0, also=("kWh",))]
Temperature = Annotated[float, Measure("degC", least=-273.15)]
Speed = Annotated[float, Measure("m/s", least=0)]
Money = Annotated[float, Measure("money", least=0)]
MoneyPerPower = Annotated[float, Measure("money/kW", least=0)]
MoneyPerMass = Annotated[float, Measure("money/kg", least=0)]
MassPerEnergy = Annotated[float, Measure("kg/kWh")]
Size = Annotated[float, Measure("size", least=0)]
MoneyPerSize = Annotated[float, Measure("money/size", least=0)]
MoneyPerSizeYear = Annotated[float, Measure("money/size/year", least=0, also=("money/size",))]
MassPerSize = Annotated[float, Measure("kg/size", least=0)]
