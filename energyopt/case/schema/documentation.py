"""The case format's documentation, generated from the schema: JSON Schema and Markdown."""

import inspect
import json
import re
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic.json_schema import GenerateJsonSchema

from energyopt.case.schema.docstrings import key_docstring
from energyopt.case.schema.values.quantities import Measure
from energyopt.case.schema.values.series import Series
from energyopt.case.schema.values.series_kind import SeriesForm, SeriesKind
from energyopt.case.schema.walk import branches, models_in
from energyopt.case.text.extending import CaseFile

_INTRODUCTION = """\
# Case reference

Every key of a case file. `eopt schema --markdown` generates this page; [inputs.md](inputs.md) explains
files, tables, units and time. A plain number is in the unit shown, where *money* is the case's currency and
*size* is what the technology's size counts.
"""
_SERIES = """\
## Series

A number, a list with one value a step, `table.column`, or one of the blocks below.
"""
_PLAIN_TYPES = {bool: "true or false", int: "whole number", float: "number", str: "text"}


def json_schema() -> dict[str, Any]:
    """The JSON Schema of a case file."""
    schema = CaseFile.model_json_schema()
    return {"$schema": GenerateJsonSchema.schema_dialect, **schema, "title": "energyopt case"}


def markdown() -> str:
    """A table for each block, in the order in which a case meets them."""
    blocks, forms = dict[type[BaseModel], list[str]](), dict[type[BaseModel], list[str]]()
    _collect(CaseFile, "", blocks)
    for form in models_in(Series):
        _collect(form, "", forms)
    sections = [_section(model, keys, "##") for model, keys in blocks.items()]
    return "\n".join([_INTRODUCTION, *sections, _SERIES, *(_section(form, [], "###") for form in forms)])


def _collect(model: type[BaseModel], path: str, found: dict[type[BaseModel], list[str]]) -> None:
    is_new = model not in found
    found.setdefault(model, []).append(path)
    for name, field in model.model_fields.items() if is_new else ():
        for inner, suffix in _blocks_in(field.annotation):
            _collect(inner, f"{path}.{field.alias or name}{suffix}".lstrip("."), found)


def _blocks_in(annotation: Any, suffix: str = "") -> list[tuple[type[BaseModel], str]]:
    found = [(model, suffix) for model in models_in(annotation) if not issubclass(model, SeriesForm)]
    for option, _ in branches(annotation):
        if get_origin(option) in (dict, list):
            found += _blocks_in(
                get_args(option)[-1], suffix + (".NAME" if get_origin(option) is dict else "[]")
            )
    return found


def _section(model: type[BaseModel], keys: list[str], level: str) -> str:
    where = f"Under {', '.join(f'`{key}`' for key in keys)}. " if any(keys) else ""
    lines = [f"{level} {_title(model)}", "", where + inspect.cleandoc(model.__doc__ or ""), ""]
    lines += ["| Key | Value | Default | Meaning |", "|---|---|---|---|"]
    for name, field in model.model_fields.items():
        cells = [
            f"`{field.alias or name}`",
            _value(field.rebuild_annotation()),
            _default(field),
            field.description or key_docstring(model, name),
        ]
        lines.append(
            "| " + " | ".join(" ".join((cell or "").split()).replace("|", "\\|") for cell in cells) + " |"
        )
    return "\n".join(lines) + "\n"


def _title(model: type[BaseModel]) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", model.__name__).capitalize()


def _value(annotation: Any) -> str:
    options = (_option(option, marks) for option, marks in branches(annotation) if option is not type(None))
    return " or ".join(dict.fromkeys(options))


def _option(option: Any, marks: tuple[Any, ...]) -> str:
    origin, arguments = get_origin(option), get_args(option)
    for mark in marks:
        if isinstance(mark, SeriesKind):
            return "[series](#series)" + (_measure(mark.measure) if mark.measure else "")
        if isinstance(mark, Measure):
            return "number" + _measure(mark)
    if origin is Literal:
        return ", ".join(f"`{x if str(x).strip() else json.dumps(x)}`" for x in arguments)
    if origin is dict:
        return f"for each key: {_value(arguments[1])}"
    if origin is tuple and ... not in arguments:
        return f"[{', '.join(map(_value, arguments))}]"
    if origin in (list, tuple):
        return f"list of {_value(arguments[0])}"
    if models_in(option):
        return f"[{_title(option)}](#{_title(option).lower().replace(' ', '-')})"
    return _PLAIN_TYPES.get(option, "any value")


def _measure(measure: Measure) -> str:
    details = ", ".join(filter(None, (measure.unit, measure.range)))
    return f" ({details})" if details else ""


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if field.default_factory or field.default is None or isinstance(field.default, BaseModel):
        return ""
    return "`" + json.dumps(field.default).replace('"', "") + "`"
