"""A store's level, written as a fraction of its capacity or as an energy."""

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from energyopt.case.schema.values.quantities import Measure
from energyopt.case.schema.values.units import QUANTITY

_KWH = " kWh"


@dataclass(frozen=True)
class _FractionOrEnergy(Measure):
    """An energy stays a text, in kWh, so that it is not taken for a fraction."""

    def read(self, value: Any) -> Any:
        if isinstance(value, str) and (parts := QUANTITY.match(value)) and parts[3].strip() not in ("", "%"):
            return f"{Measure('kWh', least=0).read(value)!r}{_KWH}"
        return super().read(value)

    def _percent_hint(self, value: Any) -> str:
        is_large = not isinstance(value, str) and value > self.most
        return f". For an energy, write its unit: `{value:g} kWh`" if is_large else ""


WrittenLevel = Annotated[float | str, _FractionOrEnergy("", least=0, most=1)]


class Level(NamedTuple):
    """share x capacity + kwh, of which one is 0."""

    share: float = 0.0
    kwh: float = 0.0

    @classmethod
    def read(cls, written: float | str) -> "Level":
        return cls(kwh=float(written.removesuffix(_KWH))) if isinstance(written, str) else cls(written)

    def at(self, capacity: float) -> float:
        """The kWh in a store of this capacity."""
        return self.share * capacity + self.kwh
