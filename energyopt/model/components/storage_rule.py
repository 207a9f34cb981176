"""Stores that follow a rule: charge from the generators' surplus, and discharge into their deficit.

Nothing here is a choice, so the flows are computed ahead and the model's steps stay independent.
"""

from typing import NamedTuple

import numpy as np

from energyopt.case.resolved import Case
from energyopt.case.structure.flow_limits import most_stored
from energyopt.case.structure.periods import cycle_length
from energyopt.model.problem import Floats

_CLOSED = 1e-10
"""A cycle is closed once it ends this near to its start, as a share of the capacity."""


class Operation(NamedTuple):
    """A store's kWh and kW in each step."""

    level: Floats
    charge: Floats
    discharge: Floats


def ruled_operation(case: Case, site: str = "") -> dict[str, Operation]:
    """How each ruled store of a site runs. Of several on one carrier, each takes what those before it leave."""
    surpluses: dict[str, Floats] = {}
    found = {}
    for name, spec in case.spec.by_site[site].storages.items():
        if spec.control == "rule":
            if spec.carrier not in surpluses:
                surpluses[spec.carrier] = _surplus(case, site, spec.carrier)
            found[name] = _operate(case, name, surpluses[spec.carrier])
            surpluses[spec.carrier] += found[name].discharge - found[name].charge
    return found


def _surplus(case: Case, site: str, carrier: str) -> Floats:
    surplus = np.zeros(len(case.horizon))
    for generator in case.spec.by_site[site].generators.values():
        if generator.output == carrier:
            surplus += case.values(generator.availability) * (generator.largest_size or 0)
    for demand in case.spec.by_site[site].demands.values():
        if demand.carrier == carrier:
            surplus -= case.values(demand.profile)
    return surplus


def _operate(case: Case, name: str, surplus: Floats) -> Operation:
    """All cycles at once: arrays have a row for each step of a cycle, and a column for each cycle."""
    spec, (most_charge, most_discharge) = case.spec.storages[name], most_stored(case, name)
    length, hours = cycle_length(case.horizon), case.horizon.durations
    capacity = (spec.largest_size or 0) * spec.kwh_per_size
    power = np.clip(surplus, -most_discharge, most_charge)
    wanted = hours * np.where(power > 0, power * spec.charge_efficiency, power / spec.discharge_efficiency)
    wanted = np.ascontiguousarray(wanted.reshape(-1, length).T)
    store = _Store(case.values(spec.min_level)[0] * capacity, capacity, (1 - spec.loss) ** hours[:length])
    start = (
        store.cyclic_start(wanted)
        if spec.first_level is None
        else np.full(wanted.shape[1], spec.first_level.at(capacity))
    )
    level = store.levels(start, wanted)
    gain = (level - np.vstack([start, level[:-1]]) * store.retention[:, None]).T.ravel() / hours
    charge, discharge = (
        np.maximum(gain, 0) / spec.charge_efficiency,
        np.maximum(-gain, 0) * spec.discharge_efficiency,
    )
    return Operation(level.T.ravel(), charge, discharge)


class _Store(NamedTuple):
    floor: float
    capacity: float
    retention: Floats

    def levels(self, start: Floats, wanted: Floats) -> Floats:
        """Gain or lose the wanted kWh within the limits. Only losses take a level below the floor."""
        levels, level = np.empty_like(wanted), start
        for step, retention in enumerate(self.retention):
            kept = level * retention
            level = np.minimum(np.maximum(kept + wanted[step], np.minimum(kept, self.floor)), self.capacity)
            levels[step] = level
        return levels

    def cyclic_start(self, wanted: Floats) -> Floats:
        """The level at which each cycle ends as it began.

        A store that fills or empties forgets its start, so repeating the cycle mostly settles it at once.
        The end rises with the start, and no faster, so bisection in every other round settles the rest.
        """
        count = wanted.shape[1]
        start, low, high = np.full(count, self.floor), np.zeros(count), np.full(count, self.capacity)
        unsettled, repeats = np.arange(count), True
        while len(unsettled):
            end = self.levels(start[unsettled], wanted[:, unsettled])[-1]
            drift = end - start[unsettled]
            is_open = np.abs(drift) > _CLOSED * self.capacity
            unsettled, end, rises = unsettled[is_open], end[is_open], drift[is_open] > 0
            low[unsettled[rises]], high[unsettled[~rises]] = end[rises], end[~rises]
            start[unsettled] = end if repeats else (low[unsettled] + high[unsettled]) / 2
            repeats = not repeats
        return start
