"""Recognising units in text, however they are spelled."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

UNIT_KEY = r"units?|uom|(?:ma(?:ss|ß))?einheit|unit[ée]s?|unità|unidade?s?|eenheid|enhe[td]|yksikkö|jednostka"
"""The word "unit" in the languages of meter exports."""
POWER_WORDS = r"power|leistung|puissance|poten[cz]i?a|vermogen|effekt"

_START, _END = r"(?<![^\W\d_])", r"(?![^\W\d_])"
"""No letter comes before, or after."""
_PREFIXES = {"kilo": "k", "k": "k", "chilo": "k", "quilo": "k", "mega": "M", "méga": "M", "giga": "G"}
_IN_WORDS = re.compile(
    rf"(?i){_START}(?:({'|'.join(_PREFIXES)})[- ]*)?(?:(joules?)|(?:watt?[is]?|vatios?)"
    rf"(?:[- ]*(hours?|hrs?|h|stunden?|heures?|uur|uren|horas?|or[ae]|tim(?:er?|mar|me)|tuntia?|o?godzin\w*))?){_END}"
)
_IN_SYMBOLS = re.compile(
    rf"(?i){_START}(?:([kmg])[ .]?)?(w)(?:[ ·⋅*._-]*(?:(h|hrs?|hours?)(?:\.(?=[)\]]|\Z))?))?{_END}"
)
_BTU = re.compile(rf"(?i){_START}(?:(k|mm?) ?)?btu(h|/hr?)?{_END}")
_JOINED_ON = re.compile(r"(?<=[a-z]{2})(?=(?:(?i:kwh)|[kK]W|Kw|[MG]Wh?|Mwh|Wh)(?![a-z]))")
_OTHER_SCRIPTS = {"кВт": "kW", "МВт": "MW", "Вт": "W", "千瓦": " kW", "兆瓦": " MW", "キロワット": " kW"}
_OTHER_HOURS = re.compile(r"(?<=W)[ ·⋅*.-]?(?:ч|小?时|時)")

_WHOLE_UNIT = re.compile(
    r"(?i:[kmg]?w(h|p)?(_?(th|el|e))?|[kmg]j|(k|m|mm)?btu|therms?|[km]?va(r?h?)(?<!^va)|° ?[cf]|(deg|grad) ?[cf]|%"
    r"|[kmg]?cal|tons?|ton-?h(rs?|ours?)?|dth|hp|twh|[mk]cf|ccf|kg|lbs?|lit(re|er)s?|percent"
    r"|m3|mph|knots?|[€$£]|eur|usd|chf|gbp|ct|cents?)(?i: ?(th|el))?|(?i:\S{1,12}( \S+)? ?(/| per ) ?"
    r"\(?([kmg]?wh?|[kmg]j|mmbtu|therm|m3|c?m\^?2|s|hr?|\d+ ?min)\)?(/\w+)?)|[CFKJ]"
)
_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_QUANTITY_OVER = re.compile(
    rf"\A(?:[PEQ]|(?i:{POWER_WORDS}|energ\w+|verbrauch|consum\w+)) ?/ ?(?=[kMG]?[WJ])"
)
"""Scientists write P / kW for a power in kW."""
_THOUSANDS = re.compile(r"(?i)(thousands?( of)?|tausend|tsd\.?|(?:[(\[x]|\bin) ?1[,.']?000) ?\Z")
_SQUARE_BRACKETS = str.maketrans("\u3010\u3011\u3014\u3015", "[][]")
_LONGEST_HEADING = 300

_ENERGY = r"(?:[kmgt]?wh|[kmg]j|(?:k|m|mm)?btu|therms?|dth|[kmg]cal)"
_PER = r"(?: ?/ ?| (?:per|pro|par|por) | )"
_MENTION = re.compile(
    rf"(?i){_START}(?:"
    rf"(?P<price>[€$£¢]|eur|euro|usd|chf|gbp|ct|cents?|[öø]re|rp|(?:(?-i:[A-Z]{{3}})|[cp])(?= ?/))"
    rf"{_PER}(?P<sold>{_ENERGY})"
    rf"|(?P<emission>g|kg|t) ?(?:co2(?:eq?)?)?{_PER}(?P<burnt>{_ENERGY})"
    rf"|(?P<irradiance>k?wh?|[km]?j){_PER}(?P<area>c?m)\^?2"
    r"|(?P<temperature>(?:° ?|deg ?|grad ?)[cf]|celsius|fahrenheit|kelvin)"
    r"|(?P<speed>km/?h|m/s|mph|knots)"
    r"|(?P<fraction>%|percent|pct)"
    rf"|(?P<power>(?:k|m|mm)?btu/h|{_ENERGY}|[kmg]?w|(?-i:J)|[km]varh?|kvah|m3|[cm]cf)(?: ?(?:th|el))?"
    rf"){_END}"
)
_CANONICAL = {
    "pct": "%",
    "percent": "%",
    "kmh": "km/h",
    "kelvin": "K",
    "celsius": "degC",
    "fahrenheit": "degF",
}


@dataclass(frozen=True)
class Mention:
    """A unit within a longer text."""

    unit: str
    kind: str
    """power (which includes energy), price, emission, irradiance, temperature, speed or fraction."""
    before: str
    after: str


def in_plain_signs(text: str) -> str:
    """The text with ordinary letters and brackets in place of full-width ones."""
    return unicodedata.normalize("NFKC", text.replace("º", "°")).translate(_SQUARE_BRACKETS)


def in_symbols(text: str) -> str:
    """The text with `kilowatt-hours`, `KW H` and the like written as kWh."""
    text = in_plain_signs(text)
    for word, symbol in () if text.isascii() else _OTHER_SCRIPTS.items():
        text = _OTHER_HOURS.sub("h", text.replace(word, symbol))
    text = _IN_WORDS.sub(_word_as_symbol, _JOINED_ON.sub(" ", " ".join(text.split())))
    text = _BTU.sub(lambda found: f"{found[1] or ''}Btu{'/h' if found[2] else ''}", text)
    return _IN_SYMBOLS.sub(_tidied_symbol, text)


def unit_in_cell(cell: str) -> str | None:
    """A unit that is the whole cell, or all that a pair of brackets in it holds."""
    if not cell or len(cell) > _LONGEST_HEADING:
        return None
    text = _QUANTITY_OVER.sub("", in_symbols(cell))
    parts = (re.sub(r"^(in|en) ", "", part.strip()) for part in [*_BRACKETS.findall(text)[::-1], text])
    return next(
        (part for part in parts if _WHOLE_UNIT.fullmatch(part) and not re.search("[,;] ", part)), None
    )


def is_unit(cell: str) -> bool:
    """Whether a cell holds a unit and nothing else."""
    return len(cell) < _LONGEST_HEADING and bool(_WHOLE_UNIT.fullmatch(in_symbols(cell.strip("[]() "))))


def is_energy(unit: str) -> bool:
    """Whether a meter could count in this unit."""
    return bool(re.fullmatch(rf"(?i){_ENERGY}(_?(th|el|e))?|j", unit))


def mentions(text: str) -> Iterator[Mention]:
    """Each unit in a heading or a line of text. An underscore counts as a space."""
    text = in_symbols(text).replace("_", " ")
    for found in _MENTION.finditer(text):
        (kind, unit), *below = ((name, part) for name, part in found.groupdict().items() if part)
        if kind == "temperature" and unit.lower() not in _CANONICAL:
            unit = f"deg{unit[-1].upper()}"
        elif kind == "price" and len(unit) == 3:
            unit = unit.upper()
        unit = _CANONICAL.get(unit.lower(), unit)
        unit += "".join(f"/{part.lower()}2" if name == "area" else f"/{part}" for name, part in below)
        start, end = found.span()
        before = text[max(0, start - 60) : start]
        yield Mention(
            f"1000 {unit}" if _THOUSANDS.search(before) else unit, kind, before, text[end : end + 60]
        )


def _word_as_symbol(found: re.Match[str]) -> str:
    prefix, joule, hours = found.groups("")
    return _PREFIXES.get(prefix.lower(), "") + ("J" if joule else "Wh" if hours else "W")


def _tidied_symbol(found: re.Match[str]) -> str:
    """A milliwatt stays as it is, to be refused as ambiguous."""
    prefix, watt, hours = found.groups("")
    prefix = prefix if prefix + watt == "mW" else prefix.upper().replace("K", "k")
    return f"{prefix}W{'h' if hours else ''}"
