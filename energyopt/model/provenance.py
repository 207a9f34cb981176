"""Whose output is sold: the `from` rule of exports, and the renewable share.

No variable says which source feeds which export. By Hall's theorem a split exists exactly when,
for every set of sources, the exports that are confined to it take no more than it gives.
"""

from dataclasses import dataclass

from energyopt.case.loads import total_load
from energyopt.model.builder import Builder, Port
from energyopt.model.terms import ZERO, Term

Sources = frozenset[str]


@dataclass(frozen=True)
class _Market:
    """The exports of one carrier, and the ports that could feed them."""

    builder: Builder
    carrier: str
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
    for carrier in dict.fromkeys(export.carrier for export in case_spec.exports.values()):
        market = _market(builder, carrier)
        groups = _overlapping({allowed for allowed, _ in market.sales if allowed})
        for number, sources in enumerate(union for group in groups for union in group):
            builder.constrain(f"sources.{carrier}.{number}", market.sold_beyond(sources, sources) <= 0)
        kept += [-term for term in _generation_sold(market, groups)]
    demand = total_load(builder.case) @ builder.hours
    if demand > 0:
        builder.accounts["renewable_share"] += [term * (100 / demand * builder.hours) for term in kept]


def _market(builder: Builder, carrier: str) -> _Market:
    ports = [port for port in builder.ports if port.carrier == carrier]
    exports = builder.case.spec.exports
    sales = [
        (frozenset(exports[port.component].sources or ()) or None, port)
        for port in ports
        if port.role == "export"
    ]
    suppliers = [port for port in ports if port.supplies and port.role != "shed"]
    return _Market(builder, carrier, suppliers, sales)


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
    builder, name = market.builder, f"generation_sold.{market.carrier}"
    everyone = frozenset(port.component for port in market.suppliers)
    others = everyone - set(builder.case.spec.generators)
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
