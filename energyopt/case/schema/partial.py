"""The JSON Schema of a file that may extend another, and then holds only its changes."""

from typing import Any

_DEFINITIONS = "#/$defs/"
_PARTIAL = "Partial"


def allowing_changes(schema: dict[str, Any]) -> dict[str, Any]:
    """The same schema for a file without `extends` or `catalogue`. With one, keys may be missing or null."""
    definitions = schema["$defs"]
    return {
        **schema,
        "$defs": definitions | {_PARTIAL + name: _partial(each) for name, each in definitions.items()},
        "properties": {key: _or_null(each) for key, each in schema["properties"].items()},
        "if": {"anyOf": [{"required": ["extends"]}, {"required": ["catalogue"]}]},
        "else": {"properties": schema["properties"]},
    }


def _partial(schema: dict[str, Any]) -> dict[str, Any]:
    """A list replaces the one before it, so its items stay whole."""
    found = {key: value for key, value in schema.items() if key != "required"}
    if "$ref" in found:
        found["$ref"] = found["$ref"].replace(_DEFINITIONS, _DEFINITIONS + _PARTIAL)
    if options := found.pop("oneOf", None) or found.get("anyOf"):
        found["anyOf"] = [_partial(option) for option in options]
    for key in {"properties", "patternProperties"} & found.keys():
        found[key] = {name: _or_null(each) for name, each in found[key].items()}
    if isinstance(found.get("additionalProperties"), dict):
        found["additionalProperties"] = _or_null(found["additionalProperties"])
    return found


def _or_null(schema: dict[str, Any]) -> dict[str, Any]:
    """The description stays outside, where an editor looks for it."""
    told: dict[str, Any] = {key: schema[key] for key in ("title", "description") if key in schema}
    rest = {key: value for key, value in schema.items() if key not in told}
    return {**told, "anyOf": [_partial(rest), {"type": "null"}]}
