"""Presolve: taking fixed columns out of an LP, and turning rows with one column into bounds."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from energyopt.engines.common.programs import Program, activity_range
from energyopt.model.problem import Floats, Indices

_SAME = 1e-10
"""Bounds this close, relative to their size, fix their column."""
_BROKEN = 1e-7
"""The relative excess over a limit that makes an LP infeasible."""
_MOST_PASSES = 8


@dataclass(frozen=True, eq=False)
class Presolved:
    """A smaller LP with the same optimum, and the way back."""

    program: Program
    columns: Indices
    rows: Indices
    fixed: Floats
    """A value for each column of the original. It counts for those that were taken out."""

    def solution(self, values: Floats) -> Floats:
        x = self.fixed.copy()
        x[self.columns] = values
        return x


def presolve(program: Program) -> Presolved | None:
    """The smaller LP, or None if the bounds alone show that there is no solution."""
    matrix, offset = csr_array(program.matrix), program.offset
    lower, upper, least, most = program.lower, program.upper, program.row_lower, program.row_upper
    columns, rows, fixed = np.arange(len(lower)), np.arange(len(least)), np.zeros(len(lower))
    for number in range(_MOST_PASSES + 1):
        size = 1 + np.minimum(np.abs(lower), np.abs(upper))
        if (lower - upper > _BROKEN * size).any():
            return None
        is_free = (upper - lower > _SAME * size) | np.isinf(size)
        if not is_free.all():
            values = np.where(is_free, 0, lower)
            taken = matrix @ values
            fixed[columns], offset = values, offset + float(program.cost[columns] @ values)
            least, most, matrix = least - taken, most - taken, matrix[:, is_free]
            columns, lower, upper = columns[is_free], lower[is_free], upper[is_free]
        if number == _MOST_PASSES:
            break
        lowest, highest = activity_range(matrix, lower, upper)
        margin = _BROKEN * (1 + abs(program.matrix) @ np.abs(fixed))[rows]
        if ((lowest > most + margin) | (highest < least - margin)).any():
            return None
        counts = np.diff(matrix.indptr)
        is_forced = (lowest >= most) | (highest <= least)
        is_needed = (counts > 1) & ((lowest < least) | (highest > most)) & ~is_forced
        if is_needed.all():
            break
        lower, upper = _forced(vstack([matrix[lowest >= most], -matrix[highest <= least]]), lower, upper)
        single = np.flatnonzero((counts == 1) & ~is_forced)
        entry = matrix.indptr[single]
        ends = np.sort(np.array([least[single], most[single]]) / matrix.data[entry], axis=0)
        np.maximum.at(lower, matrix.indices[entry], ends[0])
        np.minimum.at(upper, matrix.indices[entry], ends[1])
        matrix, rows, least, most = matrix[is_needed], rows[is_needed], least[is_needed], most[is_needed]
    smaller = Program(program.cost[columns], matrix, least, most, lower, upper, offset=offset)
    return Presolved(smaller, columns, rows, fixed)


def _forced(rows: csr_array, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The bounds if these rows hold only at their least activity. They cross where two rows pull opposite ways."""
    down, up = rows.indices[rows.data > 0], rows.indices[rows.data < 0]
    new_lower, new_upper = lower.copy(), upper.copy()
    new_upper[down], new_lower[up] = lower[down], upper[up]
    return new_lower, new_upper
