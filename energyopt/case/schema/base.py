"""What every block of a case file has in common."""

from typing import Any

from pydantic import BaseModel, ConfigDict, ModelWrapValidatorHandler, model_validator

from energyopt.case.schema.values.units import unit_scope


class Spec(BaseModel):
    """A block of keys. Unknown keys, NaN and infinity are errors."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        coerce_numbers_to_str=True,
    )

    def __init_subclass__(cls, **options: Any) -> None:
        """Only a block with a size gets the validator, since errors cannot tell wrapped blocks apart."""
        super().__init_subclass__(**options)
        if "size_unit" in vars(cls):
            wrap: Any = model_validator(mode="wrap")
            cls._in_its_size_unit = wrap(_in_its_size_unit)  # type: ignore[attr-defined]


def _in_its_size_unit(data: Any, read: ModelWrapValidatorHandler[Any]) -> Any:
    """A unit such as EUR/m2 depends on `size_unit`, which is known only after a first reading."""
    with unit_scope(size=None, size_was_guessed=False) as scope:
        block = read(data)
    if not scope.size_was_guessed:
        return block
    with unit_scope(size=block.size_unit):
        return read(data)
