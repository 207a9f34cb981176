"""Finding the columns of a table that tell the time."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from energyopt.errors import InputError
from energyopt.tables.cells.header import Header
from energyopt.tables.cells.numbers import without_unit
from energyopt.tables.table import Dialect
from energyopt.tables.timestamps.dates import (
    DIGITS_HINT,
    MONTH,
    compact_date,
    digits_in_order,
    has_clock,
    is_time_of_day,
    looks_like_date,
)
from energyopt.tables.timestamps.headings import (
    is_date_name,
    is_time_name,
    part_named,
    says_end,
    stated_order,
)
from energyopt.tables.timestamps.joining import (
    YEARLESS,
    StampColumns,
    date_and_time,
    days_from_new_year,
    from_number,
    from_numbers,
    from_parts,
    hours_and_minutes,
    whole_number,
    with_a_year,
)

_TIME_OF_DAY = re.compile(r"\d\d?[:h]\d\d")
_DATE_LIKE = re.compile(
    r"\d\d?/\d\d?\Z|\d\d?\.\d\d?\.\Z|\d\d?[-. ]+[^\W\d]{3,}|(19|20)\d\d[-/ ]?[^\W\d]|.*[-/ ](19|20)\d\d\Z"
    r"|[0-3]\d[01]\d(19|20)\d\d\Z"
)


def find_stamps(
    header: Header, sample: list[list[str]], dialect: Dialect, name: str, wanted: Collection[int]
) -> StampColumns | None:
    """Look at the first cells of each column. A column that tells the time and cannot be read is refused."""
    first = None if dialect.time_column is None else header.index(dialect.time_column, name)
    places = sorted(range(len(header.names)), key=lambda at: (at != first, says_end(header.names[at])))
    search = _Search(header.names, sample, places, first, wanted)
    found = (
        search.dates()
        or search.parts()
        or search.digits(dialect.date_order)
        or search.numbers()
        or search.yearless()
    )
    if not found and (at := search.dropped()) is not None:
        raise InputError(
            f"{name}: column {header.names[at] or at + 1} seems to tell the time, but gives no whole dates: it "
            f"starts with '{sample[at][0][:40]}'. {DIGITS_HINT}. Else write dates such as 2019-01-31 08:00, "
            "or set the table's `align` to position, and time.start."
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
        used: list[str] = [part for part in ("year", "month", "day") if part in parts]
        if "day" not in parts and "day of the year" in parts:
            used = [part for part in ("year", "day of the year") if part in parts]
        columns = [parts[part] for part in used]
        return self._with_time_of_day(
            columns, lambda *cells: from_parts(dict(zip(used, cells, strict=True))), "year" in parts
        )

    def digits(self, chosen_order: str | None) -> StampColumns | None:
        """Dates such as 31012019, whose order the case or the heading gives."""
        for at in sorted(self.places, key=lambda at: at not in self._named):
            order, cells = chosen_order or stated_order(self.names[at]), list(filter(None, self.sample[at]))
            if not order or not cells or at in self.wanted or not (at in self._named or at == 0):
                continue
            read = partial(digits_in_order, order=order)
            if all(map(read, cells[:50])) and not _are_serial_days(cells):
                join = partial(_each_or_itself, read)
                if any(map(has_clock, join(cells))):
                    return self._stamps([at], join)
                return self._with_time_of_day([at], join)
        return None

    def numbers(self) -> StampColumns | None:
        """Dates as digits. Under a heading that does not say so, they must be compact, or rise evenly."""
        for at in self._where(from_number):
            cells = [cell for cell in self.sample[at] if cell]
            if all(re.fullmatch(r"[0-3]\d[0-3]\d(19|20)\d{4}", cell) for cell in cells):
                continue  # The year comes after the day and the month, so these are no Unix times.
            are_whole = all(map(str.isdecimal, cells))
            is_even = len(cells) > 2 and (_rises_by_minutes(cells) if are_whole else _are_serial_days(cells))
            is_compact = all(map(compact_date, cells)) and (self._varies(at) or self._clocks or self._counts)
            if at in self._named or (at not in self.wanted and (is_even or is_compact)):
                if any(has_clock((from_number(cell) or "").removesuffix("Z")) for cell in cells):
                    return self._stamps([at], from_numbers)
                return self._with_time_of_day([at], from_numbers)
        return None

    def yearless(self) -> StampColumns | None:
        """Days or months without a year."""
        for at in self._where(YEARLESS.fullmatch):
            if len(set(self.sample[at])) == len(self.sample[at]):
                return self._stamps([at], with_a_year, has_year=False)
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
            elif (
                _are_serial_days(cells)
                or self._starts_a_date(at)
                or (
                    not _mostly(_TIME_OF_DAY.search, cells)
                    and (
                        (
                            _mostly(_DATE_LIKE.match, cells)
                            and without_unit(cells)[1] is None
                            and self._varies(at)
                        )
                        or (is_date_name(self.names[at]) and _mostly(re.compile(r".*\d{4}").match, cells))
                        or (at in self._named and _mostly(re.compile(r"\d{6}").match, cells[:1]))
                    )
                )
            ):
                return at
        return None

    def times_alone(self) -> StampColumns | None:
        """Times of day without dates, or else a column that `read_stamps` will refuse with its cause."""
        if self._clocks:
            return self._stamps(self._clocks[:1], days_from_new_year, has_year=False)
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
                columns,
                lambda *cells: date_and_time(join(*cells[:-2]), hours_and_minutes(*cells[-2:])),
                has_year,
            )
        if clocks := [at for at in self._clocks if at not in days]:
            return self._stamps(
                [*days, clocks[0]], lambda *cells: date_and_time(join(*cells[:-1]), cells[-1]), has_year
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
        parts = {part: at for part, at in named if part and _mostly(_is_a_part, self.sample[at])}
        if {"year", "month", "day"} <= parts.keys():
            return parts
        return {part: at for part, at in parts.items() if not re.match(r"[a-zA-Z]\b", self.names[at])}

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
        whole = [
            at for at in self._where(lambda cell: whole_number(cell).isdecimal()) if at not in self.wanted
        ]
        whole = list(dict.fromkeys([*whole, *(at for part, at in self._parts.items() if part == "hour")]))
        named = [
            at
            for at in whole
            if at == self._parts.get("hour") or (at in self._named and len(self.sample[at][0]) < 5)
        ]
        return named + [at for at in whole if _counts_days(self.sample[at])]

    def _starts_a_date(self, at: int) -> bool:
        """Whether a year, a month and a day stand side by side from here on, under headings that are not known."""
        rows = [" ".join(row) for row in zip(*self.sample[at : at + 3], strict=False)]
        month, day = r"(0?[1-9]|1[0-2])", r"(0?[1-9]|[12]\d|3[01])"
        date = re.compile(rf"(19|20)\d\d {month} {day}|{day} {month} (19|20)\d\d")
        return len(set(rows)) > 1 and all(map(date.fullmatch, rows))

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


def _each_or_itself(read: Callable[[str], str | None], cells: list[str]) -> list[str]:
    return [read(cell) or cell for cell in cells]


def _is_a_part(cell: str) -> bool:
    return bool(re.fullmatch(rf"\d+([.,]\d+)?|{MONTH}", whole_number(cell).lower()))


def _are_serial_days(cells: list[str]) -> bool:
    """Whether numbers rise evenly by at most one within the days that spreadsheets count."""
    if not all(re.fullmatch(r"\d{5}([.,]\d+)?", cell) and from_number(cell) for cell in cells):
        return False
    steps = np.diff([float(cell.replace(",", ".")) for cell in cells])
    return len(steps) > 2 and any(np.allclose(steps, 1 / count, atol=2e-4) for count in (1, 24, 48, 96))


def _counts_days(cells: list[str]) -> bool:
    """Whether numbers go up by one, or down by one, through at least 23 values that start at 0 or 1."""
    numbers = np.array([int(cell) for cell in cells if cell.isdecimal() and len(cell) < 4])
    changes = np.diff(numbers)[np.diff(numbers) != 0]
    return len(set(numbers)) >= 23 and numbers.min() <= 1 and bool(np.mean(np.abs(changes) == 1) > 0.9)


def _rises_by_minutes(cells: list[str]) -> bool:
    steps = {int(later) - int(earlier) for earlier, later in pairwise(cells)}
    return len(cells[0]) in (10, 13) and len(steps) < 4 and all(step and step % 60 == 0 for step in steps)
