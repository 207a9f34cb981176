"""NEM12, the interval meter data of the Australian electricity market."""

import re
from collections.abc import Iterator

from energyopt.errors import InputError
from energyopt.tables.cells.header import Header
from energyopt.tables.cells.opening import Sheet, sheet_of
from energyopt.tables.cells.rows import Row, text_rows

_NAMES = ["date", "time", "channel", "unit", "value"]
_MARKET_TIME = (1, ["Time zone: UTC+10"])
"""Every NEM12 file follows it all year."""


def is_nem12(head: str) -> bool:
    """Some retailers leave out the first record."""
    return bool(re.match(r'"?100"?, *"?NEM12|200,\w{10,11},.*\n300,', head))


def open_nem12(text: str, name: str) -> Sheet:
    """A row for each interval of each channel, which is labelled by its meter and suffix, such as E1."""
    header = Header(_NAMES, [None] * len(_NAMES), 0, len(_NAMES), [_MARKET_TIME])
    return sheet_of(header, _intervals(text, name), ",")


def _intervals(text: str, name: str) -> Iterator[Row]:
    """A 200 record starts a channel, and a 300 record holds one day of it. The quality N means no data."""
    channel, unit, times = "", "", list[str]()
    for line, cells in text_rows(text, ",", name):
        if cells[:1] == ["200"]:
            if len(cells) < 9 or cells[8].strip() not in ("1", "5", "10", "15", "30", "60"):
                raise InputError(f"{name}:{line}: the 200 record lacks its unit or its interval length.")
            channel, unit = f"{cells[1]} {cells[4]}", cells[7]
            times = [f"{minute // 60}:{minute % 60:02}" for minute in range(0, 1440, int(cells[8]))]
        elif cells[:1] == ["300"]:
            values, quality = cells[2 : 2 + len(times)], "".join(cells[2 + len(times) :][:1])
            if not times or len(values) < len(times) or quality[:1].isdecimal():
                raise InputError(
                    f"{name}:{line}: the day does not have the intervals that its 200 record states."
                )
            for time, value in zip(times, values, strict=True):
                yield line, [cells[1], time, channel, unit, "" if quality == "N" else value]
