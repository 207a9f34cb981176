"""Finding the header among titles and notes, the columns in it, and their units."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import takewhile, zip_longest

from energyopt.errors import InputError
from energyopt.tables.cells.numbers import MISSING
from energyopt.tables.cells.rows import Row
from energyopt.tables.statements.units import in_plain_signs, is_unit, unit_in_cell
from energyopt.tables.timestamps.dates import looks_like_date

HEAD_ROWS = 200
"""The header must be among this many rows."""

_BRACKETS_AT_THE_END = re.compile(r"(?:\s*[(\[](?:[^()\[\]]|\([^()]*\))*[)\]])\s*\Z")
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
    title: list[Row] = field(default_factory=list)
    """The rows above it."""
    remarks: dict[int, str] = field(default_factory=dict)
    """By column, what the header's other rows say of it."""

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
        undated = (at for at in filled[:10] if not any(map(looks_like_date, rows[at])))
        numbered = {
            at: 1 for at in undated if any(name in rows[at] for name in wanted if name[:1].isdecimal())
        }
        named = numbered or dict.fromkeys(_just_above_the_data(filled, named), 0)
    if not named:
        return None
    start = max(named, key=lambda at: (named[at], _names_in(rows[at]), -at))
    names = rows[start][: max(at for at, name in enumerate(rows[start]) if name) + 1]
    below = _further_headings(rows, [at for at in filled if at > start])
    beside = dict.fromkeys(
        [*[at for at in filled if at < start][-1:], *[at for at in filled if at > start][:1], *below]
    )
    unit_rows = [at for at in beside if _is_text(rows[at]) and any(map(unit_in_cell, rows[at]))]
    cells = zip_longest(*(rows[at] for at in [start, *reversed(unit_rows)]), fillvalue="")
    units = [next(filter(None, map(unit_in_cell, column)), None) for column in cells]
    remarks = zip_longest(*(rows[at] for at in sorted({*unit_rows, *below})), fillvalue="")
    return Header(
        names,
        units,
        max(start, *unit_rows, *below, 0) + 1,
        len(rows[start]),
        [*head[:start], *(head[at] for at in below if at not in unit_rows)],
        {at: "; ".join(filter(None, column)) for at, column in enumerate(remarks)},
    )


def matches(wanted: str, names: list[str]) -> list[int]:
    """The places of the names that are most like the wanted one. A unit names the column that is in it."""
    for form in (str, plain_name):
        target = form(wanted)
        if found := [at for at, name in enumerate(names) if form(name) == target]:
            return found
    bare = [at for at, name in enumerate(names) if target in map(plain_name, _bare(name))]
    if bare or not is_unit(wanted):
        return bare
    return [at for at, name in enumerate(names) if unit_in_cell(name) == unit_in_cell(wanted)]


def plain_name(name: str) -> str:
    """A name without its case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_\u200b-]+", "", unicodedata.normalize("NFKC", name).casefold())


def _bare(name: str) -> list[str]:
    """A name without its last pair of brackets, without its last two, and so on."""
    forms, name = [], in_plain_signs(name)
    while len(name) < 300 and (found := _BRACKETS_AT_THE_END.search(name)):
        forms.append(name := name[: found.start()])
    return forms


def _just_above_the_data(filled: list[int], texts: Collection[int]) -> list[int]:
    """The rows of text that lead up to the first three rows of numbers."""
    above: list[int] = []
    for place, at in enumerate(filled):
        if at in texts:
            above.append(at)
        elif above and not any(later in texts for later in filled[place : place + 3]):
            return above
        else:
            above = []
    return list(texts)


def _further_headings(rows: list[list[str]], later: list[int]) -> list[int]:
    """Where readings have dates, no row of words before the first of them is one."""
    words = list(
        takewhile(lambda at: _is_text(rows[at]) and not any(x[:1].isdecimal() for x in rows[at]), later)
    )
    if any(looks_like_date(cell) for at in later[len(words) :][:1] for cell in rows[at]):
        return words
    return [at for at in later[:1] if _is_a_second_heading(rows[at])]


def _is_a_second_heading(row: list[str]) -> bool:
    """Remarks in brackets, or words in several columns. One word could be a reading that went wrong."""
    cells = [cell for cell in row if cell]
    are_words = len(cells) > 1 and _is_text(cells) and all(cell[0].isalpha() for cell in cells)
    are_remarks = all(re.fullmatch(r"[(\[]\D*[)\]]|-", cell) for cell in cells)
    return are_remarks or (are_words and not MISSING.intersection(map(str.lower, cells)))


def _names_in(row: list[str]) -> int:
    return sum(bool(cell) and not is_unit(cell) for cell in row)


def _is_text(row: list[str]) -> bool:
    return not any(_NUMBER.fullmatch(cell) or looks_like_date(cell) for cell in row if 0 < len(cell) < 100)
