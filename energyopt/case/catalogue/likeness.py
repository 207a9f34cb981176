"""Replacing each `like` by its entry's keys, so that the case needs no catalogue afterwards."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from energyopt.case.catalogue.exchange import prices_in
from energyopt.case.catalogue.merging import merged
from energyopt.case.catalogue.reading import Listed, editions, read_catalogues, unit_of
from energyopt.case.schema.base import Spec
from energyopt.case.schema.components.origin import ExchangeRate
from energyopt.case.schema.values.quantities import Name
from energyopt.case.schema.values.units import currency_code
from energyopt.case.text.blocks import technology_blocks
from energyopt.case.text.document import Document, Fault, FaultError, KeyPath, key_paths, nearest, value_at
from energyopt.case.text.overrides import with_value
from energyopt.case.text.spec_reader import currency_of
from energyopt.case.text.yaml_reader import validate

_RATES = ("economics", "exchange_rates")
_FOR_EACH_UNIT = ("capex", "fixed_om", "embodied_co2", "availability")
"""An entry's keys that would be wrong if its size counted something else."""


class _Rates(Spec):
    exchange_rates: dict[Name, ExchangeRate]


class _StatedRates(Spec):
    """The rates are needed before the case can be validated."""

    economics: _Rates


def with_entries(document: Document) -> tuple[Document, list[Fault]]:
    """The document without `catalogue`, `like` and exchange rates, and the doubts about what it has taken."""
    blocks = {path: block for path, block in technology_blocks(document.data) if "like" in block}
    if "catalogue" not in document.data:
        text = f"needs a catalogue. Add the line `catalogue: {editions()[-1]}`"
        document.refuse(((*path, "like"), text) for path in list(blocks)[:1])
        return document, []
    entries = read_catalogues(document)
    document.refuse(fault for path, block in blocks.items() for fault in _name_faults(path, block, entries))
    taken = {path: entries[block["like"]] for path, block in blocks.items()}
    document = _with_currency(document, [*taken.values(), *entries.values()])
    rates, faults, doubts = _rates(document, entries), list[Fault](), list[Fault]()
    for path, listed in taken.items():
        try:
            document = _with_entry(document, path, listed, rates)
        except FaultError as error:
            faults += error.faults
        doubts += _stand_ins(path, value_at(document.data, path), listed)
    document.refuse(faults)
    if rates:
        document = with_value(document, _RATES, None)
    rest = {key: value for key, value in document.data.items() if key != "catalogue"}
    return replace(document, data=rest), doubts


def _name_faults(path: KeyPath, block: dict[str, Any], entries: dict[str, Listed]) -> Iterator[Fault]:
    name, key, section = block["like"], (*path, "like"), path[-2]
    if not isinstance(name, str):
        yield key, "must be the name of one entry. `eopt catalogue` lists them"
    elif name not in entries:
        fitting = [each.name for each in entries.values() if each.section == section]
        yield key, f"names {name}, which is not in the catalogue.{nearest(name, fitting)}"
    elif entries[name].section != section:
        yield key, f"names {name}, which belongs under {entries[name].section}"


def _with_currency(document: Document, entries: list[Listed]) -> Document:
    """A case that states no currency takes that of its first entry."""
    economics = document.data.get("economics", {})
    currency = next((each.file.currency for each in entries if each.file.currency), None)
    if currency and isinstance(economics, dict) and "currency" not in economics:
        return with_value(document, ("economics", "currency"), currency)
    return document


def _rates(document: Document, entries: dict[str, Listed]) -> dict[str, float]:
    economics = document.data.get("economics")
    if not isinstance(economics, dict) or _RATES[1] not in economics:
        return {}
    stated = replace(document, data={"economics": {_RATES[1]: economics[_RATES[1]]}}, faults=())
    rates = validate(stated, _StatedRates).economics.exchange_rates
    foreign = {currency_code(each.file.currency) for each in entries.values() if each.file.currency}
    foreign.discard(currency_code(currency_of(document) or ""))
    text = "has no effect: a rate is for a catalogue's currency that is not economics.currency"
    document.refuse(((*_RATES, name), text) for name in rates if currency_code(name) not in foreign)
    return {currency_code(name): rate for name, rate in rates.items()}


def _with_entry(document: Document, path: KeyPath, listed: Listed, rates: dict[str, float]) -> Document:
    entry = listed.entry
    own = {key: value for key, value in value_at(document.data, path).items() if key != "like"}
    if "origin" in own:
        raise FaultError((*path, "origin"), "cannot stand beside like, which writes it")
    for key in entry.needs:
        if own.get(key) is None:
            raise FaultError(path, f"is like {listed.name}, which needs its {key}")
    block = merged(entry.keys, own, path, document)
    _check_unit(path, listed, own, block)
    inherited = set(key_paths(block)) - set(key_paths(own))
    taken = {key: block[key] for key in dict.fromkeys(each[0] for each in sorted(inherited))}
    prices = [price for price in prices_in(taken, listed.section) if _is_within(price, inherited)]
    rate = _rate(document, path, listed, rates) if prices else None
    for price in prices if rate else ():
        if type(value := value_at(block, price)) not in (int, float):
            raise FaultError(
                (*path, *price), f"is {value} in {listed.catalogue}. Only plain numbers are exchanged"
            )
        block = with_value(Document(block), price, float(f"{value * rate:.12g}")).data
    is_priced = any(price[0] == "capex" for price in prices)
    origin = {
        "entry": listed.name,
        "catalogue": listed.catalogue,
        "price_year": entry.price_year if prices else None,
        "exchange_rate": rate,
        "sizes": list(entry.sizes) if entry.sizes and is_priced else None,
    }
    block["origin"] = {key: value for key, value in origin.items() if value is not None}
    places = {(*path, *key): place for key, place in listed.places.items() if key in inherited}
    return with_value(replace(document, places={**document.places, **places}), path, block)


def _is_within(price: KeyPath, inherited: set[KeyPath]) -> bool:
    """The value is the entry's, since it or a list around it is."""
    return any(price[:length] in inherited for length in range(1, len(price) + 1))


def _rate(document: Document, path: KeyPath, listed: Listed, rates: dict[str, float]) -> float | None:
    """What one unit of the entry's currency is worth in the case's, unless they are the same."""
    theirs, ours = listed.file.currency, currency_of(document)
    if not theirs or not ours or currency_code(theirs) == currency_code(ours):
        return None
    if currency_code(theirs) not in rates:
        raise FaultError(
            (*path, "like"),
            f"names {listed.name}, which is priced in {theirs}, while the case is in {ours}. Add "
            f"`exchange_rates: {{{theirs}: RATE}}` to economics, with the {ours} that 1 {theirs} is worth",
        )
    return rates[currency_code(theirs)]


def _check_unit(path: KeyPath, listed: Listed, own: dict[str, Any], block: dict[str, Any]) -> None:
    keys, theirs, ours = listed.entry.keys, listed.size_unit, unit_of(block, listed.section)
    kept = [key for key in _FOR_EACH_UNIT if key in keys and key in block and key not in own]
    is_by_year = isinstance(block.get("size"), dict) and "by_year" in block["size"]
    if kept and not is_by_year and ours.removesuffix("p") != theirs.removesuffix("p"):
        raise FaultError(
            path, f"is sized in {ours}, but {listed.name} in {theirs}. Give its own {' and '.join(kept)} too"
        )


def _stand_ins(path: KeyPath, block: dict[str, Any], listed: Listed) -> Iterator[Fault]:
    in_both = set(key_paths(block)) & set(key_paths(listed.entry.keys))
    for key in (tuple(dotted.split(".")) for dotted in listed.entry.stand_ins):
        if key in in_both and value_at(block, key) == value_at(listed.entry.keys, key):
            yield (*path, *key), f"is only the stand-in of {listed.name}. Give the site's own"
