"""A row for each day and a column for each of its steps, turned into a row for each step."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from energyopt.errors import InputError
from energyopt.tables.cells.header import Header, matches
from energyopt.tables.cells.numbers import is_reading
from energyopt.tables.cells.rows import Row
from energyopt.tables.statements.hints import hints_for
from energyopt.tables.statements.notes import read_notes
from energyopt.tables.statements.units import unit_in_cell
from energyopt.tables.table import MAX_ROWS
from energyopt.tables.timestamps.dates import compact_date, has_clock, looks_like_date
from energyopt.tables.timestamps.joining import numbered_step

VALUE = "value"

_FEWEST_STEPS = 23
_SLOT = re.compile(
    r"(?P<before>\D*?)(?:(?P<clock>\d\d?[:.h]\d\d(?::\d\d)?(?: ?[aApP][mM])?)|(?P<number>\d{1,3}))[abAB]?"
    r"(?P<until> ?(?:-|\u2013|to|bis) ?\d[\d:.h]*(?: ?[aApP][mM])?)?(?P<after>\D*)"
)


@dataclass(frozen=True)
class _Steps:
    """The columns of one quantity."""

    wording: str
    """What their headings share."""
    times: dict[int, str]
    """By place, the time of day or the number of the step."""

    @property
    def is_numbered(self) -> bool:
        return all(map(str.isdecimal, self.times.values()))


def as_steps(
    head: list[Row], rest: Iterable[Row], wanted: Collection[str], name: str
) -> tuple[Header, Iterator[Row]] | None:
    """The header and rows of the same table with a row for each step. None if it has another layout."""
    wide = [at for at, (_, cells) in enumerate(head) if len(cells) > _FEWEST_STEPS]
    dated = next((at for at in wide if any(map(_is_a_day, head[at][1]))), None)
    if dated is None or any(map(has_clock, head[dated][1])):
        return None
    first = [cell.strip() for cell in head[dated][1]]
    for start in [at for at in wide if at < dated][::-1][:3]:
        names = [cell.strip() for cell in head[start][1]]
        if quantities := _quantities(names, first):
            break
    else:
        return None
    slots = {at for steps in quantities for at in steps.times}
    others = [at for at in range(min(len(names), len(first))) if at not in slots and first[at]]
    kept = [at for at in others if _is_a_day(first[at]) or not is_reading(first[at])]
    if (day := next((at for at in kept if _is_a_day(first[at])), None)) is None:
        return None
    if any(at not in kept for each in wanted for at in matches(each, names)):
        return None  # The case reads a column as it stands, with a value for each day.
    title = [*head[:start], *head[start + 1 : dated]]
    hint = hints_for(quantities[0].wording if len(quantities) == 1 else "", read_notes(title, []), ()).get(
        "power"
    )
    value = f"{VALUE} ({hint.units[0]})" if hint and hint.is_clear and len(quantities) == 1 else VALUE
    headings = [
        *(names[at] for at in kept),
        "period" if quantities[0].is_numbered else "time",
        "quantity",
        value,
    ]
    units = [None] * (len(headings) - 1) + [unit_in_cell(value)]
    rows = _unfolded((row for rows in (head[dated:], rest) for row in rows), day, kept, quantities, name)
    return Header(headings, units, 0, len(headings), title), rows


def _is_a_day(cell: str) -> bool:
    return looks_like_date(cell) or bool(compact_date(cell.strip()))


def _quantities(names: list[str], first: list[str]) -> list[_Steps]:
    """Each family of headings that covers a day, but none of quality flags."""
    families: dict[str, dict[int, str]] = defaultdict(dict)
    for at, heading in enumerate(names):
        if found := _SLOT.fullmatch(heading):
            is_hour = found["until"] and found["number"] and not found["clock"]
            time = f"{found['number']}:00" if is_hour else found["clock"] or found["number"]
            families[f"{found['before']} {found['after']}".strip()][at] = time
    quantities = []
    for wording, times in families.items():
        steps, (earliest, *_, last) = _Steps(wording, times), [*times] * 2
        if len(times) < _FEWEST_STEPS or not any(is_reading(first[at]) for at in times if at < len(first)):
            continue
        if steps.is_numbered and (int(times[earliest]) > 1 or not numbered_step(int(times[last]))):
            continue
        if re.fullmatch(r"(?i)0?0[:.h]00(:00)?|23:59(:\d\d)?|12:00(:00)? ?am", times[last]):
            times[last] = "24:00"
        quantities.append(steps)
    return quantities


def _unfolded(
    rows: Iterable[Row], day: int, kept: list[int], quantities: list[_Steps], name: str
) -> Iterator[Row]:
    """Empty cells that are there for the longest day of the year give no row."""
    count = 0
    for line, cells in rows:
        if len(cells) <= day or not any(map(str.isdecimal, cells[day])):
            continue
        shared = [cells[at] if at < len(cells) else "" for at in kept]
        for steps in quantities:
            values = [
                (time, cells[at].strip() if at < len(cells) else "") for at, time in steps.times.items()
            ]
            while steps.is_numbered and values and not values[-1][1]:
                values.pop()
            seen = set()
            for time, value in values:
                if value or time not in seen:
                    yield line, [*shared, time, steps.wording, value]
                seen.add(time)
            if (count := count + len(values)) > MAX_ROWS:
                raise InputError(f"{name}: there are more than {MAX_ROWS:,} values.")
