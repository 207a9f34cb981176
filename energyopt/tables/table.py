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
TYPICAL_YEAR = 2019
"""The calendar that a typical year is put on. Any year of 365 days would do."""


@dataclass(frozen=True)
class Dialect:
    """The keys that settle how a file is read. `TableFile` in the case schema explains them."""

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    time_column: str | None = None
    value_column: str | None = None
    date_order: str | None = None
    stamps: str | None = None
    zone: str | None = None
    fill: str | None = None
    step: float | None = None
    """The hours of the steps that a log with uneven stamps is put on."""
    is_dated: bool = True
    """False ignores any timestamps."""


@dataclass(frozen=True)
class Request:
    """The columns that a case wants of a file."""

    name: str
    wanted: tuple[str, ...]
    dialect: Dialect
    site_zone: str | None


@dataclass(frozen=True)
class Stated:
    """Something that reading a file rests on, and where it was found."""

    value: str
    source: str


@dataclass(frozen=True)
class Reading:
    """How a column was read. A table without stamps has only a unit."""

    unit: Stated
    zone: Stated | None
    stamps: Stated | None


@dataclass(frozen=True)
class Hint:
    """The units that a column's name or a note speaks of."""

    units: tuple[str, ...]
    source: str
    is_clear: bool
    """There is one, and it is surely meant for this column."""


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
class Log:
    """Readings at uneven times. The table's columns have a value for each, and its timeline has even steps."""

    moments: Times
    """In standard time."""
    lines: Lines
    marks_ends: bool

    @property
    def hours(self) -> Values:
        """How long each reading holds. The one beyond the last span, or before the first, is not used."""
        spans = np.diff(self.moments) / HOUR
        return np.append(1.0, spans) if self.marks_ends else np.append(spans, 1.0)


@dataclass(frozen=True, eq=False)
class Column:
    """A column's numbers, with its heading and the unit that the file states."""

    heading: str
    values: Values
    unit: str | None
    unit_source: str = ""
    hints: Mapping[str, Hint] = field(default_factory=dict)
    """By kind of quantity. They count only without a `unit`, and for a key of that kind."""
    register: Stated | None = None
    """Set where the values are the differences of the written ones."""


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
    zone: Stated | None = None
    stamps: Stated | None = None
    """Which moment of its step a stamp marks."""
    log: Log | None = None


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
