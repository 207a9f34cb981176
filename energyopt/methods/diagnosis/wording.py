"""Phrases that the diagnoses share."""

from energyopt.case.horizon import Horizon
from energyopt.model.problem import Indices


def when(horizon: Horizon, steps: Indices) -> str:
    """Such as `in 37 steps, first at 2019-01-22 07:00`."""
    first = f"{horizon.clock[steps.min()]:%Y-%m-%d %H:%M}"
    return f"in 1 step, at {first}" if len(steps) == 1 else f"in {len(steps)} steps, first at {first}"


def amount(value: float) -> str:
    """Few enough digits that the gap of a solve does not show in them."""
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value + 0.0:.4g}"
