"""The lines above and below a table, and which column each part of them speaks of."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from energyopt.tables.cells.rows import Row
from energyopt.tables.statements.units import UNIT_KEY, is_unit

ZONE_KEY = (
    r"time[ _-]?zone|tz|zeitzone|fuseau(?: horaire)?|zona horaria|fuso orario|tijdzone|tid[s]{1,2}[oz]+ne?"
)

_KEY = re.compile(rf"(?i)\b({UNIT_KEY}|{ZONE_KEY}|utc.offset\w*)\b")
_NO_ZONE_NAME = r"(?!(?<=[a-z] )time\b)"
"""The last word of Pacific Time is not the column of that name."""
_LONGEST_LINE = 2000
_MOST_NAMES = 200


@dataclass(frozen=True)
class Note:
    """A line, or the part of one that follows a column's name."""

    line: int
    whole: str
    text: str
    column: str | None
    is_alone: bool
    """Its row has no other cell."""

    @property
    def source(self) -> str:
        """Its place, for a user."""
        return f"line {self.line}"


def read_notes(rows: list[Row], names: list[str]) -> list[Note]:
    """Split each line at the names of columns, as in "time in UTC, load in kW"."""
    known = {name.lower(): name for name in names[:_MOST_NAMES] if len(name) > 1 and not _is_vague(name)}
    pattern = "|".join(map(re.escape, sorted(known, key=len, reverse=True))) or r"\b\B"
    notes = []
    for line, written, is_alone in _lines(rows):
        text = written[:_LONGEST_LINE]
        general, *parts = re.split(rf"(?i)(?<!\w){_NO_ZONE_NAME}({pattern})(?!\w|[ -]zone)", text)
        notes.append(Note(line, text, general, None, is_alone))
        for name, part in zip(parts[::2], parts[1::2], strict=True):
            notes.append(Note(line, text, part, known.get(name.lower()), is_alone))
    return notes


def _is_vague(name: str) -> bool:
    """Such a name in a title is no reference to its column."""
    return is_unit(name) or bool(_KEY.fullmatch(name))


def _lines(rows: list[Row]) -> Iterator[tuple[int, str, bool]]:
    """Each row as text. A row of keys above a row of their values becomes lines of `key: value`."""
    filled = [(line, [cell.strip() for cell in cells]) for line, cells in rows if "".join(cells).strip()]
    while filled:
        line, cells = filled.pop(0)
        if filled and _are_keys(cells):
            line, values = filled.pop(0)
            yield from ((line, f"{key}: {value}", False) for key, value in zip(cells, values, strict=False))
        else:
            texts = list(filter(None, cells))
            yield line, ": ".join(texts), len(texts) == 1


def _are_keys(cells: list[str]) -> bool:
    places = [at for at, cell in enumerate(cells) if _KEY.search(cell)]
    are_words = not any(is_unit(cell) or re.search(r"[\d:#/]|^(UTC|GMT)$", cell) for cell in cells)
    return are_words and bool(places) and (places[0] > 0 or sum(map(bool, cells)) > 2)
