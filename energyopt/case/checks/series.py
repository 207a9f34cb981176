"""Faults of series that show only on the steps of a case."""

from collections.abc import Iterator

import numpy as np

from energyopt.case.resolved import Case
from energyopt.case.schema.values.quantities import LARGEST
from energyopt.case.schema.values.series import GridMixModel, TiltedModel
from energyopt.case.schema.values.series_kind import SeriesForm
from energyopt.case.schema.walk import Slot
from energyopt.case.series.values import finer_rows
from energyopt.case.text.document import Fault, nearest
from energyopt.tables.table import HOUR

_ROUNDED_SHARES = 1.005
"""Published fuel mixes add up to a little more than 1."""
_LONGEST_SUN_STEP = 2
"""In hours. The sun's position in the middle of a longer step says little about the rest."""


def shape_faults(case: Case, slots: list[Slot], list_length: int) -> Iterator[Fault]:
    """What would keep a series from being evaluated."""
    for slot in slots:
        series = slot.series
        if isinstance(series, list) and len(series) != list_length:
            yield slot.path, f"has {len(series):,} values, but the case has {list_length:,} steps"
        elif isinstance(series, str) and series not in case.columns:
            yield slot.path, f"names {series}, which the case has not loaded.{nearest(series, case.columns)}"
        elif isinstance(series, TiltedModel):
            if missing := [
                key for key in ("latitude", "longitude", "utc_offset") if getattr(series, key) is None
            ]:
                yield slot.path, f"needs {' and '.join(missing)}, as ghi does not come from a weather file"
            rows = [each.step / HOUR for each in finer_rows(series, case.rows).values()]
            if min([case.horizon.durations.max(), *rows]) > _LONGEST_SUN_STEP:
                yield slot.path, f"needs steps or rows of at most {_LONGEST_SUN_STEP} hours to follow the sun"


def value_faults(case: Case, slots: list[Slot]) -> Iterator[Fault]:
    """Numbers and columns are checked as they are read. What is computed from them is checked here."""
    for slot in slots:
        if not isinstance(series := slot.series, SeriesForm):
            continue
        values = case.values(series)
        if (wrong := slot.measure.excludes(values) | ~(np.abs(values) <= LARGEST)).any():
            when = case.horizon.clock[wrong.argmax()]
            yield slot.path, f"comes to {values[wrong][0]:g} at {when:%Y-%m-%d %H:%M}, which is out of range"
        if isinstance(series, GridMixModel):
            total = np.sum([case.values(fuel.share) for fuel in series.fuels.values()], axis=0).max()
            if total > _ROUNDED_SHARES:
                yield (*slot.path, "fuels"), f"has shares that add up to {total:g}, which is more than 1"
