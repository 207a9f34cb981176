"""Changing a document by dotted keys, as `--set` does."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.walk import annotations_at, keys_of, models_in
from energyopt.case.text.document import MAX_DEPTH, Document, Fault, KeyPath, Place, nearest, plain
from energyopt.case.text.yaml_text import parse
from energyopt.errors import InputError

Overrides = Mapping[str, Any] | Sequence[str]
"""Values by dotted key, or texts of the form KEY=VALUE."""

OVERRIDE = "--set"


def apply(document: Document, overrides: Overrides | None, origin: str = OVERRIDE) -> Document:
    """A document in which each value replaces what was there. None removes a key."""
    place = Place(origin, folder=document.place(()).folder)
    for pattern, value, text_faults in _settings(overrides or {}, place):
        if not (keys := keys_matching(pattern, document.data)):
            fault = (tuple(pattern.split(".")), "matches nothing in the case")
            document = Document(
                document.data, {**document.places, fault[0]: place}, (*document.faults, fault)
            )
        for key in keys:
            document = _set(document, _split(key, document.data), value, text_faults, place)
    return document


def keys_matching(dotted: str, data: Mapping[str, Any]) -> list[str]:
    """The key itself, or for `sites.*.` and `links.*.` that of each site with that component, or of each link."""
    section, star, rest = dotted.partition(".*.")
    blocks = data.get(section)
    if not star or section not in ("sites", "links"):
        return [dotted]
    keys = [f"{section}.{name}.{rest}" for name in (blocks if isinstance(blocks, dict) else ())]
    depth = 2 if section == "links" else 4
    return [key for key in keys if _holds(data, _split(key, data)[:depth])]


def _set(document: Document, path: KeyPath, value: Any, text_faults: list[Fault], place: Place) -> Document:
    places = {key: old for key, old in document.places.items() if key[: len(path)] != path}
    faults = [fault for fault in document.faults if fault[0][: len(path)] != path]
    faults += [((*path, *inner), message) for inner, message in text_faults]
    data = document.data
    try:
        data = _replaced(data, path, value, 0)
    except ValueError as error:
        faults.append((path, f"cannot be set: {error}"))
    if value is None and not _holds(document.data, path):
        faults += _nothing_to_remove(document.data, path)
    new = next((end for end in range(1, len(path)) if not _holds(document.data, path[:end])), len(path))
    if path[:1] == ("series",) and len(path) > 2:
        places.setdefault((*path[:2], "path"), document.place(path[:2]))
    return Document(data, {**places, path[:new]: place, path: place}, tuple(faults))


def with_value(document: Document, path: KeyPath, value: Any) -> Document:
    """A document with one value changed, whose faults still point at what the user wrote."""
    return replace(document, data=_replaced(document.data, path, value, 0))


def without(document: Document, paths: Sequence[KeyPath]) -> tuple[Document, list[KeyPath]]:
    """The document less these keys, and what went: for a missing key its block, for an item its list."""
    data, removed = document.data, []
    for path in paths:
        while not _holds(document.data, path) or (len(path) > 2 and path[-1].isdecimal()):
            path = path[:-1]
        if path and _holds(data, path):
            data = _replaced(data, path, None, 0)
        removed.append(path)
    return Document(data, document.places), removed


def _nothing_to_remove(data: dict[str, Any], path: KeyPath) -> list[Fault]:
    """Removing a key that is at its default is harmless. Removing a misspelt one would go unnoticed."""
    for depth, key in enumerate(path):
        models = [model for outer in annotations_at(CaseSpec, path[:depth]) for model in models_in(outer)]
        known = [name for model in models for name in keys_of(model)]
        if _holds(data, (key,)):
            data = _child(data, key)
        elif key in known:
            data = {}
        elif not annotations_at(CaseSpec, path[: depth + 1]) or (data and "bounds" not in path):
            options = known or (list(data) if isinstance(data, dict) else [])
            return [(path, f"cannot be removed: there is no {key}.{nearest(key, options)}")]
    return []


def _settings(overrides: Overrides, place: Place) -> list[tuple[str, Any, list[Fault]]]:
    if isinstance(overrides, Mapping):
        return [(str(key), plain(value), []) for key, value in overrides.items()]
    settings = []
    for text in [overrides] if isinstance(overrides, str) else overrides:
        key, _, written = text.partition("=")
        if not key.strip() or not written.strip():
            raise InputError(
                f"{OVERRIDE}: {text} must have the form KEY=VALUE. The value null removes a key."
            )
        if written.strip() in (",", "|"):  # Marks and separators, which YAML would want in quotes.
            written = f"'{written.strip()}'"
        parsed, faults = parse(written, Place(f"{place} {key}"))
        settings.append((key.strip(), parsed.value, faults))
    return settings


def _split(dotted: str, data: Any) -> KeyPath:
    """Split at the dots, except those inside a key that exists, such as the hour 7.5."""
    words, path = dotted.split("."), []
    if len(words) > MAX_DEPTH:
        raise InputError(f"{OVERRIDE}: {dotted[:60]}... is nested more than {MAX_DEPTH} levels deep.")
    while words:
        joined = (".".join(words[:end]) for end in range(len(words), 0, -1))
        key = next((key for key in joined if _holds(data, (key,))), words[0])
        data = _child(data, key) if _holds(data, (key,)) else None
        path.append(key)
        words = words[key.count(".") + 1 :]
    return tuple(path)


def _holds(data: Any, path: KeyPath) -> bool:
    if not path:
        return True
    if isinstance(data, list):
        return path[0].isdecimal() and int(path[0]) < len(data) and _holds(data[int(path[0])], path[1:])
    return isinstance(data, dict) and path[0] in data and _holds(data[path[0]], path[1:])


def _child(data: Any, key: str) -> Any:
    return data[int(key)] if isinstance(data, list) else data.get(key)


def _replaced(data: Any, path: KeyPath, value: Any, depth: int) -> Any:
    """Copy only the blocks along the path, since aliases and earlier cases share the others."""
    if depth == len(path):
        return value
    key, parent = path[depth], ".".join(path[:depth])
    if depth == 2 and path[0] == "series" and isinstance(data, str):
        data = {"path": data}
    if data is None:
        return None if value is None else {key: _replaced(None, path, value, depth + 1)}
    if isinstance(data, dict):
        child = _replaced(data.get(key), path, value, depth + 1)
        return {name: item for name, item in {**data, key: child}.items() if name != key or child is not None}
    if not isinstance(data, list):
        raise ValueError(f"{parent} is {data}, not a block of keys. Set {parent} as a whole")
    if not _holds(data, (key,)):
        raise ValueError(f"{parent} is a list of {len(data)}, which counts from 0")
    child = _replaced(data[int(key)], path, value, depth + 1)
    return [*data[: int(key)], *([] if child is None else [child]), *data[int(key) + 1 :]]
