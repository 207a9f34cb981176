"""The time zone that a file states, and whether it says that its stamps end their steps."""

import datetime
import re
from collections.abc import Collection, Iterator

from energyopt.errors import InputError
from energyopt.tables.statements.notes import ZONE_KEY, Note
from energyopt.tables.table import HOUR, Stated
from energyopt.tables.timestamps.zones import STANDARD_TIMES, fixed_zone, is_zone, standard_offset, zone_of

_LOCAL_TIMES = {
    "Europe/Paris": r"CES?T|MESZ|(?i:central european (summer )?time)",
    "Europe/Helsinki": r"EES?T|(?i:eastern european (summer )?time)",
    "Europe/Lisbon": r"WET(?=/WEST)",
    "Europe/London": r"BST|(?i:(uk|british)( local| summer| clock)? time)",
    "America/New_York": r"EDT|EPT|(?i:(?<!australian )eastern( prevailing| daylight)? time)",
    "America/Chicago": r"CDT|CPT|(?i:(?<!australian )central( prevailing| daylight)? time)",
    "America/Denver": r"MDT|MPT|(?i:mountain( prevailing| daylight)? time)",
    "America/Los_Angeles": r"PDT|PPT|(?i:pacific( prevailing| daylight)? time)",
    "Australia/Sydney": r"AEDT",
    "Pacific/Auckland": r"NZDT",
}
"""Names of clocks that change twice a year."""
_WORD_START = r"(?<![^\W_])"
_WORD_BORDER = re.compile(
    r"(?<=[a-z\d])(?=[A-Z]{3}|[A-Z][a-z]{1,2}t\b)|(?<=[A-Z]{3})(?=[A-Z][a-z])"
    r"|(?i:(?<=[a-z\d])(?=(?:utc|gmt)(?![a-z]))|(?<=\butc|\bgmt)(?=[a-z]))"
)
_LAST_WORD = re.compile(r"(?i)(?<=[ _(\[])[a-z]{2,3}[tz](?=[)\]]?(?:\Z|;| and ))")
_OF_THE_DOWNLOAD = re.compile(
    r"(?i)(export|download|creat|generat|print|retriev|erstellt|abgerufen|stand\b|run\b|as of).*\d:\d\d"
)
"""The zone of that moment need not be that of the rows."""
_OFFSET = re.compile(
    rf"(?i){_WORD_START}(?:utc|gmt)(?![a-z]|.offset)(?: ?([-+]) ?(\d\d?)(?::?([0-5]\d)|(\.\d+))?(?!\d))?"
)
_KEYED_OFFSET = re.compile(
    rf"(?i)\b(?:(?:utc|gmt).offset(.seconds)?|{ZONE_KEY})[^:=]{{0,10}}[:=] *([-+]?)(\d+)(?::(\d\d)|(\.\d+))?"
)
_KEYED = re.compile(rf"(?i)\b(?:{ZONE_KEY})\s*[:=]+\s*(?![\W_]*(?:lo[ck]a|orts|site))([^\W\d][^:]*)")
_REGION = re.compile(r"\b[A-Z][A-Za-z]+(?:/[A-Z][A-Za-z_-]+){1,2}")
_AMBIGUOUS = re.compile(rf"{_WORD_START}(CST|IST|AST)\b")
_SPELLED_OUT = re.compile(r"(?i)\b(australian )?(eastern|central|mountain|pacific) standard time")
_UNIVERSAL = re.compile(
    r"(?i)zulu\b|(?<=time)[ _]?[(\[]?z\b|universal time|greenwich mean time|weltzeit|temps universel|tiempo universal"
)
_STANDARD = re.compile(r"(?i)(standard|winter) time|winterzeit|normalzeit|heure d'hiver|wintertijd|normaltid")
_NOT_ONLY_STANDARD = re.compile(
    r"(?i)(?<!no )(?<!not )(?<!without )(?<!keine )(?<!ohne )(daylight|summer|sommer|été|zomer)"
)
_ENDS = re.compile(
    r"(?i)((interval|period|hour)[- ]ending|end of (the |each )?(time )?(interval|period|hour|step)"
    r"|intervallende|ende des (intervalls|zeitraums)|fin d[eu] (la |l')?(période|pas|intervalle))(?!\W*\d)"
)


def stated_zone(
    heading: str, columns: Collection[str], notes: list[Note], site_zone: str | None, file: str
) -> Stated | None:
    """The zone in the heading of the stamps, else in a note on their `columns`, else in any note."""
    notes = [
        note
        for note in notes
        if not _OF_THE_DOWNLOAD.search(note.whole) or re.search(f"(?i){ZONE_KEY}", note.whole)
    ]
    for texts in (
        [(_in_words(heading), "the heading")],
        [(note.text, note.source) for note in notes if note.column in columns],
        [(note.text, note.source) for note in notes if note.column is None],
        [(note.text, note.source) for note in notes],
    ):
        found = [Stated(zone, source) for text, source in texts for zone in _zones_in(text, site_zone)]
        if not found:
            continue
        unknown = [each for each in found if not is_zone(each.value)]
        regions = [each for each in found if not each.value.startswith("UTC")]
        rivals = [each for each in found if each in regions or each.value == "UTC"] if regions else found
        if unknown or len({standard_offset(each.value) for each in rivals}) > 1:
            named = " and ".join(dict.fromkeys(each.value for each in unknown or rivals))
            raise InputError(
                f"{file}: {found[0].source} gives the time zone as {named}, which does not settle it. "
                "Set the table's `zone`, such as Europe/Paris or UTC+1."
            )
        return (regions or found)[0]
    return None


def stated_ends(notes: list[Note]) -> Stated | None:
    """A note such as "Times mark the end of the interval"."""
    return next((Stated("end", note.source) for note in notes if _ENDS.search(note.whole)), None)


def _in_words(heading: str) -> str:
    """`HourUTC`, `utctime` and `time_cet` with their zones as words in capitals."""
    return _LAST_WORD.sub(lambda word: word[0].upper(), _WORD_BORDER.sub(" ", heading))


def _zones_in(text: str, site_zone: str | None) -> list[str]:
    """What cannot be understood is given as it is written."""
    text = _SPELLED_OUT.sub(lambda found: f"{'A' if found[1] else ''}{found[2][0].upper()}ST", text)
    text = _UNIVERSAL.sub(" UTC", text)
    zones = [name for name in _REGION.findall(text) if is_zone(name)]
    zones += [zone for zone, names in _LOCAL_TIMES.items() if _holds(names, text)]
    if zones:
        return zones + ["UTC"] * ("UTC" in _offsets_in(text, site_zone))
    zones = [fixed_zone(hours) for name, hours in STANDARD_TIMES.items() if _holds(name, text)]
    zones += [_as_at_the_site(name, site_zone) for name in _AMBIGUOUS.findall(text)]
    zones += _offsets_in(text, site_zone)
    if not zones and site_zone and _STANDARD.search(text) and not _NOT_ONLY_STANDARD.search(text):
        return [fixed_zone(standard_offset(site_zone) / HOUR)]
    return zones or [name.strip() for name in _KEYED.findall(text)]


def _holds(names: str, text: str) -> bool:
    return bool(re.search(rf"{_WORD_START}(?:{names})(?![^\W_])", text))


def _offsets_in(text: str, site_zone: str | None) -> Iterator[str]:
    written = [("", *parts) for parts in _OFFSET.findall(text)] + _KEYED_OFFSET.findall(text)
    for in_seconds, sign, whole, minutes, fraction in written:
        hours = (float(whole + fraction or 0) + int(minutes or 0) / 60) / (3600 if in_seconds else 1)
        hours *= -1 if sign == "-" else 1
        if not re.search(r"\((UTC|GMT)[-+]\d\d:\d\d\) \w", text):
            yield fixed_zone(hours)
        else:  # Windows names a zone with clock changes by its winter offset and some of its cities.
            yield site_zone if site_zone and standard_offset(site_zone) == hours * HOUR else text.strip()


def _as_at_the_site(name: str, site_zone: str | None) -> str:
    """CST is in use in America and in China, so only the site's own zone can tell which is meant."""
    for month in (1, 7) if site_zone else ():
        moment = datetime.datetime(2024, month, 1, tzinfo=zone_of(site_zone or ""))
        if moment.tzname() == name:
            return fixed_zone((moment.utcoffset() or datetime.timedelta()).total_seconds() / 3600)
    return name
