"""What buying a technology for a price of 1 adds to the indicators of money."""

import numpy as np

from energyopt.case.schema.components.depreciation import MACRS
from energyopt.case.schema.components.sizing import Sized
from energyopt.case.schema.economics import Economics
from energyopt.model.problem import Floats

_SAME_YEAR = 1e-9
"""Times that differ by fewer years are equal: 3 x 0.1 is not exact."""


def yearly_share(economics: Economics, spec: Sized) -> float:
    """(1 - grant) / the present value of 1 at the end of each year of its life"""
    rate, years = economics.discount_rate, spec.lifetime or economics.lifetime
    return (1 - spec.grant) / (float(-np.expm1(-years * np.log1p(rate)) / rate) if rate else years)


def present_cost(economics: Economics, spec: Sized, years: float) -> float:
    """The present value of buying now and at each end of life, until it goes after so many years.

    Each purchase costs paid (1 - credit - tax x write-offs - (1 - tax) remaining value), each part discounted.
    """
    growth, tax, lifetime = (
        1.0 + economics.discount_rate,
        economics.tax_rate,
        spec.lifetime or economics.lifetime,
    )
    total = 0.0
    for bought in np.arange(np.ceil(years / lifetime - _SAME_YEAR)) * lifetime:
        is_first, held = bought == 0, min(lifetime, years - bought)
        shares = _write_offs(spec, lifetime, held) * (spec.write_off.basis if is_first else 1)
        returned = tax * shares @ growth ** -np.minimum(np.arange(1, len(shares) + 1), held)
        returned += (1 - tax) * (1 - held / lifetime) * growth**-held + is_first * spec.tax_credit / growth
        total += (1 - spec.grant * is_first) * (1 - returned) * growth**-bought
    return float(total)


def _write_offs(spec: Sized, lifetime: float, held: float) -> Floats:
    """The share that is written off in each year. Those after the years held are taken when it goes."""
    schedule, bonus = spec.write_off.schedule or lifetime, spec.write_off.bonus
    if isinstance(schedule, str | list):
        shares = np.array(MACRS[schedule] if isinstance(schedule, str) else schedule)
    else:
        shares = np.diff(np.minimum(np.arange(np.ceil(held) + 1) / schedule, 1), append=1)
    return (1 - bonus) * shares + bonus * (np.arange(len(shares)) == 0)
