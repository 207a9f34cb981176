"""Reading a paper's file and its published tables, and checking their names before any study runs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import BaseModel

from energyopt.case.schema.base import Spec
from energyopt.case.text.document import Document, Fault, KeyPath, nearest
from energyopt.case.text.overrides import apply
from energyopt.case.text.yaml_reader import read_document, validate
from energyopt.papers.schema import Bars, Marks, Paper, PublishedTable, Selection


class _PublishedFile(Spec):
    tables: dict[str, PublishedTable]


@dataclass(frozen=True, eq=False)
class LoadedPaper:
    """A paper's file, with the tables that it points to."""

    name: str
    spec: Paper
    document: Document
    published: dict[str, pd.DataFrame]

    def file(self, written: str) -> Path:
        """A path that the paper's file holds."""
        return self.document.place(()).folder / written


def load_paper(file: Path, overrides: Sequence[str] = ()) -> LoadedPaper:
    document = apply(read_document(file), overrides)
    spec = validate(document, Paper)
    published = _read_published(file.parent / spec.published)
    document.refuse([*_unknown_names(spec, published), *_unread_figures(spec, published), *_marks(spec)])
    return LoadedPaper(file.stem, spec, document, published)


def _read_published(file: Path) -> dict[str, pd.DataFrame]:
    document = read_document(file)
    places = {("tables", *key): place for key, place in document.places.items()}
    tables = validate(Document({"tables": document.data}, places, document.faults), _PublishedFile).tables
    return {
        name: pd.DataFrame(list(table.rows.values()), list(table.rows), table.columns, dtype=float)
        for name, table in tables.items()
    }


def _unknown_names(spec: Paper, published: dict[str, pd.DataFrame]) -> Iterator[Fault]:
    for path, block in _blocks(spec, ()):
        if isinstance(block, Selection):
            for key, name in (("study", block.study), ("against", block.against)):
                yield from _among((*path, key), [name] if name else [], list(spec.studies), "a study")
        elif isinstance(block, Bars):
            yield from _among((*path, "table"), [block.table], list(spec.tables), "a table")
        elif isinstance(block, Marks) and block.table not in published:
            yield from _among((*path, "table"), [block.table], list(published), "a published table")
        elif isinstance(block, Marks):
            table = published[block.table]
            yield from _among(path, [block.x, block.y], list(table.columns), "a published column")
            yield from _among(path, block.rows or [], list(table.index), "a published row")


def _unread_figures(spec: Paper, published: dict[str, pd.DataFrame]) -> Iterator[Fault]:
    """A misspelt label would otherwise drop a published figure from the comparison, in silence."""
    for name, table in spec.tables.items():
        if table.published:
            path = ("tables", name, "published")
            yield from _among(path, [table.published], list(published), "a published table")
        elif name in published:
            for key, ours, theirs in (
                ("rows", table.rows, published[name].index),
                ("columns", table.columns, published[name].columns),
            ):
                for label in theirs.difference(list(ours), sort=False):
                    yield ("tables", name, key), f"lacks {label}, which the published table has"


def _marks(spec: Paper) -> Iterator[Fault]:
    """A misspelt label would otherwise put a fitted cell into the score, or take a cell out of it."""
    for name, table in spec.tables.items():
        for key, headings, across in (("rows", table.rows, "column"), ("columns", table.columns, "row")):
            known = list(table.columns if key == "rows" else table.rows)
            for label, heading in headings.items():
                for mark, labels in (("fitted", heading.fitted), ("scored", heading.scored)):
                    if isinstance(labels, list):
                        path = ("tables", name, key, label, mark)
                        yield from _among(path, labels, known, f"a {across} of the table")


def _among(path: KeyPath, names: list[str], known: list[str], kind: str) -> Iterator[Fault]:
    for name in names:
        if name not in known:
            yield path, f"names {name}, which is not {kind}.{nearest(name, known)}"


def _blocks(value: Any, path: KeyPath) -> Iterator[tuple[KeyPath, Any]]:
    if isinstance(value, BaseModel):
        yield path, value
    if isinstance(value, BaseModel | dict | list):
        for key, item in enumerate(value) if isinstance(value, list) else dict(value).items():
            yield from _blocks(item, (*path, str(key)))
