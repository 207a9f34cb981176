"""What the heading of a column says about time, in the languages of common exports."""

import re

_PARTS = {
    "year": "year|y|yr|yy|yyyy|jahr|ann[ée]e|a[ñn]o|anno|jaar|år|rok|vuosi|年",
    "month": "month|m|mon?|mm|monat|mois|m[eê]s|mese|maand|måned|månad|miesiąc|kuukausi|月",
    "day": "day(.of.month)?|d|dy|dd|tag|jour|d[ií]a|giorno|dag|dzień|päivä|日",
    "day of the year": "doy|day.?of.?(the.)?year|julian.?day",
    "hour": "(hour|h|hr|hh|he|heure|stunde|std|h?ora|uur|timme|godzina|tunti|時|时)([ _]?(end|ending|of.day))?",
    "minute": "minut[eo]?s?|minuut|mi|mn|min|分",
}
_DATE = r"date|datum|fecha|dato|giorno|päivämäärä|日付|日期|\Adata\Z"
_TIME = r"time|date.?time|time.?stamp|zeit|uhrzeit|zeitstempel|zeitpunkt|horodate|epoch|unix.*|tijd|tijdstip|tid|czas"
_OTHER_TIME = r"h?ora|heure|hour|period[eo]?|interval|slot|hhmm"
_END = r"end|ending|ende|until|to|bis|fin|fine|tot|eind|hasta|slutt?"
_START = r"start|from|von|begin|\bvan\b|d[ée]but|desde|ini[cz]io"


def part_named(heading: str) -> str | None:
    """The part of a date that a heading names, such as the month."""
    bare = re.sub(r" ?[(\[].*", "", heading)
    return next((part for part, names in _PARTS.items() if re.fullmatch(f"(?i){names}", bare)), None)


def is_date_name(heading: str) -> bool:
    """Whether a heading has a word for a date."""
    return _has_word(_DATE, heading)


def is_time_name(heading: str, whole: bool = False) -> bool:
    """Whether a heading has a word for a date or a time, or, with `whole`, is one."""
    if whole:
        return bool(re.fullmatch(rf"(?i)(date|datum|fecha|{_TIME})( ?[(\[].*)?", heading))
    return _has_word(f"{_DATE}|{_TIME}|{_OTHER_TIME}", heading)


def stated_order(heading: str) -> str | None:
    """The order of a pattern such as DD.MM.YYYY."""
    day, year = "(?:dd|tt|jj|gg)", "(?:yy|jj|aa){1,2}"
    patterns = {
        "dmy": rf"{day}\W?mm\W?{year}",
        "mdy": rf"mm\W?{day}\W?{year}",
        "ymd": rf"{year}\W?mm\W?{day}",
    }
    found = [
        order for order, each in patterns.items() if re.search(rf"(?i)(?<![a-z]){each}(?![yja])", heading)
    ]
    return found[0] if len(found) == 1 else None


def says_start(heading: str) -> bool:
    """Whether a heading says that its stamps start their steps."""
    return bool(re.search(f"(?i){_START}", heading))


def says_end(heading: str) -> bool:
    """Whether a heading says that its stamps end their steps."""
    return _has_word(f"{_END}|endtime|(intervall|zeit)ende", heading) and not says_start(heading)


def _has_word(words: str, heading: str) -> bool:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    return bool(re.search(rf"(?i)(?<![a-z])(?:{words})(?![a-z])", spaced))
