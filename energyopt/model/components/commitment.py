"""When a converter runs: least loads, starts, run times, ramps, and periods in which it must run or stop."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from energyopt.case.schema.components.converters import Converter
from energyopt.case.structure.periods import SAME_TIME, elapsed
from energyopt.model.builder import Builder
from energyopt.model.families import refuse_if_huge
from energyopt.model.problem import Floats, Indices
from energyopt.model.terms import ZERO, Term


@dataclass(frozen=True, eq=False)
class Online:
    """The capacity that is switched on: size x on[t].

    That product is the least of the `upper_bounds` and the largest of the `lower_bounds`. It gets a variable of its
    own only where ramps or a curve need it.
    """

    upper_bounds: list[Term]
    lower_bounds: list[Term]

    @property
    def capacity(self) -> Term:
        (exact,) = self.upper_bounds
        return exact


def add_commitment(builder: Builder, name: str, spec: Converter) -> Online:
    """Add the on/off state that the converter's keys need, which may be none."""
    size = builder.sizes[name]
    if spec.is_committed:
        return _add_state(builder, name, spec)
    least, most = _load_range(builder, spec)
    if not spec.min_load or _has_adapted_curve(spec) or np.all((least > 0) | (most == 0)):
        return Online([size], [])
    on, largest = builder.binary(f"{name}.on", builder.time), spec.largest_size or 0
    builder.idle[name].append(on)
    builder.switches(name, on)
    if spec.has_fixed_size:
        return Online([largest * on], [largest * on])
    return Online([largest * on, size], [size - largest * (1 - on)])


def limit_output(builder: Builder, name: str, spec: Converter, online: Online, output: Term) -> None:
    """min_load online[t] <= output[t] <= online[t], and must_run[t] <= output[t] / size <= availability[t]"""
    size, (least, most) = builder.sizes[name], _load_range(builder, spec)
    if not _has_adapted_curve(spec):
        for row, upper in zip(("capacity", "capacity_built"), online.upper_bounds, strict=False):
            builder.constrain(f"{name}.{row}", output <= upper)
        for row, lower in zip(
            ("min_load", "min_load_built"), online.lower_bounds if spec.min_load else (), strict=False
        ):
            builder.constrain(f"{name}.{row}", output >= spec.min_load * lower)
    if least.any():
        builder.constrain(f"{name}.must_run", output >= size * least)
    if (most < 1).any():
        builder.constrain(f"{name}.availability", output <= size * most)


def limit_ramps(builder: Builder, name: str, spec: Converter, online: Online, output: Term) -> None:
    """-ramp_down h online[t-1] <= above[t] - above[t-1] <= ramp_up h online[t]

    `above` is the output above the least load, so a start or a stop may jump by that load as well.
    h is the time between the middles of the two steps.
    """
    if not spec.has_ramps:
        return
    capacity, hours = online.capacity.spread(output.shape), builder.durations
    above, was = output - spec.min_load * capacity, spec.before
    if was is None:
        rise, online_before = above - builder.before(above), builder.before(capacity)
        between = (hours + hours[builder.previous]) / 2
    else:
        is_known = was.state == "off" or was.output is not None
        was_online = (
            _stated_units(spec) * (spec.size_range.module or spec.largest_size or 0) if is_known else 0
        )
        was_above = np.clip(
            (was.output or 0) - spec.min_load * was_online, 0, (1 - spec.min_load) * was_online
        )
        rise = (above - builder.before(above, was_above)) * (is_known | ~builder.is_first)
        online_before = builder.before(capacity, was_online)
        between = np.where(builder.is_first, hours, (hours + hours[builder.previous]) / 2)
    if spec.ramp_up and (spec.ramp_up * between < 1).any():
        builder.constrain(f"{name}.ramp_up", rise <= capacity * (spec.ramp_up * between))
    if spec.ramp_down and (spec.ramp_down * between < 1).any():
        builder.constrain(f"{name}.ramp_down", -rise <= online_before * (spec.ramp_down * between))


def _most_units(spec: Converter) -> int:
    module = spec.size_range.module
    return max(1, round((spec.largest_size or 0) / module)) if module else 1


def _stated_units(spec: Converter) -> float:
    """The units that were on before the first step, for a converter that was off or whose output then is given."""
    was, module = spec.before, spec.size_range.module
    if was is None or was.state == "off" or not spec.largest_size:
        return 0
    units = _most_units(spec)
    if module and spec.min_load:
        return min(units, max(1, math.floor((was.output or 0) / (spec.min_load * module) + 1e-4)))
    return units


def _has_adapted_curve(spec: Converter) -> bool:
    """Such a curve keeps the capacity and the least load by itself."""
    return spec.curve is not None and spec.curve.formulation == "adapted"


def _load_range(builder: Builder, spec: Converter) -> tuple[Floats, Floats]:
    """The least and the largest load ratio in each step. A single unit cannot run below its least load."""
    least, most = builder.values(spec.must_run), builder.values(spec.availability)
    lowest = 0 if spec.size_range.module else spec.min_load
    return np.maximum(least, lowest * (least > 0)), most * (most >= lowest)


def _add_state(builder: Builder, name: str, spec: Converter) -> Online:
    """on[t] <= units, and for a single unit of variable size

    least on[t] <= online[t] <= largest on[t],
    size - largest (built - on[t]) <= online[t] <= size - least (built - on[t])
    """
    size, module = builder.sizes[name], spec.size_range.module
    least, largest = spec.least_size, spec.largest_size or 0
    units = size / module if module else builder.built.get(name, Term.of(1 if largest else 0))
    must_run, availability = _load_range(builder, spec)
    count = round(largest / module) if module else 1
    on = builder.variable(f"{name}.on", builder.time, upper=count * (availability > 0), whole=True)
    builder.idle[name].append(on)
    builder.switches(name, on)
    builder.record("running", ("unit", "time"), "1", name, on)
    builder.constrain(f"{name}.units", on <= units)
    if least and must_run.any():
        builder.constrain(f"{name}.must_be_on", on >= units * (must_run if module else must_run > 0))
    if spec.counts_starts:
        _count_starts(builder, name, spec, on, units)
    if spec.counts_hours:
        _count_hours(builder, name, spec, on, units)
    if module or least >= largest:
        return Online([(module or largest) * on], [(module or largest) * on])
    bounds = Online([largest * on, size - least * (units - on)], [size - largest * (units - on), least * on])
    if not (spec.has_ramps or _has_adapted_curve(spec)):
        return bounds
    capacity = builder.variable(f"{name}.online", builder.time)
    for number, (upper, lower) in enumerate(zip(bounds.upper_bounds, bounds.lower_bounds, strict=True)):
        builder.constrain(f"{name}.online_most.{number}", capacity <= upper)
        builder.constrain(f"{name}.online_least.{number}", capacity >= lower)
    return Online([capacity], [capacity])


def _count_hours(builder: Builder, name: str, spec: Converter, on: Term, units: Term) -> None:
    """sum(hours[t] on[t]) <= max_running_hours units, and each hour on is paid for"""
    builder.maintain(builder.values(spec.running_cost), on)
    if spec.max_running_hours is not None:
        builder.constrain(
            f"{name}.max_running_hours", (on * builder.hours).sum() <= spec.max_running_hours * units
        )


def _count_starts(builder: Builder, name: str, spec: Converter, on: Term, units: Term) -> None:
    """start[t] >= on[t] - on[t-1], sum(start[s]) <= on[t], and sum(stop[s]) <= units - on[t]

    The sums are over the steps s that began less than min_up, or min_down, before t. These are the rows
    of Rajan and Takriti (2005), which leave no fractional corner. A stop is start[t] - (on[t] - on[t-1]).
    The start or stop that led to the initial state counts among them.
    """
    was, was_on, was_off = spec.before, ZERO, ZERO
    if was and was.state == "on":
        was_on = units if was.output is None else units * (_stated_units(spec) / _most_units(spec))
    elif was:
        was_off = units
    before = builder.before(on, None if was is None else was_on)
    since = np.inf if was is None or was.hours is None else was.hours
    age = since + elapsed(builder.case.horizon) + SAME_TIME
    start = builder.largest(f"{name}.start", [on - before])
    builder.maintain(spec.start_cost / builder.durations, start)
    builder.maintain(spec.stop_cost / builder.durations, start - on + before)
    if spec.max_starts is not None:
        yearly = (start * (builder.hours / builder.durations)).sum()
        builder.constrain(f"{name}.max_starts", yearly <= spec.max_starts * units)
    up = down = 1
    if spec.min_up:
        recent, _ = _recent_steps(builder, f"{name}.min_up", spec.min_up, was is None)
        builder.constrain(f"{name}.min_up", start.sums(recent) + was_on * (age < spec.min_up) <= on)
        up = int(recent.sum(axis=1).max())
    if spec.min_down:
        recent, oldest = _recent_steps(builder, f"{name}.min_down", spec.min_down, was is None)
        builder.constrain(
            f"{name}.min_down", start.sums(recent) + before[oldest] + was_off * (age < spec.min_down) <= units
        )
        down = int(recent.sum(axis=1).max())
    builder.commitments[name] = replace(
        builder.commitments[name],
        start=start.columns[:, 0],
        min_up=up,
        min_down=down,
        initial=was.state if was else "cyclic",
    )


def _recent_steps(builder: Builder, name: str, hours: float, wraps: bool) -> tuple[csr_array, Indices]:
    """For each step, the steps that began less than so many hours before it, and the oldest of them.

    Where the hours are longer than a cycle, a step counts once for each time that it came round.
    """
    length, steps = builder.cycle, np.arange(len(builder.time))
    begins, place = elapsed(builder.case.horizon)[:length], np.arange(length)
    cycles, since = np.divmod(begins - hours + SAME_TIME, builder.durations[:length].sum())
    first = length * cycles.astype(np.int64) + np.searchsorted(begins, since)
    counts = np.resize(np.clip(place - first + 1, 1, None if wraps else place + 1), len(steps))
    refuse_if_huge(name, len(steps) * int(counts.max()))
    rows, lags = np.nonzero(np.arange(counts.max()) < counts[:, None])
    earlier = rows - rows % length + (rows - lags) % length
    return csr_array((np.ones(len(rows)), (rows, earlier))), earlier[np.cumsum(counts) - 1]
