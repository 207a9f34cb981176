"""What every block of a case file has in common."""

from typing import Any

from pydantic import BaseModel, ConfigDict, GetJsonSchemaHandler, ModelWrapValidatorHandler, model_validator

from energyopt.case.schema.docstrings import key_docstring
from energyopt.case.schema.values.units import unit_scope


class Spec(BaseModel):
    """A block of keys. Unknown keys, NaN and infinity are errors."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    def __init_subclass__(cls, **options: Any) -> None:
        """Only a block with a size gets the validator, since errors cannot tell wrapped blocks apart."""
        super().__init_subclass__(**options)
        if "size_unit" in vars(cls):
            wrap: Any = model_validator(mode="wrap")
            cls._in_its_size_unit = wrap(_in_its_size_unit)  # type: ignore[attr-defined]

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: Any, handler: GetJsonSchemaHandler) -> Any:
        schema = handler(core_schema)
        keys = handler.resolve_ref_schema(schema).get("properties", {})
        for name, field in cls.model_fields.items():
            if (key := field.alias or name) in keys and (text := key_docstring(cls, name)):
                keys[key].setdefault("description", text)
        return schema


def _in_its_size_unit(data: Any, read: ModelWrapValidatorHandler[Any]) -> Any:
    """A unit such as EUR/m2 depends on `size_unit`, which is known only after a first reading."""
    with unit_scope(size=None, size_was_guessed=False) as scope:
        block = read(data)
    if not scope.size_was_guessed:
        return block
    with unit_scope(size=block.size_unit):
        return read(data)
