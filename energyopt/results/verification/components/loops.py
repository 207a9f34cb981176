"""Converters that feed each other in a ring, which burns energy or makes it from nothing."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from energyopt.results.verification.components.converters import route_flows
from energyopt.results.verification.stored_point import TOLERANCE, Faults, StoredPoint, Values, peak

Link = tuple[str, str, str]
"""A converter, a carrier that it takes and one that it gives."""


def loop_warnings(point: StoredPoint) -> Faults:
    active = _links(point)
    links = _on_a_loop(list(active))
    if not links:
        return
    patterns, pattern_of_step = np.unique([active[link] for link in links], axis=1, return_inverse=True)
    steps: dict[str, Values] = {}
    for number, pattern in enumerate(patterns.T):
        if loop := _on_a_loop([link for link, is_on in zip(links, pattern, strict=True) if is_on]):
            names = " and ".join(dict.fromkeys(name for name, _, _ in loop))
            steps[names] = steps.get(names, False) | (pattern_of_step.ravel() == number)
    for names, is_looping in steps.items():
        yield (
            f"Energy goes round in a loop through {names} {point.when(np.flatnonzero(is_looping))}. That burns a "
            "surplus in losses, or makes energy from nothing if the efficiencies multiply to more than 1. "
            "If it is not meant, give one of the flows a carrier of its own."
        )


def _links(point: StoredPoint) -> dict[Link, Values]:
    """Each way through a converter, and whether it is in use in each step."""
    found = {}
    for name, spec in point.spec.converters.items():
        for route, consumed, made in route_flows(point, name):
            least = TOLERANCE * (1 + peak(consumed, made))
            products = {carrier: point.flow(name, f"byproduct.{carrier}") for carrier in spec.byproducts}
            # A byproduct that returns to the input's own carrier only lowers the net input.
            products.pop(route.input, None)
            for carrier, flow in (products | {route.output: made}).items():
                found[name, route.input, carrier] = (consumed > least) & (flow > least)
    return found


def _on_a_loop(links: list[Link]) -> list[Link]:
    """The links whose product leads back to their own input."""
    if not links:
        return []
    feeds = np.array([[product == source for _, source, _ in links] for _, _, product in links])
    groups = connected_components(feeds, connection="strong")[1]
    is_member = (np.bincount(groups)[groups] > 1) | feeds.diagonal()
    return [link for link, is_on_one in zip(links, is_member, strict=True) if is_on_one]
