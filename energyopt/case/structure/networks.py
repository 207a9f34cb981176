"""How links join the balances of a district."""

from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.sites import Balance
from energyopt.case.structure.indicators import directions_of
from energyopt.case.structure.ports import counted_ports, ports_by_balance

_RAISING_COST = {("opex", -1.0), ("cost", -1.0), ("npc", -1.0), ("cost_reduction", 1.0)}


def networks(case_spec: CaseSpec) -> list[list[Balance]]:
    """The groups of balances that links join, built or not. A balance without links is a group of its own."""
    found, seen = [], set[Balance]()
    for first in ports_by_balance(case_spec):
        if first not in seen:
            seen.add(first)
            found.append(network := [first])
            for balance in network:
                for link in case_spec.links_at(balance).values():
                    if (end := Balance(link.other_end(balance.site), link.carrier)) not in seen:
                        seen.add(end)
                        network.append(end)
    return found


def trading_networks(case_spec: CaseSpec) -> list[list[Balance]]:
    """The networks of several sites in which generators' output may be exported."""
    generated = {case_spec.balance(name, spec.output) for name, spec in case_spec.generators.items()}
    sold = {case_spec.balance(name, spec.carrier) for name, spec in case_spec.exports.items()}
    return [
        network
        for network in (networks(case_spec) if case_spec.links else [])
        if len(network) > 1 and generated.intersection(network) and sold.intersection(network)
    ]


def circulation_can_pay(case: Case, name: str) -> bool:
    """Whether a link may gain anything by carrying both ways in one step."""
    case_spec, link = case.spec, case.spec.links[name]
    if not (link.two_way and link.simultaneous):
        return False
    pressed, price = directions_of(case_spec), case.values(link.variable_om)
    counted = {name, *counted_ports(case_spec, name), *(f"{name}.output.{site}" for site in link.between)}
    sales = [spec for site in link.between for spec in case_spec.by_site[site].exports.values()]
    return bool(
        (case.values(link.efficiency) < 1).any()
        or (price < 0).any()
        or (price.any() and pressed & _RAISING_COST)
        or any(counted & own.flows.keys() for own in case_spec.indicators.values())
        or any(name in (sale.sources or ()) for sale in sales)
        # What comes back counts as other supply, which an export takes first.
        or (("renewable_share", -1.0) in pressed and any(sale.carrier == link.carrier for sale in sales))
    )
