"""Balances, demands, imports and exports."""

import numpy as np

from energyopt.results.verification.layout import ports_of
from energyopt.results.verification.stored_point import Faults, StoredPoint, peak


def check_balances(point: StoredPoint) -> Faults:
    """Each flow runs in its own direction, and each carrier sums to 0."""
    ports = ports_of(point.site)
    for carrier in dict.fromkeys(port.carrier for port in ports):
        flows = {port: point.flow(port.component, port.role) for port in ports if port.carrier == carrier}
        scale = peak(*flows.values())
        yield from point.equal(f"{carrier} does not balance", np.sum(list(flows.values()), axis=0), 0, scale)
        for port, flow in flows.items():
            yield from point.at_most(f"{port.name} runs backwards", -port.sign * flow, 0, scale)


def check_demands(point: StoredPoint) -> Faults:
    for name, spec in point.site.demands.items():
        profile = point.case.values(spec.profile)
        yield from point.equal(
            f"{name} differs from its profile", -point.flow(name, "demand"), profile, peak(profile)
        )


def check_trade(point: StoredPoint) -> Faults:
    for role, section in (("import", point.site.imports), ("export", point.site.exports)):
        for name, spec in section.items():
            flow = np.abs(point.flow(name, role))
            if spec.max is not None:
                yield from point.at_most(
                    f"{name} exceeds its max", flow, point.case.values(spec.max), peak(flow)
                )
