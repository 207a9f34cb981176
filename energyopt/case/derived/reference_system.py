"""How the reference system runs. With one supplier for each carrier, nothing is left to optimise."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from energyopt.case.loads import loads_of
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
    running: dict[str, Values]
    """How many units of each converter are on."""


def reference_operation(case: Case) -> ReferenceOperation:
    """Pass each load up its chain of converters to an import."""
    case_spec, suppliers = case.spec, _suppliers(case.spec)
    flows: dict[str, Values] = defaultdict(lambda: np.zeros(len(case.horizon)))

    def serve(carrier: str, load: Values) -> None:
        name = suppliers[carrier]
        if name in case_spec.imports:
            flows[f"{name}.import"] += load
            return
        spec = case_spec.converters[name]
        flows[f"{name}.output"] += load
        needs = [("input", spec.inputs[0], load / flat_efficiency(case, spec.routes[0]))]
        needs += [
            (f"auxiliary.{each}", each, load * case.values(share)) for each, share in spec.auxiliaries.items()
        ]
        for role, source, need in needs:
            flows[f"{name}.{role}"] -= need
            serve(source, need)

    for carrier, profile in loads_of(case):
        serve(carrier, case.values(profile))
    sizes, running = dict[str, float](), dict[str, Values]()
    for name, spec in case_spec.converters.items():
        if name in _used(case_spec):
            output, module = flows[f"{name}.output"], spec.size_range.module
            least = spec.least_built_size if output.max() > spec.existing else spec.least_size
            sizes[name] = max(least, spec.size_range.rounded_up(float(output.max())))
            running[name] = np.ceil((output / module).round(9)) if module else np.sign(output)
    return ReferenceOperation(dict(flows), sizes, running)


def reference_faults(case: Case) -> Iterator[Fault]:
    """What keeps the reference system from being a plain chain for each demand."""
    if _used(case.spec):
        yield from list(_member_faults(case.spec)) or list(_chain_faults(case)) or _size_faults(case)


def _used(case_spec: CaseSpec) -> list[str]:
    return (case_spec.reference.uses or []) if case_spec.reference else []


def _supplied(case_spec: CaseSpec, name: str) -> str:
    return (
        case_spec.imports[name].carrier
        if name in case_spec.imports
        else case_spec.converters[name].outputs[0]
    )


def _suppliers(case_spec: CaseSpec) -> dict[str, str]:
    return {_supplied(case_spec, name): name for name in _used(case_spec)}


def _member_faults(case_spec: CaseSpec) -> Iterator[Fault]:
    known, suppliers = [*case_spec.imports, *case_spec.converters], dict[str, str]()
    for name in _used(case_spec):
        spec = case_spec.converters.get(name)
        if name not in known:
            yield _PATH, f"names {name}, which is not an import or a converter.{nearest(name, known)}"
        elif spec and (
            spec.efficiency is None or spec.byproducts or spec.curve or spec.start_cost or spec.stop_cost
        ):
            extras = "fuels, outputs, byproducts, part load or a start or stop cost"
            yield _PATH, f"names {name}, which has {extras}. Solve that system, and give reference.cost"
        elif (other := suppliers.setdefault(_supplied(case_spec, name), name)) != name:
            yield _PATH, f"names both {other} and {name} for {_supplied(case_spec, name)}. Keep one"


def _chain_faults(case: Case) -> Iterator[Fault]:
    suppliers, needed = _suppliers(case.spec), set[str]()

    def gaps(carrier: str, served: tuple[str, ...]) -> Iterator[str]:
        """The carriers on the way up from this one that have no supplier, or that depend on themselves."""
        if carrier not in suppliers or carrier in served:
            yield carrier
            return
        needed.add(suppliers[carrier])
        if converter := case.spec.converters.get(suppliers[carrier]):
            for source in converter.inputs:
                yield from gaps(source, (*served, carrier))

    for lacking in dict.fromkeys(gap for carrier, _ in loads_of(case) for gap in gaps(carrier, ())):
        yield _PATH, f"does not lead from {lacking} to an import"
    for name in _used(case.spec):
        if name not in needed:
            yield _PATH, f"names {name}, which no demand depends on"


def _size_faults(case: Case) -> Iterator[Fault]:
    for name, size in reference_operation(case).sizes.items():
        spec = case.spec.converters[name]
        if isinstance(spec.capex, CostPoints) and size > spec.existing + spec.capex.points[-1][0]:
            yield _PATH, f"needs {name} at a size of {size:g}, which its capex points do not reach"
