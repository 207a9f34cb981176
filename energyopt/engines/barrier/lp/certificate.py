"""Proofs from duals: a bound on an LP's optimum, or that it has no solution (Neumaier and Shcherbina 2004).

For any duals y, cost . x = y . (rows x) + reduced . x, and each term is least at one end of its range. So the
proof holds wherever the duals came from. A range is the column's own, or what the rows imply; none is assumed.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array

from energyopt.engines.barrier.lp.cholesky import Compressed
from energyopt.engines.barrier.lp.propagation import Propagator
from energyopt.engines.common.compiling import entry_point
from energyopt.engines.common.programs import Program
from energyopt.model.problem import Floats

CANCELLED = 1e-9
"""A sum below this share of its terms counts as 0. The proof then holds for coefficients that differ by as much."""


@dataclass(frozen=True, eq=False)
class Proof:
    """Every solution x costs at least `bound` + reduced[j] (x[j] - ends[j]), for any one column j."""

    bound: float
    """Infinite if there is no solution."""
    duals: Floats
    reduced: Floats
    ends: Floats


class Certifier:
    """Works out what duals prove about one LP."""

    def __init__(self, program: Program) -> None:
        self._program, self._columns = program, Compressed.of(csc_array(program.matrix))
        self._sides = np.array([program.row_lower, program.row_upper])
        self.bounds = Propagator(program).bounds(program.lower, program.upper)
        """The lower and the upper bounds that the rows imply. Where they cross, the stated ones stand."""
        if (self.bounds[0] > self.bounds[1]).any():
            self.bounds = np.array([program.lower, program.upper])

    def prove(self, duals: Floats) -> Proof:
        """The bound is minus infinity if a column without a limit would still gain by growing."""
        program, duals = self._program, duals.copy()
        reduced, ends = np.empty((2, len(program.cost)))
        bound, is_refuted = _prove(
            self._columns, program.cost, self._sides, self.bounds, duals, reduced, ends
        )
        return Proof(math.inf if is_refuted else bound + program.offset, duals, reduced, ends)


@entry_point
def _prove(
    columns: Compressed,
    cost: Floats,
    sides: Floats,
    bounds: Floats,
    duals: Floats,
    reduced: Floats,
    ends: Floats,
) -> tuple[float, bool]:
    """The bound, and whether the same sum without the costs is above 0, which is Farkas' proof of infeasibility."""
    bound, size = 0.0, 0.0
    for row in range(len(duals)):
        side = sides[int(duals[row] < 0), row]
        if abs(side) == np.inf:
            duals[row] = 0.0
        else:
            bound, size = bound + duals[row] * side, size + abs(duals[row] * side)
    without_costs = bound
    for column in range(len(cost)):
        priced, terms = 0.0, 0.0
        for entry in range(columns.start[column], columns.start[column + 1]):
            term = columns.value[entry] * duals[columns.indices[entry]]
            priced, terms = priced + term, terms + abs(term)
        nearest_to_zero = min(max(0.0, bounds[0, column]), bounds[1, column])
        left = reduced[column] = cost[column] - priced
        is_zero = abs(left) <= CANCELLED * (terms + abs(cost[column]))
        ends[column] = nearest_to_zero if is_zero else bounds[int(left < 0), column]
        bound += left * ends[column]
        if is_zero:
            reduced[column] = 0.0
        term = -priced * (
            nearest_to_zero if abs(priced) <= CANCELLED * terms else bounds[int(priced > 0), column]
        )
        without_costs, size = without_costs + term, size + abs(term)
        if bound == -np.inf and without_costs == -np.inf:
            break
    return bound, without_costs > CANCELLED * size
