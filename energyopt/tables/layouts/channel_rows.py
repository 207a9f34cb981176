"""A row for each register or channel of a meter, turned into a column for each."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from energyopt.errors import InputError
from energyopt.tables.cells.body import Body
from energyopt.tables.cells.header import matches, plain_name
from energyopt.tables.cells.numbers import MISSING, is_reading
from energyopt.tables.cells.opening import Sheet
from energyopt.tables.timestamps.dates import is_time_of_day, looks_like_date

_LABEL_NAME = re.compile(r"(?i)register|registro|channel|kanaa?l|canal|obis|\b(id|ean|mpan|mprn|nmi|meter)\Z")
_VALUE_NAME = re.compile(
    r"(?i)value|volume|wert|waarde|valeur|valore?|värde|verdi|quantity|menge|usage|consum|verbr|reading|energ|wh\b"
)
_MOST_LISTED = 12


@dataclass(frozen=True)
class Channels:
    """The columns that may name a row's channel, and those that may hold its value."""

    labels: list[int]
    values: list[int]


@dataclass(frozen=True, eq=False)
class Channel:
    """The rows that a name in the case picks."""

    heading: str
    rows: list[int]
    labels: list[str]
    """That of each of its rows."""


def find_channels(
    sheet: Sheet, stamp_places: Collection[int], value_column: str | None, name: str
) -> Channels:
    """Sort the columns beside the stamps by their first cells."""
    names, labels, values = sheet.header.names, list[int](), list[int]()
    for at, sample in enumerate(sheet.sample):
        cells = [cell for cell in sample if cell.lower() not in MISSING]
        if at in stamp_places or any(looks_like_date(cell) or is_time_of_day(cell) for cell in cells[:1]):
            continue
        are_numbers = 2 * sum(map(is_reading, cells)) > len(cells) if cells else _VALUE_NAME.search(names[at])
        is_value = are_numbers and not _LABEL_NAME.search(names[at])
        (values if is_value else labels).append(at)
    if value_column is not None:
        return Channels(labels, [sheet.header.index(value_column, name)])
    values = [at for at in values if any(sheet.sample[at])] or values
    return Channels(labels, [at for at in values if _VALUE_NAME.search(names[at])] or values)


def pick_channel(wanted: str, body: Body, channels: Channels) -> Channel | None:
    """The rows whose label is the wanted name, or else holds its words, as `Import` is in `Import night`."""
    distinct = {at: list(dict.fromkeys(body.cells[at])) for at in channels.labels}
    for is_exact in (True, False):
        for at, labels in distinct.items():
            found = (
                [labels[each] for each in matches(wanted, labels)]
                if is_exact
                else filter(holds_words(wanted), labels)
            )
            if chosen := dict.fromkeys(found):
                rows = [row for row, label in enumerate(body.cells[at]) if label in chosen]
                heading = " and ".join(label.strip() for label in chosen)
                return Channel(heading, rows, [body.cells[at][row] for row in rows])
    return None


def holds_words(wanted: str) -> Callable[[str], object]:
    """A test of whether a label holds these words."""
    return re.compile(rf"(?i)(?<![^\W_]){re.escape(wanted)}(?![^\W_])").search


def listed_labels(cells: dict[int, list[str]], channels: Channels) -> str:
    """The labels that differ between rows, for a message."""
    columns = (dict.fromkeys(filter(None, map(str.strip, cells[at]))) for at in channels.labels)
    labels = {plain_name(label): label for column in columns if 1 < len(column) < 50 for label in column}
    return ", ".join(list(labels.values())[:_MOST_LISTED])


def side_by_side(
    body: Body, stamp_places: list[int], value: int, picked: list[Channel], name: str
) -> tuple[Body, list[list[str]]]:
    """The stamps with a row for each step, and each channel's cells in those rows.

    A stamp that a label has twice, as when the clock goes back, gives two rows.
    """
    steps: dict[tuple[tuple[str, ...], int], int] = {}
    first_rows: list[int] = []
    columns: list[dict[int, str]] = []
    for channel in picked:
        seen, cells = Counter[tuple[str, tuple[str, ...]]](), dict[int, str]()
        for row, label in zip(channel.rows, channel.labels, strict=True):
            stamp, cell = tuple(body.cells[at][row] for at in stamp_places), body.cells[value][row]
            step = steps.setdefault((stamp, seen[label, stamp]), len(steps))
            seen[label, stamp] += 1
            if step == len(first_rows):
                first_rows.append(row)
            if step in cells and _counts(cell) and _counts(cells[step]):
                raise InputError(
                    f"{name}:{body.lines[row]}: {channel.heading} have a value at the same time. "
                    "Name one of them in full as the column."
                )
            if _counts(cell) or not cells.get(step, "").strip():
                cells[step] = cell
        columns.append(cells)
    stamps = {at: [body.cells[at][row] for row in first_rows] for at in stamp_places}
    wide = Body(body.lines[np.array(first_rows)], stamps, [], body.notes)
    return wide, [[cells.get(step, "") for step in range(len(steps))] for cells in columns]


def _counts(cell: str) -> bool:
    return bool(cell.strip("0.,- "))
