"""Rows of totals that have no label."""

from collections.abc import Collection

import numpy as np

from energyopt.tables.cells.body import Body
from energyopt.tables.table import Values

_MOST_TOTALS = 4
"""A sum, a mean, a least and a largest value."""
_FEWEST_TERMS = 12
"""The last of a few numbers may be the sum of the others by chance."""
_ROUNDING = 5e-3


def rows_before_totals(body: Body, stamp_places: Collection[int], columns: list[Values]) -> int:
    """How many rows are readings. A last row without a stamp may also be a reading that has lost it."""
    count = len(body.lines)
    if not stamp_places:
        has_sums = columns and all(_ends_with_its_sum(values) for values in columns)
        return count - 1 if has_sums else count
    end = count
    while end > max(1, count - _MOST_TOTALS) and not any(
        body.cells[at][end - 1].strip() for at in stamp_places
    ):
        end -= 1
    if end == count or any(body.lines[end - 1] < line < body.lines[end] for line in body.blank_lines):
        return end
    return (
        end if end >= _FEWEST_TERMS and all(_sums_up(each[end:], each[:end]) for each in columns) else count
    )


def _ends_with_its_sum(values: Values) -> bool:
    terms = np.nan_to_num(values[:-1])
    is_beyond_any = np.count_nonzero(terms) >= _FEWEST_TERMS and abs(values[-1]) > 2 * np.abs(terms).max()
    return bool(is_beyond_any and np.isclose(values[-1], terms.sum(), rtol=_ROUNDING))


def _sums_up(totals: Values, values: Values) -> bool:
    """A least or a largest value alone could be one more reading."""
    totals, known = totals[~np.isnan(totals)], values[~np.isnan(values)]
    if not len(totals) or not len(known):
        return True
    fits = np.isclose(totals[:, None], [known.sum(), known.mean(), known.min(), known.max()], rtol=_ROUNDING)
    return bool(fits.any(axis=1).all() and fits[:, :2].any())
