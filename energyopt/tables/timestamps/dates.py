"""Date parsing: timestamps as they are written, in any common order and spelling."""

import datetime
import re
import unicodedata
from array import array
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from energyopt.errors import InputError
from energyopt.tables.table import DAY, HOUR, SECOND, Spot, Times
from energyopt.tables.timestamps.zones import STANDARD_TIMES

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
_STAMP = re.compile(
    r"(?i)\s*(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(\d{4}[-./] ?\d\d?[-./] ?\d\d?(?!\d)|\d\d?[-./] ?\d\d?[-./] ?\d{2,4}"
    rf"|\d\d?(?:st|nd|rd|th|\.)?[-/ ]?{MONTH}[-/ ]?\d{{2,4}}|{MONTH} \d\d?,? \d{{4}}"
    rf"|\d{{4}}[-/]\d\d\Z|{MONTH}[- ]\d{{4}}\Z|(?:19|20)\d{{6}}(?=[T :_-]\d))(?:-(?=\d))?[T\s,_:]*(.*)",
    re.ASCII,
)
_OTHER_MONTHS = {
    "jan": "ene|gen|jän",
    "feb": "f[ée]v",
    "mar": "mär|mrz|mrt|maa",
    "apr": "a[vb]r",
    "may": "ma[igj]|mei",
    "jun": "juin|giu",
    "jul": "juil|lug",
    "aug": "ao[uû]|ago",
    "sep": "set",
    "oct": "o[ktu]t",
    "dec": "dez|déc|dic|des",
}
_RESPELLINGS = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (
            r"\A(mo|di|mi|do|fr|s[aoáöø]|lu|m[aåe]|j[eu]|v[eir]|wo|z[ao]|gi|ti|on|to|l[öø])[^\W\d]*\.?,? (?=\d)",
            "",
        ),
        (r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]", r"\1-\2-\3 "),
        (r"(?<=\d)[時时](\d\d)分?", r":\1"),
        (r" de (?=\w)", " "),
        *((rf"\b(?:{names})[^\W\d]*", month) for month, names in _OTHER_MONTHS.items()),
        (r"\A(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?),? (\d.*)", r"\2 \1"),
    )
]
"""What turns a stamp in another language or order into one that `_STAMP` reads."""
_SUMMER_TIMES = {
    "cest": 2,
    "mesz": 2,
    "eest": 3,
    "bst": 1,
    "edt": -4,
    "mdt": -6,
    "pdt": -7,
    "aedt": 11,
    "nzdt": 13,
}
_NAMED_OFFSETS = {
    "cet": 1,
    "eet": 2,
    **{name.lower(): hours for name, hours in STANDARD_TIMES.items()},
    **_SUMMER_TIMES,
}
_CLOCK = re.compile(
    r"(?i)(?:(\d\d?)(?:[ab]?(?:[:.h]| h )?([0-5]\d)(?:[:.]?([0-5]\d(?:[.,]\d+)?))?)?)?\s*"
    r"(?:([ap])\.? ?m\.?|uhr|uur|h(?:rs?|ours?|oras?|eures?)?\.?|o'clock)?\s*"
    rf"\(?(z|utc|gmt|{'|'.join(_NAMED_OFFSETS)})?\s*(?:([-+])([01]?\d)(?::?([0-5]\d))?)?\)?",
    re.ASCII,
)
_BEFORE_A_TIME = re.compile(
    r"(?i)\A\.?\s*(?:(?:klo?|klokk[ae]n?|um|om|at|à|às|a las?|ore|godz|von|de|from|van)\b\.?\s*)?"
)
_INTERVAL = re.compile(
    r"(?i)(?:\A|\s+)(?:-|to|bis|à|al?|tot|till?)\s+|\s*[\u2013\u2014~/]|-(?=\d{4}-|\d\d?[./]\d\d?[./])"
)
_OFFSET_OR_END = re.compile(r"(?<=\d)-\d\d?(?::\d\d){0,2}\Z")
_DIGITS = re.compile(r"(\d{5,8})(?:[T _:-]+(\d.*))?|(\d{7,8})(\d{4})|(\d{8})(\d{6})")
DIGITS_HINT = "For dates such as 31012019, set the table's `date_order`"
_MOST_OFFSETS = 2
_NO_OFFSET = -DAY
_EPOCH = datetime.date(1970, 1, 1)
_YEARS = range(1900, 2200)


@dataclass(frozen=True, eq=False)
class Written:
    """The times that a column shows."""

    clock: Times
    offsets: Times | None
    """From UTC, where they are written."""
    ends_at_24: bool
    """Days run up to 24:00, so a stamp marks the end of its step."""
    midnights: Times | None = None
    """Each row's day, where the steps of a day may be counted: such a count ignores a clock change."""


def looks_like_date(cell: str) -> bool:
    """Whether a cell starts with a date."""
    return bool(_split(cell))


def has_clock(cell: str) -> bool:
    """Whether a date comes with a time other than midnight."""
    found = _split(cell)
    return bool(found and found[2].strip("0:. "))


def date_of(cell: str) -> str:
    """A stamp without its time."""
    found = _split(cell)
    return found[1] if found else cell


def is_time_of_day(cell: str) -> bool:
    """Whether a cell is a time or a span of times, and cannot be a plain number."""
    return bool(
        re.match(
            r"(?i)([^\W\d]{2,7}\.? ?)?\d\d?([ab]?[:h]\d\d| ?(uhr|[ap]m)\b)|\d\d\s?[-\u2013]\s?\d\d\Z", cell
        )
    )


def compact_date(cell: str) -> str | None:
    """Digits such as 20190131 or 201901310800, with the marks that `read_stamps` needs."""
    digits = re.fullmatch(
        r"((?:19|20)\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])((?:\d\d){0,3}|\d\d:\d\d)", cell
    )
    return "{}-{}-{} {}".format(*digits.groups()) if digits else None


def digits_in_order(cell: str, order: str) -> str | None:
    """Digits such as 31012019 or 310119 as a stamp. A spreadsheet drops a leading zero."""
    if not (found := _DIGITS.fullmatch(cell.strip())):
        return None
    digits, clock = [*filter(None, found.groups()), ""][:2]
    digits = digits.zfill(len(digits) + len(digits) % 2)
    first, second = (len(digits) - 4, len(digits) - 2) if order == "ymd" else (2, 4)
    day = _day(f"{digits[:first]}-{digits[first:second]}-{digits[second:]}", order)
    return None if day is None else f"{_EPOCH + datetime.timedelta(microseconds=day)} {clock}"


def read_stamps(cells: list[str], order: str | None, spot: Spot) -> Written:
    """Read a column of stamps."""

    def fault(row: int, cause: str) -> InputError:
        return InputError(f"{spot.at(row)} holds '{cells[row][:40]}', {cause}.")

    dates, clocks, which = _distinct_parts(cells)
    if (which[0] < 0).any():
        row = int(which[0].argmin())
        advice = DIGITS_HINT if not order and _DIGITS.fullmatch(cells[row].strip()) else ""
        raise fault(row, f"which is not a date such as 2019-01-31 08:00{advice and '. '}{advice}")
    read = _clocks(clocks)
    if None in read:
        raise fault(int(np.argmax(which[1] == read.index(None))), "whose time of day cannot be read")
    time, offsets = np.array(read, dtype=np.int64)[which[1]].T
    if (differs := (offsets == _NO_OFFSET) != (offsets[0] == _NO_OFFSET)).any():
        raise fault(int(differs.argmax()), "but either all stamps have a UTC offset, or none")
    days = {each: [_day(text, each) for text in dates] for each in ([order] if order else _orders(dates[0]))}
    readings = [np.array(day, dtype=np.int64)[which[0]] + time for day in days.values() if None not in day]
    if not readings:
        furthest = max(day.index(None) for day in days.values())
        raise fault(
            int(np.argmax(which[0] == furthest)),
            "which is no date in the order of the other rows or of `date_order`",
        )
    readings.sort(key=_unevenness)
    if (
        len(readings) > 1
        and _unevenness(readings[0]) == _unevenness(readings[1])
        and (differs := readings[0] != readings[1]).any()
    ):
        raise fault(
            int(differs.argmax()),
            "which may have the day or the month first. Set the table's `date_order` to dmy or mdy",
        )
    ends_at_24 = bool((time == DAY).any() and not (time == 0).any())
    if not ends_at_24 and (time > DAY).any():
        raise fault(int(time.argmax()), "whose time of day cannot be read")
    midnights = readings[0] - time if ends_at_24 else None
    return Written(readings[0], None if offsets[0] == _NO_OFFSET else offsets, ends_at_24, midnights)


def _distinct_parts(cells: list[str]) -> tuple[list[str], list[str], NDArray[np.int32]]:
    """The distinct dates and times of day, and which of them each row has. They end at a row with none, as -1.

    Most rows start like the row before, up to a time that is known, and need no parsing.
    """
    dates: dict[str, int] = {}
    clocks: dict[str, int] = {}
    which, start, date = array("i"), "\0", -1
    for cell in cells:
        clock = clocks.get(cell[len(start) :]) if cell.startswith(start) else None
        if clock is None:
            if not (found := _split(cell)):
                which.extend((-1, -1))
                break
            date, clock = dates.setdefault(found[1], len(dates)), clocks.setdefault(found[2], len(clocks))
            start = found.string[: found.start(2)] if found.start(2) > found.end(1) else "\0"
        which.extend((date, clock))
    return list(dates), list(clocks), np.array(which, dtype=np.int32).reshape(-1, 2).T


def _split(cell: str) -> re.Match[str] | None:
    """The date of a stamp, and the rest."""
    found = _STAMP.match(cell)
    if found or not 8 <= len(cell) <= 80 or not cell.strip("0123456789.,-+ "):
        return found
    cell = unicodedata.normalize("NFKC", cell).strip()
    for pattern, replacement in _RESPELLINGS:
        cell = pattern.sub(replacement, cell)
    return _STAMP.match(cell)


def _clocks(texts: list[str]) -> list[tuple[int, int] | None]:
    """What only all the times together show: whether -01:00 is an offset or an end, and which zones count."""
    if len({found[0] for text in texts if (found := _OFFSET_OR_END.search(text))}) > _MOST_OFFSETS:
        texts = [_OFFSET_OR_END.sub("", text) for text in texts]
    starts = [_INTERVAL.split(_BEFORE_A_TIME.sub("", " ".join(text.split())))[0] for text in texts]
    if not all(start.endswith(")") for start in starts):  # Some name the zone only around a clock change.
        starts = [re.sub(r" ?\([A-Z]{3,4}\)\Z", "", start) for start in starts]
    read = {start: _clock(start) for start in set(starts)}
    return [read[start] for start in starts]


def _orders(first: str) -> list[str]:
    """Dates with dots have the day first wherever they are in use."""
    return ["dmy"] if "." in first else ["dmy", "mdy"]


def _unevenness(times: Times) -> int:
    """How many steps differ from the usual one. Calendar months count as equal."""
    steps = np.abs(np.diff(times))
    steps[(steps >= 28 * DAY) & (steps <= 31 * DAY)] = 30 * DAY
    return len(steps) - int(np.unique(steps, return_counts=True)[1].max(initial=0))


def _day(text: str, order: str) -> int | None:
    numbers = re.findall(r"\d+", text)
    if name := re.search(MONTH, text.lower()):
        parts = {"m": str(_MONTHS.index(name[0][:3]) + 1), "y": numbers[-1], "d": ["1", *numbers][-2]}
    elif len(numbers) == 1:
        parts = {"y": text[:4], "m": text[4:6], "d": text[6:]}
    else:
        parts = dict(zip("ymd" if len(numbers[0]) == 4 else order, [*numbers, "1"], strict=False))
    year = int(parts["y"]) + (0 if len(parts["y"]) != 2 else 2000 if int(parts["y"]) < 70 else 1900)
    try:
        return (
            (datetime.date(year, int(parts["m"]), int(parts["d"])) - _EPOCH).days * DAY
            if year in _YEARS
            else None
        )
    except ValueError:
        return None


def _clock(text: str) -> tuple[int, int] | None:
    """The time since midnight, to the second, and the UTC offset."""
    found = _CLOCK.fullmatch(text)
    if not found:
        return None
    hour, minute, second, half, zone, sign, ahead, minutes_ahead = found.groups("")
    if half and not 1 <= int(hour or 0) <= 12:
        return None
    hours = int(hour or 0) if not half else int(hour) % 12 + 12 * (half.lower() == "p")
    time = hours * HOUR + (60 * int(minute or 0) + round(float(second.replace(",", ".") or 0))) * SECOND
    offset = round(HOUR * _NAMED_OFFSETS.get(zone.lower(), 0)) if zone else _NO_OFFSET
    if sign:
        offset = int(f"{sign}1") * (int(ahead) * HOUR + int(minutes_ahead or 0) * 60 * SECOND)
    return (time, offset) if time <= DAY + HOUR else None
