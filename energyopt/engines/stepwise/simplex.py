"""A dual simplex for LPs of a dozen rows, where a call to a real solver would cost a hundred times the work.

Its duals are feasible at every iteration, so its objective is always a valid lower bound.
"""

import math
from typing import NamedTuple

import numpy as np

from energyopt.engines.common.compiling import kernel
from energyopt.model.problem import Flags, Floats, Indices

OPTIMAL, CUT_OFF, INFEASIBLE, UNBOUNDED, STUCK = range(5)

PRIMAL_TOLERANCE = 1e-7
"""In kW. A tenth of what verification allows."""
_CANCELLATION = 1e-11
"""The share of the terms of a sum that rounding may leave where they cancel."""
_DUAL_TOLERANCE = 1e-11
"""Relative to the largest cost."""
_SMALLEST_PIVOT = 1e-9
_FAR = 1e12
"""Where a column rests while its cost pushes it towards a missing bound."""
_BLAND_AFTER = 50
"""Iterations after which the lowest index is chosen, a slow rule that cannot cycle."""
_MOST_ITERATIONS = 5000


class Lp(NamedTuple):
    """Minimise cost . value, with columns' . value = rhs and lower <= value <= upper, and its basis.

    The first columns are the slacks, one for each row.
    """

    columns: Floats
    cost: Floats
    lower: Floats
    upper: Floats
    rhs: Floats
    basis: Indices
    inverse: Floats
    value: Floats


class Scratch(NamedTuple):
    """Working memory. After a solve it holds the duals and the reduced costs."""

    duals: Floats
    reduced: Floats
    residual: Floats
    direction: Floats
    is_basic: Flags
    ray: Floats
    """After INFEASIBLE: how the violation of the row that cannot be mended grows with each rhs, then its size."""


def make_scratch(rows: int, columns: int) -> Scratch:
    duals, residual, direction = np.zeros((3, rows))
    return Scratch(duals, np.zeros(columns), residual, direction, np.zeros(columns, bool), np.zeros(rows + 1))


@kernel
def solve(lp: Lp, width: int, cutoff: float, largest_cost: float, scratch: Scratch) -> tuple[int, float]:
    """Solve over the first `width` columns, from the LP's basis. Stop early once the bound reaches `cutoff`."""
    tolerance = _DUAL_TOLERANCE * largest_cost
    for iteration in range(_MOST_ITERATIONS):
        bound, is_far = _place_nonbasics(lp, width, tolerance, scratch)
        if bound >= cutoff:
            return CUT_OFF, bound
        by_index = iteration > _BLAND_AFTER
        row, target = _leaving_row(lp, by_index, scratch)
        if row < 0:
            return (UNBOUNDED if is_far else OPTIMAL), bound
        leaving = lp.basis[row]
        sign = 1.0 if lp.value[leaving] > target else -1.0
        entering = _entering_column(lp, width, row, sign, tolerance, by_index, scratch)
        if entering < 0:
            scratch.ray[-1] = sign * (lp.value[leaving] - target)
            for r in range(len(lp.rhs)):
                scratch.ray[r] = sign * lp.inverse[row, r]
            return INFEASIBLE, bound
        lp.value[leaving] = target
        _direction(lp, entering, scratch)
        _pivot(lp, row, entering, scratch)
    return STUCK, -math.inf


@kernel
def refactor(lp: Lp, scratch: Scratch) -> None:
    """Invert the basis afresh. A column that has become dependent gives way to a slack."""
    rows, wanted = len(lp.rhs), scratch.is_basic
    for j in range(len(wanted)):
        wanted[j] = False
    for i in range(rows):
        wanted[lp.basis[i]] = True
        lp.basis[i] = i
        for r in range(rows):
            lp.inverse[i, r] = 1.0 if i == r else 0.0
    for j in range(rows, len(wanted)):
        if wanted[j]:
            _direction(lp, j, scratch)
            row, size = -1, 1e3 * _SMALLEST_PIVOT
            for i in range(rows):
                if not wanted[lp.basis[i]] and abs(scratch.direction[i]) > size:
                    row, size = i, abs(scratch.direction[i])
            if row >= 0:
                _pivot(lp, row, j, scratch)


@kernel
def _place_nonbasics(lp: Lp, width: int, tolerance: float, scratch: Scratch) -> tuple[float, bool]:
    """Put each nonbasic column at the bound that its reduced cost asks for, and return the dual objective."""
    rows, duals = len(lp.rhs), scratch.duals
    for j in range(width):
        scratch.is_basic[j] = False
    for r in range(rows):
        duals[r], scratch.residual[r] = 0.0, lp.rhs[r]
    for i in range(rows):
        scratch.is_basic[lp.basis[i]] = True
        cost = lp.cost[lp.basis[i]]
        if cost != 0:
            for r in range(rows):
                duals[r] += cost * lp.inverse[i, r]
    bound, is_far = 0.0, False
    for r in range(rows):
        bound += duals[r] * lp.rhs[r]
    for j in range(width):
        if scratch.is_basic[j]:
            continue
        if j < rows:
            reduced = -duals[j]
        else:
            reduced = lp.cost[j]
            for r in range(rows):
                reduced -= duals[r] * lp.columns[j, r]
        scratch.reduced[j] = reduced
        cheapest = lp.lower[j] if reduced > 0 else lp.upper[j]
        if abs(reduced) > tolerance:
            is_far |= abs(cheapest) > _FAR
            value = cheapest = min(max(cheapest, -_FAR), _FAR)
        else:
            value = min(max(lp.value[j] if abs(lp.value[j]) < _FAR else 0.0, lp.lower[j]), lp.upper[j])
            cheapest = cheapest if abs(cheapest) < _FAR else value
        lp.value[j] = value
        bound += reduced * cheapest
        if value != 0:
            for r in range(rows):
                scratch.residual[r] -= value * lp.columns[j, r]
    return bound, is_far


@kernel
def _leaving_row(lp: Lp, by_index: bool, scratch: Scratch) -> tuple[int, float]:
    """Compute the basic values. Return the row of the one furthest out of bounds, or -1, and that bound."""
    rows = len(lp.rhs)
    row, target, worst = -1, 0.0, -math.inf
    for i in range(rows):
        value, terms, j = 0.0, 0.0, lp.basis[i]
        for r in range(rows):
            value += lp.inverse[i, r] * scratch.residual[r]
            terms += abs(lp.inverse[i, r] * scratch.residual[r])
        lp.value[j] = value
        nearest = min(max(value, lp.lower[j]), lp.upper[j])
        excess = abs(value - nearest)
        rank = -float(j) if by_index else excess
        if excess > PRIMAL_TOLERANCE + _CANCELLATION * terms and rank > worst:
            row, target, worst = i, nearest, rank
    return row, target


@kernel
def _entering_column(
    lp: Lp, width: int, row: int, sign: float, tolerance: float, by_index: bool, scratch: Scratch
) -> int:
    """The ratio test: the column that mends the row at the least cost, or -1. Ties go to the larger pivot."""
    rows = len(lp.rhs)
    entering, least, largest = -1, math.inf, 0.0
    for j in range(width):
        if scratch.is_basic[j] or lp.lower[j] == lp.upper[j]:
            continue
        if j < rows:
            effect = lp.inverse[row, j]
        else:
            effect = 0.0
            for r in range(rows):
                effect += lp.inverse[row, r] * lp.columns[j, r]
        size = abs(effect)
        can_move = (
            lp.value[j] < min(lp.upper[j], _FAR)
            if sign * effect > 0
            else lp.value[j] > max(lp.lower[j], -_FAR)
        )
        if size > _SMALLEST_PIVOT and can_move:
            ratio = abs(scratch.reduced[j]) / size if abs(scratch.reduced[j]) > tolerance else 0.0
            if ratio < least or (ratio == least and size > largest and not by_index):
                entering, least, largest = j, ratio, size
    return entering


@kernel
def _direction(lp: Lp, column: int, scratch: Scratch) -> None:
    for i in range(len(lp.rhs)):
        total = 0.0
        for r in range(len(lp.rhs)):
            total += lp.inverse[i, r] * lp.columns[column, r]
        scratch.direction[i] = total


@kernel
def _pivot(lp: Lp, row: int, column: int, scratch: Scratch) -> None:
    rows, pivot = len(lp.rhs), scratch.direction[row]
    for r in range(rows):
        lp.inverse[row, r] /= pivot
    for i in range(rows):
        factor = scratch.direction[i]
        if i != row and factor != 0:
            for r in range(rows):
                updated = lp.inverse[i, r] - factor * lp.inverse[row, r]
                # What cancels to rounding noise must be 0, or _FAR would blow it up.
                lp.inverse[i, r] = updated if abs(updated) > 1e-13 * abs(lp.inverse[i, r]) else 0.0
    lp.basis[row] = column
