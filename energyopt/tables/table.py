"""What is asked of a table file, and what it gives. Times are microseconds since 1970."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from energyopt.tables.location import Location

Values = NDArray[np.float64]
Times = NDArray[np.int64]
Lines = NDArray[np.int64]

SECOND = 1_000_000
HOUR = 3600 * SECOND
DAY = 24 * HOUR
MAX_ROWS = 2_000_000


@dataclass(frozen=True)
class Dialect:
    """The keys that settle how a file is read. `TableFile` in the case schema explains them."""

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    time_column: str | None = None
    date_order: str | None = None
    stamps: str | None = None
    zone: str | None = None
    fill: str | None = None
    is_dated: bool = True
    """False ignores any timestamps."""


@dataclass(frozen=True, eq=False)
class Timeline:
    """Even steps in standard time, which has no clock changes."""

    start: int
    step: int
    shifts: Times
    """How far the local clock is ahead in each row."""
    hours: Values
    """The hours that each row's number covers. A month's number is repeated in a row for each day."""
    utc_offset: int | None = None
    """That of standard time, where the file tells."""
    is_typical: bool = False
    """The rows are of no particular year."""

    @property
    def end(self) -> int:
        """Where the last row ends."""
        return self.start + self.step * len(self.shifts)


@dataclass(frozen=True, eq=False)
class Column:
    """A column's numbers, with its heading and the unit that the file states."""

    heading: str
    values: Values
    unit: str | None


@dataclass(frozen=True, eq=False)
class Table:
    """The columns that were asked for. Tables are cached, so nothing may change one."""

    name: str
    lines: Lines
    """The line of the file that each row comes from."""
    timeline: Timeline | None
    columns: Mapping[str, Column]
    faults: Mapping[str, str] = field(default_factory=dict)
    """Why each of the other columns could not be read."""
    warnings: tuple[str, ...] = ()
    location: Location | None = None
    title_unit: str | None = None


@dataclass(frozen=True, eq=False)
class Spot:
    """A column of a file, for messages."""

    file: str
    heading: str
    lines: Lines

    def at(self, row: int) -> str:
        """Such as `meter.csv:14: column load`."""
        return f"{self.file}:{self.lines[row]}: column {self.heading}"


def as_index(times: Times) -> pd.DatetimeIndex:
    """Times as pandas timestamps."""
    return pd.DatetimeIndex(times.astype("datetime64[us]"))


def shown(time: int) -> str:
    """A time for a message."""
    return str(np.datetime64(int(time), "us").astype("datetime64[m]")).replace("T", " ")


def shown_step(step: float) -> str:
    """A length of time for a message."""
    return f"{step / HOUR:g} h" if step >= HOUR else f"{60 * step / HOUR:g} min"
