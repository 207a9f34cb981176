"""An LP as: minimise cost . x with matrix x = rhs and 0 <= x <= upper, scaled so that its numbers are near 1."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack

from energyopt.engines.barrier.lp.ordering import Order, find_order
from energyopt.engines.common.programs import Program
from energyopt.model.problem import Flags, Floats, Indices

_SCALING_PASSES = 3


@dataclass(frozen=True, eq=False)
class StandardForm:
    """Its rows and columns stand in the order of their elimination. Each inequality has a slack column."""

    matrix: csr_array
    rhs: Floats
    cost: Floats
    upper: Floats
    order: Order
    is_slack: Flags
    origin: Floats
    recovery: csr_array
    """The LP's own columns are origin + recovery x. One without any bound is the difference of two."""
    row_scale: Floats
    row_place: Indices
    """Where each of the LP's rows stands."""

    def solution(self, x: Floats) -> Floats:
        return self.origin + self.recovery @ x

    def duals(self, y: Floats) -> Floats:
        return self.row_scale * y[self.row_place]


def standard_form(program: Program) -> StandardForm:
    """Scale the rows and columns, move each column's bound to 0, add slacks, and order it all."""
    has_lower, has_upper = np.isfinite(program.lower), np.isfinite(program.upper)
    origin = np.select([has_lower, has_upper], [program.lower, program.upper], 0)
    at_origin, widths = program.matrix @ origin, program.upper - program.lower
    rows, columns = _equilibrate(program.matrix)
    # What must be met tells the size of a solution better than what is allowed, which may be generous.
    shortfall = np.maximum(np.maximum(program.row_lower - at_origin, at_origin - program.row_upper), 0)
    is_capped = np.isfinite(program.row_upper)
    rhs = np.where(is_capped, program.row_upper, program.row_lower) - at_origin
    size = _typical(rows * shortfall) or _typical(rows * rhs) or _typical(widths / columns) or 1.0
    rows, columns = rows / size, columns * size

    free, loose = (
        np.flatnonzero(~has_lower & ~has_upper),
        np.flatnonzero(program.row_lower < program.row_upper),
    )
    own = np.append(np.arange(len(origin)), free)
    factors = np.append(np.where(has_upper & ~has_lower, -columns, columns), -columns[free])
    recovery = csr_array((factors, (own, np.arange(len(own)))), shape=(len(origin), len(own) + len(loose)))
    slacks = csr_array(
        (np.where(is_capped, 1.0, -1.0)[loose], (loose, np.arange(len(loose)))), shape=(len(rhs), len(loose))
    )
    matrix = hstack([diags_array(rows) @ program.matrix @ recovery[:, : len(own)], slacks], format="csr")
    upper = np.append((widths / columns)[own], (rows * (program.row_upper - program.row_lower))[loose])
    order = find_order(matrix)
    recovery = recovery[:, order.columns]
    return StandardForm(
        matrix[order.rows][:, order.columns],
        (rows * rhs)[order.rows],
        program.cost @ recovery,
        upper[order.columns],
        *(order, order.columns >= len(own), origin, recovery, rows, np.argsort(order.rows)),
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
    """The size that nine in ten of the finite values stay below, or their mean if that is more. Zeros are left out."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return float(max(np.quantile(sizes, 0.9), sizes.mean())) if len(sizes) else 0.0
