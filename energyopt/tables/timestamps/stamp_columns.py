"""Which columns of a table tell the time, and how they join into one stamp."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from energyopt.errors import InputError
from energyopt.tables.cells.header import Header
from energyopt.tables.table import HOUR, TYPICAL_YEAR, Spot
from energyopt.tables.timestamps.dates import (
    MONTH,
    Written,
    compact_date,
    date_of,
    has_clock,
    is_time_of_day,
    looks_like_date,
    read_stamps,
)
from energyopt.tables.timestamps.headings import is_date_name, is_time_name, part_named, says_end

_TIME_OF_DAY = re.compile(r"\d\d?[:h]\d\d")
_YEARLESS = re.compile(rf"(?i)(?:(\d\d?/\d\d?)\s+(\d\d?:.*)|({MONTH}))")
_DATE_LIKE = re.compile(
    r"\d\d?/\d\d?\Z|\d\d?\.\d\d?\.\Z|\d\d?[-. ]+[^\W\d]{3,}|(19|20)\d\d[-/ ]?[^\W\d]|.*[-/ ](19|20)\d\d\Z"
)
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
        texts = [cell.strip() for cell in cells[-1]]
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
            return read_stamps(_date_and_time(days, clocks), order, spot)
        midnights = read_stamps(list(map(date_of, days)), order, spot).clock
        from_one = numbers.min() > 0 and numbers.max() * step >= 23 * HOUR
        return Written(midnights + step * numbers, None, bool(from_one), midnights)


def numbered_step(highest: int) -> int | None:
    """The step of a day whose steps are numbered up to this. A day has from 23 to 25 hours."""
    if highest <= 25:
        return HOUR
    return next((HOUR // count for count in (2, 4, 6, 12) if 23 * count - 1 <= highest <= 25 * count), None)


def find_stamps(
    header: Header, sample: list[list[str]], chosen: str | None, name: str, wanted: Collection[int]
) -> StampColumns | None:
    """Look at the first cells of each column. A column that tells the time and cannot be read is refused."""
    first = None if chosen is None else header.index(chosen, name)
    places = sorted(range(len(header.names)), key=lambda at: (at != first, says_end(header.names[at])))
    search = _Search(header.names, sample, places, first, wanted)
    found = search.dates() or search.parts() or search.numbers() or search.yearless()
    if not found and (at := search.dropped()) is not None:
        raise InputError(
            f"{name}: column {header.names[at] or at + 1} seems to tell the time, but gives no whole dates: it "
            f"starts with '{sample[at][0][:40]}'. Write dates such as 2019-01-31 08:00, or set the table's "
            "`align` to position, and time.start."
        )
    return found or search.times_alone()


@dataclass(frozen=True, eq=False)
class _Search:
    names: list[str]
    sample: list[list[str]]
    places: list[int]
    """The chosen column comes first, and those of ends last."""
    chosen: int | None
    wanted: Collection[int]

    def dates(self) -> StampColumns | None:
        """A column of dates. One that never changes may be the day of the download."""
        dates = self._where(looks_like_date)
        dates.sort(key=lambda at: (at != self.chosen, says_end(self.names[at]), not self._varies(at)))
        if not dates:
            return None
        if any(map(has_clock, self.sample[dates[0]])):
            return self._stamps(dates[:1], list)
        return self._with_time_of_day(dates[:1], list)

    def parts(self) -> StampColumns | None:
        """Columns for the year, month, day and so on."""
        parts = self._parts
        is_monthly = "month" in parts and len(set(months := self._rows("year", "month"))) == len(months) > 1
        if not ({"month", "day"} <= parts.keys() or "day of the year" in parts or is_monthly):
            return None
        used = [part for part in ("year", "month", "day") if part in parts]
        if "day" not in parts and "day of the year" in parts:
            used = [part for part in ("year", "day of the year") if part in parts]
        columns = [parts[part] for part in used]
        return self._with_time_of_day(
            columns, lambda *cells: _from_parts(dict(zip(used, cells, strict=True))), "year" in parts
        )

    def numbers(self) -> StampColumns | None:
        """Dates as digits. Under a heading that does not say so, they must be compact dates or Unix times."""
        for at in self._where(_from_number):
            cells = [cell for cell in self.sample[at] if cell]
            if all(re.fullmatch(r"[0-3]\d[0-3]\d(19|20)\d{4}", cell) for cell in cells):
                continue  # The year comes after the day and the month, so these are no Unix times.
            is_even = len(cells) > 2 and all(map(str.isdecimal, cells)) and _rises_by_minutes(cells)
            is_compact = all(map(compact_date, cells)) and (self._varies(at) or self._clocks or self._counts)
            if at in self._named or (at not in self.wanted and (is_even or is_compact)):
                if any(has_clock((_from_number(cell) or "").removesuffix("Z")) for cell in cells):
                    return self._stamps([at], _from_numbers)
                return self._with_time_of_day([at], _from_numbers)
        return None

    def yearless(self) -> StampColumns | None:
        """Days or months without a year."""
        for at in self._where(_YEARLESS.fullmatch):
            if len(set(self.sample[at])) == len(self.sample[at]):
                return self._stamps([at], _with_a_year, has_year=False)
        return None

    def dropped(self) -> int | None:
        """A column which shows that the rows do not simply run from 00:00 on 1 January."""
        for at in (at for at in self.places if at not in self.wanted and any(self.sample[at])):
            cells, part = (
                self.sample[at],
                next((key for key, each in self._parts.items() if each == at), None),
            )
            if part in ("month", "day", "hour"):
                is_by_month = part == "month" and self._varies(at) and ("hour" in self._parts or self._clocks)
                if cells[0].lstrip("0") not in ("", "1") or is_by_month:
                    return at
            elif not _mostly(_TIME_OF_DAY.search, cells) and (
                (_mostly(_DATE_LIKE.match, cells) and self._varies(at))
                or (is_date_name(self.names[at]) and _mostly(re.compile(r".*\d{4}").match, cells))
                or (at in self._named and _mostly(re.compile(r"\d{6}").match, cells[:1]))
            ):
                return at
        return None

    def times_alone(self) -> StampColumns | None:
        """Times of day without dates, or else a column that `read_stamps` will refuse with its cause."""
        if self._clocks:
            return self._stamps(self._clocks[:1], _days_from_new_year, has_year=False)
        counted = re.compile(r"[a-zA-Z]?[\d.,]+\Z").match
        unread = [
            at
            for at in self._named
            if at == self.chosen
            or (is_time_name(self.names[at], whole=True) and not _mostly(counted, self.sample[at]))
        ]
        unread += self._where(_TIME_OF_DAY.search)
        return self._stamps(unread[:1], list) if unread else None

    def _with_time_of_day(
        self, days: list[int], join: Callable[..., list[str]], has_year: bool = True
    ) -> StampColumns:
        parts = self._parts
        if "hour" in parts and "minute" in parts:
            columns = [*days, parts["hour"], parts["minute"]]
            return self._stamps(
                columns, lambda *cells: _date_and_time(join(*cells[:-2]), _joined(*cells[-2:])), has_year
            )
        if clocks := [at for at in self._clocks if at not in days]:
            return self._stamps(
                [*days, clocks[0]], lambda *cells: _date_and_time(join(*cells[:-1]), cells[-1]), has_year
            )
        dates = list(zip(*(self.sample[at] for at in days), strict=False))
        counts = [
            at
            for at in self._counts
            if at not in days and (len(set(dates)) < len(dates) or at == parts.get("hour"))
        ]
        return self._stamps([*days, *counts[:1]], join, has_year, is_numbered=bool(counts))

    @cached_property
    def _parts(self) -> dict[str, int]:
        named = ((part_named(self.names[at]), at) for at in reversed(self.places))
        return {part: at for part, at in named if part and _mostly(_is_a_part, self.sample[at])}

    @cached_property
    def _named(self) -> list[int]:
        return [
            at
            for at in self.places
            if at == self.chosen
            or (
                is_time_name(self.names[at])
                and (at not in self.wanted or is_time_name(self.names[at], whole=True))
            )
        ]

    @cached_property
    def _clocks(self) -> list[int]:
        """Under a heading for the time, 08.15 is one too."""
        dotted = re.compile(r"[012]\d\.[0-5][05]\Z").match
        named = [at for at in self._named if all(map(dotted, self.sample[at])) and self._varies(at)]
        return [at for at in self._where(is_time_of_day) if not looks_like_date(self.sample[at][0])] + named

    @cached_property
    def _counts(self) -> list[int]:
        """The columns that may number the steps of a day, by their heading or by how they count."""
        whole = [at for at in self._where(str.isdecimal) if at not in self.wanted]
        named = [
            at
            for at in whole
            if at == self._parts.get("hour") or (at in self._named and len(self.sample[at][0]) < 5)
        ]
        return named + [at for at in whole if _counts_days(self.sample[at])]

    def _where(self, test: Callable[[str], object]) -> list[int]:
        return [at for at in self.places if _mostly(test, self.sample[at])]

    def _varies(self, at: int) -> bool:
        return len(set(self.sample[at])) > 1

    def _rows(self, *parts: str) -> list[tuple[str, ...]]:
        return list(
            zip(*(self.sample[self._parts[part]] for part in parts if part in self._parts), strict=False)
        )

    def _stamps(
        self,
        columns: list[int],
        join: Callable[..., list[str]],
        has_year: bool = True,
        is_numbered: bool = False,
    ) -> StampColumns:
        heading = " and ".join(self.names[at] or str(at + 1) for at in columns)
        return StampColumns(columns, join, heading, has_year, is_numbered)


def counter_places(header: Header, sample: list[list[str]]) -> list[int]:
    """In a table without stamps, the column that counts the hours or steps, if there is one."""
    names = (
        at
        for at, name in enumerate(header.names)
        if part_named(name) == "hour" or name.lower() in ("step", "t", "time")
    )
    return [at for at in names if _mostly(str.isdecimal, sample[at])][:1]


def _mostly(test: Callable[[str], object], cells: list[str]) -> bool:
    """Whether at least half of the filled cells pass. It stops as soon as that is settled."""
    filled = [cell for cell in cells if cell]
    counts = [0, 0]
    for cell in filled:
        counts[bool(test(cell))] += 1
        if 2 * counts[True] >= len(filled) or 2 * counts[False] > len(filled):
            break
    return 2 * counts[True] >= len(filled) > 0


def _is_a_part(cell: str) -> bool:
    return cell.isdecimal() or bool(re.fullmatch(MONTH, cell.lower()))


def _counts_days(cells: list[str]) -> bool:
    """Whether numbers go up by one, or down by one, through at least 23 values that start at 0 or 1."""
    numbers = np.array([int(cell) for cell in cells if cell.isdecimal() and len(cell) < 4])
    changes = np.diff(numbers)[np.diff(numbers) != 0]
    return len(set(numbers)) >= 23 and numbers.min() <= 1 and bool(np.mean(np.abs(changes) == 1) > 0.9)


def _rises_by_minutes(cells: list[str]) -> bool:
    steps = {int(later) - int(earlier) for earlier, later in pairwise(cells)}
    return len(cells[0]) in (10, 13) and len(steps) < 4 and all(step and step % 60 == 0 for step in steps)


def _start(clock: str) -> str:
    """00:00 of the interval 00:00-00:15, or of the hours 00-01."""
    interval = re.fullmatch(r"\s*(\d\d?(?:[:.]\d\d)*)\s?-\s?\d\d?(?:[:.]\d\d)*\D*", clock)
    return interval[1] if interval else clock.strip() or "?"


def _joined(hours: list[str], minutes: list[str]) -> list[str]:
    return [f"{hour.strip()}:{minute.strip():0>2}" for hour, minute in zip(hours, minutes, strict=True)]


def _date_and_time(dates: list[str], clocks: list[str]) -> list[str]:
    return [f"{date_of(date)} {_start(clock)}" for date, clock in zip(dates, clocks, strict=True)]


def _from_parts(cells: dict[str, list[str]]) -> list[str]:
    count = len(next(iter(cells.values())))
    defaults = {"year": str(TYPICAL_YEAR), "month": "1", "day": "1", "day of the year": ""}
    rows = list(zip(*(cells.get(part, [default] * count) for part, default in defaults.items()), strict=True))
    if "year" not in cells and any(row[1].lstrip("0 ") == "2" and row[2].strip() == "29" for row in rows):
        rows = [(str(TYPICAL_YEAR + 1), *row[1:]) for row in rows]
    dates = {row: _date(*map(str.strip, row)) for row in set(rows)}
    return [dates[row] for row in rows]


def _date(year: str, month: str, day: str, day_of_the_year: str) -> str:
    year = f"20{year}" if len(year) == 2 and year < "70" else f"19{year}" if len(year) == 2 else year
    if re.fullmatch(r"\d{4} \d{1,3}", f"{year} {day_of_the_year}", re.ASCII):
        return str(np.datetime64(f"{year}-01-01") + int(day_of_the_year) - 1)
    return day_of_the_year or (f"{year}-{month}-{day}" if month.isdecimal() else f"{day} {month} {year}")


def _from_numbers(cells: list[str]) -> list[str]:
    return [_from_number(cell.strip()) or cell for cell in cells]


def _from_number(cell: str) -> str | None:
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


def _with_a_year(cells: list[str]) -> list[str]:
    """01/31 08:00, as building simulations write it, or a month's name."""
    year = TYPICAL_YEAR + any(cell.strip().startswith(("02/29", "29/02")) for cell in cells)
    found = [(cell, _YEARLESS.fullmatch(cell.strip())) for cell in cells]
    return [
        cell if not parts else f"{parts[3]} {year}" if parts[3] else f"{parts[1]}/{year} {parts[2]}"
        for cell, parts in found
    ]


def _days_from_new_year(clocks: list[str]) -> list[str]:
    """Times of day alone: a new day starts each time that the first one comes round."""
    days = np.cumsum([clock == clocks[0] for clock in clocks]) - 1 + np.datetime64(f"{TYPICAL_YEAR}-01-01")
    return _date_and_time(list(map(str, days)), clocks)
