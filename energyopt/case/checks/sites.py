"""Faults and doubts of a district: how its sites and links are laid out, and what can reach each site."""

from collections.abc import Iterator

from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.sites import LOCAL_SECTIONS, Balance
from energyopt.case.structure.loads import load_range
from energyopt.case.text.document import Fault, nearest


def layout_faults(case_spec: CaseSpec) -> Iterator[Fault]:
    """What keeps the components from having one place and one name each. Their keys are given as written."""
    top, sites = case_spec.by_site[""], case_spec.sites
    for section in LOCAL_SECTIONS if sites else ():
        for name in getattr(top, section):
            yield (
                (section, name),
                f"cannot stand at the top of a case with sites. Put it under sites.NAME.{section}",
            )
    for name in sites:
        if stem := next((other for other in sites if name.startswith(f"{other}.")), None):
            yield ("sites", name), f"could be taken for a component of {stem}. Choose a name without the dot"
        elif f"{name}.".startswith(("balance.", "limits.")):
            yield ("sites", name), "has a name that the model keeps for its own rows. Choose another"
        for limit in top.limits.keys() & case_spec.by_site[name].limits.keys():
            yield ("limits", limit), f"has the full name of a limit of {name}. Names must be unique"
    for name, link in case_spec.links.items():
        path = ("links", name, "between")
        for site in (site for site in link.between if site not in sites):
            yield (
                path,
                f"names {site}, which is not a site.{nearest(site, sites) or ' The case has no sites.'}",
            )
        if link.between[0] == link.between[1]:
            yield path, f"names {link.between[0]} twice"


def supply_faults(case: Case) -> Iterator[Fault]:
    """Each load of a district that must be served, although nothing can bring its carrier to its site."""
    case_spec = case.spec
    if not case_spec.sites:
        return
    reached = _within_reach(case_spec)
    lacking = [
        ("demands", name, spec.carrier)
        for name, spec in case_spec.demands.items()
        if not (spec.shed and spec.shed.share == 1) and load_range(case, spec)[1].any()
    ]
    lacking += [
        ("storages", name, spec.carrier)
        for name, spec in case_spec.storages.items()
        if case.values(spec.drain).any()
    ]
    for section, name, carrier in lacking:
        if (balance := case_spec.balance(name, carrier)) not in reached:
            yield (
                (section, name),
                f"needs {balance}, which nothing can supply.{_hint(case_spec, balance, reached)}",
            )


def position_doubts(case_spec: CaseSpec) -> Iterator[Fault]:
    """A map needs the position of every site."""
    if any(site.position for site in case_spec.sites.values()):
        for name in (name for name, site in case_spec.sites.items() if not site.position):
            yield ("sites", name), "has no position, so the map will be a plain graph"


def _within_reach(case_spec: CaseSpec) -> set[Balance]:
    """The balances to which a way leads from an import, a generator or a store that may end emptier, at any size."""
    sources = {name: spec.carrier for name, spec in case_spec.imports.items()}
    sources |= {name: spec.output for name, spec in case_spec.generators.items()}
    sources |= {name: spec.carrier for name, spec in case_spec.storages.items() if spec.may_end_lower}
    reached, waiting = set[Balance](), [case_spec.balance(name, carrier) for name, carrier in sources.items()]
    while waiting:
        if (balance := waiting.pop()) in reached:
            continue
        reached.add(balance)
        for spec in case_spec.by_site[balance.site].converters.values():
            if any(route.input == balance.carrier for route in spec.routes):
                waiting += [Balance(balance.site, carrier) for carrier in spec.outputs]
        for link in case_spec.links_at(balance).values():
            waiting += [
                Balance(target, link.carrier) for source, target in link.directions if source == balance.site
            ]
    return reached


def _hint(case_spec: CaseSpec, balance: Balance, reached: set[Balance]) -> str:
    for name, spec in case_spec.by_site[balance.site].converters.items():
        if balance.carrier in spec.outputs:
            return f" {name} could, but no {spec.inputs[0]} reaches it."
    for name, link in case_spec.links_at(balance).items():
        if Balance(end := link.other_end(balance.site), link.carrier) in reached:
            return f" {name} carries only from {balance.site} to {end}."
    if case_spec.links_at(balance):
        return " Its links lead to no site that has any."
    hint = nearest(balance.carrier, sorted(each.carrier for each in reached if each.site == balance.site))
    return hint if "mean" in hint else " Give the site a supply of its own, or a link."
