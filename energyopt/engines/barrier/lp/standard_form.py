"""An LP as: minimise cost . x with matrix x = rhs and 0 <= x <= upper, scaled so that its numbers are near 1."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, hstack

from energyopt.engines.common.programs import Program
from energyopt.model.problem import Flags, Floats

REACH = 1e4
"""A column without a limit is taken to stay within this many times the LP's typical right side."""
_SCALING_PASSES = 3


@dataclass(frozen=True, eq=False)
class StandardForm:
    """The LP's own columns come first, then a slack for each inequality."""

    matrix: csr_array
    rhs: Floats
    cost: Floats
    upper: Floats
    offset: float
    """In the scaled objective."""
    unit: float
    """The LP's objective for 1 of the scaled one."""
    origin: Floats
    column_scale: Floats
    """The LP's own columns are origin + column_scale x."""
    row_scale: Floats
    is_free: Flags
    """Which of its own columns have no limit on either side, and so start at -REACH."""

    def solution(self, x: Floats) -> Floats:
        return self.origin + self.column_scale * x[: len(self.origin)]

    def duals(self, y: Floats) -> Floats:
        return self.unit * self.row_scale * y


def standard_form(program: Program) -> StandardForm:
    """Scale the rows and columns, move each column's bound to 0, and add slacks."""
    matrix, has_upper = program.matrix.copy(), np.isfinite(program.row_upper)
    side = np.where(has_upper, program.row_upper, program.row_lower)
    rows, columns = _equilibrate(matrix)
    size = _typical(rows * side) or _typical((program.upper - program.lower) / columns) or 1.0
    rows, columns = rows / size, columns * size

    is_free = np.isinf(program.lower) & np.isinf(program.upper)
    is_flipped = np.isinf(program.lower) & ~is_free
    origin = np.select([is_free, is_flipped], [-REACH * columns, program.upper], program.lower)
    upper, columns = (program.upper - program.lower) / columns, np.where(is_flipped, -columns, columns)
    rhs = rows * (side - matrix @ origin)
    matrix.data *= np.repeat(rows, np.diff(matrix.indptr)) * columns[matrix.indices]

    loose = np.flatnonzero(program.row_lower < program.row_upper)
    slacks = csr_array(
        (np.where(has_upper, 1.0, -1.0)[loose], (loose, np.arange(len(loose)))), shape=(len(rhs), len(loose))
    )
    cost = program.cost * columns
    unit = float(np.abs(cost).mean()) or 1.0
    return StandardForm(
        hstack([matrix, slacks], format="csr"),
        rhs,
        np.append(cost / unit, np.zeros(len(loose))),
        np.append(upper, (rows * (program.row_upper - program.row_lower))[loose]),
        (program.offset + float(program.cost @ origin)) / unit,
        *(unit, origin, columns, rows, is_free),
    )


def _equilibrate(matrix: csr_array) -> tuple[Floats, Floats]:
    """Factors on the rows and the columns that bring the geometric mean of each one's entries to 1.

    A long row, such as a yearly sum, then gets a length of 1.
    """
    logs, (height, width) = np.log(np.abs(matrix.data)), matrix.shape
    lengths, heights = np.diff(matrix.indptr), np.bincount(matrix.indices, minlength=width)
    row, column = np.repeat(np.arange(height), lengths), matrix.indices
    rows, columns = np.zeros(height), np.zeros(width)
    for _ in range(_SCALING_PASSES):
        rows = -np.bincount(row, logs + columns[column], height) / np.maximum(lengths, 1)
        columns = -np.bincount(column, logs + rows[row], width) / np.maximum(heights, 1)
    return np.exp(rows) / np.sqrt(np.maximum(lengths / 10, 1)), np.exp(columns)


def _typical(values: Floats) -> float:
    """The size that nine in ten of the finite values stay below, leaving out zeros."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return float(np.quantile(sizes, 0.9)) if len(sizes) else 0.0
