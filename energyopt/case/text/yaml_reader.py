"""Reading any YAML file into a `Spec`, with the file and line of each fault."""

import re
import unicodedata
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from energyopt.case.schema.walk import annotations_at, branches
from energyopt.case.text.document import Document, Fault, Place
from energyopt.case.text.messages import faults_of
from energyopt.case.text.overrides import with_value
from energyopt.case.text.yaml_text import parse
from energyopt.errors import InputError
from energyopt.tables.cells.decoding import MEGABYTE, decode, read_bytes

MAX_BYTES = 32 * MEGABYTE
_CODE_FENCE = re.compile(r"(?m)^```\w*[ \t]*$")
"""It comes along when a case is copied from a page of Markdown."""

Model = TypeVar("Model", bound=BaseModel)


def read_spec(path: Path | str, spec: type[Model]) -> Model:
    """A YAML file as a `spec`. All of its faults are raised in one `InputError`."""
    return validate(read_document(path), spec)


def read_document(path: Path | str) -> Document:
    """A YAML file's data and lines, for callers that report further faults through `Document.refuse`."""
    place = Place(str(path), 1, Path(path).parent)
    text = decode(read_bytes(Path(path), MAX_BYTES), str(path))
    text = _CODE_FENCE.sub("", text) if text.lstrip().startswith("```") else text
    parsed, faults = parse(text.replace("\N{NO-BREAK SPACE}", " "), place)
    if parsed.value is None:
        raise InputError(f"{path}: the file is empty.")
    if not isinstance(parsed.value, dict):
        raise InputError(f"{place}: the file must hold lines of `key: value`.")
    places = {key: replace(place, line=line) for key, line in parsed.lines.items()}
    return Document(parsed.value, {(): replace(place, line=None), **places}, tuple(faults))


def validate(document: Document, spec: type[Model]) -> Model:
    """A document as a `spec`."""
    try:
        found = spec.model_validate(document.data)
    except ValidationError as error:
        told = {path for path, _ in document.faults}
        found_faults = [fault for fault in faults_of(error, document.data, spec) if fault[0] not in told]
        if (respelled := _with_keywords(document, spec, found_faults)) is not document:
            return validate(respelled, spec)
        document.refuse([*document.faults, *found_faults])
        raise
    document.refuse(document.faults)
    return found


def _with_keywords(document: Document, spec: type[BaseModel], faults: list[Fault]) -> Document:
    """Read a keyword that is typed with capitals, a full stop or full-width letters, such as `Epsilon.`"""
    for path, _ in faults:
        typed: Any = document.data
        for key in path:
            typed = typed.get(key) if isinstance(typed, dict) else None
        if not isinstance(typed, str):
            continue
        word = unicodedata.normalize("NFKC", typed).lower().removesuffix(".")
        options = (option for each in annotations_at(spec, path) for option, _ in branches(each))
        if word != typed and any(get_origin(each) is Literal and word in get_args(each) for each in options):
            document = with_value(document, path, word)
    return document
