"""A meter's intervals, each with a length of its own, as a sheet with even steps."""

import datetime
import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from energyopt.errors import InputError
from energyopt.tables.cells.header import Header
from energyopt.tables.cells.opening import Sheet, sheet_of
from energyopt.tables.cells.rows import Row
from energyopt.tables.layouts.channel_rows import holds_words
from energyopt.tables.statements.units import is_energy
from energyopt.tables.table import MAX_ROWS

_NAMES = ["time", "channel", "unit", "value"]
_LONGEST_STEP = 3600


class Run(NamedTuple):
    """Intervals of one channel that follow each other."""

    line: int
    channel: str
    unit: str
    start: datetime.datetime
    seconds: int
    """The length of each interval."""
    values: list[str]
    """An empty one is a gap."""


def sheet_of_runs(runs: list[Run], wanted: Collection[str], title: list[Row], name: str) -> Sheet:
    """Intervals are cut to the shortest of the wanted channels. Each part gets its share of an energy."""
    channels = dict.fromkeys(run.channel for run in runs)
    if len(channels) > 1 and "value" in map(str.lower, wanted):
        raise InputError(f"{name} has several channels. Name one as the column: {', '.join(channels)[:300]}.")
    used = {channel for channel in channels if any(holds_words(each)(channel) for each in wanted)}
    runs = [run for run in runs if run.channel in used] if _are_all_found(wanted, used) else runs
    step = math.gcd(_LONGEST_STEP, *{run.seconds for run in runs})
    if sum(len(run.values) * run.seconds // step for run in runs) > MAX_ROWS:
        raise InputError(f"{name}: there are more than {MAX_ROWS:,} values.")
    rows = (row for run in runs for row in _rows(run, step))
    return sheet_of(Header(_NAMES, [None] * len(_NAMES), 0, len(_NAMES), title), rows, ",")


def _are_all_found(wanted: Collection[str], channels: Collection[str]) -> bool:
    """If not, all channels are kept, so that the message can list them."""
    return bool(wanted) and all(any(map(holds_words(each), channels)) for each in wanted)


def _rows(run: Run, step: int) -> Iterator[Row]:
    parts, time, length = run.seconds // step, run.start, datetime.timedelta(seconds=step)
    is_shared = parts > 1 and (is_energy(run.unit) or run.unit.lower().endswith("h"))
    for value in run.values:
        cell = _share(value, parts) if is_shared else value
        for _ in range(parts):
            yield run.line, [time.isoformat(), run.channel, run.unit, cell]
            time += length


def _share(value: str, parts: int) -> str:
    """What is no number stays as it is, to be refused with its place."""
    try:
        return f"{float(value) / parts:.13g}"
    except ValueError:
        return value
