"""How the reference system runs. With one supplier for each balance, nothing is left to optimise."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.components.sizing import CostPoints, Sized
from energyopt.case.schema.sites import Balance
from energyopt.case.structure.loads import loads_of
from energyopt.case.structure.part_load_curves import flat_efficiency
from energyopt.case.structure.ports import counted_ports
from energyopt.case.text.document import Fault, nearest

Values = NDArray[np.float64]

_PATH = ("reference", "uses")


@dataclass(frozen=True, eq=False)
class ReferenceOperation:
    """The flows and sizes of what the reference system uses."""

    flows: dict[str, Values]
    """kW by port, positive into the carrier's balance."""
    sizes: dict[str, float]
    running: dict[str, Values]
    """How many units of each converter are on."""


def reference_operation(case: Case) -> ReferenceOperation:
    """Pass each load up its chain of converters and links to an import."""
    case_spec, suppliers = case.spec, _suppliers(case.spec)
    flows: dict[str, Values] = defaultdict(lambda: np.zeros(len(case.horizon)))

    def serve(balance: Balance, load: Values) -> None:
        name = suppliers[balance]
        if name in case_spec.imports:
            flows[f"{name}.import"] += load
            return
        if link := case_spec.links.get(name):
            flows[f"{name}.output.{balance.site}"] += load
            source = Balance(link.other_end(balance.site), link.carrier)
            needs = [(f"input.{source.site}", source, load / case.values(link.efficiency))]
        else:
            spec = case_spec.converters[name]
            flows[f"{name}.output"] += load
            needs = [
                ("input", Balance(balance.site, spec.inputs[0]), load / flat_efficiency(case, spec.routes[0]))
            ]
            needs += [
                (f"auxiliary.{each}", Balance(balance.site, each), load * case.values(share))
                for each, share in spec.auxiliaries.items()
            ]
        for role, source, need in needs:
            flows[f"{name}.{role}"] -= need
            serve(source, need)

    for balance, profile in loads_of(case):
        serve(balance, case.values(profile))
    sizes, running = dict[str, float](), dict[str, Values]()
    links = {name: link for name, link in case_spec.links.items() if name in _used(case_spec)}
    for name, link in links.items():
        for site in link.between if link.standing_loss else ():
            flows[f"{name}.standing_loss.{site}"] -= link.standing_loss / 2
            serve(Balance(site, link.carrier), case.values(link.standing_loss / 2))
    for name, link in links.items():
        sizes[name] = _size_for(
            link, -np.sum([flows[port] for port in counted_ports(case_spec, name)], axis=0)
        )
    for name, spec in case_spec.converters.items():
        if name in _used(case_spec):
            output, module = flows[f"{name}.output"], spec.size_range.module
            sizes[name] = _size_for(spec, output)
            running[name] = np.ceil((output / module).round(9)) if module else np.sign(output)
    return ReferenceOperation(dict(flows), sizes, running)


def _size_for(spec: Sized, load: Values) -> float:
    least = spec.least_built_size if load.max() > spec.existing else spec.least_size
    return max(least, spec.size_range.rounded_up(float(load.max())))


def reference_faults(case: Case) -> Iterator[Fault]:
    """What keeps the reference system from being a plain chain for each demand."""
    if _used(case.spec):
        yield from list(_member_faults(case.spec)) or list(_chain_faults(case)) or _size_faults(case)


def _used(case_spec: CaseSpec) -> list[str]:
    return (case_spec.reference.uses or []) if case_spec.reference else []


def _supplied(case_spec: CaseSpec, name: str) -> Balance:
    """What an import or a converter gives."""
    purchase = case_spec.imports.get(name)
    return case_spec.balance(name, purchase.carrier if purchase else case_spec.converters[name].outputs[0])


def _suppliers(case_spec: CaseSpec) -> dict[Balance, str]:
    """A link carries from the end that has a supplier to the end that has none."""
    found = {_supplied(case_spec, name): name for name in _used(case_spec) if name not in case_spec.links}
    reached, used = list(found), set(_used(case_spec))
    for balance in reached:
        for name, link in case_spec.links_at(balance).items():
            end = Balance(link.other_end(balance.site), link.carrier)
            if name in used and end not in found and (balance.site, end.site) in link.directions:
                found[end] = name
                reached.append(end)
    return found


def _member_faults(case_spec: CaseSpec) -> Iterator[Fault]:
    known, suppliers = [*case_spec.imports, *case_spec.converters, *case_spec.links], dict[Balance, str]()
    kinds = "an import, a converter or a link" if case_spec.links else "an import or a converter"
    for name in _used(case_spec):
        spec = case_spec.converters.get(name)
        if name not in known:
            yield _PATH, f"names {name}, which is not {kinds}.{nearest(name, known)}"
        elif spec and (
            spec.efficiency is None or spec.byproducts or spec.curve or spec.start_cost or spec.stop_cost
        ):
            extras = "fuels, outputs, byproducts, part load or a start or stop cost"
            yield _PATH, f"names {name}, which has {extras}. Solve that system, and give reference.cost"
        elif name in case_spec.links:
            continue
        elif (other := suppliers.setdefault(_supplied(case_spec, name), name)) != name:
            yield _PATH, f"names both {other} and {name} for {_supplied(case_spec, name)}. Keep one"


def _chain_faults(case: Case) -> Iterator[Fault]:
    suppliers, needed = _suppliers(case.spec), set[str]()

    def gaps(balance: Balance, served: tuple[Balance, ...]) -> Iterator[Balance]:
        """The balances on the way up from this one that have no supplier, or that depend on themselves."""
        if balance not in suppliers or balance in served:
            yield balance
            return
        needed.add(suppliers[balance])
        if converter := case.spec.converters.get(suppliers[balance]):
            for source in converter.inputs:
                yield from gaps(Balance(balance.site, source), (*served, balance))
        elif link := case.spec.links.get(suppliers[balance]):
            yield from gaps(Balance(link.other_end(balance.site), link.carrier), (*served, balance))

    for lacking in dict.fromkeys(gap for balance, _ in loads_of(case) for gap in gaps(balance, ())):
        yield _PATH, f"does not lead from {lacking} to an import"
    for name in _used(case.spec):
        if name not in needed:
            yield _PATH, f"names {name}, which no demand depends on"


def _size_faults(case: Case) -> Iterator[Fault]:
    for name, size in reference_operation(case).sizes.items():
        spec = case.spec.technologies[name]
        if isinstance(spec.capex, CostPoints) and size > spec.existing + spec.capex.points[-1][0]:
            yield _PATH, f"needs {name} at a size of {size:g}, which its capex points do not reach"
