"""For each start of an outage: what would be lacking, and how much of each store it would take."""

import hashlib
import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.resolved import Case
from energyopt.case.structure.periods import SAME_TIME
from energyopt.results.verification.outages.network import Network, networks
from energyopt.results.verification.outages.programs import best_outages, best_steps
from energyopt.results.verification.stored_point import StoredPoint, Values

_TOLERANCE = 1e-5
"""The share of an outage's kWh, and of the reserve for it, that solvers' tolerances can explain."""
_KNOWN = WeakKeyDictionary[Case, dict[bytes, dict[str, "Survival"]]]()


@dataclass(frozen=True, eq=False)
class Survival:
    """Each array has a value for each start."""

    times: pd.DatetimeIndex
    lacking: Values
    """kWh, and 0 where the outage is survived."""
    reserves: dict[str, Values]
    """By store, the kWh of its level that the outage would take."""

    @property
    def percent(self) -> float:
        return 100 * float(np.mean(self.lacking == 0))


def survival(case: Case, data: xr.Dataset) -> dict[str, Survival]:
    """By outage, for one point of a case or of a stage. It is remembered, since it can take thousands of LPs."""
    if not case.spec.outages:
        return {}
    point = StoredPoint.read(case, data)
    levels = {name: _levels_before(point, name) for name in case.spec.storages}
    key = hashlib.sha256(np.concatenate([list(point.sizes.values()), *levels.values()]).tobytes()).digest()
    known = _KNOWN.setdefault(case, {})
    if key not in known:
        known[key] = {name: _survival(point, name, levels) for name in case.spec.outages}
    return known[key]


def _survival(point: StoredPoint, name: str, levels: dict[str, Values]) -> Survival:
    outage, horizon, real = point.spec.outages[name], point.horizon, _real_steps(point)
    starts, step = np.flatnonzero(point.case.values(outage.when)[real] != 0), float(horizon.durations[0])
    ends = np.minimum(
        step * np.arange(max(1, math.ceil((outage.hours - SAME_TIME) / step)) + 1), outage.hours
    )
    hours, lacking, reserves = np.diff(ends), np.zeros(len(starts)), dict[str, Values]()
    steps = real[np.add.outer(starts, np.arange(len(hours))) % len(real)]
    for network in networks(point, outage):
        before = {store: np.maximum(levels[store][starts], 0) for store in network.stores}
        if len(before) > 1 or any(flow.owner in outage.stock for flow in network.flows):
            short, taken = best_outages(point, network, outage.stock, steps, hours, before)
        else:
            short, taken = _played_through(point, network, steps, hours, before)
        scale = sum(network.loads.values(), point.case.values(0))[steps] @ hours + sum(taken.values())
        lacking += np.where(short > _TOLERANCE * (1 + scale), short, 0)
        reserves |= taken
    return Survival(horizon.every_real_start[starts], lacking, reserves)


def _played_through(
    point: StoredPoint, network: Network, steps: Values, hours: Values, before: dict[str, Values]
) -> tuple[Values, dict[str, Values]]:
    """With at most one store and no stock, the best is to keep the store as full as each step allows."""
    short, gain = best_steps(point, network)
    lacking, taken = short[steps] @ hours, {}
    for name, first in before.items():
        spec, level, kept = point.spec.storages[name], first, 1.0
        drawn, taken[name] = np.zeros(len(steps)), np.zeros(len(steps))
        for own, length in zip(steps.T, hours, strict=True):
            retention = (1 - spec.loss) ** length
            level, kept = level * retention + length * gain[own], max(kept * retention, 1e-12)
            lacking += np.maximum(-level, 0) * spec.discharge_efficiency
            level, drawn = (
                np.clip(level, 0, point.sizes[name] * spec.kwh_per_size),
                drawn - length * gain[own] / kept,
            )
            taken[name] = np.clip(drawn, taken[name], first)
    return lacking, taken


def _real_steps(point: StoredPoint) -> Values:
    by_day, days = point.by_cycle(np.arange(len(point.horizon))), point.horizon.day_sequence
    return (by_day if days is None else by_day[days]).ravel()


def _levels_before(point: StoredPoint, name: str) -> Values:
    """Before each real step. A store that links typical days is played through each real day from its start."""
    spec, level, real = point.spec.storages[name], point.series["level"][name], _real_steps(point)
    if name not in point.series.get("day_level", {}):
        first = spec.first_level.at(point.sizes[name] * spec.kwh_per_size) if spec.first_level else None
        return point.before(level, first)[real]
    stored = (
        -point.flow(name, "charge") * spec.charge_efficiency
        - point.flow(name, "discharge") / spec.discharge_efficiency
    )
    hours, levels = point.horizon.durations[0], [point.series["day_level"][name]]
    for gain in (hours * (stored - point.case.values(spec.drain)))[real].reshape(len(levels[0]), -1).T[:-1]:
        levels.append(levels[-1] * (1 - spec.loss) ** hours + gain)
    return np.transpose(levels).ravel()
