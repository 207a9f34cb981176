"""Phrases that the diagnoses share."""

from energyopt.case.resolved import Case
from energyopt.model.problem import DESIGN, Indices


def when(case: Case, steps: Indices) -> str:
    """Such as `in 37 steps, first at 2019-01-22 07:00`."""
    first = _time(case, steps.min())
    return f"in 1 step, at {first}" if len(steps) == 1 else f"in {len(steps)} steps, first at {first}"


def keys_with_times(case: Case, keys: dict[str, int]) -> str:
    """Such as `gas.yearly_max, boiler.min_down (at 2019-01-22 07:00)`."""
    return ", ".join(
        key if step == DESIGN else f"{key} (at {_time(case, step)})" for key, step in keys.items()
    )


def amount(value: float) -> str:
    """Few enough digits that the gap of a solve does not show in them."""
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value + 0.0:.4g}"


def _time(case: Case, step: int) -> str:
    """A pathway's steps are numbered on from one stage to the next."""
    stage, step = divmod(step, len(case.horizon))
    year = f" in the stage from {case.spec.pathway.years[stage]}" if case.spec.pathway else ""
    return f"{case.horizon.clock[step]:%Y-%m-%d %H:%M}{year}"
