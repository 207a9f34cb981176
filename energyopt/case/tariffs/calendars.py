"""Values by month, day and hour, written as the shortest series that says the same."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

_DIGITS = 10
"""Enough for any price, and few enough that a sum such as 0.07531 + 0.0119 prints as it was meant."""


def plain(value: float) -> float:
    """A number as a person would type it."""
    rounded = round(float(value), _DIGITS)
    return int(rounded) if rounded.is_integer() else rounded


def by_month(values: Iterable[float]) -> Any:
    """A series from twelve values."""
    return _changes("by_month", range(1, 13), [plain(each) for each in values])


def by_time(values: np.ndarray) -> Any:
    """A series from values by month, kind of day (weekday, then weekend) and hour."""
    days = [
        [_changes("by_hour", range(24), [plain(each) for each in day]) for day in month] for month in values
    ]
    return _changes(
        "by_month", range(1, 13), [_changes("by_weekday", ("mon", "sat"), month) for month in days]
    )


def blocks(key: str, limits: tuple[float, ...], prices: np.ndarray) -> list[dict[str, Any]]:
    """The blocks of a case, from prices by month and block."""
    ends: list[dict[str, Any]] = [*({key: plain(limit)} for limit in limits), {}]
    return [end | {"price": by_month(monthly)} for end, monthly in zip(ends, prices.T, strict=True)]


def _changes(form: str, starts: Sequence[Any], values: list[Any]) -> Any:
    kept = {
        starts[place]: each for place, each in enumerate(values) if not place or each != values[place - 1]
    }
    return {form: kept} if len(kept) > 1 else values[0]
