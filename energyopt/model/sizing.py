"""Sizes, the investment that they take, and the limits that they share."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from linopy import Variable
from xarray import DataArray

from energyopt.case.schema.components import Limit
from energyopt.case.schema.sizing import CostPoints, FixedAndUnitCost, Sized
from energyopt.model.builder import Builder, Term


@dataclass(frozen=True)
class CostPiece:
    """A range of sizes over which the investment is fixed + per_unit x size."""

    least: float
    most: float
    fixed: float
    per_unit: float


def add_size(builder: Builder, name: str, spec: Sized) -> Variable:
    """Add a technology's size, with its investment and its fixed O&M."""
    least = spec.size_range.min
    most = np.inf if spec.largest_size is None else spec.largest_size
    may_be_unbuilt = spec.size_range.optional or least == 0
    size = builder.model.add_variables(0 if may_be_unbuilt else least, most, name=f"{name}.size")
    builder.sizes[name] = size
    builder.accounts["opex"].append(spec.fixed_om * size)
    if most == 0:
        return size
    first, *others = pieces = _cost_pieces(spec, least, most)
    if others or (may_be_unbuilt and (first.least > 0 or first.fixed > 0)):
        builder.investments[name] = _choose_piece(builder, name, pieces, may_be_unbuilt)
    else:
        builder.investments[name] = first.per_unit * size + first.fixed
    return size


def add_limit(builder: Builder, name: str, spec: Limit) -> None:
    """sum(coefficient x size) <= max"""
    used = builder.total(share * builder.sizes[technology] for technology, share in spec.sizes.items())
    builder.constrain(f"limits.{name}", used <= spec.max)


def _cost_pieces(spec: Sized, least: float, most: float) -> list[CostPiece]:
    capex = spec.capex
    if isinstance(capex, FixedAndUnitCost):
        return [CostPiece(least, most, capex.fixed, capex.per_unit)]
    if not isinstance(capex, CostPoints):
        return [CostPiece(least, most, 0, capex)]
    known_sizes, known_costs = zip(*capex.points, strict=True)
    sizes = [least, *(size for size in known_sizes if least < size < most), most]
    costs = np.interp(sizes, known_sizes, known_costs)
    pieces = []
    for (start, start_cost), (end, end_cost) in pairwise(zip(sizes, costs, strict=True)):
        slope = (end_cost - start_cost) / (end - start) if end > start else 0.0
        pieces.append(CostPiece(start, end, start_cost - slope * start, slope))
    return pieces


def _choose_piece(builder: Builder, name: str, pieces: list[CostPiece], may_be_unbuilt: bool) -> Term:
    """size = sum(part), least[p] chosen[p] <= part[p] <= most[p] chosen[p], and one piece at most is chosen.

    Returns the investment, sum(fixed[p] chosen[p] + per_unit[p] part[p]).
    """
    index = pd.RangeIndex(len(pieces), name="cost_piece")
    least, most, fixed, per_unit = (
        DataArray([getattr(piece, key) for piece in pieces], coords=[index])
        for key in ("least", "most", "fixed", "per_unit")
    )
    chosen = builder.model.add_variables(coords=[index], name=f"{name}.cost_piece", binary=True)
    part = builder.model.add_variables(0, most, coords=[index], name=f"{name}.size_in_piece")
    builder.constrain(f"{name}.piece_least", part - least * chosen >= 0)
    builder.constrain(f"{name}.piece_most", part - most * chosen <= 0)
    builder.constrain(f"{name}.piece_sum", part.sum() - builder.sizes[name] == 0)
    builder.constrain(f"{name}.one_piece", chosen.sum() <= 1 if may_be_unbuilt else chosen.sum() == 1)
    builder.build_choices[name] = chosen
    return (fixed * chosen + per_unit * part).sum()
