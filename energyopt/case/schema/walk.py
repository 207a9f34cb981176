"""Finding things in a case by its annotations, so that new keys need no code here."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from energyopt.case.schema.values.quantities import Measure
from energyopt.case.schema.values.series import Model, Series
from energyopt.case.schema.values.series_kind import SeriesForm, SeriesKind
from energyopt.case.text.document import KeyPath


@dataclass(frozen=True)
class Slot:
    """A key that holds a series."""

    path: KeyPath
    series: Series
    measure: Measure
    size_unit: str | None
    """That of the technology around it."""
    is_nested: bool
    """It is part of another series."""

    def unit(self, currency: str | None) -> str:
        """The plain unit, in words for a user."""
        plain = self.measure.unit or ""
        return plain.replace("money", currency or "currency").replace("size", self.size_unit or "size")


def series_slots(block: BaseModel) -> list[Slot]:
    """Every series that is written in a block, each before those nested in it."""
    return list(_slots(block, type(block), Slot((), 0, Measure(""), None, False)))


def series_of(block: BaseModel) -> dict[KeyPath, Series]:
    """The series that are written in a block and are not part of another."""
    return {slot.path: slot.series for slot in series_slots(block) if not slot.is_nested}


def modelled_columns(block: BaseModel) -> set[str]:
    """The columns that the series models in a block read. The block may itself be a model."""
    models = [block, *(slot.series for slot in series_slots(block))]
    inputs = (slot.series for model in models if isinstance(model, Model) for slot in series_slots(model))
    return {series for series in inputs if isinstance(series, str)}


def _slots(value: Any, annotation: Any, outer: Slot) -> Iterator[Slot]:
    kind = _kind_of(value, annotation)
    measure = kind.measure if kind and kind.measure else outer.measure
    size_unit = getattr(value, "size_unit", outer.size_unit)
    if kind:
        yield Slot(outer.path, value, measure, size_unit, outer.is_nested)
    children: list[tuple[str, Any, Any]] = []
    if isinstance(value, BaseModel):
        fields = type(value).model_fields
        written = [(name, fields[name].alias or name) for name in fields if name in value.model_fields_set]
        children = [(key, getattr(value, name), keys_of(type(value))[key]) for name, key in written]
    elif isinstance(value, dict | list | tuple) and not kind:
        items = value.items() if isinstance(value, dict) else enumerate(value)
        children = [
            (str(key), item, inner) for key, item in items for inner in below(annotation, str(key))[:1]
        ]
    for key, item, inner in children:
        around = Slot((*outer.path, key), 0, measure, size_unit, outer.is_nested or bool(kind))
        yield from _slots(item, inner, around)


def _kind_of(value: Any, annotation: Any) -> SeriesKind | None:
    if not isinstance(value, int | float | str | list | SeriesForm):
        return None
    options = list(branches(annotation))
    if any(get_origin(option) is Literal and value in get_args(option) for option, _ in options):
        return None
    return next((mark for _, marks in options for mark in marks if isinstance(mark, SeriesKind)), None)


def branches(annotation: Any, marks: tuple[Any, ...] = ()) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    """Each type of a union, with the metadata that is annotated around it."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        yield from branches(arguments[0], (*marks, *arguments[1:]))
    elif origin in (Union, UnionType):
        for argument in arguments:
            yield from branches(argument, marks)
    else:
        yield annotation, marks


@cache
def keys_of(model: type[BaseModel]) -> dict[str, Any]:
    """A block's keys as users write them, with their annotations."""
    return {field.alias or name: field.rebuild_annotation() for name, field in model.model_fields.items()}


def models_in(annotation: Any) -> list[type[BaseModel]]:
    """The blocks that an annotation allows."""
    options = (option for option, _ in branches(annotation) if get_origin(option) is None)
    return [option for option in options if isinstance(option, type) and issubclass(option, BaseModel)]


def below(annotation: Any, key: str) -> list[Any]:
    """The annotations that a key or an index inside this annotation can have."""
    found = [keys_of(model)[key] for model in models_in(annotation) if key in keys_of(model)]
    for option, _ in branches(annotation):
        origin, arguments = get_origin(option), get_args(option)
        if origin is dict or (origin is list and key.isdecimal()):
            found.append(arguments[-1])
        elif origin is tuple and key.isdecimal():
            found += arguments[:1] if arguments[-1] is ... else arguments[int(key) : int(key) + 1]
    return found


def annotations_at(spec: type[BaseModel], path: KeyPath) -> list[Any]:
    """The annotations that a key can have."""
    found: list[Any] = [spec]
    for key in path:
        found = list({id(inner): inner for outer in found for inner in below(outer, key)}.values())
    return found
