"""The figures by which an investment is judged: paybacks, net present value and internal rate of return."""

import math
from datetime import date, timedelta

import numpy as np
import pandas as pd

_NEGLIGIBLE = 1e-6
"""A difference below this share of the two systems' figures is the solver's rounding."""


def appraise(own: pd.DataFrame, reference: pd.DataFrame, rate: float) -> dict[str, float]:
    """Judge one table of `yearly_payments` against another. A figure that does not exist is NaN."""
    own, reference = own.align(reference, fill_value=0.0)
    saved = (reference - own).mask(
        (reference - own).abs() <= _NEGLIGIBLE * reference.abs().max(axis=None), 0.0
    )
    extra, first_saving = 0.0 - saved["investment"].iloc[0], saved["operation"][1.0]
    net, discount = saved.sum(axis=1), (1 + rate) ** -saved.index.to_numpy()
    return {
        "investment": own["investment"].iloc[0],
        "extra_investment": extra,
        "yearly_saving": first_saving,
        "simple_payback": _simple_payback(extra, first_saving),
        "discounted_payback": _break_even((net - saved["remaining_value"]) * discount),
        "npv": float(net @ discount),
        "irr": _internal_rate(net),
    }


def cost_per_tonne(extra_cost: float, co2: float, reference_co2: float) -> dict[str, float]:
    """The tonnes avoided in a year, and the extra yearly cost for each, if any are."""
    tonnes = (reference_co2 - co2) / 1000
    is_cleaner = reference_co2 - co2 > _NEGLIGIBLE * (1 + abs(reference_co2))
    return {"co2_avoided": tonnes, "cost_per_tonne": extra_cost / tonnes if is_cleaner else math.nan}


def _simple_payback(extra: float, saving: float) -> float:
    if extra <= 0:
        return 0.0 if saving >= 0 else math.nan
    return extra / saving if saving > 0 else math.nan


def _break_even(net: pd.Series) -> float:
    """The time from which the sum so far stays at 0 or above. Within a year it is taken to grow evenly."""
    years, total = net.index.to_numpy(), net.cumsum().to_numpy()
    behind = np.flatnonzero(total < -_NEGLIGIBLE * np.abs(total).max())
    if not len(behind):
        return 0.0
    last = behind[-1]
    if last == len(total) - 1:
        return math.nan
    return float(np.interp(0, total[last : last + 2], years[last : last + 2]))


def _internal_rate(net: pd.Series) -> float:
    """Only money that is first spent has a rate of return."""
    import pyxirr

    moves = net[net != 0]
    if moves.empty or moves.iloc[0] > 0:
        return math.nan
    dates = [date(2000, 1, 1) + timedelta(days=round(365 * year)) for year in moves.index]
    found = pyxirr.xirr(dates, moves.to_numpy(), silent=True, day_count=pyxirr.DayCount.ACT_365F)
    return math.nan if found is None else found
