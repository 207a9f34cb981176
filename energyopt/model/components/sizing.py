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
_NOTHING_ADDED = 1e-7
"""An addition below the solver's feasibility tolerance is its rounding of 0."""


def add_size(builder: Builder, name: str, spec: Sized, needs_built: bool = False) -> Term:
    """Add a technology's size, with its investment, its fixed O&M and its embodied emissions.

    `needs_built` asks for the binary that says it is there, also where its size and cost need none.
    """
    most = np.inf if spec.largest_size is None else spec.largest_size
    size = builder.variable(f"{name}.size", lower=0 if spec.may_be_unbuilt else spec.least_size, upper=most)
    builder.sizes[name], builder.specs[name] = size, spec
    added = _add_to_existing(builder, name, spec, most) if spec.existing else size
    lifetime = spec.lifetime or builder.case.spec.economics.lifetime
    builder.pay(spec.fixed_om * size, builder.case.spec.economics.om_escalation)
    builder.accounts["co2"].append(spec.embodied_co2 / lifetime * added)
    if most <= spec.existing:
        return size
    built, has_threshold = None, spec.least_built_size > spec.existing or spec.has_fixed_cost
    if (has_threshold and spec.may_add_nothing) or (needs_built and spec.may_be_unbuilt):
        built = builder.binary(f"{name}.built")
        _clear_if_unbuilt(builder, name, spec, added, built)
        if not spec.existing:
            builder.built[name] = built
    if module := spec.size_range.module:
        count = builder.variable(f"{name}.modules", upper=round(most / module), whole=True)
        builder.constrain(f"{name}.whole_modules", size == module * count)
    builder.investments[name] = _add_investment(builder, name, spec, added, built)
    return size


def add_limit(builder: Builder, name: str, spec: Limit) -> None:
    """sum(coefficient x size) <= max"""
    used = sum((share * builder.sizes[technology] for technology, share in spec.sizes.items()), ZERO)
    builder.constrain(f"limits.{name}", used <= spec.max)


def cost_breakpoints(spec: Sized) -> Floats:
    """The sizes between which the model's investment is linear, from the least to the largest."""
    least, capex = spec.least_built_size, spec.capex
    most = least + 1 if spec.largest_size is None else spec.largest_size  # Only a line has no end.
    inner: list[float] = []
    if isinstance(capex, CostPoints):
        inner = [spec.existing + size for size, _ in capex.points]
    elif isinstance(capex, PowerLawCost) and capex.exponent < 1:
        power = max(capex.exponent, 0.5) / 2  # Even steps in size^(exponent / 2) give equal errors.
        even = np.linspace(
            (least - spec.existing) ** power, (most - spec.existing) ** power, _FIRST_PIECES + 1
        )
        inner = [*(spec.existing + even[1:-1] ** (1 / power)), *capex.breakpoints]
    return np.array([least, *sorted({size for size in inner if least < size < most}), most])


def _add_to_existing(builder: Builder, name: str, spec: Sized, most: float) -> Term:
    """size = existing + added"""
    size, least = builder.sizes[name], spec.least_size - spec.existing
    added = builder.variable(f"{name}.added", lower=least, upper=max(most - spec.existing, least))
    builder.constrain(f"{name}.existing", size == spec.existing + added)
    builder.define(
        size, lambda x: spec.existing if abs(size(x) - spec.existing) < _NOTHING_ADDED else size(x)
    )
    builder.define(added, lambda x: np.maximum(size(x) - spec.existing, 0))
    return added


def _clear_if_unbuilt(builder: Builder, name: str, spec: Sized, added: Term, variable: Term) -> None:
    """Where nothing is built, a variable of the investment is 0, even if no objective presses on it."""
    if spec.existing:
        builder.define(variable, lambda x: variable(x) * (added(x) > 0))
    else:
        builder.idle[name].append(variable)


def _add_investment(builder: Builder, name: str, spec: Sized, added: Term, choice: Term | None) -> Term:
    """added = sum(part), least[p] chosen[p] <= part[p] <= most[p] chosen[p], and sum(chosen) = built.

    Returns the investment, sum(fixed[p] chosen[p] + per_unit[p] part[p]). A single piece needs no variables.
    """
    totals, built = cost_breakpoints(spec), Term.of(1) if choice is None else choice
    sizes, costs, widths = (
        totals - spec.existing,
        np.array([spec.investment(each) for each in totals]),
        np.diff(totals),
    )
    per_unit = np.diff(costs) / np.where(widths > 0, widths, 1)
    fixed = costs[:-1] - per_unit * sizes[:-1]
    if len(widths) == 1:
        if choice is not None:
            builder.constrain(f"{name}.least_size", added >= sizes[0] * built)
            builder.constrain(f"{name}.largest_size", added <= sizes[1] * built)
        return fixed[0] * built + per_unit[0] * added
    pieces = pd.RangeIndex(len(widths), name="cost_piece")
    chosen = builder.binary(f"{name}.cost_piece", pieces)
    part = builder.variable(f"{name}.size_in_piece", pieces, upper=sizes[1:])
    builder.constrain(f"{name}.piece_least", part >= sizes[:-1] * chosen, pieces)
    builder.constrain(f"{name}.piece_most", part <= sizes[1:] * chosen, pieces)
    builder.constrain(f"{name}.piece_sum", part.sum() == added)
    builder.constrain(f"{name}.one_cost_piece", chosen.sum() == built)
    for variable in () if choice is None else (chosen, part):
        _clear_if_unbuilt(builder, name, spec, added, variable)
    return (fixed * chosen + per_unit * part).sum()
