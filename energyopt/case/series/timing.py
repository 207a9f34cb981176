"""Choosing the steps of a case from its `time` section, its tables and its lists."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from energyopt.case.horizon import Horizon
from energyopt.case.schema.time import Time, written_time
from energyopt.case.series.sources import Source
from energyopt.case.text.document import FaultError
from energyopt.tables.table import HOUR, TYPICAL_YEAR, Timeline, Times, as_index, shown, shown_step
from energyopt.tables.timestamps.zones import standard_offset, to_clock, to_standard

MAX_STEPS = 1_000_000
MAX_YEARS = 60
YEAR = 8760 * HOUR
LEAP_YEAR = 8784 * HOUR
_TYPICAL_LEAP_YEAR = 2020


@dataclass(frozen=True, eq=False)
class Timing:
    """The edges of the steps in the site's standard time, in microseconds."""

    edges: Times
    step: int | None
    """None where `durations` are listed."""
    utc_offset: int | None
    warnings: tuple[str, ...]

    def start_of(self, timeline: Timeline) -> int:
        """Where a table starts in the site's standard time."""
        return _start_of(timeline, self.utc_offset)


def choose_steps(time: Time, sources: list[Source], list_lengths: list[int]) -> Timing:
    """The steps span the shortest table that has dates, unless `time` says otherwise."""
    timelines = [source.table.timeline for source in sources if source.table.timeline]
    weather_last = sorted(sources, key=lambda source: source.table.location is not None)
    dated = [each.table.timeline for each in weather_last if each.table.timeline and each.align == "time"]
    lead = min(dated or timelines, key=lambda timeline: timeline.end - timeline.start, default=None)
    offset = _utc_offset(time, sources)
    step = None if time.durations else _step(time, sources)
    rows = next((len(s.table.lines) * round((s.spec.step or 0) * HOUR or step or 0) for s in sources), None)
    listed = next((length * (step or 0) for length, _ in Counter(list_lengths).most_common(1)), None)
    span = lead.end - lead.start if lead else rows or listed or YEAR
    is_leap = LEAP_YEAR in (span, (time.steps or 0) * (step or 0))
    first = _start_of(lead, offset) if lead else new_year(_TYPICAL_LEAP_YEAR if is_leap else TYPICAL_YEAR)
    start = first if time.start is None else _start(time, dated, offset)
    if not dated:
        is_positioned = all(source.align == "position" for source in sources)
        first = start if is_positioned else first + new_year(year_of(start)) - new_year(year_of(first))
    if dated and lead and not first <= start < first + span:
        file = next(each.spec.path for each in sources if each.table.timeline is lead)
        raise FaultError(
            ("time", "start"),
            f"is outside the tables: {file} runs from {shown(first)} to {shown(first + span)}",
        )
    if dated and lead and (start - first) % min(lead.step, step or lead.step):
        raise FaultError(
            ("time", "start"), f"is not a stamp of the tables, whose step is {shown_step(lead.step)}"
        )
    if step is None:
        return Timing(_edges(start, np.array(time.durations)), None, offset, ())
    count, left = (time.steps, 0) if time.steps else divmod(first + span - start, step)
    if not 1 <= count <= MAX_STEPS:
        raise FaultError(("time",), f"gives {max(count, 0):,} steps. A case has from 1 to {MAX_STEPS:,}")
    warnings = [f"The last {shown_step(left)} are left out, as they do not fill a step."] if left else []
    if not time.steps and span < YEAR and any(other.end - other.start > span for other in dated):
        warnings.append(
            f"The case ends with its shortest table, at {shown(first + span)}. `time.steps` settles it."
        )
    _check_length(count * step / HOUR)
    return Timing(start + step * np.arange(count + 1), step, offset, tuple(warnings))


def horizon_of(time: Time, timing: Timing, sources: list[Source]) -> Horizon:
    """The steps with their local clock and their weights."""
    starts = timing.edges[:-1]
    durations = (
        np.array(time.durations)
        if time.durations
        else np.full(len(starts), time.step or (timing.step or 0) / HOUR)
    )
    is_once = time.durations or timing.edges[-1] - timing.edges[0] == LEAP_YEAR
    repeat = time.repeat or (1 if is_once else 8760 / durations.sum())
    clock = to_clock(starts, time.zone) if time.zone else _table_clock(starts, timing, sources)
    offset, positions = (
        None if timing.utc_offset is None else timing.utc_offset / HOUR,
        np.arange(len(starts)),
    )
    return Horizon(
        as_index(starts), as_index(clock), durations, durations * repeat, positions, utc_offset=offset
    )


def new_year(year: int) -> int:
    """00:00 on 1 January."""
    return int(np.datetime64(f"{year}-01-01", "us").astype(np.int64))


def year_of(time: int) -> int:
    """The year, also where a southern summer puts New Year an hour before standard time's."""
    return int(np.datetime64(int(time) + HOUR, "us").astype("datetime64[Y]").astype(int)) + 1970


def _start_of(timeline: Timeline, utc_offset: int | None) -> int:
    is_known = timeline.utc_offset is not None and utc_offset is not None
    return timeline.start + ((utc_offset or 0) - (timeline.utc_offset or 0) if is_known else 0)


def _utc_offset(time: Time, sources: list[Source]) -> int | None:
    """That of `time.zone`, else of the first table that is in local time."""
    if time.zone:
        return standard_offset(time.zone)
    timelines = {source: source.table.timeline for source in sources if source.table.timeline}
    known = {source: line for source, line in timelines.items() if line.utc_offset is not None}
    local = [
        line
        for source, line in known.items()
        if line.utc_offset or line.shifts.any() or source.table.location
    ]
    if known and not local and len(known) < len(timelines):
        other = next(source for source in timelines if source not in known)
        raise FaultError(
            ("series", other.name),
            f"has stamps in no known zone, while {next(iter(known)).name} is in UTC. Set time.zone",
        )
    return next((line.utc_offset for line in [*local, *known.values()]), None)


def _step(time: Time, sources: list[Source]) -> int:
    if time.step:
        return round(time.step * HOUR)
    steps = {source.name: source.table.timeline.step for source in sources if source.table.timeline}
    steps |= {source.name: round(source.spec.step * HOUR) for source in sources if source.spec.step}
    if len(set(steps.values())) > 1:
        listed = ", ".join(f"{name} has {shown_step(step)}" for name, step in steps.items())
        raise FaultError(
            ("series",), f"holds tables of different steps: {listed}. Set time.step to resample them"
        )
    return next(iter(steps.values()), HOUR)


def _start(time: Time, dated: list[Timeline], utc_offset: int | None) -> int:
    written = written_time(time.start or "")
    clock = int(written.clock[0])
    if written.offsets is not None and utc_offset is not None:
        return clock - int(written.offsets[0]) + utc_offset
    if time.zone:
        if (standard := to_standard(written.clock, time.zone)) is None:
            raise FaultError(("time", "start"), f"is a time that the clock skips in {time.zone}")
        return int(standard[0])
    for timeline in (timeline for timeline in dated if timeline.shifts.any()):
        starts = _start_of(timeline, utc_offset) + timeline.step * np.arange(len(timeline.shifts))
        return clock - int(timeline.shifts[np.argmin(np.abs(starts + timeline.shifts - clock))])
    return clock


def _edges(start: int, durations: np.ndarray) -> Times:
    if len(durations) > MAX_STEPS:
        raise FaultError(("time", "durations"), f"lists more than {MAX_STEPS:,} steps")
    _check_length(durations.sum())
    return start + np.append(0, np.cumsum(np.round(durations * HOUR).astype(np.int64)))


def _check_length(hours: float) -> None:
    if hours > MAX_YEARS * 8784:
        raise FaultError(("time",), f"spans {hours / 8760:,.0f} years. The limit is {MAX_YEARS}")


def _table_clock(starts: Times, timing: Timing, sources: list[Source]) -> Times:
    """The clock of the first table that changes it."""
    for source in sources:
        timeline = source.table.timeline
        if timeline and source.align == "time" and timeline.shifts.any():
            rows = (starts - timing.start_of(timeline)) // timeline.step
            return starts + timeline.shifts[np.clip(rows, 0, len(timeline.shifts) - 1)]
    return starts
