"""Whose output is sold: the `from` rule of exports, and the renewable share.

No variable says which source feeds which export. By Hall's theorem a split exists exactly when,
for every set of sources, the exports that are confined to it take no more than it gives.
"""

from dataclasses import dataclass

from energyopt.case.schema.sites import Balance
from energyopt.case.structure.loads import total_load
from energyopt.case.structure.networks import trading_networks
from energyopt.model.builder import Builder, Port
from energyopt.model.terms import ZERO, Term

Sources = frozenset[str]


@dataclass(frozen=True)
class _Market:
    """The exports of one balance, and the ports that could feed them."""

    builder: Builder
    balance: Balance
    suppliers: list[Port]
    sales: list[tuple[Sources | None, Port]]

    def sold(self, sources: Sources | None) -> Term:
        """What is exported under a `from` within these sources; with None, all that is exported."""
        sales = (port for allowed, port in self.sales if sources is None or (allowed and allowed <= sources))
        return -sum((port.flow for port in sales), ZERO)

    def sold_beyond(self, sources: Sources | None, suppliers: Sources) -> Term:
        return self.sold(sources) - sum(
            (port.flow for port in self.suppliers if port.component in suppliers), ZERO
        )


def add_provenance(builder: Builder) -> None:
    """Confine each export to its sources, and add up the renewable share.

    renewable_share = 100 x (generators' output - the part of it that is exported) / demand
    """
    case_spec = builder.case.spec
    kept: list[Term] = [port.flow for port in builder.ports if port.component in case_spec.generators]
    ports, sold = builder.ports_by_balance(), dict[Balance, list[Term]]()
    for balance in dict.fromkeys(
        case_spec.balance(name, spec.carrier) for name, spec in case_spec.exports.items()
    ):
        market = _market(builder, balance, ports[balance])
        groups = _overlapping({allowed for allowed, _ in market.sales if allowed})
        for number, sources in enumerate(union for group in groups for union in group):
            builder.constrain(f"sources.{balance.name}.{number}", market.sold_beyond(sources, sources) <= 0)
        sold[balance] = _generation_sold(market, groups)
    for network in trading_networks(case_spec):
        at_sites = [term for balance in network for term in sold.pop(balance, [])]
        whole = _market(builder, network[0], [port for balance in network for port in ports[balance]])
        sold[network[0]] = [_generation_sold_through_links(whole, at_sites)]
    kept += [-term for terms in sold.values() for term in terms]
    demand = total_load(builder.case) @ builder.hours
    if demand > 0:
        builder.accounts["renewable_share"] += [term * (100 / demand * builder.hours) for term in kept]


def _market(builder: Builder, balance: Balance, ports: list[Port]) -> _Market:
    exports = builder.case.spec.exports
    sales = [
        (frozenset(exports[port.component].sources or ()) or None, port)
        for port in ports
        if port.role == "export"
    ]
    suppliers = [port for port in ports if port.supplies and port.role != "shed"]
    return _Market(builder, balance, suppliers, sales)


def _overlapping(source_sets: set[Sources]) -> list[list[Sources]]:
    """Group the sets that overlap, and list every union within each group, the whole group last."""
    groups: list[set[Sources]] = []
    for sources in sorted(source_sets, key=sorted):
        touching = [group for group in groups if any(sources & union for union in group)]
        unions: set[Sources] = {frozenset(), sources}
        for group in touching:
            unions |= {first | second for first in unions for second in group}
        groups = [group for group in groups if group not in touching] + [unions - {frozenset()}]
    return [sorted(group, key=lambda union: (len(union), sorted(union))) for group in groups]


def _generation_sold(market: _Market, groups: list[list[Sources]]) -> list[Term]:
    """The generators' part of the exports, when each export takes other supply first."""
    builder, name = market.builder, f"generation_sold.{market.balance.name}"
    everyone = frozenset(port.component for port in market.suppliers)
    others = everyone - builder.case.spec.by_site[market.balance.site].generators.keys()
    if others == everyone:
        return []
    parts: list[Term] = []
    for number, group in enumerate(groups):
        if not group[-1] & others:
            parts.append(market.sold(group[-1]))
        elif group[-1] - others:
            shortfalls = [market.sold_beyond(union, union & others) for union in group]
            parts.append(builder.largest(f"{name}.group_{number}", shortfalls))
    if all(allowed for allowed, _ in market.sales):
        return parts
    if not others:
        return [market.sold(None)]
    confined = [sum(parts, ZERO)] if parts else []
    return [builder.largest(name, [market.sold_beyond(None, others), *confined])]


def _generation_sold_through_links(network: _Market, at_sites: list[Term]) -> Term:
    """A site takes what a link brings for other supply. But a network as a whole has only that of its sites."""
    case_spec = network.builder.case.spec
    others = frozenset(port.component for port in network.suppliers).difference(
        case_spec.generators, case_spec.links
    )
    shortfalls = [network.sold_beyond(None, others), *([sum(at_sites, ZERO)] if at_sites else [])]
    return network.builder.largest(f"generation_sold.network.{network.balance.name}", shortfalls)
