"""What is left of a design during an outage."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from energyopt.case.schema.components.part_load import PartLoad
from energyopt.case.schema.outages import Outage
from energyopt.case.schema.sites import Balance
from energyopt.results.verification.components.converters import byproduct_of, input_per_size
from energyopt.results.verification.components.storages import rates_of
from energyopt.results.verification.stored_point import StoredPoint, Values


@dataclass(frozen=True, eq=False)
class Flow:
    """Something that can be done in each step, up to so many kW."""

    owner: str
    role: str
    most: Values
    gives: dict[Balance, Values]
    """What each of its kW adds to the balances."""


@dataclass(frozen=True, eq=False)
class Network:
    """Loads, and all the flows that can help to serve them."""

    loads: dict[Balance, Values]
    """Every balance, with the kW that it needs in each step."""
    flows: list[Flow]

    @property
    def stores(self) -> list[str]:
        return [flow.owner for flow in self.flows if flow.role == "charge"]


def networks(point: StoredPoint, outage: Outage) -> Iterator[Network]:
    """The parts of a design that must get through an outage, each on its own."""
    from scipy.sparse.csgraph import connected_components

    case_spec, values = point.spec, point.case.values
    flows = [
        each
        for each in _flows(point)
        if not {each.owner, f"{each.owner}.power"} & set(outage.lose) and point.sizes.get(each.owner, 1) > 0
    ]
    supplied = {
        b
        for each in flows
        if each.role == "import" and each.owner not in outage.stock and np.isinf(each.most).all()
        for b in each.gives
    }
    loads = dict.fromkeys(point.ports.keys() - supplied, values(0))
    for name, share in outage.serve.items():
        if (balance := case_spec.balance(name, case_spec.demands[name].carrier)) in loads:
            loads[balance] = loads[balance] + share * values(case_spec.demands[name].profile)
    needed, owners = {balance for balance, load in loads.items() if load.any()}, set[str]()
    while (
        more := {
            each.owner for each in flows if any((each.gives[b] > 0).any() for b in needed & each.gives.keys())
        }
        - owners
    ):
        owners |= more
        needed |= {
            b for each in flows if each.owner in more for b, share in each.gives.items() if (share < 0).any()
        } - supplied
    flows, balances = [each for each in flows if each.owner in owners], sorted(needed)
    for name, link in case_spec.links.items():
        for end in needed & {Balance(site, link.carrier) for site in link.between} if name in owners else ():
            loads[end] = loads[end] + link.standing_loss / 2
    touches = np.array(
        [
            [any(b in each.gives for each in flows if each.owner == owner) for b in balances]
            for owner in owners
        ]
    ).reshape(len(owners), len(balances))
    count, groups = (
        connected_components(csr_array(touches.T @ touches), directed=False) if balances else (0, np.empty(0))
    )
    for number in range(count):
        own = {
            balance: loads[balance]
            for balance, group in zip(balances, groups, strict=True)
            if group == number
        }
        members = {each.owner for each in flows if own.keys() & each.gives.keys()}
        yield Network(own, [each for each in flows if each.owner in members])


def _flows(point: StoredPoint) -> Iterator[Flow]:
    case_spec, values, one = point.spec, point.case.values, point.case.values(1)
    for name, bought in case_spec.imports.items():
        yield Flow(
            name,
            "import",
            values(np.inf if bought.max is None else bought.max),
            {case_spec.balance(name, bought.carrier): one},
        )
    for name, generator in case_spec.generators.items():
        yield Flow(
            name,
            "output",
            point.sizes[name] * values(generator.availability),
            {case_spec.balance(name, generator.output): one},
        )
    for name, spec in case_spec.converters.items():
        for route in spec.routes:
            consumed = (
                input_per_size(route.efficiency, one)
                if isinstance(route.efficiency, PartLoad)
                else 1 / values(route.efficiency)
            )
            gives = {
                carrier: byproduct_of(point, spec, carrier, route, consumed, one)
                for carrier in spec.byproducts
            }
            for carrier, share in (
                (route.output, one),
                (route.input, -consumed),
                *((c, -values(s)) for c, s in spec.auxiliaries.items()),
            ):
                gives[carrier] = gives.get(carrier, 0) + share
            yield Flow(
                name,
                "route",
                point.sizes[name] * values(spec.availability),
                {case_spec.balance(name, c): s for c, s in gives.items()},
            )
    for name, store in case_spec.storages.items():
        most, balance = (
            np.min(list(rates_of(point, name).values()), axis=0),
            case_spec.balance(name, store.carrier),
        )
        filling = point.sizes[name] * store.kwh_per_size / store.charge_efficiency / point.horizon.durations
        yield Flow(name, "charge", np.minimum(most, filling), {balance: -one})
        yield Flow(name, "discharge", most, {balance: one})
    for name, link in case_spec.links.items():
        for source, target in link.directions:
            yield Flow(
                name,
                "link",
                point.sizes[name] * one,
                {Balance(source, link.carrier): -one, Balance(target, link.carrier): values(link.efficiency)},
            )
