"""Capacities, least loads, periods in which a converter must run or stop, run times and ramps."""

import math

import numpy as np

from energyopt.case.structure.periods import SAME_TIME
from energyopt.results.verification.components.converters import capacity_on, total_flow
from energyopt.results.verification.stored_point import TOLERANCE, Faults, StoredPoint, Values, exceeds


def check_commitment(point: StoredPoint) -> Faults:
    for name, spec in point.spec.converters.items():
        size, output, online = point.sizes[name], total_flow(point, name, "output"), capacity_on(point, name)
        least, most = (size * point.case.values(share) for share in (spec.must_run, spec.availability))
        yield from point.at_most(f"{name} exceeds its size or its availability", output, most, size)
        yield from point.at_most(f"{name} gives less than its must_run", least, output, size)
        too_low = np.minimum(output, spec.min_load * size - output)
        if spec.is_committed:
            too_low = spec.min_load * online - output
            yield from point.at_most(f"{name} gives more than its running units can", output, online, size)
            yield from _check_state(point, name)
        yield from point.at_most(f"{name} runs below its min_load", too_low, 0, size)
        if spec.has_ramps:
            yield from _check_ramps(point, name, output, online)


def commitment_warnings(point: StoredPoint) -> Faults:
    for name, spec in point.spec.converters.items():
        if spec.counts_starts and not spec.min_load:
            is_idle = total_flow(point, name, "output") <= TOLERANCE * point.sizes[name]
            if len(steps := np.flatnonzero(is_idle & (point.series["running"][name] > 0.5))):
                yield f"{name} stays on without output {point.when(steps)}, since it has no min_load."


def starts(point: StoredPoint, name: str) -> Values:
    """How many units start in each step."""
    return np.maximum(_switched(point, name), 0)


def stops(point: StoredPoint, name: str) -> Values:
    """How many units stop in each step."""
    return np.maximum(-_switched(point, name), 0)


def _units(point: StoredPoint, name: str) -> float:
    size, module = point.sizes[name], point.spec.converters[name].size_range.module
    return round(size / module) if module else float(size > 0)


def _switched(point: StoredPoint, name: str) -> Values:
    running = point.series["running"][name]
    return running - point.before(running, _running_before(point, name))


def _running_before(point: StoredPoint, name: str) -> float | None:
    """The units that were on before the first step, unless those are the last step's."""
    spec, units = point.spec.converters[name], _units(point, name)
    if spec.before is None or spec.before.state == "off":
        return None if spec.before is None else 0
    least = spec.min_load * (spec.size_range.module or 0)
    while units > 1 and spec.before.output is not None and (units - 1e-4) * least > spec.before.output:
        units -= 1
    return units


def _check_state(point: StoredPoint, name: str) -> Faults:
    spec, running, units = point.spec.converters[name], point.series["running"][name], _units(point, name)
    allowed = units * (point.case.values(spec.availability) > 0)
    yield from point.equal(f"{name} runs part of a unit", running, np.maximum(running.round(), 0), 1, "units")
    yield from point.at_most(f"{name} runs more units than it may", running, allowed, 1, "units")
    for key, hourly in (
        ("max_starts", starts(point, name) / point.horizon.durations),
        ("max_running_hours", running),
    ):
        if (most := getattr(spec, key)) is not None and exceeds(point.yearly(hourly), most * units):
            yield f"{name} comes to {point.yearly(hourly):.9g} a year, above the {most * units:g} of its {key}"
    wraps, earlier = spec.before is None, {"on": np.zeros(len(running)), "off": np.zeros(len(running))}
    if spec.before and spec.before.hours is not None:
        is_on, begins = spec.before.state == "on", point.horizon.durations.cumsum() - point.horizon.durations
        left = (spec.min_up if is_on else spec.min_down) - spec.before.hours
        earlier[spec.before.state][begins < left - SAME_TIME] = (
            _running_before(point, name) if is_on else units
        )
    if spec.min_up:
        started = _recent(point, starts(point, name), spec.min_up, wraps) + earlier["on"]
        yield from point.at_most(f"{name} stops before its min_up", started, running, 100, "units")
    if spec.min_down:
        stopped = _recent(point, stops(point, name), spec.min_down, wraps) + earlier["off"]
        yield from point.at_most(f"{name} starts before its min_down", stopped, units - running, 100, "units")


def _recent(point: StoredPoint, events: Values, hours: float, wraps: bool) -> Values:
    """How many events took place less than so many hours before the start of each step, or at it."""
    durations = point.by_cycle(point.horizon.durations)[0]
    rounds = 1 + math.ceil(hours / durations.sum()) * wraps
    ends = np.tile(durations, rounds).cumsum()
    begins = np.append(0, ends[:-1])
    so_far = np.pad(np.tile(point.by_cycle(events), rounds).cumsum(axis=1), ((0, 0), (1, 0)))
    recent = so_far[:, 1:] - so_far[:, np.searchsorted(begins, begins - hours + SAME_TIME)]
    return recent[:, -len(durations) :].ravel()


def _check_ramps(point: StoredPoint, name: str, output: Values, online: Values) -> Faults:
    spec, hours, size = point.spec.converters[name], point.horizon.durations, point.sizes[name]
    above, was_above, was_online = output - spec.min_load * online, None, None
    if (was := spec.before) is not None:
        was_online = (_running_before(point, name) or 0) * (spec.size_range.module or size)
        was_above = max(min(was.output or 0, was_online) - spec.min_load * was_online, 0)
        if was.state == "on" and was.output is None:
            was_above = above[0]
    rise = above - point.before(above, was_above)
    between = (hours + point.before(hours, hours[0] if was else None)) / 2
    if spec.ramp_up:
        yield from point.at_most(f"{name} exceeds its ramp_up", rise, spec.ramp_up * between * online, size)
    if spec.ramp_down:
        most = spec.ramp_down * between * point.before(online, was_online)
        yield from point.at_most(f"{name} exceeds its ramp_down", -rise, most, size)
