"""How the reference system runs. With one supplier for each carrier, nothing is left to optimise."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from energyopt.case.part_load_curves import flat_efficiency
from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.components.sizing import CostPoints
from energyopt.case.text.document import Fault, nearest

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
    case_spec = case.spec
    flows: dict[str, Values] = defaultdict(lambda: np.zeros(len(case.horizon)))
    for demand in case_spec.demands.values():
        load = case.values(demand.profile)
        *converters, source = _chain(case_spec, demand.carrier)
        for name in converters:
            flows[f"{name}.output"] += load
            load = load / flat_efficiency(case, case_spec.converters[name].routes[0])
            flows[f"{name}.input"] -= load
        flows[f"{source}.import"] += load
    sizes = {
        name: max(spec.least_size, spec.size_range.rounded_up(float(flows[f"{name}.output"].max())))
        for name, spec in case_spec.converters.items()
        if name in _used(case_spec)
    }
    return ReferenceOperation(dict(flows), sizes)


def reference_faults(case: Case) -> Iterator[Fault]:
    """What keeps the reference system from being a plain chain for each demand."""
    if _used(case.spec):
        yield from list(_member_faults(case.spec)) or list(_chain_faults(case.spec)) or _size_faults(case)


def _used(case_spec: CaseSpec) -> list[str]:
    return (case_spec.reference.uses or []) if case_spec.reference else []


def _supplied(case_spec: CaseSpec, name: str) -> str:
    return (
        case_spec.imports[name].carrier
        if name in case_spec.imports
        else case_spec.converters[name].outputs[0]
    )


def _chain(case_spec: CaseSpec, carrier: str) -> list[str]:
    """The suppliers from a carrier up to an import, or up to a gap or a loop."""
    suppliers = {_supplied(case_spec, name): name for name in _used(case_spec)}
    chain = []
    while carrier in suppliers:
        chain.append(suppliers.pop(carrier))
        if chain[-1] in case_spec.imports:
            break
        carrier = case_spec.converters[chain[-1]].inputs[0]
    return chain


def _member_faults(case_spec: CaseSpec) -> Iterator[Fault]:
    known, suppliers = [*case_spec.imports, *case_spec.converters], dict[str, str]()
    for name in _used(case_spec):
        spec = case_spec.converters.get(name)
        if name not in known:
            yield _PATH, f"names {name}, which is not an import or a converter.{nearest(name, known)}"
        elif spec and (spec.efficiency is None or spec.byproducts or spec.curve or spec.start_cost):
            extras = "fuels, outputs, byproducts, part load or a start cost"
            yield _PATH, f"names {name}, which has {extras}. Solve that system, and give reference.cost"
        elif (other := suppliers.setdefault(_supplied(case_spec, name), name)) != name:
            yield _PATH, f"names both {other} and {name} for {_supplied(case_spec, name)}. Keep one"


def _chain_faults(case_spec: CaseSpec) -> Iterator[Fault]:
    chains = {demand.carrier: _chain(case_spec, demand.carrier) for demand in case_spec.demands.values()}
    for carrier, chain in chains.items():
        if not chain or chain[-1] not in case_spec.imports:
            lacking = case_spec.converters[chain[-1]].inputs[0] if chain else carrier
            yield _PATH, f"does not lead from {lacking} to an import"
    for name in _used(case_spec):
        if not any(name in chain for chain in chains.values()):
            yield _PATH, f"names {name}, which no demand depends on"


def _size_faults(case: Case) -> Iterator[Fault]:
    for name, size in reference_operation(case).sizes.items():
        capex = case.spec.converters[name].capex
        if isinstance(capex, CostPoints) and size > capex.points[-1][0]:
            yield _PATH, f"needs {name} at a size of {size:g}, which its capex points do not reach"
