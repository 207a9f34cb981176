"""Joining the cells that tell a row's time into one stamp."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from energyopt.errors import InputError
from energyopt.tables.table import HOUR, TYPICAL_YEAR, Spot
from energyopt.tables.timestamps.dates import (
    MONTH,
    Written,
    compact_date,
    date_of,
    read_stamps,
)

YEARLESS = re.compile(rf"(?i)(?:(\d\d?/\d\d?)\s+(\d\d?:.*)|({MONTH}))")
_EXCEL_DAYS = (20_000, 80_000)
"""The serial numbers of 1954 to 2119."""


@dataclass(frozen=True)
class StampColumns:
    """The columns, and how their cells become texts that `read_stamps` takes."""

    places: list[int]
    join: Callable[..., list[str]]
    heading: str
    has_year: bool = True
    is_numbered: bool = False
    """The last column counts the steps of each day, and `join` takes only the others."""

    def read(self, cells: list[list[str]], order: str | None, spot: Spot) -> Written:
        """The times in the cells of the columns."""
        if not self.is_numbered:
            return read_stamps(self.join(*cells), order, spot)
        texts = list(map(whole_number, cells[-1]))
        if wrong := [row for row, text in enumerate(texts) if not text.isdecimal() or len(text) > 4]:
            raise InputError(
                f"{spot.at(wrong[0])} holds '{texts[wrong[0]][:40]}', which is no step of a day."
            )
        numbers, days = np.array(texts, dtype=np.int64), self.join(*cells[:-1])
        if (step := numbered_step(int(numbers.max()))) is None:
            clocks = [f"{number // 100}:{number % 100:02}" for number in numbers]
            if numbers.max() < 1000:
                raise InputError(
                    f"{spot.at(int(numbers.argmax()))} counts to {numbers.max()}, which fits no day."
                )
            return read_stamps(date_and_time(days, clocks), order, spot)
        midnights = read_stamps(list(map(date_of, days)), order, spot).clock
        from_one = numbers.min() > 0 and numbers.max() * step >= 23 * HOUR
        return Written(midnights + step * numbers, None, bool(from_one), midnights)


def numbered_step(highest: int) -> int | None:
    """The step of a day whose steps are numbered up to this. A day has from 23 to 25 hours."""
    if highest <= 25:
        return HOUR
    return next((HOUR // count for count in (2, 4, 6, 12) if 23 * count - 1 <= highest <= 25 * count), None)


def whole_number(cell: str) -> str:
    """The 7 of 7.0 or H7."""
    found = None if cell.isdecimal() else re.fullmatch(r"\s*(?:[a-zA-Z]{1,4} ?)?(\d+)(?:[.,]0+)?\s*", cell)
    return found[1] if found else cell.strip()


def _start(clock: str) -> str:
    """00:00 of the interval 00:00-00:15, or of the hours 00-01."""
    interval = re.fullmatch(r"\s*(\d\d?(?:[:.]\d\d)*)\s?-\s?\d\d?(?:[:.]\d\d)*\D*", clock)
    return interval[1] if interval else clock.strip() or "?"


def hours_and_minutes(hours: list[str], minutes: list[str]) -> list[str]:
    """Times of day from their two parts."""
    return [
        f"{whole_number(hour)}:{whole_number(minute):0>2}"
        for hour, minute in zip(hours, minutes, strict=True)
    ]


def date_and_time(dates: list[str], clocks: list[str]) -> list[str]:
    """Stamps from a column of days and one of times."""
    return [f"{date_of(date)} {_start(clock)}" for date, clock in zip(dates, clocks, strict=True)]


def from_parts(cells: dict[str, list[str]]) -> list[str]:
    """Dates from a column for each part, by its name."""
    count = len(next(iter(cells.values())))
    defaults = {"year": str(TYPICAL_YEAR), "month": "1", "day": "1", "day of the year": ""}
    rows = list(zip(*(cells.get(part, [default] * count) for part, default in defaults.items()), strict=True))
    if "year" not in cells and any(row[1].lstrip("0 ") == "2" and row[2].strip() == "29" for row in rows):
        rows = [(str(TYPICAL_YEAR + 1), *row[1:]) for row in rows]
    dates = {row: _date(*map(whole_number, row)) for row in set(rows)}
    return [dates[row] for row in rows]


def _date(year: str, month: str, day: str, day_of_the_year: str) -> str:
    year = f"20{year}" if len(year) == 2 and year < "70" else f"19{year}" if len(year) == 2 else year
    if re.fullmatch(r"\d{4} \d{1,3}", f"{year} {day_of_the_year}", re.ASCII):
        return str(np.datetime64(f"{year}-01-01") + int(day_of_the_year) - 1)
    return day_of_the_year or (f"{year}-{month}-{day}" if month.isdecimal() else f"{day} {month} {year}")


def from_numbers(cells: list[str]) -> list[str]:
    """Stamps from numbers. Any other cell stays as it is, to be refused."""
    return [from_number(cell.strip()) or cell for cell in cells]


def from_number(cell: str) -> str | None:
    """Digits such as 201901310800, Unix seconds or milliseconds, or Excel's days."""
    if date := compact_date(cell):
        return date
    if re.fullmatch(r"\d{9,10}(\d{3})?(\.0*)?", cell):
        seconds = int(float(cell))
        return f"{np.datetime64(seconds // 1000 if seconds > 1e11 else seconds, 's')}Z"
    if (
        re.fullmatch(r"\d{5}([.,]\d+)?", cell)
        and _EXCEL_DAYS[0] < (days := float(cell.replace(",", "."))) < _EXCEL_DAYS[1]
    ):
        return str(np.datetime64("1899-12-30T00:00") + round(days * 1440))
    return None


def with_a_year(cells: list[str]) -> list[str]:
    """01/31 08:00, as building simulations write it, or a month's name."""
    year = TYPICAL_YEAR + any(cell.strip().startswith(("02/29", "29/02")) for cell in cells)
    found = [(cell, YEARLESS.fullmatch(cell.strip())) for cell in cells]
    return [
        cell if not parts else f"{parts[3]} {year}" if parts[3] else f"{parts[1]}/{year} {parts[2]}"
        for cell, parts in found
    ]


def days_from_new_year(clocks: list[str]) -> list[str]:
    """Times of day alone: a new day starts each time that the first one comes round."""
    days = np.cumsum([clock == clocks[0] for clock in clocks]) - 1 + np.datetime64(f"{TYPICAL_YEAR}-01-01")
    return date_and_time(list(map(str, days)), clocks)
