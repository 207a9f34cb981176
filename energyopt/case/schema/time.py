"""The `time` section."""

from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.typical_days import TypicalDays
from energyopt.case.schema.values.quantities import Count, Measure, Name
from energyopt.errors import InputError
from energyopt.tables.table import Spot
from energyopt.tables.timestamps.dates import Written, read_stamps
from energyopt.tables.timestamps.zones import zone_of


def written_time(text: str) -> Written:
    """One timestamp, read as a table's would be."""
    return read_stamps([text], None, Spot("", "", np.zeros(1, dtype=np.int64)))


def _is_a_time(text: str) -> str:
    try:
        written_time(text)
    except InputError:
        raise ValueError(
            f"must be a date with the year first, such as 2019-02-15 08:00, not {text}"
        ) from None
    return text


def _is_a_zone(name: str) -> str:
    try:
        zone_of(name)
    except ValueError:
        raise ValueError(f"must be a time zone such as Europe/Paris, UTC or UTC+1, not {name}") from None
    return name


def _is_a_step(hours: float) -> float:
    if hours * 3600 < 0.999:
        raise ValueError("must be a second or more")
    return hours


Zone = Annotated[Name, AfterValidator(_is_a_zone)]
Step = Annotated[float, Measure("h", positive=True, most=8784), AfterValidator(_is_a_step)]


class Time(Spec):
    """The steps to solve, and how often they occur in a year."""

    step: Step | None = None
    """The length of each step. By default that of the tables' stamps, else 1. Tables are resampled to it."""
    start: Annotated[Name, AfterValidator(_is_a_time)] | None = None
    """The local time of the first step. By default the tables' first, else 00:00 on 1 January."""
    steps: Count | None = None
    """How many steps. By default, all that the tables or lists have, else a year."""
    durations: Annotated[list[Step], Field(min_length=1)] | None = None
    """The length of each step, where they differ, in place of `step` and `steps`."""
    repeat: Annotated[float, Measure(None, positive=True)] | None = None
    """How often the steps occur in a year. By default 8760 / their hours; 1 for 8784 h or `durations`."""
    zone: Zone | None = None
    """The site's time zone, such as Europe/Paris, which tariffs follow. By default, the tables' clock."""
    typical_days: TypicalDays | None = None
    """Solve a few weighted days in place of all the steps."""

    @model_validator(mode="after")
    def _has_one_way(self) -> Self:
        if self.durations and (self.step or self.steps not in (None, len(self.durations))):
            raise ValueError("takes either durations, or step and steps")
        return self
