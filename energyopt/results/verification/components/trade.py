"""Checking balances, demands, and the limits of imports and exports. Charges are in `money`."""

import numpy as np

from energyopt.case.structure.periods import shift_windows
from energyopt.results.verification.stored_point import Faults, StoredPoint, exceeds, peak


def check_balances(point: StoredPoint) -> Faults:
    """Each flow runs in its own direction, and each carrier sums to 0 at each site."""
    for balance, ports in point.ports.items():
        flows = {port: point.flow(port.component, port.role) for port in ports}
        scale = peak(*flows.values())
        yield from point.equal(f"{balance} does not balance", np.sum(list(flows.values()), axis=0), 0, scale)
        for port, flow in flows.items():
            yield from point.at_most(f"{port.name} runs backwards", -port.sign * flow, 0, scale)


def check_demands(point: StoredPoint) -> Faults:
    for name, most in point.case.most_unmet.items():
        beyond = np.maximum(point.unmet(name) - most, -point.unmet(name))
        yield from point.at_most(f"{name} has an unmet part outside its load", beyond, 0, peak(most))
    for name, spec in point.spec.demands.items():
        profile, load = point.case.values(spec.profile), point.unmet(name) - point.flow(name, "demand")
        scale, leeway = peak(profile), profile * (spec.shift.share if spec.shift else 0)
        claim = "is shifted beyond its share" if spec.shift else "differs from its profile"
        moved = np.abs(load - profile)
        if spec.shift and spec.shift.max is not None:
            moved = profile - load
            yield from point.at_most(
                f"{name} is shifted above its max", load, point.case.values(spec.shift.max), scale
            )
        yield from point.at_most(f"{name} {claim}", moved, leeway, scale)
        if spec.shift:
            windows = shift_windows(point.horizon, spec.shift.window)
            moved = np.bincount(windows, (load - profile) * point.horizon.durations)[windows]
            yield from point.equal(f"{name} does not keep its window's energy", moved, 0, scale, "kWh")
        if spec.shed:
            most = np.minimum(load, spec.shed.share * profile)
            yield from point.at_most(
                f"{name} is shed beyond its share", point.flow(name, "shed"), most, scale
            )


def check_trade(point: StoredPoint) -> Faults:
    for role, section in (("import", point.spec.imports), ("export", point.spec.exports)):
        for name, spec in section.items():
            flow = np.abs(point.flow(name, role))
            if spec.max is not None:
                yield from point.at_most(
                    f"{name} exceeds its max", flow, point.case.values(spec.max), peak(flow)
                )
            if spec.yearly_max is not None and exceeds(point.yearly(flow), spec.yearly_max):
                yield f"{name} is {point.yearly(flow):.9g} kWh a year, above its yearly_max"
