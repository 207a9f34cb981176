"""How a series is read: which of its forms the user meant, and which unit its numbers are in."""

import re
from contextvars import ContextVar
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import Annotated, Any, ClassVar, get_args

from pydantic import GetCoreSchemaHandler, PrivateAttr, TypeAdapter
from pydantic_core import PydanticCustomError, core_schema

from energyopt.case.schema.base import Spec
from energyopt.case.schema.values.quantities import Measure
from energyopt.case.schema.values.units import QUANTITY
from energyopt.case.text.document import nearest

SHAPES = "a series (a number, a list, table.column, by_hour or a model)"

_ANY = Measure("")
_measure: ContextVar[Measure] = ContextVar("measure", default=_ANY)


class SeriesForm(Spec):
    """A series written as a block. Its first key, or the value of `model`, tells it from the others."""

    gives: ClassVar[tuple[str, ...]] = ()
    """For a model, the plain units of the keys that it may stand for."""
    _is_level: bool = PrivateAttr(False)

    @property
    def is_level(self) -> bool:
        """It is read at the end of each step, as a store's level is, and not as the mean over the step."""
        return self._is_level


@dataclass(frozen=True)
class SeriesKind:
    """Marks a key as a series. Without a measure it takes that of the series around it."""

    measure: Measure | None = None
    is_level: bool = False

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        return core_schema.no_info_wrap_validator_function(self._read, handler(source))

    def _read(self, value: Any, _: Any) -> Any:
        measure = self.measure or _measure.get()
        token = _measure.set(measure)
        try:
            series = inner = _read_form(value, measure)
            while self.is_level and isinstance(inner, SeriesForm):
                inner._is_level = True
                inner = getattr(inner, "series", None)
            return series
        finally:
            _measure.reset(token)


def _read_form(value: Any, measure: Measure) -> Any:
    if isinstance(value, SeriesForm):
        return value
    if isinstance(value, dict):
        form = _form_of(value)
        if form.gives and measure.unit not in form.gives:
            raise ValueError(f"cannot come from the model {value['model']}, which gives another quantity")
        return form.model_validate(value)
    if isinstance(value, list | tuple):
        if not value:
            raise ValueError("is an empty list. It needs one value a step")
        return _list_reader(measure).validate_python(value)
    if (
        isinstance(value, str)
        and not QUANTITY.match(value)
        and re.match(r"(?![-+]?\d+\.\d+,)[^.]+\.\s*\S", value)
    ):
        return value
    try:
        return measure.read(value)
    except PydanticCustomError:
        raise PydanticCustomError("shape", SHAPES) from None


@cache
def _list_reader(measure: Measure) -> TypeAdapter[list[float]]:
    return TypeAdapter(list[Annotated[float, measure]])


def _form_of(block: dict[str, Any]) -> type[SeriesForm]:
    models, keyed = _forms()
    if "model" in block:
        name = str(block["model"])
        if name not in models:
            raise ValueError(f"names the model {name}, which is not known.{nearest(name, models)}")
        return models[name]
    for cutoff in (1, 0.75):
        for key in block:
            if close := get_close_matches(str(key)[:50], keyed, n=1, cutoff=cutoff):
                return keyed[close[0]]
    raise PydanticCustomError("shape", SHAPES)


@cache
def _forms() -> tuple[dict[str, type[SeriesForm]], dict[str, type[SeriesForm]]]:
    """The models by name, and the other forms by their first key."""
    models, keyed = {}, {}
    for form in SeriesForm.__subclasses__():
        key, field = next(iter(form.model_fields.items()))
        if key == "model":
            models[get_args(field.annotation)[0]] = form
        else:
            keyed[key] = form
    return models, keyed
