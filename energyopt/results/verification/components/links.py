"""What enters each link, what arrives, and what it loses by standing."""

import numpy as np

from energyopt.results.verification.stored_point import TOLERANCE, Faults, StoredPoint, Values, peak


def check_links(point: StoredPoint) -> Faults:
    for name, spec in point.spec.links.items():
        size, sent = point.sizes[name], _sent(point, name)
        scale = peak(*sent)
        yield from point.at_most(f"{name} takes in more than its size", entering(point, name), size, size)
        for (_, target), flow in zip(spec.directions, sent, strict=True):
            claim = f"{name} delivers something else to {target} than its efficiency leaves"
            expected = flow * point.case.values(spec.efficiency)
            yield from point.equal(claim, point.flow(name, f"output.{target}"), expected, scale)
        for site in spec.between if spec.standing_loss else ():
            claim = f"{name} takes something else at {site} than its half of the standing loss"
            half = spec.standing_loss / 2 if size > 0 else 0
            yield from point.equal(
                claim, -point.flow(name, f"standing_loss.{site}"), half, spec.standing_loss
            )
        if not spec.simultaneous:
            yield from point.at_most(f"{name} carries both ways at once", np.min(sent, axis=0), 0, scale)


def link_warnings(point: StoredPoint) -> Faults:
    for name, spec in point.spec.links.items():
        if spec.two_way:
            sent = _sent(point, name)
            both = np.min(sent, axis=0) * (point.case.values(spec.efficiency) < 1)
            if len(steps := np.flatnonzero(both > TOLERANCE * (1 + peak(*sent)))):
                yield (
                    f"{name} carries both ways at once {point.when(steps)}, by up to {both.max():.4g} kW, "
                    f"which burns a surplus in its losses. links.{name}.simultaneous: false forbids that."
                )


def entering(point: StoredPoint, name: str) -> Values:
    """The kW that enter a link, both directions added up."""
    return np.sum(_sent(point, name), axis=0)


def _sent(point: StoredPoint, name: str) -> list[Values]:
    return [-point.flow(name, f"input.{source}") for source, _ in point.spec.links[name].directions]
