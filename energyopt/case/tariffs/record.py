"""A record of the OpenEI Utility Rate Database, with the fields that bear on a bill."""

from pathlib import Path
from typing import Annotated, Literal, Self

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

from energyopt.case.tariffs.download import read_fields
from energyopt.errors import InputError

_Twelve = Field(min_length=12, max_length=12)
Schedule = Annotated[list[Annotated[list[NonNegativeInt], Field(min_length=24, max_length=24)]], _Twelve]
"""By month and hour, the number of a period."""
Price = Annotated[float, Field(gt=-1e9, lt=1e9)]
ChargeUnit = Literal["$/day", "$/month", "$/year"]
Share = Annotated[float, Field(ge=0, le=100)]
"""A fraction, which some records write in percent."""


class Tier(BaseModel):
    """One block of a period's prices."""

    model_config = ConfigDict(extra="allow", allow_inf_nan=False)

    rate: Price | None = None
    adj: Price = 0
    max: float | None = None
    unit: str | None = None

    @property
    def price(self) -> float:
        return (self.rate or 0) + self.adj


Structure = Annotated[list[Annotated[list[Tier], Field(min_length=1, max_length=50)]], Field(max_length=576)]
"""By period, its tiers. The schedules have 576 hours to name periods in."""
SCHEDULES = {
    "energyratestructure": ("energyweekdayschedule", "energyweekendschedule"),
    "demandratestructure": ("demandweekdayschedule", "demandweekendschedule"),
    "flatdemandstructure": ("flatdemandmonths",),
}
"""The fields that say when each structure's periods apply."""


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
        for structure, schedules in SCHEDULES.items():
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
                units = {"".join(tier.unit.lower().split()) for tier in tiers[:-1] if tier.unit}
                if 0 in limits[1:] or (len(units) < 2 and (np.diff(limits) <= 0).any()):
                    raise ValueError(
                        f"{structure}.{number}: each tier but the last needs a max above the one before"
                    )
        return self

    @property
    def ratchet_shares(self) -> np.ndarray:
        """By month, as fractions. `demandratchetpercentage` is the older field."""
        shares = np.array(
            [self.lookbackpercent] * 12 if self.lookbackpercent else self.demandratchetpercentage
        )
        return shares / 100 if shares.max() > 1 else shares

    def used(self, structure: str) -> list[int]:
        """The periods of a structure that ever apply."""
        named = (np.ravel(getattr(self, name) or 0) for name in SCHEDULES[structure])
        return np.unique(np.concatenate(list(named))).tolist() if getattr(self, structure) else []

    def periods(self, kind: Literal["energy", "demand"]) -> np.ndarray:
        """By month, kind of day (weekday, then weekend) and hour, the period that applies."""
        days = (getattr(self, f"{kind}{day}schedule") or [[0] * 24] * 12 for day in ("weekday", "weekend"))
        return np.stack(list(days), axis=1)


def read_record(file: Path, label: str | None = None) -> Record:
    """The record in a file, or the one with this label."""
    try:
        return Record.model_validate(read_fields(file, label))
    except ValidationError as error:
        fault = error.errors()[0]
        place = "".join(f"{part}." for part in fault["loc"]).removesuffix(".")
        cause = fault["msg"].removeprefix("Value error, ")
        raise InputError(f"{file}: {place}{': ' if place else ''}{cause}.") from None
