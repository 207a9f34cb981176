"""Levels, and the charge and discharge that explain them."""

import numpy as np

from energyopt.case.schema.components.storages import Storage, StoragePower
from energyopt.case.schema.sites import Site
from energyopt.case.structure.periods import linked_storages
from energyopt.results.verification.stored_point import TOLERANCE, Faults, StoredPoint, Values, exceeds, peak

BEYOND_CAPACITY = "moves more in one step than its capacity"


def check_storages(point: StoredPoint) -> Faults:
    for name, spec in point.spec.storages.items():
        charge, discharge = -point.flow(name, "charge"), point.flow(name, "discharge")
        hours, drain, capacity = (
            point.horizon.durations,
            point.case.values(spec.drain),
            _capacity(point, name),
        )
        taken_in, given_out = (
            hours * (charge * spec.charge_efficiency - drain),
            hours * discharge / spec.discharge_efficiency,
        )
        check_levels = _check_linked_levels if name in linked_storages(point.case) else _check_levels
        yield from check_levels(point, name, spec, taken_in - given_out + hours * point.unmet(name))
        claim = f"{name} {BEYOND_CAPACITY} of {capacity:.6g} kWh"
        yield from point.at_most(claim, np.maximum(taken_in, given_out), capacity, capacity, "kWh")
        for key, most in rates_of(point, name).items():
            yield from point.at_most(
                f"{name} exceeds its {key}", np.maximum(charge, discharge), most, peak(charge, discharge)
            )
        if not spec.simultaneous:
            both, claim = np.minimum(charge, discharge), f"{name} charges and discharges at once"
            yield from point.at_most(claim, both, 0, peak(charge, discharge))
    for site in point.spec.by_site.values():
        yield from _check_rule(point, site)


def storage_warnings(point: StoredPoint) -> Faults:
    for name, spec in point.spec.storages.items():
        charge, discharge = -point.flow(name, "charge"), point.flow(name, "discharge")
        both = np.minimum(charge, discharge)
        steps = np.flatnonzero(both > TOLERANCE * (1 + peak(charge, discharge)))
        if len(steps) and spec.charge_efficiency * spec.discharge_efficiency < 1:
            yield (
                f"{name} charges and discharges at once {point.when(steps)}, by up to {both.max():.4g} kW, "
                f"which burns a surplus in its losses. "
                f"{point.spec.key('storages', name)}.simultaneous: false forbids that."
            )
        repeats = point.horizon.hours[0] / point.horizon.durations[0]
        if (
            spec.first_level
            and spec.least_last_level != spec.first_level
            and spec.control == "optimal"
            and repeats > 1 + TOLERANCE
        ):
            start, end = spec.first_level.at(_capacity(point, name)), point.series["level"][name][-1]
            remove = f"Remove {point.spec.key('storages', name)}.final, or set"
            if exceeds(start, end):
                yield (
                    f"{name} ends {start - end:.4g} kWh below its start, which nobody pays for, and the horizon "
                    f"occurs {repeats:.4g} times a year. "
                    f"{'Set' if point.spec.study.method == 'rolling' else remove} time.repeat: 1."
                )


def _capacity(point: StoredPoint, name: str) -> float:
    return point.sizes[name] * point.spec.storages[name].kwh_per_size


def rates_of(point: StoredPoint, name: str) -> dict[str, Values]:
    """The most kW either way, by the key that sets it."""
    spec = point.spec.storages[name]
    share = point.case.values(spec.availability)
    found = {"availability": np.where(share > 0, np.inf, 0)}
    if spec.max_rate is not None:
        found["max_rate"] = share * spec.max_rate * _capacity(point, name)
    if spec.power is not None:
        found["power"] = share * (
            point.sizes[f"{name}.power"] if isinstance(spec.power, StoragePower) else spec.power
        )
    return found


def _kept(point: StoredPoint, name: str, spec: Storage) -> Values:
    """What the losses of each step leave of the level before it."""
    initial = spec.first_level.at(_capacity(point, name)) if spec.first_level else None
    return point.before(point.series["level"][name], initial) * (1 - spec.loss) ** point.horizon.durations


def _check_levels(point: StoredPoint, name: str, spec: Storage, gain: Values) -> Faults:
    level, capacity = point.series["level"][name], _capacity(point, name)
    yield from _check_range(point, name, level, level)
    claim = f"{name} has a level that its flows do not give"
    yield from point.equal(claim, level, _kept(point, name, spec) + gain, peak(level, gain), "kWh")
    if spec.first_level and exceeds(spec.first_level.kwh, capacity):
        yield f"{name} cannot hold its initial {spec.first_level.kwh:.6g} kWh"
    if spec.least_last_level and exceeds(least := spec.least_last_level.at(capacity), level[-1], capacity):
        key = "initial" if spec.final == "initial" else "final"
        yield f"{name} ends {least - level[-1]:.6g} kWh below its {key} level"


def _check_range(point: StoredPoint, name: str, lowest: Values, highest: Values) -> Faults:
    """Under the rule, losses may take the level below min_level."""
    spec, capacity = point.spec.storages[name], _capacity(point, name)
    floor = point.case.values(spec.min_level) * capacity if spec.control == "optimal" else 0
    claim = f"{name} is fuller than its {'size' if spec.max_level == 1 else 'max_level'}"
    yield from point.at_most(claim, highest, point.case.values(spec.max_level) * capacity, capacity, "kWh")
    yield from point.at_most(f"{name} is below its min_level", -lowest, -floor, capacity, "kWh")


def _check_linked_levels(point: StoredPoint, name: str, spec: Storage, gain: Values) -> Faults:
    """Play every real day through from its stored start, with the flows of its typical day."""
    kinds, starts = np.asarray(point.horizon.day_sequence), point.series["day_level"][name]
    gains, retention = (
        point.by_cycle(gain)[kinds],
        point.by_cycle((1 - spec.loss) ** point.horizon.durations)[kinds],
    )
    levels, level = np.empty_like(gains), starts
    for step in range(gains.shape[1]):
        levels[:, step] = level = level * retention[:, step] + gains[:, step]
    scale, jumps = peak(levels, gains), np.abs(np.roll(level, 1) - starts)
    if exceeds(jumps.max(), 0, scale):
        yield f"{name} starts day {jumps.argmax() + 1} {jumps.max():.6g} kWh off the day before's end"
    by_kind = [levels[kinds == kind] for kind in range(kinds.max() + 1)]
    first, lowest, highest = (
        np.concatenate([pick(days) for days in by_kind])
        for pick in (lambda days: days[0], lambda days: days.min(axis=0), lambda days: days.max(axis=0))
    )
    yield from _check_range(point, name, lowest, highest)
    claim = f"{name} has a level that its flows do not give"
    yield from point.equal(claim, point.series["level"][name], first, scale, "kWh")


def _check_rule(point: StoredPoint, site: Site) -> Faults:
    """From the stored level before each step, the rule must give the stored flows."""
    hours = point.horizon.durations
    ruled = {name: spec for name, spec in site.storages.items() if spec.control == "rule"}
    for carrier in dict.fromkeys(spec.carrier for spec in ruled.values()):
        surplus = _surplus(point, site, carrier)
        for name, spec in ((name, spec) for name, spec in ruled.items() if spec.carrier == carrier):
            capacity, kept = _capacity(point, name), _kept(point, name, spec)
            rate, floor = (
                np.min(list(rates_of(point, name).values()), axis=0),
                point.case.values(spec.min_level) * capacity,
            )
            room = np.minimum(rate, (capacity - kept) / spec.charge_efficiency / hours)
            stock = np.clip((kept - floor) * spec.discharge_efficiency / hours, 0, rate)
            charge, discharge = -point.flow(name, "charge"), point.flow(name, "discharge")
            error = np.abs(charge - np.clip(surplus, 0, room)) + np.abs(
                discharge - np.clip(-surplus, 0, stock)
            )
            yield from point.equal(f"{name} departs from its rule", error, 0, peak(surplus))
            surplus = surplus - charge + discharge


def _surplus(point: StoredPoint, site: Site, carrier: str) -> Values:
    values = point.case.values
    offered = [
        values(spec.availability) * point.sizes[name]
        for name, spec in site.generators.items()
        if spec.output == carrier
    ]
    return np.sum(offered, axis=0) - sum(
        values(spec.profile) for spec in site.demands.values() if spec.carrier == carrier
    )
