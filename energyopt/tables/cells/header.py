"""Finding the header among titles and notes, the columns in it, and their units."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import zip_longest

from energyopt.errors import InputError
from energyopt.tables.cells.numbers import MISSING
from energyopt.tables.cells.rows import Row
from energyopt.tables.timestamps.dates import looks_like_date

HEAD_ROWS = 200
"""The header must be among this many rows."""

_BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*(?:in )?((?:[^()\[\]]|\([^()]*\))*)[)\]]\s*\Z", re.DOTALL)
_UNIT = re.compile(
    r"(?i:(in )?([kmg]?w(h|p)?(_?(th|el|e))?|[kmg]j|(k|m|mm)?btu|therms?|kva(r?h?)|[°º] ?[cf]|deg ?[cf]|%"
    r"|[kmg]?cal|tons?|ton-?h(rs?|ours?)?|dth|hp|twh|[mk]cf|ccf|kg|lbs?|lit(re|er)s?|percent"
    r"|(kilo|mega|giga)?watts?([- ]?hours?)?"
    r"|m[3³]|mph|knots?|[€$£]|eur|usd|chf|gbp|ct|cents?)( ?(th|el))?|\S{1,12}( \S+)? ?(/| per ) ?"
    r"\(?([kmg]?wh?|[kmg]j|mmbtu|therm|m[3³]|m\^?[2²]|s|hr?|\d+ ?min)\)?(/\w+)?)|[CFK]"
)
_IN_TITLE = re.compile(r"(?i)\b(?:in|units?:?) +([kmg]?wh?|mmbtu|[mg]j)\b(?!/)")
_NUMBER = re.compile(r"[-+]?[\d.,' ]*\d([eE][-+]?\d+)?")


@dataclass(frozen=True)
class Header:
    """The names of the columns."""

    names: list[str]
    units: list[str | None]
    end: int
    """How many rows come before the data."""
    width: int
    """How many cells its row has, empty ones too."""
    title_unit: str | None = None
    """A unit that a line above it states, as in "Values in MW"."""

    def index(self, wanted: str, file: str) -> int:
        """The column of this name. Case, spaces and a unit in brackets matter only where two would match."""
        found = matches(wanted, self.names)
        if len(found) > 1:
            raise InputError(f"{file} has {len(found)} columns named {wanted}. Rename all but one")
        if not found:
            names = {name.casefold(): name for name in self.names if name}
            close = get_close_matches(wanted.casefold(), names, n=1)
            hint = (
                f"Did you mean {names[close[0]]}?" if close else f"It has: {', '.join(names.values())[:300]}"
            )
            raise InputError(f"{file} has no column {wanted}. {hint}")
        return found[0]

    def places(self, wanted: Collection[str]) -> set[int]:
        """The columns that any of the names can mean."""
        return {at for name in wanted for at in matches(name, self.names)}


def find_header(head: list[Row], wanted: Collection[str]) -> Header | None:
    """The row with the most of the wanted names; among equals, the last full row of text before data."""
    rows = [[cell.strip() for cell in cells] for _, cells in head]
    filled = [at for at, row in enumerate(rows) if any(row)]
    named = {at: sum(bool(matches(name, rows[at])) for name in wanted) for at in filled if _is_text(rows[at])}
    if not any(named.values()):  # Names may be numbers, such as a meter's or a year.
        named |= {at: 1 for at in filled[:10] if any(name in rows[at] for name in wanted)}
    if not named:
        return None
    start = max(named, key=lambda at: (named[at], _names_in(rows[at]), -at))
    names = rows[start][: max(at for at, name in enumerate(rows[start]) if name) + 1]
    beside = [at for at in filled if at < start][-1:] + [at for at in filled if at > start][:1]
    unit_rows = [at for at in beside if _is_text(rows[at]) and any(map(_unit_in_cell, rows[at]))]
    below = [at for at in beside if at > start and _is_a_second_heading(rows[at])]
    cells = zip_longest(*(rows[at] for at in [start, *reversed(unit_rows)]), fillvalue="")
    units = [next(filter(None, map(_unit_in_cell, column)), None) for column in cells]
    shared = _unit_column(names, rows[start + 1 :])
    title = _IN_TITLE.search(" ".join(cell for row in rows[:start] for cell in row))
    end = max(start, *unit_rows, *below, 0) + 1
    return Header(names, [unit or shared for unit in units], end, len(rows[start]), title and title[1])


def matches(wanted: str, names: list[str]) -> list[int]:
    """The places of the names that are most like the wanted one."""
    for form in (str, plain_name):
        target = form(wanted)
        if found := [at for at, name in enumerate(names) if form(name) == target]:
            return found
    bare = [_BRACKETED.match(name) for name in names]
    return [at for at, parts in enumerate(bare) if parts and plain_name(parts[1]) == plain_name(wanted)]


def plain_name(name: str) -> str:
    """A name without its case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_\u200b-]+", "", unicodedata.normalize("NFKC", name).casefold())


def _unit_in_cell(cell: str) -> str | None:
    """A unit that is the whole cell, or is in brackets at its end."""
    bracketed = _BRACKETED.match(cell) if len(cell) < 200 else None
    unit = (bracketed[2] if bracketed else cell).strip()
    return unit.removeprefix("in ") if _UNIT.fullmatch(unit) else None


def _unit_column(names: list[str], rows: list[list[str]]) -> str | None:
    """Meter exports repeat the unit in a column of its own."""
    places = [
        at for at, name in enumerate(names) if name.lower() in ("unit", "units", "uom", "einheit", "unité")
    ]
    cells = {row[at] for at in places[:1] for row in rows if at < len(row)}
    return " or ".join(sorted(filter(_UNIT.fullmatch, cells))) or None


def _is_a_second_heading(row: list[str]) -> bool:
    """Remarks in brackets, or words in several columns. One word could be a reading that went wrong."""
    cells = [cell for cell in row if cell]
    are_words = len(cells) > 1 and _is_text(cells) and all(cell[0].isalpha() for cell in cells)
    are_remarks = all(re.fullmatch(r"[(\[]\D*[)\]]|-", cell) for cell in cells)
    return are_remarks or (are_words and not MISSING.intersection(map(str.lower, cells)))


def _names_in(row: list[str]) -> int:
    return sum(bool(cell) and not _UNIT.fullmatch(cell.strip("[]()")) for cell in row)


def _is_text(row: list[str]) -> bool:
    return not any(_NUMBER.fullmatch(cell) or looks_like_date(cell) for cell in row if 0 < len(cell) < 100)
