"""What every block of a case file has in common."""

from pydantic import BaseModel, ConfigDict


class Spec(BaseModel):
    """A block of keys. Unknown keys, NaN and infinity are errors."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)
