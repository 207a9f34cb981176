"""The keys that tie a technology to a catalogue."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.values.quantities import Count, Measure, Name


def _rises(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] > span[1]:
        raise ValueError("must give the least size first")
    return span


def spent_on_loading(reason: str) -> BeforeValidator:
    """Marks a key that loading takes out of the case wherever it has an effect. What is left of it is refused."""

    def refuse(value: Any) -> None:
        if value is not None:
            raise ValueError(reason)

    return BeforeValidator(refuse)


_PlainSize = Annotated[float, Measure(None, least=0)]
SizeSpan = Annotated[tuple[_PlainSize, _PlainSize], AfterValidator(_rises)]
ExchangeRate = Annotated[float, Measure(None, positive=True)]


class Origin(Spec):
    """The catalogue entry that a technology's keys were taken from. It changes no result."""

    entry: Name
    """The entry's name."""
    catalogue: Name
    """The edition's year, or the file's name."""
    price_year: Count | None = None
    """The year of the entry's prices."""
    exchange_rate: ExchangeRate | None = None
    """What the entry's prices were multiplied by."""
    sizes: SizeSpan | None = None
    """The least and the largest purchase that the entry's `capex` holds for. One outside is warned of."""
