"""Converters and links that feed each other in a ring, which burns energy or makes it from nothing."""

import numpy as np
from scipy.sparse import csr_array

from energyopt.case.schema.sites import Balance
from energyopt.results.verification.components.converters import route_flows
from energyopt.results.verification.stored_point import TOLERANCE, Faults, StoredPoint, Values, peak

Way = tuple[str, Balance, Balance]
"""A converter or a link, a balance that it takes from and one that it gives to."""


def loop_warnings(point: StoredPoint) -> Faults:
    active = _ways(point)
    ways = _on_a_loop(list(active))
    if not ways:
        return
    patterns, pattern_of_step = np.unique([active[way] for way in ways], axis=1, return_inverse=True)
    steps: dict[str, Values] = {}
    for number, pattern in enumerate(patterns.T):
        if loop := _on_a_loop([way for way, is_on in zip(ways, pattern, strict=True) if is_on]):
            names = " and ".join(dict.fromkeys(name for name, _, _ in loop))
            steps[names] = steps.get(names, False) | (pattern_of_step.ravel() == number)
    for names, is_looping in steps.items():
        yield (
            f"Energy goes round in a loop through {names} {point.when(np.flatnonzero(is_looping))}. That burns a "
            "surplus in losses, or makes energy from nothing if the efficiencies multiply to more than 1. "
            "If it is not meant, give one of the flows a carrier of its own."
        )


def _ways(point: StoredPoint) -> dict[Way, Values]:
    """Each way through a converter or a link, and whether it is in use in each step."""
    found = {}
    for name, spec in point.spec.converters.items():
        for route, consumed, made in route_flows(point, name):
            least = TOLERANCE * (1 + peak(consumed, made))
            products = {carrier: point.flow(name, f"byproduct.{carrier}") for carrier in spec.byproducts}
            # A byproduct that returns to the input's own carrier only lowers the net input.
            products.pop(route.input, None)
            for carrier, flow in (products | {route.output: made}).items():
                way = name, point.spec.balance(name, route.input), point.spec.balance(name, carrier)
                found[way] = (consumed > least) & (flow > least)
    for name, link in point.spec.links.items():
        # Only the larger of two opposite flows counts here, since such a pair has a warning of its own.
        sent = {source: -point.flow(name, f"input.{source}") for source, _ in link.directions}
        for source, target in link.directions:
            is_sending = sent[source] - sent.get(target, 0) > TOLERANCE * (1 + peak(*sent.values()))
            found[name, Balance(source, link.carrier), Balance(target, link.carrier)] = is_sending
    return found


def _on_a_loop(ways: list[Way]) -> list[Way]:
    """The ways whose product leads back to their own input."""
    if {way[1] for way in ways}.isdisjoint(way[2] for way in ways):
        return []
    from scipy.sparse.csgraph import connected_components

    numbers: dict[Balance, int] = {}
    sources, products = np.transpose(
        [[numbers.setdefault(end, len(numbers)) for end in way[1:]] for way in ways]
    )
    feeds = csr_array((np.ones(len(ways)), (sources, products)), shape=(len(numbers),) * 2)
    groups = connected_components(feeds, connection="strong")[1]
    is_member = groups[sources] == groups[products]
    return [way for way, is_on_one in zip(ways, is_member, strict=True) if is_on_one]
