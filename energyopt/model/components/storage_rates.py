"""How fast a store charges and discharges. Each step gets only the rows that no other implies."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from energyopt.case.schema.components.storages import Storage, StoragePower
from energyopt.case.structure.flow_limits import most_stored
from energyopt.model.builder import Builder
from energyopt.model.problem import Flags
from energyopt.model.terms import Term


@dataclass(frozen=True, eq=False)
class _Limit:
    """The most kW in each step, and the steps in which that needs a row."""

    label: str
    most: Term
    is_needed: Flags

    @property
    def is_steady(self) -> bool:
        """It is the same row in every step."""
        changes = np.ptp(self.most.coefficients, axis=0).any() or np.ptp(self.most.constant)
        return bool(self.is_needed.all() and not changes)


def limit_rates(builder: Builder, name: str, spec: Storage, charge: Term, discharge: Term) -> None:
    """Add every limit on a store's two flows."""
    for direction, flow in (("charge", charge), ("discharge", discharge)):
        limits = list(_limits(builder, name, spec, direction))
        steady = [limit for limit in limits if limit.is_steady]
        if len(steady) > 1 and not spec.has_fixed_size:
            _keep_lowest(builder, f"{name}.most_{direction}", flow, steady)
            limits = [limit for limit in limits if not limit.is_steady]
        for limit in limits:
            builder.constrain(limit.label, flow <= limit.most, where=limit.is_needed)
    is_disconnected = builder.values(spec.availability) == 0
    builder.constrain(f"{name}.availability", charge + discharge <= 0, where=is_disconnected)
    if not spec.simultaneous:
        _keep_one_way(builder, name, charge, discharge)


def _limits(builder: Builder, name: str, spec: Storage, direction: str) -> Iterator[_Limit]:
    """flow[t] <= availability[t] min(power, max_rate capacity), and a step moves at most the capacity:

    h charge_efficiency charge[t] <= capacity + h drain[t], and h discharge[t] / discharge_efficiency <= capacity
    """
    capacity, share = builder.sizes[name] * spec.kwh_per_size, builder.values(spec.availability)
    drain = builder.values(spec.drain if direction == "charge" else 0)
    stored = spec.charge_efficiency if direction == "charge" else 1 / spec.discharge_efficiency
    whole, is_connected = 1 / (stored * builder.durations), share > 0
    # A store that flows one way at a time is held to its capacity by its level.
    needs_step_limit = is_connected & spec.simultaneous
    if isinstance(spec.power, StoragePower):
        yield _Limit(f"{name}.power.{direction}", builder.sizes[f"{name}.power"] * share, is_connected)
    elif spec.power is not None:
        yield _Limit(f"{name}.power.{direction}", Term.of(spec.power * share), is_connected)
    if (
        highest := spec.power.largest_size if isinstance(spec.power, StoragePower) else spec.power
    ) is not None:
        least_capacity = 0 if spec.may_be_unbuilt else spec.least_size * spec.kwh_per_size
        needs_step_limit &= highest * share > whole * least_capacity
    if spec.max_rate is not None:
        rate = spec.max_rate * share
        yield _Limit(
            f"{name}.{direction}_rate", capacity * rate, is_connected & ((rate <= whole) | (drain > 0))
        )
        needs_step_limit &= rate > whole
    yield _Limit(f"{name}.step_{direction}", capacity * whole + drain / stored, needs_step_limit)


def _keep_lowest(builder: Builder, label: str, flow: Term, limits: list[_Limit]) -> None:
    """flow[t] <= most, and most <= each limit: one row a step in place of one for each limit."""
    most = builder.variable(label)
    builder.constrain(limits[0].label, flow <= most)
    for limit in limits:
        builder.constrain(f"{limit.label}.most", most <= limit.most[0])
    builder.define(most, lambda x: flow(x).max())


def _keep_one_way(builder: Builder, name: str, charge: Term, discharge: Term) -> None:
    """charge[t] <= most[t] charging[t], and discharge[t] <= most[t] (1 - charging[t])

    The most is set by the rates, or by filling or emptying the largest store in that step.
    """
    most_charge, most_discharge = most_stored(builder.case, name)
    charging = builder.binary(f"{name}.charging", builder.time)
    builder.constrain(f"{name}.only_charge", charge <= most_charge * charging)
    builder.constrain(f"{name}.only_discharge", discharge <= most_discharge * (1 - charging))
