"""A record of the OpenEI Utility Rate Database, with the fields that bear on a bill."""

import json
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    ValidationError,
    model_validator,
)

from energyopt.errors import InputError

_Twelve = Field(min_length=12, max_length=12)
Schedule = Annotated[list[Annotated[list[NonNegativeInt], Field(min_length=24, max_length=24)]], _Twelve]
"""By month and hour, the number of a period."""
ChargeUnit = Literal["$/day", "$/month", "$/year"]
Share = Annotated[float, Field(ge=0, le=1)]


class Tier(BaseModel):
    """One block of a period's prices."""

    model_config = ConfigDict(extra="allow", allow_inf_nan=False)

    rate: float = 0
    adj: float = 0
    max: float | None = None
    unit: str | None = None

    @property
    def price(self) -> float:
        return self.rate + self.adj


Structure = list[Annotated[list[Tier], Field(min_length=1)]]
"""By period, its tiers."""


class Record(BaseModel):
    """The fields keep the database's names. All others are in `model_extra`."""

    model_config = ConfigDict(extra="allow", allow_inf_nan=False)

    energyratestructure: Structure = []
    energyweekdayschedule: Schedule | None = None
    energyweekendschedule: Schedule | None = None
    fueladjustmentsmonthly: Annotated[list[float], _Twelve] = [0] * 12
    flatdemandstructure: Structure = []
    flatdemandmonths: Annotated[list[NonNegativeInt], _Twelve] | None = None
    demandratestructure: Structure = []
    demandweekdayschedule: Schedule | None = None
    demandweekendschedule: Schedule | None = None
    flatdemandunit: str | None = None
    demandrateunit: str | None = None
    demandunits: str = "kW"
    demandratchetpercentage: Annotated[list[Share], _Twelve] = [0] * 12
    lookbackpercent: Share = 0
    lookbackrange: NonNegativeInt = 0
    lookbackmonths: Annotated[list[bool], _Twelve] = [False] * 12
    fixedchargefirstmeter: float | None = None
    fixedchargeunits: ChargeUnit = "$/month"
    fixedmonthlycharge: float = 0
    mincharge: NonNegativeFloat = 0
    minchargeunits: ChargeUnit = "$/month"
    minmonthlycharge: NonNegativeFloat = 0
    annualmincharge: NonNegativeFloat = 0

    @model_validator(mode="after")
    def _schedules_fit(self) -> Self:
        for structure, schedules in (
            ("energyratestructure", ("energyweekdayschedule", "energyweekendschedule")),
            ("demandratestructure", ("demandweekdayschedule", "demandweekendschedule")),
            ("flatdemandstructure", ("flatdemandmonths",)),
        ):
            periods = getattr(self, structure)
            for name in schedules if periods else ():
                if getattr(self, name) is None and len(periods) > 1:
                    raise ValueError(f"{name} is missing, and {structure} has several periods")
                if (last := np.max(getattr(self, name) or 0)) >= len(periods):
                    raise ValueError(
                        f"{name} names period {last}, but {structure} ends at {len(periods) - 1}"
                    )
            for number, tiers in enumerate(periods):
                limits = [0, *(tier.max or 0 for tier in tiers[:-1])]
                if len({tier.unit for tier in tiers[:-1]}) == 1 and (np.diff(limits) <= 0).any():
                    raise ValueError(
                        f"{structure}.{number}: each tier but the last needs a max above the one before"
                    )
        return self

    def periods(self, kind: Literal["energy", "demand"]) -> np.ndarray:
        """By month, kind of day (weekday, then weekend) and hour, the period that applies."""
        days = (getattr(self, f"{kind}{day}schedule") or [[0] * 24] * 12 for day in ("weekday", "weekend"))
        return np.stack(list(days), axis=1)


def read_record(file: Path, label: str | None = None) -> Record:
    """The record in a file: alone, in a list, or under `items` as the database's API returns it."""
    try:
        content = json.loads(file.read_bytes())
    except OSError as error:
        raise InputError(f"{file}: cannot be read: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file} is not JSON: {error}.") from None
    fields = {
        key.lower(): value
        for key, value in _chosen(file, content, label).items()
        if value not in (None, [], "")
    }
    try:
        return Record.model_validate(fields)
    except ValidationError as error:
        fault = error.errors()[0]
        place = "".join(f"{part}." for part in fault["loc"]).removesuffix(".")
        cause = fault["msg"].removeprefix("Value error, ")
        raise InputError(f"{file}: {place}{': ' if place else ''}{cause}.") from None


def _chosen(file: Path, content: Any, label: str | None) -> dict[str, Any]:
    listed = content.get("items", [content]) if isinstance(content, dict) else content
    records = [each for each in listed if isinstance(each, dict)] if isinstance(listed, list) else []
    chosen = [each for each in records if label in (None, each.get("label"))]
    if len(chosen) == 1:
        return chosen[0]
    if not records:
        raise InputError(f"{file} holds no record of the OpenEI Utility Rate Database.")
    choices = "".join(f"\n  {each.get('label')}  {each.get('name', '')}" for each in records[:20])
    raise InputError(f"{file} holds {len(records)} records. Choose one with --label, such as:{choices}")
