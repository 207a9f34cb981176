"""The `series` section: where tables come from, and the keys that settle what a file cannot."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from energyopt.case.schema.base import Spec
from energyopt.case.schema.time import Step, Zone
from energyopt.case.schema.values.quantities import Name


def _known_encoding(name: str) -> str:
    try:
        "a".encode(name).decode(name)
    except (LookupError, ValueError):
        raise ValueError(f"must be an encoding such as utf-8, cp1252 or shift_jis, not {name}") from None
    return name


FilePath = Annotated[str, Field(min_length=1, max_length=4096)]


class TableFile(Spec):
    """A CSV file, an .xlsx workbook or a weather file. Keys left out are found from the file."""

    path: FilePath
    """Relative to the case file that names it."""
    units: dict[Name, Name] = Field(default_factory=dict)
    """Units by column, in place of those in the header. `plain` takes the numbers as they are."""
    sheet: Name | None = None
    """The workbook's sheet. By default, the one that has the columns."""
    encoding: Annotated[Name, AfterValidator(_known_encoding)] | None = None
    """By default what the file marks, else UTF-8, else Windows-1252."""
    separator: Literal[",", ";", "\t", "|", " "] | None = None
    """Between cells."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. The other one may separate thousands."""
    time_column: Name | None = None
    """The column of dates. By default, the first."""
    value_column: Name | None = None
    """Where each register of a meter has its own rows: the column with their values."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year."""
    stamps: Literal["start", "end"] | None = None
    """Which moment of its step a stamp marks. By default the start, unless days run up to 24:00."""
    zone: Zone | None = None
    """The time zone of stamps that have no offset. By default the one that the file states, else `time.zone`."""
    step: Step | None = None
    """The time between rows that have no stamps, or the step that uneven ones are put on. By default, the case's."""
    fill: Literal["linear", "previous", "zero"] | None = None
    """How gaps and empty cells are filled. Without it they are errors."""
    differences: bool | Annotated[list[Name], Field(min_length=1)] | None = None
    """Whether the columns used for power are a meter's rising count, or a list of the columns that are."""
    align: Literal["time", "calendar", "position"] | None = None
    """Match rows to steps by their time, by month, day and hour in any year, or first row to first step."""


TableSource = FilePath | TableFile
