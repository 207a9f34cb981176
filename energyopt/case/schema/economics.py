"""The `economics` section."""

from typing import Annotated

from energyopt.case.schema.base import Spec
from energyopt.case.schema.components.origin import ExchangeRate, spent_on_loading
from energyopt.case.schema.values.quantities import Escalation, Fraction, Measure, MoneyPerMass, Name, Years


class Economics(Spec):
    """How money at different times is compared."""

    currency: Name | None = None
    """The currency of every price and cost."""
    exchange_rates: Annotated[
        dict[Name, ExchangeRate] | None,
        spent_on_loading("has an effect only on a catalogue's prices, as the case is loaded"),
    ] = None
    """By a catalogue's currency, what 1 of it is worth in the case's."""
    discount_rate: Fraction = 0
    """The yearly rate, as a fraction."""
    lifetime: Years = 20
    """The lifetime of each technology that states none, in years."""
    horizon: Years | None = None
    """The years that `npc` covers. Without it the case has no `npc`."""
    co2_price: MoneyPerMass = 0
    """Paid for each kg of the indicator `co2`, as part of `opex`."""
    tax_rate: Annotated[float, Measure("", least=0, most=0.99)] = 0
    """The tax on profit. Running costs and write-offs lower it. It changes `npc`, not `cost`."""
    om_escalation: Escalation = 0
    """O&M and the costs of starts, stops and running grow by this fraction a year. It changes `npc`, not `cost`."""

    def present_value(self, years: range, escalation: float = 0) -> float:
        """What a payment at the end of each of these years is worth today, if that of the year 0 is 1."""
        return sum((1 + escalation) ** year / (1 + self.discount_rate) ** (year + 1) for year in years)
