"""The keys that say how a purchase is written off against tax."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from energyopt.case.schema.base import Spec
from energyopt.case.schema.values.quantities import Fraction, Years

MACRS = {
    "macrs-5": [0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576],
    "macrs-7": [0.1429, 0.2449, 0.1749, 0.1249, 0.0893, 0.0892, 0.0893, 0.0446],
}
"""The share of each year under the US rules, by the half-year convention (IRS Publication 946, Table A-1)."""
_ROUNDED_SHARES = 0.002
"""How far published shares may miss a sum of 1."""


def _add_up_to_one(shares: list[float]) -> list[float]:
    if abs(sum(shares) - 1) > _ROUNDED_SHARES:
        raise ValueError(
            f"has shares that add up to {sum(shares):g}, not 1. To write off only a part, give it as basis"
        )
    return shares


Shares = Annotated[list[Fraction], Field(min_length=1), AfterValidator(_add_up_to_one)]
Schedule = Literal["macrs-5", "macrs-7"] | Years | Shares


class Depreciation(Spec):
    """How a purchase is written off, from the end of its first year."""

    schedule: Schedule | None = None
    """Years in a straight line, `macrs-5`, `macrs-7`, or each year's share. By default it is the lifetime."""
    bonus: Fraction = 0
    """This share is written off in the first year, and the rest by `schedule`."""
    basis: Fraction = 1
    """Only this share of the first purchase is written off. With a credit of 30 %, US rules give 0.85."""
