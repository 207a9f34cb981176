"""Plain YAML data that remembers where each key was written."""

import datetime
from collections.abc import Iterable, Iterator, Mapping, Sized
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import reduce
from pathlib import Path, PurePath
from typing import Any

import numpy as np
from pydantic import BaseModel

from energyopt.errors import InputError

KeyPath = tuple[str, ...]
Fault = tuple[KeyPath, str]
"""A key, and the rest of a sentence that starts with it."""

MAX_DEPTH = 40
MAX_ITEMS = 1_000_000
"""In one list, which is as many as a case may have steps."""
MAX_FAULTS_SHOWN = 50
TOO_LONG = f"a list has more than the limit of {MAX_ITEMS:,} values. Put a long series in a table"


class FaultError(Exception):
    """A fault that stops a stage of reading. Whoever holds the document adds the file and line."""

    def __init__(self, path: KeyPath, message: str) -> None:
        super().__init__(path, message)
        self.faults: list[Fault] = [(path, message)]


class RefusalError(InputError):
    """The error that `Document.refuse` raises."""

    faults: list[Fault]


@dataclass(frozen=True)
class Place:
    """Where a key was written: a line of a file, or `--set`."""

    origin: str = ""
    line: int | None = None
    folder: Path = Path()
    """What the paths written here are relative to."""

    def __str__(self) -> str:
        return f"{self.origin}:{self.line}" if self.line else self.origin


@dataclass(frozen=True)
class Document:
    """Mappings with text keys, lists and scalars."""

    data: dict[str, Any]
    places: Mapping[KeyPath, Place] = field(default_factory=dict)
    faults: tuple[Fault, ...] = ()
    """What was wrong in the text, to be reported along with the faults of its content."""

    def place(self, path: KeyPath) -> Place:
        """The place of a key, or of the nearest block around it."""
        prefixes = (path[:length] for length in range(len(path), -1, -1))
        return next((self.places[prefix] for prefix in prefixes if prefix in self.places), Place())

    def describe(self, fault: Fault) -> str:
        """A fault as a line such as `site.yaml:14: converters.chp.capx is not a known key.`"""
        path, message = fault
        place = str(self.place(path))
        subject = ".".join(path) + ("" if message.startswith(":") or not path else " ")
        sentence = (subject + message).removeprefix(": ")
        return (f"{place}: " if place else "") + sentence + ("" if sentence[-1] in ".?" else ".")

    def refuse(self, faults: Iterable[Fault]) -> None:
        """Raise one error with all the faults, if there are any."""
        if found := list(faults):
            raise self.refusal(found)

    def refusal(self, faults: list[Fault]) -> RefusalError:
        """An error with a line for each fault, in the order of the file."""
        ordered = sorted(dict.fromkeys(faults), key=lambda fault: _order(self.place(fault[0])))
        lines = [self.describe(fault) for fault in ordered[:MAX_FAULTS_SHOWN]]
        if len(ordered) > len(lines):
            lines.append(f"... and {len(ordered) - len(lines)} more.")
        error = RefusalError("\n".join(lines))
        error.faults = ordered
        return error


def _order(place: Place) -> tuple[bool, str, int]:
    return place.line is None, place.origin, place.line or 0


def plain(value: Any, depth: int = 0) -> Any:
    """A copy of Python data as YAML would give it: arrays become lists, and keys, paths and dates text."""
    if depth > MAX_DEPTH:
        raise InputError(f"The data is nested more than {MAX_DEPTH} levels deep.")
    if (
        isinstance(value, Sized)
        and not isinstance(value, str)
        and getattr(value, "ndim", None) != 0
        and len(value) > MAX_ITEMS
    ):
        raise InputError(f"In the data, {TOO_LONG}.")
    if isinstance(value, BaseModel):
        value = value.model_dump(by_alias=True, exclude_unset=True)
    if isinstance(value, Mapping):
        return {str(key): plain(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item, depth + 1) for item in value]
    if isinstance(value, PurePath | datetime.date):
        return str(value)
    return np.asarray(value).tolist() if hasattr(value, "__array__") else value


def key_paths(value: Any, path: KeyPath = ()) -> Iterator[KeyPath]:
    """The path of a value, and of every key in the mappings below it."""
    yield path
    if isinstance(value, dict):
        for key, item in value.items():
            yield from key_paths(item, (*path, key))


def value_at(data: Any, path: KeyPath) -> Any:
    """What a key holds."""
    return reduce(lambda block, key: block[int(key) if isinstance(block, list) else key], path, data)


def nearest(name: str, known: Iterable[str]) -> str:
    """` Did you mean capex?`, or else the names to choose from."""
    names = {option.casefold(): option for option in known}
    if close := get_close_matches(name.casefold()[:200], names, n=1):
        return f" Did you mean {names[close[0]]}?"
    return f" Choose from: {', '.join(list(names.values())[:30])}." if names else ""
