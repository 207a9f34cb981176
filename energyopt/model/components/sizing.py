"""Sizes, the investment that they take, and the limits that they share."""

import numpy as np
import pandas as pd

from energyopt.case.schema.components.limits import Limit
from energyopt.case.schema.components.sizing import CostPoints, PowerLawCost, Sized
from energyopt.model.builder import Builder
from energyopt.model.problem import Floats
from energyopt.model.terms import ZERO, Term

_FIRST_PIECES = 4
"""A power law starts with this many pieces, which miss it by at most a few percent of its largest cost."""


def add_size(builder: Builder, name: str, spec: Sized) -> Term:
    """Add a technology's size, with its investment, its fixed O&M and its embodied emissions."""
    most = np.inf if spec.largest_size is None else spec.largest_size
    size = builder.variable(f"{name}.size", lower=0 if spec.may_be_unbuilt else spec.least_size, upper=most)
    builder.sizes[name] = size
    lifetime = spec.lifetime or builder.case.spec.economics.lifetime
    builder.accounts["opex"].append(spec.fixed_om * size)
    builder.accounts["co2"].append(spec.embodied_co2 / lifetime * size)
    if most == 0:
        return size
    if spec.may_be_unbuilt and (spec.least_size > 0 or spec.investment(0) > 0):
        builder.built[name] = builder.binary(f"{name}.built")
        builder.idle[name].append(builder.built[name])
    if module := spec.size_range.module:
        count = builder.variable(f"{name}.modules", upper=round(most / module), whole=True)
        builder.constrain(f"{name}.whole_modules", size == module * count)
    builder.investments[name] = _add_investment(builder, name, spec)
    return size


def add_limit(builder: Builder, name: str, spec: Limit) -> None:
    """sum(coefficient x size) <= max"""
    used = sum((share * builder.sizes[technology] for technology, share in spec.sizes.items()), ZERO)
    builder.constrain(f"limits.{name}", used <= spec.max)


def cost_breakpoints(spec: Sized) -> Floats:
    """The sizes between which the model's investment is linear, from the least to the largest."""
    least, capex = spec.least_size, spec.capex
    most = least + 1 if spec.largest_size is None else spec.largest_size  # Only a line has no end.
    inner: list[float] = []
    if isinstance(capex, CostPoints):
        inner = [size for size, _ in capex.points]
    elif isinstance(capex, PowerLawCost) and capex.exponent < 1:
        power = max(capex.exponent, 0.5) / 2  # Even steps in size^(exponent / 2) give equal errors.
        even = np.linspace(least**power, most**power, _FIRST_PIECES + 1)[1:-1] ** (1 / power)
        inner = [*even, *capex.breakpoints]
    return np.array([least, *sorted({size for size in inner if least < size < most}), most])


def _add_investment(builder: Builder, name: str, spec: Sized) -> Term:
    """size = sum(part), least[p] chosen[p] <= part[p] <= most[p] chosen[p], and sum(chosen) = built.

    Returns the investment, sum(fixed[p] chosen[p] + per_unit[p] part[p]). A single piece needs no variables.
    """
    size, built = builder.sizes[name], builder.built.get(name, Term.of(1))
    sizes = cost_breakpoints(spec)
    costs, widths = np.array([spec.investment(each) for each in sizes]), np.diff(sizes)
    per_unit = np.diff(costs) / np.where(widths > 0, widths, 1)
    fixed = costs[:-1] - per_unit * sizes[:-1]
    if len(widths) == 1:
        if name in builder.built:
            builder.constrain(f"{name}.least_size", size >= sizes[0] * built)
            builder.constrain(f"{name}.largest_size", size <= sizes[1] * built)
        return fixed[0] * built + per_unit[0] * size
    pieces = pd.RangeIndex(len(widths), name="cost_piece")
    chosen = builder.binary(f"{name}.cost_piece", pieces)
    part = builder.variable(f"{name}.size_in_piece", pieces, upper=sizes[1:])
    builder.constrain(f"{name}.piece_least", part >= sizes[:-1] * chosen, pieces)
    builder.constrain(f"{name}.piece_most", part <= sizes[1:] * chosen, pieces)
    builder.constrain(f"{name}.piece_sum", part.sum() == size)
    builder.constrain(f"{name}.one_cost_piece", chosen.sum() == built)
    builder.idle[name] += [chosen, part] if name in builder.built else []
    return (fixed * chosen + per_unit * part).sum()
