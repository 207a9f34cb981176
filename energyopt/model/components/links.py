"""Pipes and cables between sites."""

import numpy as np

from energyopt.case.schema.components.links import Link
from energyopt.case.structure.flow_limits import most_carried
from energyopt.case.structure.networks import circulation_can_pay
from energyopt.model.builder import Builder, Netting
from energyopt.model.components.sizing import add_size
from energyopt.model.terms import ZERO, Term

_TOKEN_SIZE = 1e-3
"""The least kW of a link that takes its standing loss. At a size of 0 it is not built, and takes none."""


def add_link(builder: Builder, name: str, spec: Link) -> None:
    """forward[t] + backward[t] <= size, and of each, efficiency[t] arrives at the other end"""
    size = add_size(builder, name, spec, needs_built=bool(spec.standing_loss))
    flows = [
        builder.variable(f"{name}.{way}", builder.time) for way in ("forward", "backward")[: 1 + spec.two_way]
    ]
    for (source, target), flow in zip(spec.directions, flows, strict=True):
        builder.draw(name, f"input.{source}", spec.carrier, flow, source)
        builder.supply(name, f"output.{target}", spec.carrier, flow * builder.values(spec.efficiency), target)
    entering = sum(flows, ZERO)
    builder.maintain(builder.values(spec.variable_om), entering)
    may_circulate = spec.two_way and spec.simultaneous
    circulates = may_circulate and (builder.is_customized or circulation_can_pay(builder.case, name))
    if may_circulate and not circulates:
        builder.envelopes.insert(0, Netting(flows[0], flows[1:]))
    usable = size if circulates else _usable_size(builder, name, spec, entering)
    builder.constrain(f"{name}.capacity", entering <= usable)
    if not spec.simultaneous:
        _keep_one_way(builder, name, *flows)
    if spec.standing_loss:
        _add_standing_loss(builder, name, spec)


def _usable_size(builder: Builder, name: str, spec: Link, entering: Term) -> Term:
    """usable <= size, and usable <= most built, where most is the highest flow that the two sides allow.

    So a fraction of `built` buys less than under `size.max` alone, which tightens the bound on the cost. The size
    itself may still be larger, as when it is held while the loads are varied.
    """
    size, built = builder.sizes[name], builder.built.get(name)
    if built is None or (most := float(np.max(most_carried(builder.case, name)))) >= (spec.largest_size or 0):
        return size
    usable = builder.variable(f"{name}.usable", upper=most)
    builder.constrain(f"{name}.usable_size", usable <= size)
    builder.constrain(f"{name}.usable_if_built", usable <= most * built)
    builder.define(usable, lambda x: entering(x).max())
    return usable


def _keep_one_way(builder: Builder, name: str, forward: Term, backward: Term) -> None:
    """forward[t] <= most[t] is_forward[t], and backward[t] <= most[t] (1 - is_forward[t])"""
    most_forward, most_backward = most_carried(builder.case, name)
    is_forward = builder.binary(f"{name}.is_forward", builder.time)
    builder.constrain(f"{name}.simultaneous.forward", forward <= most_forward * is_forward)
    builder.constrain(f"{name}.simultaneous.backward", backward <= most_backward * (1 - is_forward))


def _add_standing_loss(builder: Builder, name: str, spec: Link) -> None:
    """Each end takes built x standing_loss / 2 in every step."""
    built = builder.built.get(name)
    if built is None:
        built = Term.of(bool(spec.largest_size != 0))
    elif not spec.least_built_size:
        least = min(_TOKEN_SIZE, spec.largest_size or 0)
        builder.constrain(f"{name}.token_size", builder.sizes[name] >= least * built)
    for site in spec.between:
        builder.draw(
            name, f"standing_loss.{site}", spec.carrier, built * builder.values(spec.standing_loss / 2), site
        )
