"""NEM12, the interval meter data of the Australian electricity market."""

import datetime
import re
from collections.abc import Collection

from energyopt.errors import InputError
from energyopt.tables.cells.opening import Sheet
from energyopt.tables.cells.rows import text_rows
from energyopt.tables.formats.intervals import Run, sheet_of_runs

_MARKET_TIME = (1, ["Time zone: UTC+10"])
"""Every NEM12 file follows it all year."""
_NO_DATA = "N"


def is_nem12(head: str) -> bool:
    """Some retailers leave out the first record."""
    return bool(re.match(r'"?100"?, *"?NEM12|200,\w{10,11},.*\n300,', head))


def open_nem12(text: str, name: str, wanted: Collection[str]) -> Sheet:
    """A row for each interval of each channel, which is labelled by its meter and suffix, such as E1.

    A 200 record starts a channel, a 300 record holds a day of it, and 400 records give the quality of its parts.
    """
    days, channel = list[Run](), list[str]()
    for line, cells in text_rows(text, ",", name):
        if cells[:1] == ["200"]:
            if len(cells) < 9 or cells[8].strip() not in ("1", "5", "10", "15", "30", "60"):
                raise InputError(f"{name}:{line}: the 200 record lacks its unit or its interval length.")
            channel = cells
        elif cells[:1] == ["300"]:
            days.append(_day(channel, cells, line, name))
        elif cells[:1] == ["400"] and "".join(cells[3:4]).strip().upper().startswith(_NO_DATA):
            first, last = (int(cell) if re.fullmatch(r"\d{1,4}", cell.strip()) else 0 for cell in cells[1:3])
            if not days or not 1 <= first <= last <= len(days[-1].values):
                raise InputError(f"{name}:{line}: the 400 record names intervals that its day does not have.")
            days[-1].values[first - 1 : last] = [""] * (last - first + 1)
    return sheet_of_runs(days, wanted, [_MARKET_TIME], name)


def _day(channel: list[str], cells: list[str], line: int, name: str) -> Run:
    count = 1440 // int(channel[8]) if channel else 0
    values, quality = cells[2 : 2 + count], "".join(cells[2 + count :][:1]).strip().upper()
    if not count or len(values) < count or quality[:1].isdecimal():
        raise InputError(f"{name}:{line}: the day does not have the intervals that its 200 record states.")
    try:
        start = datetime.datetime.strptime(cells[1].strip(), "%Y%m%d")
    except ValueError:
        raise InputError(f"{name}:{line}: '{cells[1][:40]}' is no day such as 20190131.") from None
    values = [""] * count if quality.startswith(_NO_DATA) else values
    return Run(line, f"{channel[1]} {channel[4]}", channel[7].strip(), start, 86400 // count, values)
