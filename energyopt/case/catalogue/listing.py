"""A catalogue as text: the list of its entries, and one entry with its sources."""

import textwrap
from collections.abc import Sequence

from energyopt.case.catalogue.reading import Listed, editions, read_catalogues
from energyopt.case.text.document import Document, nearest
from energyopt.case.text.yaml_text import dump
from energyopt.errors import InputError

_WIDTH = 100


def catalogue_text(name: str | None, catalogues: Sequence[str] = ()) -> str:
    """All entries, or the one with this name. The default catalogue is the latest edition."""
    entries = read_catalogues(Document({"catalogue": list(catalogues) or editions()[-1]}))
    if name is None:
        return _overview(list(entries.values()))
    if name not in entries:
        raise InputError(f"{name} is not in the catalogue.{nearest(name, entries)}")
    return _details(entries[name])


def _overview(entries: list[Listed]) -> str:
    lines, width = [], max((len(each.name) for each in entries), default=0)
    for section in dict.fromkeys(each.section for each in entries):
        lines.append(f"{section}:")
        lines += [
            f"  {each.name:{width}}  {_sizes(each):>22}  {each.entry.about}".rstrip()
            for each in entries
            if each.section == section
        ]
    return "\n".join([*lines, "", "`eopt catalogue NAME` shows an entry's keys and sources."])


def _details(listed: Listed) -> str:
    entry, file = listed.entry, listed.file
    year = f"of {entry.price_year}" if entry.price_year else "of no stated year"
    notes = [
        f"Catalogue: {listed.catalogue}",
        f"Prices: in {file.currency or 'the currency of the case'}, {year}",
        f"Sizes: {_sizes(listed) or 'any'}",
        *([f"Needs: {', '.join(entry.needs)}"] if entry.needs else []),
        *([f"Give the site's own: {', '.join(entry.stand_ins)}"] if entry.stand_ins else []),
        *(f"Source {name}: {taken}" for name, taken in entry.sources.items()),
        *([f"Assumed: {entry.assumed}"] if entry.assumed else []),
    ]
    references = [f"{name}: {file.sources[name]}" for name in entry.sources if name in file.sources]
    keys = textwrap.indent(dump(entry.keys).rstrip(), "  ")
    title = f"{listed.name} ({listed.section}): {entry.about}".removesuffix(": ")
    return "\n\n".join(filter(None, (title, keys, _wrapped(notes), _wrapped(references))))


def _wrapped(paragraphs: list[str]) -> str:
    return "\n".join(textwrap.fill(each, _WIDTH, subsequent_indent="  ") for each in paragraphs)


def _sizes(listed: Listed) -> str:
    if listed.entry.sizes is None:
        return ""
    least, most = listed.entry.sizes
    return f"{least:,.10g} to {most:,.10g} {listed.size_unit}"
