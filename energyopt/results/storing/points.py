"""Solutions and their case as one dataset."""

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.resolved import Case
from energyopt.case.stored import to_dataset
from energyopt.methods.findings import Point


def stored(case: Case, points: list[Point]) -> xr.Dataset:
    """The points' arrays along `point`, with all that is needed to read the case again."""
    own = to_dataset(case)
    return _stack(points).merge(own, join="exact", compat="equals").assign_attrs(own.attrs)


def _stack(points: list[Point]) -> xr.Dataset:
    """All points in one dataset. An array that only some have, such as prices, is NaN for the others."""
    fullest = max((point.data for point in points), key=len)
    arrays = {}
    for name, each in fullest.items():
        values = [
            point.data.variables[name].data if name in point.data else np.nan * each.data for point in points
        ]
        arrays[name] = (("point", *each.dims), np.stack(values), each.attrs)
    rows = pd.DataFrame(
        [
            {"status": point.status.value, "gap": point.gap, "bound": point.bound, **point.details}
            for point in points
        ]
    )
    for name, column in rows.items():
        is_number = pd.api.types.is_numeric_dtype(column)
        arrays[name] = (
            ("point",),
            column.to_numpy() if is_number else column.fillna("").to_numpy(dtype=str),
            {},
        )
    return xr.Dataset(arrays, coords={**fullest.coords, "point": np.arange(len(points))})
