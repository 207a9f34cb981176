"""The `economics` section."""

from energyopt.case.schema.base import Spec
from energyopt.case.schema.values.quantities import Fraction, MoneyPerMass, Name, Years


class Economics(Spec):
    """How money at different times is compared."""

    currency: Name | None = None
    """The currency of every price and cost."""
    discount_rate: Fraction = 0
    """The yearly rate, as a fraction."""
    lifetime: Years = 20
    """The lifetime of each technology that states none, in years."""
    horizon: Years | None = None
    """The years that `npc` covers. Without it the case has no `npc`."""
    co2_price: MoneyPerMass = 0
    """Paid for each kg of the indicator `co2`, as part of `opex`."""
