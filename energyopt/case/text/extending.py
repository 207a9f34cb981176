"""A case file that extends another."""

from difflib import get_close_matches
from pathlib import Path
from typing import Any

from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.partial import allowing_changes
from energyopt.case.schema.tables import FilePath
from energyopt.case.text.document import Document, KeyPath, key_paths
from energyopt.case.text.yaml_reader import read_document
from energyopt.errors import InputError

MAX_CHAIN = 20


class CaseFile(CaseSpec):
    """A site and the study to run on it. Every section is optional."""

    extends: FilePath | None = None
    """A case that this one changes. Blocks merge, a list or a tariff replaces, and null removes a key."""
    catalogue: int | FilePath | list[int | FilePath] | None = None
    """Where `like` finds its entries: an edition's year, a file of your own, or a list in which later ones win."""

    @classmethod
    def model_json_schema(cls, *arguments: Any, **options: Any) -> dict[str, Any]:
        """The schema of a whole case, or of the changes to one."""
        return allowing_changes(super().model_json_schema(*arguments, **options))


def with_bases(document: Document, chain: tuple[Path, ...] = ()) -> Document:
    """The document merged into the one that it extends. Each key keeps its own file, line and folder."""
    if "extends" not in document.data:
        document.refuse(
            ((slip,), f"is not a known key. Did you mean {key}?")
            for key in ("extends", "catalogue")
            for slip in get_close_matches(key, document.data, cutoff=0.8)
            if slip != key
        )
        return document
    key, written = ("extends",), document.data["extends"]
    if not isinstance(written, str) or "\0" in written:
        raise InputError(document.describe((key, "must be the path of one case file")))
    path = document.place(key).folder / written.replace("\\", "/")
    if not path.is_file():
        raise InputError(document.describe((key, f"names {path}, which is not a file")))
    if path.resolve() in chain or len(chain) >= MAX_CHAIN:
        raise InputError(
            document.describe((key, f"leads in a circle, or through more than {MAX_CHAIN} files"))
        )
    base = with_bases(read_document(path), (*chain, path.resolve()))
    changes = {name: value for name, value in document.data.items() if name != "extends"}
    unknown: list[KeyPath] = []
    data = _merged(base.data, changes, (), unknown)
    own = {path: document.place(path) for path in key_paths(changes)}
    tables: list[KeyPath] = [
        (*path, "path") for path in base.places if len(path) == 2 and path[0] == "series"
    ]
    inherited = {**base.places, **{path: base.place(path) for path in tables}}
    places = {path: place for path, place in inherited.items() if not _is_replaced(path, changes)}
    faults = [(path, f"is null, but {written} has no such key to remove") for path in unknown]
    return Document(data, {**places, **document.places, **own}, (*base.faults, *document.faults, *faults))


def _merged(
    base: dict[str, Any], changes: dict[str, Any], path: KeyPath, unknown: list[KeyPath]
) -> dict[str, Any]:
    data = dict(base)
    for key, value in changes.items():
        old = base.get(key)
        if path == ("series",) and isinstance(old, str):
            old = {"path": old}
        if value is None:
            if data.pop(key, None) is None:
                unknown.append((*path, key))
        elif isinstance(value, dict) and value and isinstance(old, dict) and not _is_new_series(value, old):
            data[key] = _merged(old, value, (*path, key), unknown)
        else:
            data[key] = value
    return data


def _is_new_series(new: dict[str, Any], old: dict[str, Any]) -> bool:
    """The hours of two tariffs must not mix, nor the keys of two models."""
    return any(key.startswith("by_") for key in (*new, *old)) or new.get(
        "model", old.get("model")
    ) != old.get("model")


def _is_replaced(path: KeyPath, changes: Any) -> bool:
    for key in path:
        if not isinstance(changes, dict):
            return True
        if key not in changes:
            return False
        changes = changes[key]
    return False
