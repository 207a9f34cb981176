"""From written stamps to even steps: order, clock changes, repeats and gaps."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from energyopt.errors import InputError
from energyopt.tables.gaps import FILL_HINT, Rows
from energyopt.tables.table import (
    DAY,
    HOUR,
    MAX_ROWS,
    Dialect,
    Log,
    Spot,
    Timeline,
    Times,
    Values,
    shown,
    shown_step,
)
from energyopt.tables.timestamps.dates import Written
from energyopt.tables.timestamps.uneven import (
    common_step,
    in_summer_time,
    is_a_log,
    row_lengths,
    without_jitter,
)
from energyopt.tables.timestamps.zones import COMMON_RULES, is_skipped, standard_offset, to_clock, to_standard


@dataclass(frozen=True, eq=False)
class Arranged:
    """The steps of a table, and the written row that each takes."""

    timeline: Timeline | None
    rows: Rows
    warnings: list[str]
    marks_ends: bool = False
    log: Log | None = None

    def with_timeline(self, **changes: Any) -> "Arranged":
        """A copy with other facts about its timeline."""
        return replace(self, timeline=self.timeline and replace(self.timeline, **changes))


@dataclass(frozen=True, eq=False)
class _Starts:
    standard: Times
    clock: Times
    utc_offset: int | None = None
    warning: str | None = None


def arrange(written: Written, dialect: Dialect, spot: Spot, largest: Values | None = None) -> Arranged:
    """Put rows on even steps. A table of one row has a step of an hour.

    `largest` is the magnitude of each row's largest value, and NaN where the row has none.
    """
    rows = np.arange(len(written.clock))[:: -1 if np.sign(np.diff(written.clock)).sum() < 0 else 1]
    written = replace(written, clock=without_jitter(written.clock))
    moments = np.sort(written.clock if written.offsets is None else written.clock - written.offsets)
    common = common_step(moments)
    step = common or _usual_step(written.clock)
    if step >= 28 * DAY and (monthly := _months(written.clock[rows], rows)):
        return monthly
    marks_ends = dialect.stamps == "end" or (dialect.stamps is None and written.ends_at_24)
    is_logged = not common and dialect.step and is_a_log(moments, step, dialect.fill is not None)
    if is_logged and (logged := _log(written, rows, marks_ends, dialect, spot)):
        return logged
    lag = step if marks_ends else 0
    if largest is not None and written.offsets is None and step < DAY:
        rows = rows[~_placeholders(written.clock, largest, lag, dialect.zone)[rows]]
    clock, offsets = written.clock[rows], None if written.offsets is None else written.offsets[rows]
    if step >= DAY:
        starts = _Starts(clock - lag, clock - lag)
    elif offsets is not None:
        step = common or _usual_step(clock - offsets)
        lag, least = step if marks_ends else 0, int(offsets.min())
        starts = _Starts(clock - offsets + least - lag, clock - lag, least)
    else:
        midnights = None if written.midnights is None else written.midnights[rows]
        starts = _from_clock(clock, midnights, step, lag, dialect.zone)
    order = np.argsort(starts.standard, kind="stable")
    standard, local, rows = starts.standard[order], starts.clock[order], rows[order]
    warnings = [f"{spot.file}: {starts.warning}"] if starts.warning else []
    clock, lengths = clock[order], np.full(len(rows), step)
    if common and np.diff(standard).all() and common_step(standard):
        lengths = row_lengths(standard, marks_ends)
        warnings += [
            f"{spot.at(rows[at + 1])}: the interval changes from {shown_step(lengths[at])} to "
            f"{shown_step(lengths[at + 1])}. Each row is spread evenly over its own interval."
            for at in np.flatnonzero(np.diff(lengths))[:1]
        ]
        owners, delays = _parts(lengths, step, marks_ends, spot)
        standard, local, clock = (times[owners] + delays for times in (standard, local, clock))
        rows, lengths = rows[owners], lengths[owners]
    _check_steps(standard, clock, step, dialect, replace(spot, lines=spot.lines[rows]))
    places = (standard - standard[0]) // step
    taken = np.full(places[-1] + 1, -1)
    taken[places] = rows
    latest = np.cumsum(taken >= 0) - 1
    shifts = (local - standard)[latest]
    if dialect.stamps is None and not lag and step < DAY and local[0] % DAY == step and local[-1] % DAY == 0:
        warnings.append(
            f"{spot.file} runs from {shown(local[0])} to midnight, and each stamp is read as a step's start. "
            "The table's `stamps` (start or end) settles it."
        )
    timeline = Timeline(int(standard[0]), step, shifts, lengths[latest] / HOUR, starts.utc_offset)
    return Arranged(timeline, taken, warnings, marks_ends)


def _parts(lengths: Times, step: int, marks_ends: bool, spot: Spot) -> tuple[Rows, Times]:
    """Rows cut into steps: the row of each step, and how far it lies from the step that has the row's stamp."""
    counts = np.maximum(lengths // step, 1)
    if counts.sum() > MAX_ROWS:
        raise InputError(f"{spot.file}: its shortest interval gives more than {MAX_ROWS:,} rows.")
    owners, stamped = (
        np.repeat(np.arange(len(counts)), counts),
        np.cumsum(counts) - (1 if marks_ends else counts),
    )
    return owners, (step * (np.arange(len(owners)) - stamped[owners])).astype(np.int64)


def _log(written: Written, rows: Rows, marks_ends: bool, dialect: Dialect, spot: Spot) -> Arranged | None:
    """Readings at uneven times, with the whole steps that they span. None unless they are in order."""
    clock, zone, step = written.clock[rows], dialect.zone, round((dialect.step or 1) * HOUR)
    standard: Times | None = clock
    offset = standard_offset(zone) if zone else None
    if written.offsets is not None:
        standard = clock - written.offsets[rows] + (offset := int(written.offsets.min()))
    elif zone:
        standard = to_standard(clock, zone, in_summer_time(clock))
    if standard is None:
        return None
    if (back := np.diff(standard) < 0).any():
        raise InputError(
            f"{spot.at(rows[back.argmax() + 1])}: the stamps are uneven, and go back here. If the file holds "
            "several meters, name one in place of the column. If the clock changed, set the table's `zone`."
        )
    start = -(-int(standard[0]) // step) * step
    if not 0 < (count := (int(standard[-1]) - start) // step) <= MAX_ROWS:
        return None
    latest = np.searchsorted(standard, start + step * np.arange(count), "right") - 1
    timeline = Timeline(start, step, (clock - standard)[latest], np.full(count, step / HOUR), offset)
    order = np.arange(len(rows))
    moments = (
        np.maximum.accumulate(standard - order) + order
    )  # Readings of one second get a microsecond each.
    longest = int(np.diff(standard).argmax())
    warning = (
        f"{spot.file} has uneven stamps, which are put on steps of {shown_step(step)}. A count rises evenly between "
        f"readings, and any other value holds {'since the reading before' if marks_ends else 'until the next'}. "
        f"The longest pause is {shown_step(standard[longest + 1] - standard[longest])}, after line "
        f"{spot.lines[rows[longest]]}."
    )
    return Arranged(timeline, rows, [warning], marks_ends, Log(moments, spot.lines[rows], marks_ends))


def _usual_step(times: Times) -> int:
    steps, counts = np.unique(np.diff(np.unique(times)), return_counts=True)
    return int(steps[counts.argmax()]) if len(steps) else HOUR


def _uneven(times: Times, step: int) -> int:
    return int(np.count_nonzero(np.diff(np.sort(times)) != step))


def _months(clock: Times, rows: Rows) -> Arranged | None:
    """Calendar months, as a row for each of their days."""
    months = clock.astype("datetime64[us]").astype("datetime64[M]")
    edges = np.append(months, months[-1] + 1).astype("datetime64[us]").astype(np.int64)
    is_first_or_last_day = (clock == edges[:-1]) | (clock == edges[1:] - DAY)
    if (np.diff(months).astype(int) != 1).any() or not is_first_or_last_day.all():
        return None
    days = np.diff(edges) // DAY
    timeline = Timeline(
        int(edges[0]), DAY, np.zeros(days.sum(), dtype=np.int64), np.repeat(24.0 * days, days)
    )
    return Arranged(timeline, np.repeat(rows, days), [], bool(clock[0] != edges[0]))


def _placeholders(clock: Times, largest: Values, lag: int, zone: str | None) -> NDArray[np.bool_]:
    """The rows that a file keeps for the hour which the clock skips in spring.

    They are empty. Zeros count too if the file repeats an hour, which shows that it follows the clock.
    """
    is_void = np.isnan(largest)
    if (largest == 0).any() and (np.diff(np.sort(clock)) == 0).any():
        is_void |= largest == 0
    for rule in ([zone] if zone else COMMON_RULES) if is_void.any() else ():
        for early in dict.fromkeys((lag, 0)):
            skipped = is_skipped(clock - early, rule)
            if skipped.any() and not skipped.all() and is_void[skipped].all():
                return skipped
    return np.zeros(len(clock), dtype=bool)


def _readings(clock: Times, midnights: Times | None, lag: int, rule: str) -> Iterator[Times]:
    """The starts in standard time, for each way in which a file may follow a zone's clock."""
    for early in dict.fromkeys((lag, 0)):  # An end may be written by the old clock or by the new one.
        if (standard := to_standard(clock - early, rule)) is not None:
            yield standard + early - lag
    if midnights is not None and (days := to_standard(midnights, rule)) is not None:
        yield days + clock - midnights - lag


def _from_clock(clock: Times, midnights: Times | None, step: int, lag: int, zone: str | None) -> _Starts:
    """Stamps are local time if a rule of clock changes makes them more even, and else standard time."""
    plain, uneven = clock - lag, _uneven(clock, step)
    best, least = _Starts(plain, plain), uneven + (zone is not None)
    for rule in [zone] if zone else COMMON_RULES if uneven else []:
        for standard in _readings(clock, midnights, lag, rule):
            if (left := _uneven(standard, step)) < least:
                best, least = _Starts(standard, to_clock(standard, rule)), left
    if zone:
        return _Starts(best.standard, to_clock(best.standard, zone), standard_offset(zone))
    if least < uneven and np.count_nonzero(changes := np.diff(best.clock - best.standard)) == 1:
        moment = shown(best.clock[np.flatnonzero(changes)[0] + 1])
        return replace(
            best, warning=f"the jump at {moment} is read as a clock change. `time.zone` settles it."
        )
    return best


def _spring_jumps(clock: Times, steps: Times, step: int) -> NDArray[np.bool_]:
    """The gaps of one hour that lie where some widespread rule puts the clock forward."""
    jumps = (steps == step + HOUR) & (np.diff(clock) == step + HOUR)
    if jumps.any():
        ends = (clock[:-1][jumps] + step, clock[1:][jumps] - 2 * step)
        jumps[jumps] = np.any([is_skipped(each, rule) for rule in COMMON_RULES for each in ends], axis=0)
    return jumps


def _check_steps(standard: Times, clock: Times, step: int, dialect: Dialect, spot: Spot) -> None:
    steps = np.diff(standard)

    def fault(where: NDArray[np.bool_], cause: str) -> InputError:
        at = int(where.argmax())
        before = f"{shown(clock[at])} on line {spot.lines[at]}"
        more = f" The file has {where.sum() - 1} more such places." if where.sum() > 1 else ""
        return InputError(f"{spot.at(at + 1)}: {shown(clock[at + 1])} {cause.format(before)}{more}")

    if (steps == 0).any():
        raise fault(
            steps == 0,
            "repeats the stamp {}. Remove one, or set the table's `zone` if the clock changed. "
            "If each register of a meter has its own rows, name the register in place of the column.",
        )
    if (steps % step).any():
        raise fault(steps % step > 0, f"follows {{}}, but the table's step is {shown_step(step)}.")
    gap = f"follows {{}}, which leaves a gap in steps of {shown_step(step)}. "
    if (steps > step).any() and dialect.fill is None:
        if (jumps := _spring_jumps(clock, steps, step)).any():
            raise fault(
                jumps, gap + "A clock change skips this hour: set the table's `zone` to the file's own."
            )
        raise fault(steps > step, gap + FILL_HINT)
    if (standard[-1] - standard[0]) // step >= MAX_ROWS:
        raise fault(steps == steps.max(), gap + "It is too long to fill.")
