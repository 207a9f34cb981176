"""Changing a document by dotted keys, as `--set` does."""

from collections.abc import Mapping, Sequence
from typing import Any

from energyopt.case.document import Document, Fault, KeyPath, Place, plain
from energyopt.case.yaml_text import parse
from energyopt.errors import InputError

Overrides = Mapping[str, Any] | Sequence[str]
"""Values by dotted key, or texts of the form KEY=VALUE."""

OVERRIDE = "--set"


def apply(document: Document, overrides: Overrides | None) -> Document:
    """A document in which each value replaces what was there. None removes a key."""
    place = Place(OVERRIDE, folder=document.place(()).folder)
    data, places, faults = document.data, dict(document.places), list(document.faults)
    for dotted, value, text_faults in _settings(overrides or {}, place):
        path = _split(dotted, data)
        try:
            data = _replaced(data, path, value, 0)
        except ValueError as error:
            raise InputError(f"{OVERRIDE}: {dotted} cannot be set: {error}.") from None
        created = next(
            (path[:end] for end in range(1, len(path)) if not _holds(document.data, path[:end])), path
        )
        places = {key: old for key, old in places.items() if key[: len(path)] != path}
        places |= {created: place, path: place}
        faults = [fault for fault in faults if fault[0][: len(path)] != path]
        faults += [((*path, *inner), message) for inner, message in text_faults]
    return Document(data, places, tuple(faults))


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
        parsed, faults = parse(written, Place(f"{place} {key}"))
        settings.append((key.strip(), parsed.value, faults))
    return settings


def _split(dotted: str, data: Any) -> KeyPath:
    """Split at the dots, except those inside a key that exists, such as the hour 7.5."""
    words, path = dotted.split("."), []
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
