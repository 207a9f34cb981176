"""The places where a site's components meet its carriers."""

from dataclasses import dataclass

from energyopt.case.schema.case_spec import CaseSpec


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


def ports_of(case_spec: CaseSpec) -> list[Port]:
    """Every port of a site."""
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
    return list(dict.fromkeys(ports))
