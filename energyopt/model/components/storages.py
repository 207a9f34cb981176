"""Stores: the level equation, rates, and links between typical days."""

import numpy as np
import pandas as pd

from energyopt.case.periods import elapsed, linked_storages
from energyopt.case.schema.components.storages import Storage
from energyopt.model.builder import Builder
from energyopt.model.components.sizing import add_size
from energyopt.model.components.storage_rule import ruled_operation
from energyopt.model.terms import Term


def add_storage(builder: Builder, name: str, spec: Storage) -> None:
    """A store whose flows are optimised, or are constants that follow from the rule."""
    capacity = add_size(builder, name, spec) * spec.kwh_per_size
    if spec.control == "rule":
        level, charge, discharge = map(Term.of, ruled_operation(builder.case)[name])
    else:
        charge, discharge = (
            builder.variable(f"{name}.{key}", builder.time) for key in ("charge", "discharge")
        )
        gain = (spec.charge_efficiency * charge - discharge / spec.discharge_efficiency) * builder.durations
        carry = _link_days if name in linked_storages(builder.case) else _carry_level
        level = carry(builder, name, spec, gain, capacity)
        if spec.max_rate is not None:
            builder.constrain(f"{name}.charge_rate", charge <= spec.max_rate * capacity)
            builder.constrain(f"{name}.discharge_rate", discharge <= spec.max_rate * capacity)
        if not spec.simultaneous:
            _keep_one_way(builder, name, spec, charge, discharge)
    builder.draw(name, "charge", spec.carrier, charge)
    builder.supply(name, "discharge", spec.carrier, discharge)
    builder.result_arrays["level"].terms[name] = level


def _carry_level(builder: Builder, name: str, spec: Storage, gain: Term, capacity: Term) -> Term:
    """level[t] = level[t-1] (1 - loss)^h + gain[t], and min_level capacity <= level[t] <= capacity"""
    level = builder.variable(f"{name}.level", builder.time)
    initial = None if spec.initial == "cyclic" else spec.initial * capacity
    kept = builder.before(level, initial) * (1 - spec.loss) ** builder.durations
    builder.constrain(f"{name}.carry", level == kept + gain)
    builder.constrain(f"{name}.capacity", level <= capacity)
    if spec.min_level > 0:
        builder.constrain(f"{name}.min_level", level >= spec.min_level * capacity)
    if initial is not None:
        builder.constrain(f"{name}.final_level", level[-1:] >= initial, builder.time[-1:])
    return level


def _link_days(builder: Builder, name: str, spec: Storage, gain: Term, capacity: Term) -> Term:
    """On the real day d, level[t] = start[d] decay[t] + change[t], and start[d+1] is its last level.

    This is the superposition of Kotzur et al. (2018). The limits are exact, since it is enough to keep them
    for the highest and the lowest start of each typical day. Returns the level on the first real day of each.
    """
    horizon, length = builder.case.horizon, builder.cycle
    kinds = np.asarray(horizon.day_sequence)
    days, typical = pd.RangeIndex(len(kinds), name="day"), pd.RangeIndex(kinds.max() + 1, name="typical_day")
    kind_of_step, last_step = np.arange(len(horizon)) // length, (kinds + 1) * length - 1
    decay = (1 - spec.loss) ** (elapsed(horizon) + builder.durations)

    change = builder.variable(f"{name}.change", builder.time, lower=-np.inf)
    kept = builder.before(change, 0) * (1 - spec.loss) ** builder.durations
    builder.constrain(f"{name}.carry", change == kept + gain)
    start = builder.variable(f"{name}.day_level", days)
    ending = start * decay[last_step] + change[last_step]
    builder.constrain(f"{name}.next_day", start[np.roll(days, -1)] == ending, days)

    highest, lowest = (
        builder.variable(f"{name}.{key}", typical) for key in ("highest_start", "lowest_start")
    )
    builder.constrain(f"{name}.highest_start", start <= highest[kinds], days)
    builder.constrain(f"{name}.lowest_start", start >= lowest[kinds], days)
    builder.constrain(f"{name}.capacity", highest[kind_of_step] * decay + change <= capacity)
    builder.constrain(f"{name}.min_level", lowest[kind_of_step] * decay + change >= spec.min_level * capacity)
    builder.record("day_level", ("linked_storage", "day"), "kWh", name, start)
    first_days = np.unique(kinds, return_index=True)[1]
    return start[first_days[kind_of_step]] * decay + change


def _keep_one_way(builder: Builder, name: str, spec: Storage, charge: Term, discharge: Term) -> None:
    """charge[t] <= most charging[t], and discharge[t] <= most (1 - charging[t])

    The most is set by the rate, or by filling or emptying the largest store in the shortest step.
    """
    largest, rate = (spec.largest_size or 0) * spec.kwh_per_size, spec.max_rate or np.inf
    whole = 1 / builder.durations.min()
    charging = builder.binary(f"{name}.charging", builder.time)
    builder.constrain(
        f"{name}.only_charge", charge <= largest * min(rate, whole / spec.charge_efficiency) * charging
    )
    most = largest * min(rate, whole * spec.discharge_efficiency)
    builder.constrain(f"{name}.only_discharge", discharge <= most * (1 - charging))
