"""The kinds of number in a case file, each with its unit and its range."""

from typing import Annotated

from pydantic import Field

Number = float
Name = Annotated[str, Field(min_length=1)]
Count = Annotated[int, Field(ge=1)]
Fraction = Annotated[float, Field(ge=0, le=1)]
PositiveFraction = Annotated[float, Field(gt=0, le=1)]
Ratio = Annotated[float, Field(ge=0)]
Hours = Annotated[float, Field(gt=0)]
Years = Annotated[float, Field(gt=0)]
PerHour = Annotated[float, Field(gt=0)]
Power = Annotated[float, Field(ge=0)]
Energy = Annotated[float, Field(ge=0)]
Money = Annotated[float, Field(ge=0)]
Size = Annotated[float, Field(ge=0)]
MoneyPerSize = Annotated[float, Field(ge=0)]
