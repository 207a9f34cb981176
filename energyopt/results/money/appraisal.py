"""The figures by which an investment is judged: paybacks, net present value and internal rate of return."""

import math
from datetime import date, timedelta

import numpy as np
import pandas as pd

_NEGLIGIBLE = 1e-6
"""A difference below this share of the two systems' figures is the solver's rounding."""


_EVEN = ["operation", "tax_on_operation", "tax_credit", "write_offs"]
"""The payments that a payback takes to come evenly over the year at whose end they are booked."""
_AT_THE_END = ["remaining_value", "closing_tax"]


def appraise(own: pd.DataFrame, reference: pd.DataFrame, rate: float, has_stages: bool) -> dict[str, float]:
    """Judge one table of `yearly_payments` against another. A figure that does not exist is NaN.

    With stages, the first year says little, so the simple payback is when all savings so far cover all extra
    investments.
    """
    own, reference = own.align(reference, fill_value=0.0)
    saved = (reference - own).mask(
        (reference - own).abs() <= _NEGLIGIBLE * reference.abs().max(axis=None), 0.0
    )
    net, discount = saved.sum(axis=1), (1 + rate) ** -saved.index.to_numpy()
    earned = saved.copy()
    earned.loc[earned.index[-1], earned.columns.isin(_AT_THE_END)] = 0
    return {
        "investment": own["investment"].iloc[0],
        "extra_investment": 0.0 - saved["investment"].iloc[0],
        "yearly_saving": saved["operation"][1.0],
        "simple_payback": _break_even(earned) if has_stages else _simple_payback(saved),
        "discounted_payback": _break_even(earned.mul(discount, axis=0)),
        "npv": float(net @ discount),
        "irr": _internal_rate(net),
    }


def cost_per_tonne(extra_cost: float, co2: float, reference_co2: float) -> dict[str, float]:
    """The tonnes avoided in a year, and the extra yearly cost for each, if any are."""
    tonnes = (reference_co2 - co2) / 1000
    is_cleaner = reference_co2 - co2 > _NEGLIGIBLE * (1 + abs(reference_co2))
    return {"co2_avoided": tonnes, "cost_per_tonne": extra_cost / tonnes if is_cleaner else math.nan}


def _simple_payback(saved: pd.DataFrame) -> float:
    """The years until the first year's saving after tax, the credits and the write-offs cover the investment."""
    saving = saved.reindex(columns=["operation", "tax_on_operation"]).loc[1.0].sum()
    extra = -saved["investment"].iloc[0]
    if extra <= 0:
        return 0.0 if saving >= 0 and (saving or extra) else math.nan
    renewed = saved.index[saved["renewals"] < 0].min()
    relief = saved.reindex(columns=["tax_credit", "write_offs"]).sum(axis=1).mask(saved.index > renewed, 0)
    years = saved.index.to_numpy()
    total = relief.cumsum().to_numpy() + saving * years - extra
    if (total >= 0).any() and total[-1] >= 0:
        last = np.flatnonzero(total < 0)[-1]
        return float(np.interp(0, total[last : last + 2], years[last : last + 2]))
    return float(years[-1] - total[-1] / saving) if saving > 0 else math.nan


def _break_even(saved: pd.DataFrame) -> float:
    """The time from which the sum so far stays at 0 or above. It is NaN if that never rises above 0."""
    years, is_year_end = saved.index.to_numpy(), saved.index % 1 == 0
    even = saved.reindex(columns=_EVEN).sum(axis=1).to_numpy() * is_year_end
    at_once = saved.sum(axis=1).to_numpy() - even
    after = np.interp(years, years[is_year_end], even[is_year_end].cumsum()) + at_once.cumsum()
    times, total = years.repeat(2), np.column_stack([after - at_once, after]).ravel()
    behind = np.flatnonzero(total < -_NEGLIGIBLE * np.abs(total).max())
    if not len(behind):
        return 0.0 if total.max() > 0 else math.nan
    last = behind[-1]
    if last == len(total) - 1:
        return math.nan
    return float(np.interp(0, total[last : last + 2], times[last : last + 2]))


def _internal_rate(net: pd.Series) -> float:
    """Only money that is first spent has a rate of return."""
    import pyxirr

    moves = net[net != 0]
    if moves.empty or moves.iloc[0] > 0:
        return math.nan
    dates = [date(2000, 1, 1) + timedelta(days=round(365 * year)) for year in moves.index]
    found = pyxirr.xirr(dates, moves.to_numpy(), silent=True, day_count=pyxirr.DayCount.ACT_365F)
    return math.nan if found is None else found
