"""Sharing bases between steps.

A year has thousands of steps but few distinct optimal bases. One that is dual feasible in a step is so in
every step with the same matrix and costs, and there bounds its pattern's LP by duals . rhs + constant.
Where it is primal feasible too, that LP is solved without a pivot.
"""

import math

from energyopt.engines.common.compiling import kernel
from energyopt.engines.stepwise import simplex
from energyopt.engines.stepwise.layout import NONE, Pool, Work
from energyopt.engines.stepwise.simplex import PRIMAL_TOLERANCE, Lp
from energyopt.model.problem import Flags, Floats

_STEEP = 1e3
"""An infeasible LP is remembered as duals that rise this many times faster than the largest cost."""


@kernel
def price(pool: Pool, rhs: Floats) -> None:
    """Every entry's bound for this rhs."""
    count, priced = pool.filled[0], pool.priced
    for entry in range(count):
        priced[entry] = pool.constant[entry]
    for r in range(len(rhs)):
        amount, duals = rhs[r], pool.duals[r]
        if amount != 0:
            for entry in range(count):
                priced[entry] += amount * duals[entry]


@kernel
def best_by_pattern(pool: Pool, bounds: Floats, allowed: Flags, work: Work) -> None:
    """Find each pattern's highest bound, and the entry that gives it."""
    for k in range(len(allowed)):
        work.bound[k], work.entry[k] = (-math.inf if allowed[k] else math.inf), NONE
    for entry in range(pool.filled[0]):
        k = pool.pattern[entry]
        if bounds[entry] > work.bound[k]:
            work.bound[k], work.entry[k] = bounds[entry], entry


@kernel
def fits(pool: Pool, entry: int, lp: Lp, work: Work) -> bool:
    """Whether an entry is primal feasible in this step. If so, its solution and duals are left in place."""
    if entry == NONE or pool.is_ray[entry]:
        return False
    rows, residual, inverse = len(work.rhs), work.scratch.residual, pool.inverse[entry]
    for r in range(rows):
        residual[r] = work.rhs[r] - pool.shift[entry, r]
        work.scratch.duals[r] = pool.duals[r, entry]
    for j in range(len(lp.value)):
        lp.value[j] = pool.value[entry, j]
    for i in range(rows):
        value, j = 0.0, pool.basis[entry, i]
        for r in range(rows):
            value += inverse[i, r] * residual[r]
        if not lp.lower[j] - PRIMAL_TOLERANCE <= value <= lp.upper[j] + PRIMAL_TOLERANCE:
            return False
        lp.value[j] = value
    return True


@kernel
def start_from(pool: Pool, entry: int, lp: Lp) -> None:
    for i in range(len(lp.rhs)):
        lp.basis[i] = pool.basis[entry, i]
        for r in range(len(lp.rhs)):
            lp.inverse[i, r] = pool.inverse[entry, i, r]
    for j in range(pool.value.shape[1]):
        lp.value[j] = pool.value[entry, j]


@kernel
def add(pool: Pool, k: int, lp: Lp, status: int, bound: float, largest_cost: float, work: Work) -> None:
    """Remember the basis at which pattern k's simplex stopped with this bound, the fixed columns' cost included."""
    entry, scratch, rows = pool.filled[0], work.scratch, len(work.rhs)
    pool.filled[0] += 1
    pool.pattern[entry], pool.is_ray[entry] = k, status == simplex.INFEASIBLE
    steepness = _STEEP * largest_cost if status == simplex.INFEASIBLE else 0.0
    pool.constant[entry] = pool.priced[entry] = bound + steepness * (scratch.ray[rows] - PRIMAL_TOLERANCE)
    for r in range(rows):
        pool.duals[r, entry] = scratch.duals[r] + steepness * scratch.ray[r]
        pool.constant[entry] -= pool.duals[r, entry] * work.rhs[r]
        pool.shift[entry, r] = work.rhs[r] - scratch.residual[r]
        pool.basis[entry, r] = lp.basis[r]
        for i in range(rows):
            pool.inverse[entry, r, i] = lp.inverse[r, i]
    for j in range(len(lp.value)):
        pool.value[entry, j] = lp.value[j]
    work.entry[k] = entry
