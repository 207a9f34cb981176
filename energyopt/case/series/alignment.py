"""Matching a table's rows to the steps of a case."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from energyopt.case.series.pieces import Rows
from energyopt.case.series.sources import Source
from energyopt.case.series.timing import LEAP_YEAR, YEAR, Timing, new_year, year_of
from energyopt.case.text.document import FaultError
from energyopt.profiles.solar import Values
from energyopt.tables.resampling import resample, rows_by_calendar
from energyopt.tables.table import DAY, HOUR, MAX_ROWS, as_index, shown, shown_step

_WIDEST_ZONE = 14 * HOUR


@dataclass(frozen=True, eq=False)
class Aligned:
    """A table's rows on the site's standard time."""

    timing: Timing
    rows: NDArray[np.int64]
    start: int
    step: int | None
    """None where each row is one of the listed `durations`."""
    hours: Values
    """What each of the table's own rows covers."""
    warning: str | None = None

    @property
    def end(self) -> int:
        """Where the last row ends."""
        return int(self.timing.edges[-1]) if self.step is None else self.start + self.step * len(self.rows)

    @property
    def rows_in_use(self) -> NDArray[np.int64]:
        """The table's rows that fall within the steps."""
        if self.step is None:
            return self.rows
        first, last = (self.timing.edges[[0, -1]] - [self.start, self.start + 1]) // self.step
        return self.rows[first : last + 1]

    def on_steps(self, values: Values) -> Values:
        """A column's mean in each step."""
        if self.step is None:
            return values[self.rows]
        return resample(values[self.rows], self.start, self.step, self.timing.edges)

    def finer(self, values: Values, is_whole: bool) -> Rows | None:
        """A column in its own rows, if any row starts within a step: all of them, or those in use."""
        if self.step is None:
            return None
        edges = self.timing.edges - self.start
        first, last = edges[:-1] // self.step, (edges[1:] - 1) // self.step
        if (first == last).all():
            return None
        if is_whole:
            return Rows(self.start, self.step, values[self.rows])
        return Rows(self.start + int(first[0]) * self.step, self.step, values[self.rows_in_use])

    def whole(self, values: Values) -> pd.Series | None:
        """All of a column on the case's step, if that is more than the case's steps."""
        step, edges = self.timing.step, self.timing.edges
        if step is None or self.step is None or (self.end - self.start) // step > MAX_ROWS:
            return None
        wide = np.arange(self.start + (edges[0] - self.start) % step, self.end + 1, step)
        if len(wide) <= len(edges):
            return None
        return pd.Series(resample(values[self.rows], self.start, self.step, wide), as_index(wide[:-1]))


def align(source: Source, timing: Timing, sources: list[Source]) -> Aligned:
    """Place a table by its rule, and check that it covers the steps."""
    timeline, edges = source.table.timeline, timing.edges
    if timeline is None:
        return _undated(source, timing, sources)
    placed = Aligned(
        timing, np.arange(len(timeline.hours)), timing.start_of(timeline), timeline.step, timeline.hours
    )
    if source.align == "calendar":
        return _by_calendar(source, placed, timeline.step)
    if placed.start > edges[0] or placed.end < edges[-1]:
        if source.table.location and (wrapped := _around_new_year(source, placed, timeline.step)):
            return wrapped
        is_apart = placed.start >= edges[-1] or placed.end <= edges[0]
        hint = (
            "Set its `align` to calendar, to use it for another year"
            if is_apart
            else "Add the rows that it lacks, or set time.start and time.steps"
        )
        raise _not_covered(source, placed, hint)
    return placed


def _around_new_year(source: Source, placed: Aligned, step: int) -> Aligned | None:
    """Whole years of weather in UTC miss a few hours of the site's years. They come from the other end."""
    edges, days = placed.timing.edges, (placed.end - placed.start) / DAY
    before, after = (
        max(0, -(-int(lack) // step)) for lack in (placed.start - edges[0], edges[-1] - placed.end)
    )
    is_whole_years = days >= 365 and abs(days - 365.25 * round(days / 365.25)) < 1
    if not is_whole_years or (before + after) * step > _WIDEST_ZONE:
        return None
    rows = np.arange(-before, len(placed.rows) + after) % len(placed.rows)
    warning = (
        f"{source.table.name} lacks the {'first' if before else 'last'} {shown_step((before + after) * step)} "
        "of the steps, as its years are those of another time zone. They are taken from its other end."
    )
    return Aligned(placed.timing, rows, placed.start - before * step, step, placed.hours, warning)


def _by_calendar(source: Source, placed: Aligned, step: int) -> Aligned:
    edges = placed.timing.edges
    if placed.end - placed.start > LEAP_YEAR:
        raise FaultError(
            ("series", source.name), "is longer than a year, so it cannot be aligned by calendar"
        )
    first = int(edges[0] - (edges[0] - placed.start) % step)
    if (edges[-1] - first) // step > 10 * MAX_ROWS:
        raise _not_covered(source, placed, "Set time.start and time.steps")
    rows = rows_by_calendar(placed.start + step * placed.rows, np.arange(first, edges[-1], step))
    if (rows < 0).any():
        raise _not_covered(source, placed, "Set time.start and time.steps, or its `align` to position")
    return Aligned(placed.timing, rows, first, step, placed.hours)


def _undated(source: Source, timing: Timing, sources: list[Source]) -> Aligned:
    """Rows start on 1 January, or with the first step if they are aligned by position."""
    edges, rows, path = timing.edges, np.arange(len(source.table.lines)), ("series", source.name)
    step = round(source.spec.step * HOUR) if source.spec.step else timing.step
    if step is None:
        if len(rows) != len(edges) - 1:
            raise FaultError(
                path, f"has {len(rows)} rows for {len(edges) - 1} durations. Set its `step` to resample it"
            )
        return Aligned(timing, rows, int(edges[0]), None, np.diff(edges) / HOUR)
    start = int(edges[0]) if source.align == "position" else new_year(year_of(edges[0]))
    start -= 0 if start <= edges[0] else start - new_year(year_of(edges[0]) - 1)
    warning = None
    others = [other for other in sources if other.table.timeline or len(other.table.lines) != len(rows)]
    span = step * len(rows)
    if others and source.spec.align is None:
        if not source.spec.step and span not in (YEAR, LEAP_YEAR, edges[-1] - start):
            raise FaultError(
                path,
                f"has no timestamps, and its {len(rows):,} rows of {shown_step(step)} from 1 January match "
                f"neither a year nor the steps. To pair it with {others[0].name}, set its `step`, "
                "or its `align` to position",
            )
        if any(other.table.timeline and (other.align == "time" or span != YEAR) for other in others):
            warning = f"{source.table.name} has no timestamps, so it starts at {shown(start)}."
            warning += " The table's `align` settles it."
    placed = Aligned(timing, rows, start, step, np.full(len(rows), step / HOUR), warning)
    if placed.end < edges[-1]:
        raise _not_covered(
            source, placed, "It has no timestamps: check its `step` and `align`, and time.steps"
        )
    return placed


def _not_covered(source: Source, placed: Aligned, hint: str) -> FaultError:
    edges = placed.timing.edges
    return FaultError(
        ("series", source.name),
        f"runs from {shown(placed.start)} to {shown(placed.end)}, "
        f"but the steps run from {shown(edges[0])} to {shown(edges[-1])}. {hint}",
    )
