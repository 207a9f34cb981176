"""Which columns of a table tell the time, and how they join into one stamp."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from energyopt.tables.cells.header import Header
from energyopt.tables.formats.weather_files import TYPICAL_YEAR
from energyopt.tables.timestamps.dates import MONTH, date_of, has_clock, looks_like_date

_TIME_NAME = re.compile(
    r"(?i)(date|time|date.?time|time.?stamp|datum|zeit|zeitstempel|horodate|epoch|unix.*)( ?[(\[].*)?"
)
_HOUR_NAME = re.compile(r"(?i)(hour|hr|he|heure|stunde|hora|time)([ _]?(end|ending|of.day))?")
_END_NAME = re.compile(r"(?i)(?<![a-z])(end|ending|ende|until|to|bis|fin)(?![a-z])|endtime")
_UTC_NAME = re.compile(r"(?i)(?<![a-z])(utc|gmt)(?![a-z]| ?[-+])")
_TIME_OF_DAY = re.compile(r"\d\d?[:h]\d\d")
_YEARLESS = re.compile(rf"(?i)(?:(\d\d?/\d\d?)\s+(\d\d?:.*)|({MONTH}))")
_PARTS = ("year", "month", "day", "hour", "minute")
_EXCEL_DAYS = (20_000, 80_000)
"""The serial numbers of 1954 to 2119."""


@dataclass(frozen=True)
class StampColumns:
    """The columns, and how their cells become texts that `read_stamps` takes."""

    places: list[int]
    join: Callable[..., list[str]]
    heading: str
    has_year: bool = True

    @property
    def marks_ends(self) -> bool:
        """Whether the heading says that a stamp ends its step."""
        return bool(_END_NAME.search(self.heading)) and not re.search(
            r"(?i)start|from|von|begin", self.heading
        )

    @property
    def is_utc(self) -> bool:
        """Whether the heading says that the stamps are in UTC."""
        return bool(_UTC_NAME.search(self.heading))


def find_stamps(
    header: Header, sample: list[list[str]], chosen: str | None, name: str
) -> StampColumns | None:
    """Look at the first cells of each column. A column of starts wins over one of ends."""
    names = header.names
    places = sorted(range(len(names)), key=lambda at: bool(_END_NAME.search(names[at])))
    if chosen is not None:
        first = header.index(chosen, name)
        places = [first, *(at for at in places if at != first)]

    def stamps(columns: list[int], join: Callable[..., list[str]], has_year: bool = True) -> StampColumns:
        return StampColumns(columns, join, " and ".join(names[at] or str(at + 1) for at in columns), has_year)

    dates = [at for at in places if _mostly(looks_like_date, sample[at])]
    clocks = [at for at in places if _mostly(_TIME_OF_DAY.match, sample[at])]
    hours = [at for at in places if _HOUR_NAME.fullmatch(names[at]) and _mostly(str.isdecimal, sample[at])]
    named = [at for at in places if _TIME_NAME.fullmatch(names[at]) or (chosen and at == places[0])]
    if dates:
        is_whole = any(map(has_clock, sample[dates[0]])) or not (clocks or hours)
        return (
            stamps(dates[:1], list) if is_whole else stamps([dates[0], (clocks + hours)[0]], _date_and_time)
        )
    lower = [heading.lower() for heading in names]
    if "month" in lower and "day" in lower:
        parts = [part for part in _PARTS if part in lower]
        columns = [lower.index(part) for part in parts]
        return stamps(
            columns, lambda *cells: _from_parts(dict(zip(parts, cells, strict=True))), "year" in parts
        )
    for at in named:
        if _mostly(_from_number, sample[at]):
            columns = [at, *(clocks + [hour for hour in hours if hour != at])[:1]]
            return stamps(columns, _from_numbers)
    if yearless := [
        at
        for at in places
        if _mostly(_YEARLESS.fullmatch, sample[at]) and len(set(sample[at])) == len(sample[at])
    ]:
        return stamps(yearless[:1], _with_a_year, has_year=False)
    if clocks:
        return stamps(clocks[:1], _days_from_new_year, has_year=False)
    unread = [
        at for at in named if chosen or not _mostly(re.compile(r"[a-zA-Z]?[\d.,]+\Z").match, sample[at])
    ]
    unread += [at for at in places if _mostly(_TIME_OF_DAY.search, sample[at])]
    return stamps(unread[:1], list) if unread else None


def counter_places(header: Header, sample: list[list[str]]) -> list[int]:
    """In a table without stamps, the column that counts the hours or steps, if there is one."""
    names = (
        at
        for at, name in enumerate(header.names)
        if _HOUR_NAME.fullmatch(name) or name.lower() in ("step", "t")
    )
    return [at for at in names if _mostly(str.isdecimal, sample[at])][:1]


def _mostly(test: Callable[[str], object], cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(bool(test(cell)) for cell in filled) >= len(filled) > 0


def _start(clock: str) -> str:
    """00:00 of the interval 00:00-00:15."""
    interval = re.fullmatch(r"\s*(\d\d?:\d\d)-\d\d?:\d\d\s*", clock)
    return interval[1] if interval else clock.strip() or "?"


def _date_and_time(dates: list[str], clocks: list[str]) -> list[str]:
    return [f"{date_of(date)} {_start(clock)}" for date, clock in zip(dates, clocks, strict=True)]


def _from_parts(cells: dict[str, list[str]]) -> list[str]:
    count = len(cells["day"])
    columns = [cells.get(part, [str(TYPICAL_YEAR) if part == "year" else "0"] * count) for part in _PARTS]
    return ["{}-{}-{} {}:{:0>2}".format(*map(str.strip, row)) for row in zip(*columns, strict=True)]


def _from_numbers(cells: list[str], clocks: list[str] | None = None) -> list[str]:
    stamps = [_from_number(cell.strip()) or cell for cell in cells]
    return stamps if clocks is None else _date_and_time(stamps, clocks)


def _from_number(cell: str) -> str | None:
    """Digits such as 201901310800, Unix seconds or milliseconds, or Excel's days."""
    if digits := re.fullmatch(r"((?:19|20)\d\d)(0\d|1[0-2])([0-3]\d)((?:\d\d){0,3})", cell):
        return "{}-{}-{} {}".format(*digits.groups())
    if re.fullmatch(r"\d{9,10}(\d{3})?(\.0*)?", cell):
        seconds = int(float(cell))
        return f"{np.datetime64(seconds // 1000 if seconds > 1e11 else seconds, 's')}Z"
    if (
        re.fullmatch(r"\d{5}([.,]\d+)?", cell)
        and _EXCEL_DAYS[0] < (days := float(cell.replace(",", "."))) < _EXCEL_DAYS[1]
    ):
        return str(np.datetime64("1899-12-30T00:00") + round(days * 1440))
    return None


def _with_a_year(cells: list[str]) -> list[str]:
    """01/31 08:00, as building simulations write it, or a month's name."""
    found = [(cell, _YEARLESS.fullmatch(cell.strip())) for cell in cells]
    return [
        cell
        if not parts
        else f"{parts[3]} {TYPICAL_YEAR}"
        if parts[3]
        else f"{parts[1]}/{TYPICAL_YEAR} {parts[2]}"
        for cell, parts in found
    ]


def _days_from_new_year(clocks: list[str]) -> list[str]:
    """Times of day alone: a new day starts each time that the first one comes round."""
    days = np.cumsum([clock == clocks[0] for clock in clocks]) - 1 + np.datetime64(f"{TYPICAL_YEAR}-01-01")
    return _date_and_time(list(map(str, days)), clocks)
