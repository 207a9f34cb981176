"""An entry's keys together with those that stand beside `like`."""

from typing import Any

from energyopt.case.text.by_year import BY_YEAR
from energyopt.case.text.document import Document, KeyPath
from energyopt.case.text.overrides import OVERRIDE


def merged(
    inherited: dict[str, Any], own: dict[str, Any], path: KeyPath, document: Document
) -> dict[str, Any]:
    """Each own key replaces the entry's, and null removes it.

    A size keeps its unit, a series model may be completed, and `--set` changes only the key that it names.
    """
    data: dict[str, Any] = {}
    for key in {**inherited, **own}:
        old, new, here = inherited.get(key), own.get(key), (*path, key)
        is_partial = new is None or (isinstance(new, dict) and BY_YEAR not in new)
        if isinstance(old, dict) and is_partial and _is_set_below(document, here):
            data[key] = merged(old, new or {}, here, document)
        elif key not in own and not _is_set(document, here):
            data[key] = old
        elif new is not None and isinstance(old, dict):
            data[key] = _size(old, new) if key == "size" else _completed(old, new)
        elif new is not None:
            data[key] = new
    return data


def _is_set(document: Document, path: KeyPath) -> bool:
    return path in document.places and document.places[path].origin == OVERRIDE


def _is_set_below(document: Document, path: KeyPath) -> bool:
    """`--set` made this block only on its way to a key inside."""
    return _is_set(document, path) and any(
        len(key) > len(path) and key[: len(path)] == path for key in document.places
    )


def _is_by_stage(value: Any) -> bool:
    """It has a value of its own in each year, with nothing in between."""
    return isinstance(value, dict) and isinstance(value.get(BY_YEAR), dict) and "between" not in value


def _size(old: dict[str, Any], new: Any) -> Any:
    if _is_by_stage(new):
        return new | {BY_YEAR: {year: _size(old, each) for year, each in new[BY_YEAR].items()}}
    if isinstance(new, dict) and BY_YEAR not in new:
        return {key: value for key, value in (old | new).items() if value is not None}
    return {"min": new, "max": new, "unit": old["unit"]} if "unit" in old and new is not None else new


def _completed(old: dict[str, Any], new: Any) -> Any:
    """A block that is no series by itself gives keys to the entry's model."""
    if _is_by_stage(new):
        return new | {BY_YEAR: {year: _completed(old, each) for year, each in new[BY_YEAR].items()}}
    if "model" not in old or not isinstance(new, dict):
        return new
    is_series = any(key in ("model", "scale", "part_load") or key.startswith("by_") for key in new)
    return new if is_series else {key: value for key, value in (old | new).items() if value is not None}
