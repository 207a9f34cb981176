"""Which indicators a case defines, and what each one means. The model says how they are computed."""

from dataclasses import dataclass
from typing import Literal

from energyopt.case.schema.site import Site

Sense = Literal["min", "max"]


@dataclass(frozen=True)
class Indicator:
    """A yearly figure that can be an objective or be bounded."""

    sense: Sense
    unit: str
    meaning: str

    @property
    def sign(self) -> float:
        """The factor that makes less better."""
        return 1.0 if self.sense == "min" else -1.0


def indicators_of(site: Site) -> dict[str, Indicator]:
    """The indicators of a site, in the order of the result's columns."""
    money = site.economics.currency or "currency"
    found = {
        "capex": Indicator("min", f"{money}/year", "Annualised investment"),
        "opex": Indicator("min", f"{money}/year", "Operating cost"),
        "cost": Indicator("min", f"{money}/year", "Total yearly cost"),
    }
    if site.economics.horizon is not None:
        found["npc"] = Indicator("min", money, "Net present cost")
    found["co2"] = Indicator("min", "kg/year", "CO2 emissions")
    found["renewable_share"] = Indicator("max", "%", "Renewable share of demand")
    if site.reference is not None:
        found["cost_reduction"] = Indicator("max", "%", "Yearly cost saved against the reference system")
    for name, own in site.indicators.items():
        found.setdefault(name, Indicator(own.sense, own.unit, name))
    return found
