"""How the reference system runs. With one supplier for each carrier, nothing is left to optimise."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from energyopt.case.curves import flat_efficiency
from energyopt.case.document import Fault, nearest
from energyopt.case.resolved import Case
from energyopt.case.schema.site import Site
from energyopt.case.schema.sizing import CostPoints

Values = NDArray[np.float64]

_PATH = ("reference", "uses")


@dataclass(frozen=True, eq=False)
class ReferenceOperation:
    """The flows and sizes of what the reference system uses."""

    flows: dict[str, Values]
    """kW by port, positive into the carrier's balance."""
    sizes: dict[str, float]


def reference_operation(case: Case) -> ReferenceOperation:
    """Pass each demand up its chain of converters to an import."""
    site = case.site
    flows: dict[str, Values] = defaultdict(lambda: np.zeros(len(case.horizon)))
    for demand in site.demands.values():
        load = case.values(demand.profile)
        *converters, source = _chain(site, demand.carrier)
        for name in converters:
            flows[f"{name}.output"] += load
            load = load / flat_efficiency(case, site.converters[name].routes[0])
            flows[f"{name}.input"] -= load
        flows[f"{source}.import"] += load
    sizes = {
        name: max(spec.least_size, spec.size_range.rounded_up(float(flows[f"{name}.output"].max())))
        for name, spec in site.converters.items()
        if name in _used(site)
    }
    return ReferenceOperation(dict(flows), sizes)


def reference_faults(case: Case) -> Iterator[Fault]:
    """What keeps the reference system from being a plain chain for each demand."""
    if _used(case.site):
        yield from list(_member_faults(case.site)) or list(_chain_faults(case.site)) or _size_faults(case)


def _used(site: Site) -> list[str]:
    return (site.reference.uses or []) if site.reference else []


def _supplied(site: Site, name: str) -> str:
    return site.imports[name].carrier if name in site.imports else site.converters[name].outputs[0]


def _chain(site: Site, carrier: str) -> list[str]:
    """The suppliers from a carrier up to an import, or up to a gap or a loop."""
    suppliers = {_supplied(site, name): name for name in _used(site)}
    chain = []
    while carrier in suppliers:
        chain.append(suppliers.pop(carrier))
        if chain[-1] in site.imports:
            break
        carrier = site.converters[chain[-1]].inputs[0]
    return chain


def _member_faults(site: Site) -> Iterator[Fault]:
    known, suppliers = [*site.imports, *site.converters], dict[str, str]()
    for name in _used(site):
        spec = site.converters.get(name)
        if name not in known:
            yield _PATH, f"names {name}, which is not an import or a converter.{nearest(name, known)}"
        elif spec and (spec.efficiency is None or spec.byproducts or spec.curve or spec.start_cost):
            extras = "fuels, outputs, byproducts, part load or a start cost"
            yield _PATH, f"names {name}, which has {extras}. Solve that system, and give reference.cost"
        elif (other := suppliers.setdefault(_supplied(site, name), name)) != name:
            yield _PATH, f"names both {other} and {name} for {_supplied(site, name)}. Keep one"


def _chain_faults(site: Site) -> Iterator[Fault]:
    chains = {demand.carrier: _chain(site, demand.carrier) for demand in site.demands.values()}
    for carrier, chain in chains.items():
        if not chain or chain[-1] not in site.imports:
            lacking = site.converters[chain[-1]].inputs[0] if chain else carrier
            yield _PATH, f"does not lead from {lacking} to an import"
    for name in _used(site):
        if not any(name in chain for chain in chains.values()):
            yield _PATH, f"names {name}, which no demand depends on"


def _size_faults(case: Case) -> Iterator[Fault]:
    for name, size in reference_operation(case).sizes.items():
        capex = case.site.converters[name].capex
        if isinstance(capex, CostPoints) and size > capex.points[-1][0]:
            yield _PATH, f"needs {name} at a size of {size:g}, which its capex points do not reach"
