"""What a site can do during an outage, as rows on flows of its own. They are not part of the problem.

Stating every start at once would take the horizon many times over, so `methods/outages` adds only cuts from them.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from energyopt.case.schema.components.converters import Converter
from energyopt.case.schema.components.storages import Storage, StoragePower
from energyopt.case.schema.sites import Balance
from energyopt.case.structure.part_load_curves import flat_efficiency
from energyopt.case.structure.periods import SAME_TIME, real_steps
from energyopt.model.builder import Builder
from energyopt.model.components.storages import level_before
from energyopt.model.problem import Floats, Indices
from energyopt.model.terms import ZERO, Term


@dataclass(frozen=True, eq=False)
class Store:
    """A store in an island. Its matrices are over the problem's columns and a last one for the constant."""

    spec: Storage
    charge: int
    """Its flow. The discharge and the level are the next two."""
    capacity: csr_array
    before: csr_array
    fullest: csr_array
    """Before each real step: its level, and the highest that this may be."""


@dataclass(frozen=True, eq=False)
class Island:
    """Balances that depend on each other during an outage. In each step, own flows + given >= 0 for every row."""

    outage: str
    builder: Builder
    starts: Indices
    steps: Indices
    """The real steps in which it may start, and the step that stands for each real one."""
    hours: Floats
    """The length of each of the outage's steps. The last may be cut short."""
    rows: Indices
    flows: Indices
    values: Floats
    """The coefficients of the own flows, of which `values` has a row for each step."""
    given: csr_array
    """By step and row, a function of the problem's columns and of a last one for the constant."""
    keys: list[str]
    """For each row, the key that it stands for, unless that is a size or a load."""
    load: Floats
    """The kW to serve in each step."""
    shortages: dict[Balance, int]
    stocks: dict[str, tuple[int, float]]
    """The flows that make up for what is lacking, and those of the imports with a stock, with their kWh."""
    stores: list[Store]

    @property
    def width(self) -> int:
        """The number of own flows in a step."""
        return int(self.flows.max()) + 1


def islands_of(builder: Builder, width: int) -> Iterator[Island]:
    """Those of every required outage, for a problem of so many columns."""
    for name in builder.case.spec.required_outages:
        network = _Network(builder, name)
        for balances, parts in network.groups():
            yield _island(network, balances, parts, width)


@dataclass(eq=False)
class _Part:
    """A component that still works: what each of its flows adds to the balances, and what limits those."""

    name: str
    flows: list[dict[Balance, Floats]]
    limits: list[tuple[dict[int, Floats | float], Term, str]] = field(default_factory=list)
    """Each is sum(factor flow) <= term, with the key that sets it unless that is a size."""
    standing: dict[Balance, Term] = field(default_factory=dict)


class _Network:
    def __init__(self, builder: Builder, name: str) -> None:
        self.builder, self.name, case_spec = builder, name, builder.case.spec
        self.spec = spec = case_spec.outages[name]
        lost = {*spec.lose, *(each for each in case_spec.storages if f"{each}.power" in spec.lose)}
        lost |= {each for each, sized in case_spec.technologies.items() if sized.largest_size == 0}
        self.loads: dict[Balance, Floats] = {}
        for each, share in spec.serve.items():
            balance, load = (
                case_spec.balance(each, case_spec.demands[each].carrier),
                builder.values(case_spec.demands[each].profile),
            )
            self.loads[balance] = self.loads.get(balance, 0) + share * load
        self.parts = [part for part in self._parts() if part.name not in lost]
        self.endless = {
            balance
            for part in self.parts
            if not part.limits and part.name not in spec.stock
            for balance in part.flows[0]
        }
        """The balances with an import that nothing limits."""

    def groups(self) -> Iterator[tuple[list[Balance], list[_Part]]]:
        """The balances that a load may need, with the parts that supply them, in groups that share nothing."""
        suppliers: dict[Balance, list[_Part]] = {}
        for part in self.parts:
            for balance in dict.fromkeys(
                b for flow in part.flows for b, share in flow.items() if (share > 0).any()
            ):
                suppliers.setdefault(balance, []).append(part)
        needed = [
            balance for balance, load in self.loads.items() if load.any() and balance not in self.endless
        ]
        for balance in needed:
            inputs = (
                b
                for part in suppliers.get(balance, ())
                for flow in part.flows
                for b, share in flow.items()
                if (share < 0).any()
            )
            needed += [
                each for each in dict.fromkeys(inputs) if each not in needed and each not in self.endless
            ]
        while needed:
            group, parts = [needed.pop(0)], list[_Part]()
            useful = [part for each in (*group, *needed) for part in suppliers.get(each, ())]
            for balance in group:
                parts += [
                    part
                    for part in dict.fromkeys(useful)
                    if part not in parts and any(balance in flow for flow in part.flows)
                ]
                group += [
                    each for each in needed if any(each in flow for part in parts for flow in part.flows)
                ]
                needed = [each for each in needed if each not in group]
            yield group, parts

    def _parts(self) -> Iterator[_Part]:
        builder, case_spec, values = self.builder, self.builder.case.spec, self.builder.values
        for name, bought in case_spec.imports.items():
            part = _Part(name, [{case_spec.balance(name, bought.carrier): values(1)}])
            if bought.max is not None:
                part.limits.append(
                    ({0: 1}, Term.of(values(bought.max)), case_spec.key("imports", name, "max"))
                )
            yield part
        for name, made in case_spec.generators.items():
            most = builder.sizes[name] * values(made.availability)
            yield _Part(name, [{case_spec.balance(name, made.output): values(1)}], [({0: 1}, most, "")])
        for name, converter in case_spec.converters.items():
            yield self._converter(name, converter)
        for name, store in case_spec.storages.items():
            yield self._store(name, store)
        for name, link in case_spec.links.items():
            flows = [
                {
                    Balance(source, link.carrier): values(-1),
                    Balance(target, link.carrier): values(link.efficiency),
                }
                for source, target in link.directions
            ]
            lost = builder.built.get(name, Term.of(1)) * (link.standing_loss / 2)
            standing = {Balance(site, link.carrier): lost for site in link.between if link.standing_loss}
            yield _Part(
                name, flows, [(dict.fromkeys(range(len(flows)), 1), builder.sizes[name], "")], standing
            )

    def _converter(self, name: str, spec: Converter) -> _Part:
        """Each route's flow is its output, and all share availability x size."""
        case, flows = self.builder.case, []
        for route in spec.routes:
            consumed = 1 / flat_efficiency(case, route)
            shares = [(route.output, case.values(1)), (route.input, -consumed)]
            shares += [(carrier, -case.values(share)) for carrier, share in spec.auxiliaries.items()]
            for carrier, byproduct in spec.byproducts.items():
                own = (
                    route.mode.byproducts.get(carrier, byproduct.efficiency)
                    if route.mode
                    else byproduct.efficiency
                )
                shares.append(
                    (
                        carrier,
                        (consumed - 1) * (byproduct.recovery or 0)
                        if own is None
                        else consumed * case.values(own),
                    )
                )
            flows.append(
                {
                    case.spec.balance(name, carrier): np.sum([s for c, s in shares if c == carrier], axis=0)
                    for carrier, _ in shares
                }
            )
        most = self.builder.sizes[name] * case.values(spec.availability)
        return _Part(name, flows, [(dict.fromkeys(range(len(flows)), 1), most, "")])

    def _store(self, name: str, spec: Storage) -> _Part:
        """Its flows are the charge, the discharge and the level."""
        builder, balance = self.builder, self.builder.case.spec.balance(name, spec.carrier)
        capacity, share = builder.sizes[name] * spec.kwh_per_size, builder.values(spec.availability)
        part = _Part(name, [{balance: builder.values(-1)}, {balance: builder.values(1)}, {}])
        part.limits += [
            ({2: 1}, capacity, ""),
            ({0: spec.charge_efficiency * builder.durations}, capacity, ""),
        ]
        rates = [] if spec.max_rate is None else [(capacity * spec.max_rate, "max_rate")]
        if spec.power is not None:
            rates.append(
                (builder.sizes[f"{name}.power"], "")
                if isinstance(spec.power, StoragePower)
                else (Term.of(spec.power), "power")
            )
        for flow in (0, 1):
            part.limits += [
                ({flow: 1}, most * share, key and builder.case.spec.key("storages", name, key))
                for most, key in rates
            ]
            if not rates and not share.all():
                part.limits.append(
                    (
                        {flow: 1.0 * (share == 0)},
                        ZERO,
                        builder.case.spec.key("storages", name, "availability"),
                    )
                )
        return part


def _island(network: _Network, balances: list[Balance], parts: list[_Part], width: int) -> Island:
    builder, spec, count = network.builder, network.spec, len(network.builder.time)
    given = [Term.of(-network.loads.get(each, np.zeros(count))) for each in balances]
    keys, entries, stocks, stores, first = (
        [""] * len(balances),
        list[tuple[int, int, Floats | float]](),
        {},
        [],
        0,
    )

    def as_matrix(term: Term) -> csr_array:
        matrix = csr_array(
            hstack([term.matrix(width), csr_array(term.constant.reshape(-1, 1))], format="csr")
        )
        matrix.eliminate_zeros()
        return matrix

    for part in parts:
        for number, flow in enumerate(part.flows, start=first):
            entries += [
                (balances.index(each), number, share) for each, share in flow.items() if each in balances
            ]
        for factors, most, key in part.limits:
            entries += [(len(given), first + number, -factor) for number, factor in factors.items()]
            given.append(most)
            keys.append(key)
        for balance in (each for each in part.standing if each in balances):
            given[balances.index(balance)] -= part.standing[balance]
        if part.name in spec.stock:
            stocks[part.name] = first, spec.stock[part.name]
        if store := builder.case.spec.storages.get(part.name):
            levels = (as_matrix(level_before(builder, part.name, is_full)) for is_full in (False, True))
            stores.append(
                Store(store, first, as_matrix(builder.sizes[part.name] * store.kwh_per_size), *levels)
            )
        first += len(part.flows)
    loaded = [
        each for each in balances if each in network.loads or any(each in part.standing for part in parts)
    ]
    shortages = {balance: number for number, balance in enumerate(loaded, start=first)}
    entries += [(balances.index(balance), number, 1.0) for balance, number in shortages.items()]
    steps, length = real_steps(builder.case.horizon), float(builder.durations[0])
    by_row = vstack([as_matrix(term.spread((count,))) for term in given], format="csr")
    return Island(
        outage=network.name,
        builder=builder,
        starts=np.flatnonzero(builder.values(spec.when)[steps]),
        steps=steps,
        hours=np.minimum(
            length, spec.hours - length * np.arange(max(1, math.ceil((spec.hours - SAME_TIME) / length)))
        ),
        rows=np.array([row for row, _, _ in entries]),
        flows=np.array([flow for _, flow, _ in entries]),
        values=np.column_stack([np.broadcast_to(value, count) for _, _, value in entries]).astype(float),
        given=csr_array(by_row[np.arange(by_row.shape[0]).reshape(-1, count).T.ravel()]),
        keys=keys,
        load=np.sum([network.loads.get(each, np.zeros(count)) for each in balances], axis=0),
        shortages=shortages,
        stocks=stocks,
        stores=stores,
    )
