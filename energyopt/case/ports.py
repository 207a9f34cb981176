"""The places where a site's components meet its carriers."""

from dataclasses import dataclass

from energyopt.case.schema.site import Site


@dataclass(frozen=True)
class Port:
    """One row of a result's `flow`."""

    component: str
    role: str
    carrier: str
    sign: int
    """1 if its flow is positive, into the carrier's balance; -1 if it draws on the carrier."""

    @property
    def name(self) -> str:
        return f"{self.component}.{self.role}"


def ports_of(site: Site) -> list[Port]:
    """Every port of a site."""
    ports = [Port(name, "demand", spec.carrier, -1) for name, spec in site.demands.items()]
    ports += [Port(name, "shed", spec.carrier, 1) for name, spec in site.demands.items() if spec.shed]
    ports += [Port(name, "import", spec.carrier, 1) for name, spec in site.imports.items()]
    ports += [Port(name, "export", spec.carrier, -1) for name, spec in site.exports.items()]
    ports += [Port(name, "output", spec.output, 1) for name, spec in site.generators.items()]
    for name, converter in site.converters.items():
        for route in converter.routes:
            ports += [
                Port(name, route.input_role, route.input, -1),
                Port(name, route.output_role, route.output, 1),
            ]
        ports += [Port(name, f"byproduct.{carrier}", carrier, 1) for carrier in converter.byproducts]
    for name, storage in site.storages.items():
        ports += [Port(name, "charge", storage.carrier, -1), Port(name, "discharge", storage.carrier, 1)]
    return list(dict.fromkeys(ports))
