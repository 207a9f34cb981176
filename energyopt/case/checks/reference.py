"""Faults of the `reference` section."""

from collections.abc import Iterator

from energyopt.case.derived.reference_system import supplied_by
from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.sites import Balance
from energyopt.case.structure.loads import loads_of
from energyopt.case.text.document import Fault, nearest

_USES = ("reference", "uses")


def reference_faults(case: Case) -> Iterator[Fault]:
    """Names that are not known, and what keeps `uses` from being a plain chain for each demand."""
    case_spec, reference = case.spec, case.spec.reference
    if reference is None:
        return
    known = case_spec.technologies
    for name in (
        name for name in reference.builds or () if not case_spec.called(name, case_spec.technologies)
    ):
        yield ("reference", "builds"), f"names {name}, which is not a technology.{nearest(name, known)}"
    for name, size in reference.sizes.items():
        most = size if isinstance(size, float) else size.max
        if name not in known:
            yield ("reference", "sizes", name), f"is not a technology.{nearest(name, known)}"
        elif most is not None and most < known[name].existing:
            yield ("reference", "sizes", name), f"is less than the {known[name].existing:g} that exist"
    if uses := reference.uses:
        yield from (faults := list(_member_faults(case_spec, uses)))
        # Plant that exists may serve or need anything, so then only a solve can tell.
        if not faults and not any(spec.existing and name not in uses for name, spec in known.items()):
            yield from _chain_faults(case, uses)


def _member_faults(case_spec: CaseSpec, uses: list[str]) -> Iterator[Fault]:
    known, suppliers = [*case_spec.imports, *case_spec.converters, *case_spec.links], dict[Balance, str]()
    kinds = "an import, a converter or a link" if case_spec.links else "an import or a converter"
    for name in uses:
        spec = case_spec.converters.get(name)
        if name not in known:
            yield _USES, f"names {name}, which is not {kinds}.{nearest(name, known)}"
        elif spec and (
            spec.efficiency is None or spec.byproducts or spec.curve or spec.start_cost or spec.stop_cost
        ):
            extras = "fuels, outputs, byproducts, part load or a start or stop cost"
            yield _USES, f"names {name}, which has {extras}. Use reference.builds, or give reference.cost"
        elif name in case_spec.links:
            continue
        elif (other := suppliers.setdefault(supplied_by(case_spec, name), name)) != name:
            yield _USES, f"names both {other} and {name} for {supplied_by(case_spec, name)}. Keep one"


def _suppliers(case_spec: CaseSpec, uses: list[str]) -> dict[Balance, str]:
    """A link carries from the end that has a supplier to the end that has none."""
    found = {supplied_by(case_spec, name): name for name in uses if name not in case_spec.links}
    reached = list(found)
    for balance in reached:
        for name, link in case_spec.links_at(balance).items():
            end = Balance(link.other_end(balance.site), link.carrier)
            if name in uses and end not in found and (balance.site, end.site) in link.directions:
                found[end] = name
                reached.append(end)
    return found


def _chain_faults(case: Case, uses: list[str]) -> Iterator[Fault]:
    suppliers, needed = _suppliers(case.spec, uses), set[str]()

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
        yield _USES, f"does not lead from {lacking} to an import"
    for name in uses:
        if name not in needed:
            yield _USES, f"names {name}, which no demand depends on"
