"""Reading any YAML file into a `Spec`, with the file and line of each fault."""

from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from energyopt.case.text.document import Document, Place
from energyopt.case.text.messages import faults_of
from energyopt.case.text.yaml_text import parse
from energyopt.errors import InputError
from energyopt.tables.cells.decoding import MEGABYTE, decode, read_bytes

MAX_BYTES = 32 * MEGABYTE

Model = TypeVar("Model", bound=BaseModel)


def read_spec(path: Path | str, spec: type[Model]) -> Model:
    """A YAML file as a `spec`. All of its faults are raised in one `InputError`."""
    return validate(read_document(path), spec)


def read_document(path: Path | str) -> Document:
    """A YAML file's data and lines, for callers that report further faults through `Document.refuse`."""
    place = Place(str(path), 1, Path(path).parent)
    text = decode(read_bytes(Path(path), MAX_BYTES), str(path))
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
        document.refuse([*document.faults, *found_faults])
        raise
    document.refuse(document.faults)
    return found
