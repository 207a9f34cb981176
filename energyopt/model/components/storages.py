"""Stores: the level equation, and links between typical days."""

import numpy as np
import pandas as pd

from energyopt.case.schema.components.storages import Storage, StoragePower
from energyopt.case.structure.periods import elapsed, linked_storages, real_steps
from energyopt.model.builder import Builder
from energyopt.model.components.sizing import add_size
from energyopt.model.components.storage_rates import limit_rates
from energyopt.model.components.storage_rule import ruled_operation
from energyopt.model.terms import Term


def add_storage(builder: Builder, name: str, spec: Storage) -> None:
    """A store whose flows are optimised, or are constants that follow from the rule."""
    capacity = add_size(builder, name, spec) * spec.kwh_per_size
    if isinstance(spec.power, StoragePower):
        add_size(builder, f"{name}.power", spec.power)
    if spec.control == "rule":
        level, charge, discharge = map(
            Term.of, ruled_operation(builder.case, builder.case.spec.site_of(name))[name]
        )
    else:
        charge, discharge = (
            builder.variable(f"{name}.{key}", builder.time) for key in ("charge", "discharge")
        )
        stored = spec.charge_efficiency * charge - discharge / spec.discharge_efficiency
        gain = (stored - builder.values(spec.drain) + builder.unmet(name)) * builder.durations
        carry = _link_days if name in linked_storages(builder.case) else _carry_level
        level = carry(builder, name, spec, gain, capacity)
        limit_rates(builder, name, spec, charge, discharge)
    builder.draw(name, "charge", spec.carrier, charge)
    builder.supply(name, "discharge", spec.carrier, discharge)
    builder.maintain(builder.values(spec.variable_om), discharge)
    builder.result_arrays["level"].terms[name] = level


def level_before(builder: Builder, name: str, is_full: bool = False) -> Term:
    """A store's level before each real step, or the highest that it may be then."""
    spec, horizon = builder.case.spec.storages[name], builder.case.horizon
    capacity, first, steps = builder.sizes[name] * spec.kwh_per_size, spec.first_level, real_steps(horizon)
    level = builder.result_arrays["level"].terms[name]
    if is_full and spec.control == "optimal":
        level = capacity * builder.values(spec.max_level)
    elif name in linked_storages(builder.case):
        # A day's levels differ from those of the first day of its kind by what is left of their starts' difference.
        starts, kinds = builder.result_arrays["day_level"].terms[name], np.asarray(horizon.day_sequence)
        ahead = starts - starts[np.unique(kinds, return_index=True)[1][kinds]]
        decay = (1 - spec.loss) ** (elapsed(horizon) + horizon.durations)[steps]
        return (level[steps] + ahead[np.arange(len(steps)) // builder.cycle] * decay)[
            np.roll(np.arange(len(steps)), 1)
        ]
    return builder.before(level, None if first is None else first.share * capacity + first.kwh)[steps]


def _carry_level(builder: Builder, name: str, spec: Storage, gain: Term, capacity: Term) -> Term:
    """level[t] = level[t-1] (1 - loss)^h + gain[t], and min_level[t] <= level[t] / capacity <= max_level[t]"""
    level, least = builder.variable(f"{name}.level", builder.time), builder.values(spec.min_level)
    first, last = spec.first_level, spec.least_last_level
    initial = None if first is None else first.share * capacity + first.kwh
    kept = builder.before(level, initial) * (1 - spec.loss) ** builder.durations
    builder.constrain(f"{name}.carry", level == kept + gain)
    _limit_level(builder, name, spec, level, capacity)
    builder.constrain(f"{name}.min_level", level >= capacity * least, where=least > 0)
    if first and first.kwh and not spec.has_fixed_size:
        builder.constrain(f"{name}.initial", capacity >= first.kwh)
    if last:
        builder.constrain(
            f"{name}.final_level", level[-1:] >= last.share * capacity + last.kwh, builder.time[-1:]
        )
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
