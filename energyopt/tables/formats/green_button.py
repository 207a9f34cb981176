"""Green Button XML (NAESB ESPI), the meter data of North American utilities."""

import datetime
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from decimal import Decimal
from xml.parsers import expat

from energyopt.errors import InputError
from energyopt.tables.cells.opening import Sheet
from energyopt.tables.formats.intervals import Run, sheet_of_runs

_UNITS = {
    **{"72": "Wh", "38": "W", "169": "therm", "132": "Btu", "31": "J"},
    **{"71": "kVAh", "61": "kVA", "73": "kVArh", "63": "kVAr", "42": "m3", "119": "ccf"},
}
"""By the standard's code. The second line's are only named, as no key takes them."""
_POWERS = {"71": -3, "61": -3, "73": -3, "63": -3, "119": -2}
"""Of ten, from the standard's unit to that in `_UNITS`."""
_DIRECTIONS = {"1": "delivered", "19": "received", "4": "net", "20": "total"}

_Fields = dict[str, str]


@dataclass
class _Entry:
    """An entry of the Atom feed, which holds a reading type, a meter reading or blocks of intervals."""

    links: list[_Fields] = field(default_factory=list)
    reading_type: _Fields | None = None
    readings: list[tuple[int, _Fields]] = field(default_factory=list)

    def addresses(self, *relations: str) -> list[str]:
        return [link.get("href", "").rstrip("/") for link in self.links if link.get("rel") in relations]


def is_markup(head: str) -> bool:
    """Whether a text is XML or HTML."""
    return bool(re.match(r"(?i)\s*<(\?xml|!doctype|!--|html|(\w+:)?(feed|entry)\b)", head))


def open_green_button(text: str, name: str, wanted: Collection[str]) -> Sheet:
    """A row for each interval. A channel is labelled by its direction and its unit, such as `delivered Wh`."""
    entries = _entries(text, name)
    if not any(entry.readings for entry in entries):
        raise InputError(
            f"{name}: this is XML or a web page, but has no Green Button intervals. Download a CSV."
        )
    runs, labels, counts = list[Run](), dict[tuple[int, str], str](), Counter[str]()
    types = [(at, entry) for at, entry in enumerate(entries) if entry.reading_type is not None]
    meters = [entry for entry in entries if entry.addresses("related")]
    for at, entry in ((at, entry) for at, entry in enumerate(entries) if entry.readings):
        place, meter = _type_of(at, entry, types, meters, name)
        kind = entries[place].reading_type or {}
        if (unit := _UNITS.get(code := kind.get("uom", ""))) is None:
            raise InputError(
                f"{name}:{entry.readings[0][0]}: the unit of these intervals is unknown (uom {code[:9]})."
            )
        if (place, meter) not in labels:
            label = f"{_DIRECTIONS.get(kind.get('flowDirection', '1'), 'other')} {unit}"
            counts[label] += 1
            labels[place, meter] = f"{label} {counts[label]}"
        runs += [_run(line, each, kind, labels[place, meter], name) for line, each in entry.readings]
    return sheet_of_runs(runs, wanted, [], name)


def _type_of(
    at: int, block: _Entry, types: list[tuple[int, _Entry]], meters: list[_Entry], name: str
) -> tuple[int, str]:
    """The place of a block's reading type, and its meter reading, which links the two. Else the order tells."""
    own = [f"{address}/" for address in block.addresses("self", "up")]
    for meter in meters:
        related = meter.addresses("related")
        if any(each.startswith(f"{address}/") for each in own for address in related):
            for place, entry in types:
                if set(entry.addresses("self")) & set(related):
                    return place, related[0]
    before = [place for place, _ in types if place <= at]
    if len(types) == 1:
        return types[0][0], ""
    if before and not own and before[-1] - 1 not in before:
        return before[-1], ""
    raise InputError(f"{name}:{block.readings[0][0]}: no ReadingType gives the unit of these intervals.")


def _run(line: int, reading: _Fields, kind: _Fields, label: str, name: str) -> Run:
    try:
        start = datetime.datetime.fromtimestamp(int(reading["start"]), datetime.UTC)
        seconds = int(reading.get("duration") or kind["intervalLength"])
        power = int(kind.get("powerOfTenMultiplier") or 0) + _POWERS.get(kind["uom"], 0)
        value = repr(float(Decimal(reading["value"]).scaleb(power))) if reading.get("value") else ""
    except (KeyError, ValueError, ArithmeticError, OSError):
        seconds = 0
    if not 0 < seconds < 1e8 or start.year > 2200:
        raise InputError(f"{name}:{line}: the interval needs a start, a duration and a value, as numbers.")
    return Run(line, label, _UNITS[kind["uom"]], start, seconds, [value])


def _entries(text: str, name: str) -> list[_Entry]:
    """Expat is used directly, since it tells each element's line."""
    parser, entries, texts = expat.ParserCreate(), [_Entry()], list[str]()
    fields: _Fields | None = None

    def begin(tag: str, attributes: _Fields) -> None:
        nonlocal fields
        texts.clear()
        match tag.rpartition(":")[2]:
            case "entry":
                entries.append(_Entry())
            case "link":
                entries[-1].links.append(attributes)
            case "ReadingType":
                if entries[-1].reading_type is not None:
                    entries.append(_Entry())
                fields = entries[-1].reading_type = {}
            case "IntervalReading":
                entries[-1].readings.append((parser.CurrentLineNumber, fields := {}))

    def end(tag: str) -> None:
        nonlocal fields
        if (local := tag.rpartition(":")[2]) in ("ReadingType", "IntervalReading"):
            fields = None
        elif fields is not None:
            fields[local] = "".join(texts).strip()

    if re.search(r"(?i)<(!doctype|html)", text[:10_000]):
        return []
    parser.StartElementHandler, parser.EndElementHandler = begin, end
    parser.CharacterDataHandler = texts.append
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"{name}:{error.lineno}: the XML is damaged or cut off: {cause}.") from None
    return entries
