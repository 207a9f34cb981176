"""Units that a column's name or a file's notes speak of, and how surely they are the column's own."""

import re
from collections.abc import Collection, Iterator

from energyopt.tables.statements.currencies import currencies_in
from energyopt.tables.statements.notes import Note
from energyopt.tables.statements.units import POWER_WORDS, UNIT_KEY, Mention, is_energy, mentions
from energyopt.tables.table import Hint

_INTRODUCED = re.compile(rf"(?i)(\b(in|en|em|i)\s+|\b({UNIT_KEY})\b[^:=]{{0,20}}?[\W_]*)[(\[]?\Z")
_AFTER_A_NUMBER = re.compile(r"(?<![\w.,])(?!(19|20)\d\d\b)\d[\d.,']*[\s:]*\Z")
_BEFORE_A_NUMBER = re.compile(r"[)\]]?\s*[:=]\s*[-+]?\d")
_DIVIDED = re.compile(
    r"(?i) ?(/|per\b|pro\b|kwp\b)(?! ?(interval|period|step|time ?step|row|reading|viertelstunde|half.hour|hh\b))"
)
_SURELY_WATTS = re.compile(rf"(?i)watt|joule|vatio|\b[ie]n [wj]\b|\b(avg|mean) w\b|({POWER_WORDS})[ _,]+w\Z")
_SYSTEM_SIZE = re.compile(r"(?i)(?:DC )?system size \(kW ?(?:p|dc)?\)[: ]+(\d{1,9}(?:\.\d+)?)\Z")
_PLANT_SIZE = re.compile(r"capacity\W+(\d+(?:\.\d+)?)")


def hints_for(
    heading: str, notes: list[Note], time_columns: Collection[str], remark: str = ""
) -> dict[str, Hint]:
    """By kind of quantity, the nearest statement: in the heading, of this column, of all, or of another."""
    general = [note for note in notes if note.column is None or note.column in time_columns]
    own = [note for note in notes if note.column == heading]
    others = [note for note in notes if note.column not in (None, heading, *time_columns)]
    ranks = [
        [*_in_heading(heading, "its name"), *_in_heading(remark, "the header")],
        [*_in_notes(own), *_plant_sizes(notes)],
        list(_in_notes(general)),
        [(kind, Hint(hint.units, hint.source, False)) for kind, hint in _in_notes(others)],
    ]
    confirmed = {hint.units for rank in ranks for _, hint in rank if hint.is_clear}
    chosen: dict[str, Hint] = {}
    for rank in ranks:
        for kind in {kind for kind, _ in rank} - chosen.keys():
            hints = [hint for each, hint in rank if each == kind]
            hints = [hint for hint in hints if hint.is_clear] or hints
            units = tuple(dict.fromkeys(hint.units[0] for hint in hints))
            chosen[kind] = Hint(units, hints[0].source, units in confirmed)
    texts = [
        (heading, "its name"),
        (remark, "the header"),
        *((note.text, note.source) for note in own + general),
    ]
    for text, source in texts:
        if codes := currencies_in(text, text is heading):
            return chosen | {"currency": Hint(tuple(codes), source, len(codes) == 1)}
    return chosen


def _in_heading(heading: str, source: str) -> Iterator[tuple[str, Hint]]:
    """A lone W may be a west wing, and `boiler 2 MW` a size."""
    for found in mentions(heading):
        is_lone_letter = _is_a_letter(found) and not _SURELY_WATTS.search(heading)
        is_doubtful = is_lone_letter or _AFTER_A_NUMBER.search(found.before) or _DIVIDED.match(found.after)
        yield found.kind, Hint((found.unit,), source, not is_doubtful)
    if scale := re.search(r"(?i)[ _]([fk])\Z", heading):
        yield "temperature", Hint(("K" if scale[1] in "kK" else "degF",), source, False)


def _in_notes(notes: list[Note]) -> Iterator[tuple[str, Hint]]:
    """A number with a unit describes the site. Only a total of energy may tell something of the rows."""
    for note in notes:
        for found in mentions(note.text):
            if _AFTER_A_NUMBER.search(found.before):
                if is_energy(found.unit) and not _is_a_letter(found):
                    yield found.kind, Hint((found.unit,), note.source, False)
                continue
            is_bracketed = found.before.endswith(("(", "[")) and found.after.startswith((")", "]"))
            stands_first = not re.search(r"\w", found.before)
            is_clear = (
                bool(_INTRODUCED.search(found.before))
                or (note.is_alone and (is_bracketed or (stands_first and not found.after)))
                or (note.column is not None and (is_bracketed or stands_first))
            ) and not (_BEFORE_A_NUMBER.match(found.after) or _DIVIDED.match(found.after))
            if is_clear or not _is_a_letter(found) or re.search(r"(?i)watt|joule", note.text):
                yield found.kind, Hint((found.unit,), note.source, is_clear)


def _plant_sizes(notes: list[Note]) -> Iterator[tuple[str, Hint]]:
    """Renewables.ninja and PVWatts give the output of a plant of some size, which need not be 1 kW."""
    for note in notes:
        if (size := _SYSTEM_SIZE.match(note.whole)) and (watts := round(1000 * float(size[1]))):
            yield (
                "plant",
                Hint((f"{watts // 1000}kW" if watts % 1000 == 0 else f"{watts}W",), note.source, True),
            )
    for note in notes if any("renewables.ninja" in note.text.lower() for note in notes) else ():
        if (size := _PLANT_SIZE.search(note.text)) and float(size[1]) != 1:
            kilowatts = float(size[1])
            unit = f"kW/{kilowatts:.0f}kW" if kilowatts.is_integer() else f"kW/{1000 * kilowatts:.0f}W"
            yield "yield", Hint((unit,), note.source, False)


def _is_a_letter(found: Mention) -> bool:
    return found.unit in ("W", "J")
