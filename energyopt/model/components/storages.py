"""Stores: the level equation, rates, and links between typical days."""

import numpy as np
import pandas as pd

from energyopt.case.flow_limits import most_stored
from energyopt.case.periods import elapsed, linked_storages
from energyopt.case.schema.components.storages import Storage, StoragePower
from energyopt.model.builder import Builder
from energyopt.model.components.sizing import add_size
from energyopt.model.components.storage_rule import ruled_operation
from energyopt.model.terms import Term


def add_storage(builder: Builder, name: str, spec: Storage) -> None:
    """A store whose flows are optimised, or are constants that follow from the rule."""
    capacity = add_size(builder, name, spec) * spec.kwh_per_size
    power = (
        add_size(builder, f"{name}.power", spec.power) if isinstance(spec.power, StoragePower) else spec.power
    )
    if spec.control == "rule":
        level, charge, discharge = map(Term.of, ruled_operation(builder.case)[name])
    else:
        charge, discharge = (
            builder.variable(f"{name}.{key}", builder.time) for key in ("charge", "discharge")
        )
        gain = (
            spec.charge_efficiency * charge
            - discharge / spec.discharge_efficiency
            - builder.values(spec.drain)
        )
        carry = _link_days if name in linked_storages(builder.case) else _carry_level
        level = carry(builder, name, spec, gain * builder.durations, capacity)
        for direction, flow in (("charge", charge), ("discharge", discharge)):
            _limit_flow(builder, name, spec, direction, flow, capacity, power)
        is_disconnected = builder.values(spec.availability) == 0
        builder.constrain(f"{name}.availability", charge + discharge <= 0, where=is_disconnected)
        if not spec.simultaneous:
            _keep_one_way(builder, name, charge, discharge)
    builder.draw(name, "charge", spec.carrier, charge)
    builder.supply(name, "discharge", spec.carrier, discharge)
    builder.account("opex", builder.values(spec.variable_om), discharge)
    builder.result_arrays["level"].terms[name] = level


def _limit_flow(
    builder: Builder,
    name: str,
    spec: Storage,
    direction: str,
    flow: Term,
    capacity: Term,
    power: Term | float | None,
) -> None:
    """flow[t] <= availability[t] min(power, max_rate capacity), and a step moves at most the capacity:

    h charge_efficiency charge[t] <= capacity + h drain[t], and h discharge[t] / discharge_efficiency <= capacity

    Each step gets only the rows that no other implies.
    """
    share, drain = (
        builder.values(spec.availability),
        builder.values(spec.drain if direction == "charge" else 0),
    )
    stored = spec.charge_efficiency if direction == "charge" else 1 / spec.discharge_efficiency
    whole, is_connected = 1 / (stored * builder.durations), share > 0
    # A store that flows one way at a time is held to its capacity by its level.
    needs_step_limit = is_connected & spec.simultaneous
    if spec.max_rate is not None:
        rate = spec.max_rate * share
        needs_rate = is_connected & ((rate <= whole) | (drain > 0))
        builder.constrain(f"{name}.{direction}_rate", flow <= capacity * rate, where=needs_rate)
        needs_step_limit &= rate > whole
    if power is not None:
        builder.constrain(f"{name}.power.{direction}", flow <= Term.of(power) * share, where=is_connected)
    if isinstance(power, int | float):
        needs_step_limit &= power * share > whole * spec.kwh_per_size * (
            0 if spec.may_be_unbuilt else spec.least_size
        )
    builder.constrain(
        f"{name}.step_{direction}", flow <= capacity * whole + drain / stored, where=needs_step_limit
    )


def _carry_level(builder: Builder, name: str, spec: Storage, gain: Term, capacity: Term) -> Term:
    """level[t] = level[t-1] (1 - loss)^h + gain[t], and min_level[t] <= level[t] / capacity <= max_level[t]"""
    level, least = builder.variable(f"{name}.level", builder.time), builder.values(spec.min_level)
    initial = None if spec.initial == "cyclic" else spec.initial * capacity
    kept = builder.before(level, initial) * (1 - spec.loss) ** builder.durations
    builder.constrain(f"{name}.carry", level == kept + gain)
    _limit_level(builder, name, spec, level, capacity)
    builder.constrain(f"{name}.min_level", level >= capacity * least, where=least > 0)
    if initial is not None and spec.final != "free":
        builder.constrain(f"{name}.final_level", level[-1:] >= initial, builder.time[-1:])
    return level


def _limit_level(builder: Builder, name: str, spec: Storage, level: Term, capacity: Term) -> None:
    most = builder.values(spec.max_level)
    builder.constrain(f"{name}.capacity", level <= capacity, where=most >= 1)
    builder.constrain(f"{name}.max_level", level <= capacity * most, where=most < 1)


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
    _limit_level(builder, name, spec, highest[kind_of_step] * decay + change, capacity)
    builder.constrain(
        f"{name}.min_level",
        lowest[kind_of_step] * decay + change >= capacity * builder.values(spec.min_level),
    )
    builder.record("day_level", ("linked_storage", "day"), "kWh", name, start)
    first_days = np.unique(kinds, return_index=True)[1]
    return start[first_days[kind_of_step]] * decay + change


def _keep_one_way(builder: Builder, name: str, charge: Term, discharge: Term) -> None:
    """charge[t] <= most[t] charging[t], and discharge[t] <= most[t] (1 - charging[t])

    The most is set by the rates, or by filling or emptying the largest store in that step.
    """
    most_charge, most_discharge = most_stored(builder.case, name)
    charging = builder.binary(f"{name}.charging", builder.time)
    builder.constrain(f"{name}.only_charge", charge <= most_charge * charging)
    builder.constrain(f"{name}.only_discharge", discharge <= most_discharge * (1 - charging))
