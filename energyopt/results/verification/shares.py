"""Where `renewable_share` or `self_sufficiency` says something else than a planner would expect of it."""

import numpy as np

from energyopt.case.schema.sites import Balance
from energyopt.case.structure.networks import networks
from energyopt.results.verification.components.converters import route_flows
from energyopt.results.verification.stored_point import Faults, StoredPoint, Values

_NOTICEABLE = 0.01
"""In percentage points."""


def yearly_demand(point: StoredPoint) -> float:
    """The kWh of all demands' profiles and all stores' drains."""
    loads = [spec.profile for spec in point.spec.demands.values()] + [
        spec.drain for spec in point.spec.storages.values()
    ]
    return sum(point.yearly(point.case.values(load)) for load in loads)


def share_warnings(point: StoredPoint) -> Faults:
    yield from _renewable_share(point)
    yield from _self_sufficiency(point)


def _self_sufficiency(point: StoredPoint) -> Faults:
    """A study that optimises or bounds the share is warned, and so is a site that runs on one bought carrier."""
    case_spec, share = point.spec, point.indicators.get("self_sufficiency", 0)
    is_used = "self_sufficiency" in (*case_spec.study.objectives, *case_spec.study.bounds)
    buys_all = not case_spec.generators and len({each.carrier for each in case_spec.imports.values()}) == 1
    if share <= _NOTICEABLE or "self_sufficiency" in case_spec.indicators or not (is_used or buys_all):
        return
    for name, spec in case_spec.converters.items():
        gain = sum(point.yearly(made - consumed) for _, consumed, made in route_flows(point, name))
        if (points := 100 * gain / yearly_demand(point)) > _NOTICEABLE:
            yield (
                f"self_sufficiency is {share:.4g} %, and owes about {min(points, share):.3g} points to {name}: "
                "it compares the "
                f"{spec.inputs[0]} that is bought with the larger {spec.outputs[0]} that it gives. "
                "For the share that the site generates, see renewable_share."
            )


def _renewable_share(point: StoredPoint) -> Faults:
    """Only a study that optimises or bounds the share is warned."""
    study, share = point.spec.study, point.indicators["renewable_share"]
    if "renewable_share" not in (*study.objectives, *study.bounds) or share <= _NOTICEABLE:
        return
    gains = {name: 100 * gain / yearly_demand(point) for name, gain in _gains(point).items()}
    doubts = [f"is {share:.4g} %, which is more than all demand"] if share > 100 + _NOTICEABLE else []
    if losses := {name: -gain for name, gain in gains.items() if gain < -_NOTICEABLE}:
        doubts.append(
            f"owes about {min(sum(losses.values()), share):.3g} points to the losses of {' and '.join(losses)}"
        )
    for name in (
        name for name, gain in gains.items() if gain > _NOTICEABLE and name in point.spec.converters
    ):
        spec = point.spec.converters[name]
        doubts.append(
            f"compares the {spec.inputs[0]} that {name} takes with the larger {spec.outputs[0]} that it gives"
        )
    if doubts:
        yield f"renewable_share {', and '.join(doubts)}. self_sufficiency counts what is bought instead."


def _gains(point: StoredPoint) -> dict[str, float]:
    """The kWh a year by which each store, converter and link enlarges the generators' output that it takes."""
    found, generated = {}, _generated(point)
    for name, store in point.spec.storages.items():
        charge = -point.flow(name, "charge")
        if (taken := point.yearly(charge)) > 0:
            given = point.yearly(point.flow(name, "discharge") + point.case.values(store.drain))
            found[name] = (given / taken - 1) * point.yearly(
                charge * generated[point.spec.balance(name, store.carrier)]
            )
    for name, spec in point.spec.converters.items():
        routes = route_flows(point, name)
        taken = sum(point.yearly(consumed) for _, consumed, _ in routes)
        if taken > 0:
            byproducts = [point.flow(name, f"byproduct.{carrier}") for carrier in spec.byproducts]
            given = sum(map(point.yearly, [*byproducts, *(made for _, _, made in routes)]))
            green = sum(
                point.yearly(consumed * generated[point.spec.balance(name, route.input)])
                for route, consumed, _ in routes
            )
            found[name] = (given / taken - 1) * green
    for name, link in point.spec.links.items():
        ends = [Balance(site, link.carrier) for site in link.between]
        ports = [port for end in ends for port in point.ports[end] if port.component == name]
        found[name] = point.yearly(generated[ends[0]] * sum(point.flow(name, port.role) for port in ports))
    return found


def _generated(point: StoredPoint) -> dict[Balance, Values]:
    """The generators' part of what is supplied to each balance's network. Stores and links only pass it on."""
    found: dict[Balance, Values] = {}
    for network in networks(point.spec):
        made, supplied = np.zeros((2, len(point.horizon)))
        for port in (port for balance in network for port in point.ports[balance] if port.sign > 0):
            if port.role not in ("shed", "discharge") and port.component not in point.spec.links:
                supplied += point.flow(port.component, port.role)
                made += point.flow(port.component, port.role) * (port.component in point.spec.generators)
        overall = point.yearly(made) / point.yearly(supplied) if supplied.any() else 0
        share = np.divide(made, supplied, out=np.full_like(made, overall), where=supplied > 0)
        found |= dict.fromkeys(network, share)
    return found
