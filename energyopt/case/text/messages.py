"""Pydantic's errors as one fault for each mistake, worded to follow its key."""

import re
from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from energyopt.case.schema.walk import annotations_at, keys_of, models_in
from energyopt.case.text.document import Fault, KeyPath, nearest

_SHAPES = {
    **dict.fromkeys(("model_type", "dict_type", "model_attributes_type"), "a block of keys"),
    **dict.fromkeys(("list_type", "tuple_type", "set_type"), "a list in [brackets]"),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float", "int_parsing_size"), "a whole number"),
    **dict.fromkeys(("float_type", "float_parsing"), "a number"),
    **dict.fromkeys(("bool_type", "bool_parsing"), "true or false"),
    **dict.fromkeys(("string_type", "path_type"), "text"),
}
_WORDING = {
    "missing": "is missing",
    "greater_than": "must be above {gt:g}, not {input}",
    "greater_than_equal": "must be at least {ge:g}, not {input}",
    "less_than": "must be below {lt:g}, not {input}",
    "less_than_equal": "must be at most {le:g}, not {input}",
    "too_short": "needs {min_length} or more entries",
    "too_long": "takes at most {max_length} entries",
    "string_too_short": "cannot be empty",
    "string_too_long": "is longer than {max_length} characters",
    "string_pattern_mismatch": "holds a character that it cannot have",
    "finite_number": "must be a finite number",
}
_VERB = re.compile(r"(is|has|must|needs|takes|names|gives|cannot|holds|lists|sets) ")


@dataclass(frozen=True)
class _Error:
    rest: tuple[int | str, ...]
    """What is left of its location: keys, and the labels of a union's branches."""
    details: ErrorDetails
    path: KeyPath = ()

    @property
    def shape(self) -> str | None:
        """What was expected, if the value is of another kind altogether."""
        kind = self.details["type"]
        if kind == "literal_error":
            return self.details["ctx"]["expected"].replace("'", "")
        return self.details["msg"] if kind == "shape" else _SHAPES.get(kind)


def faults_of(error: ValidationError, data: Any, spec: type[BaseModel]) -> list[Fault]:
    """The faults of data that failed as a `spec`. Of a union, only the branch that was meant is reported."""
    errors = _meant([_Error(details["loc"], details) for details in error.errors()], data, ())
    by_path: dict[KeyPath, list[_Error]] = {}
    for found in errors:
        by_path.setdefault(found.path, []).append(found)
    faults = [(path, _message(group, spec)) for path, group in by_path.items()]
    misspelt = {(*path[:-1], hint[1]) for path, text in faults if (hint := re.search(r"mean (\S+)\?", text))}
    return [(path, text) for path, text in faults if text != _WORDING["missing"] or path not in misspelt]


def _meant(errors: list[_Error], data: Any, path: KeyPath) -> list[_Error]:
    """Follow the errors down the data, and choose a branch wherever they fork."""
    found, groups = [], dict[int | str, list[_Error]]()
    for error in errors:
        if not error.rest or error.rest[0] == "[key]":
            found.append(replace(error, path=path))
        else:
            groups.setdefault(error.rest[0], []).append(replace(error, rest=error.rest[1:]))
    forks = []
    for key, group in groups.items():
        if (isinstance(data, dict) and key in data) or (isinstance(data, list) and key in range(len(data))):
            found += _meant(group, data[key], (*path, str(key)))  # type: ignore[index]
        elif not group[0].rest and group[0].details["type"] == "missing":
            found.append(replace(group[0], path=(*path, str(key))))
        else:
            forks.append(_meant(group, data, path))
    fitting = [fork for fork in forks if not any(error.path == path and error.shape for error in fork)]
    if fitting:
        return found + min(fitting, key=lambda fork: _distance(fork, len(path) + 1))
    return found + [error for fork in forks for error in fork]


def _distance(errors: list[_Error], depth: int) -> tuple[int, int, int]:
    """How badly a block fits a branch: its unknown keys first, then its missing ones."""
    kinds = [error.details["type"] for error in errors if len(error.path) == depth]
    wrong_names = sum(kind in ("extra_forbidden", "literal_error") for kind in kinds)
    return wrong_names, kinds.count("missing"), len(errors)


def _message(errors: list[_Error], spec: type[BaseModel]) -> str:
    first = errors[0]
    kind, value, context = first.details["type"], first.details["input"], first.details.get("ctx", {})
    if kind == "extra_forbidden":
        return _unknown_key(first.path, spec)
    if first.shape:
        shapes = list(dict.fromkeys(error.shape for error in errors if error.shape))
        hint = nearest(str(value), re.split(", | or ", first.shape)) if kind == "literal_error" else ""
        return f"must be {' or '.join(shapes)}, not {_shown(value)}." + (hint if "mean" in hint else "")
    if kind in _WORDING:
        return _WORDING[kind].format(input=_shown(value), **context)
    text = str(context.get("error", first.details["msg"]))
    return text if first.path and _VERB.match(text) else f": {text}"


def _unknown_key(path: KeyPath, spec: type[BaseModel]) -> str:
    models = [model for annotation in annotations_at(spec, path[:-1]) for model in models_in(annotation)]
    known = [key for model in models for key in keys_of(model)]
    if path[-1] in known:
        return "does not go with the other keys of its block."
    return f"is not a known key.{nearest(path[-1], known)}"


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return f"a block with {', '.join(map(str, list(value)[:3]))}" if value else "an empty block"
    if isinstance(value, list):
        return "a list"
    return "null" if value is None else str(value).lower() if isinstance(value, bool) else str(value)[:80]
