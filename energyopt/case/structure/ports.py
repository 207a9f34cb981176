"""The places where a case's components meet its carriers."""

from dataclasses import dataclass, replace

from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.sites import Balance


@dataclass(frozen=True)
class Port:
    """One row of a result's `flow`."""

    component: str
    role: str
    carrier: str
    sign: int
    """1 if its flow is positive, into the carrier's balance; -1 if it draws on the carrier."""
    site: str = ""

    @property
    def name(self) -> str:
        return f"{self.component}.{self.role}"

    @property
    def balance(self) -> Balance:
        return Balance(self.site, self.carrier)


def ports_of(case_spec: CaseSpec) -> list[Port]:
    """Every port of a case."""
    ports = [Port(name, "demand", spec.carrier, -1) for name, spec in case_spec.demands.items()]
    ports += [Port(name, "shed", spec.carrier, 1) for name, spec in case_spec.demands.items() if spec.shed]
    ports += [Port(name, "import", spec.carrier, 1) for name, spec in case_spec.imports.items()]
    ports += [Port(name, "export", spec.carrier, -1) for name, spec in case_spec.exports.items()]
    ports += [Port(name, "output", spec.output, 1) for name, spec in case_spec.generators.items()]
    for name, converter in case_spec.converters.items():
        for route in converter.routes:
            ports += [
                Port(name, route.input_role, route.input, -1),
                Port(name, route.output_role, route.output, 1),
            ]
        ports += [Port(name, f"byproduct.{carrier}", carrier, 1) for carrier in converter.byproducts]
        ports += [Port(name, f"auxiliary.{carrier}", carrier, -1) for carrier in converter.auxiliaries]
    for name, storage in case_spec.storages.items():
        ports += [Port(name, "charge", storage.carrier, -1), Port(name, "discharge", storage.carrier, 1)]
    ports = [replace(port, site=case_spec.site_of(port.component)) for port in dict.fromkeys(ports)]
    for name, link in case_spec.links.items():
        for source, target in link.directions:
            ports += [
                Port(name, f"input.{source}", link.carrier, -1, source),
                Port(name, f"output.{target}", link.carrier, 1, target),
            ]
        if link.standing_loss:
            ports += [Port(name, f"standing_loss.{site}", link.carrier, -1, site) for site in link.between]
    return ports


def ports_by_balance(case_spec: CaseSpec) -> dict[Balance, list[Port]]:
    """The ports whose flows sum to 0."""
    found: dict[Balance, list[Port]] = {}
    for port in ports_of(case_spec):
        found.setdefault(port.balance, []).append(port)
    return found


def port_coordinates(case_spec: CaseSpec) -> tuple[str, ...]:
    """What results say of each port."""
    return ("component", "carrier", "site") if case_spec.sites else ("component", "carrier")


def counted_ports(case_spec: CaseSpec, name: str) -> list[str]:
    """The ports that a name under an indicator's `flows` stands for: itself, or all that enters a link."""
    link = case_spec.links.get(name)
    return [f"{name}.input.{source}" for source, _ in link.directions] if link else [name]
