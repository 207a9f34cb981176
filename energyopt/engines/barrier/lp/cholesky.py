"""The Newton system of the barrier method, by a sparse Cholesky factorisation with a dense border.

With A the inner columns, B those of the border, and their weights in diagonal matrices T and U:

    [ A T A'   B    ] [ dy   ]
    [ B'      -1/U  ] [ dx_B ]
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lu_factor, lu_solve
from scipy.sparse import csc_array, csr_array

from energyopt.engines.barrier.lp.ordering import NONE, Order, Pattern, Positions, find_pattern, positions
from energyopt.engines.common.compiling import entry_point
from energyopt.model.problem import Floats, Indices

_SHIFT, _FLOOR = 1e-14, 1e-12
"""Each pivot gains this share of its diagonal entry, and this much, since rows can be dependent."""
_BLOCK = 2048
"""Rows of the dense tails that are multiplied at a time, so that they stay in the cache."""


class Compressed(NamedTuple):
    """A sparse matrix by rows, or by columns, as compiled code takes it."""

    start: Positions
    indices: Positions
    value: Floats

    @classmethod
    def of(cls, matrix: csr_array | csc_array) -> "Compressed":
        matrix.sort_indices()
        return cls(positions(matrix.indptr), positions(matrix.indices), matrix.data)


class Factor(NamedTuple):
    """The entries below the diagonal, the inverses of those on it, and the Schur complement of the border."""

    value: Floats
    tails: Floats
    inverse_pivot: Floats
    schur: Floats


class NormalEquations:
    """For a matrix whose rows and columns are already in this order."""

    def __init__(self, matrix: csr_array, order: Order) -> None:
        self._inner_rows, self._inner_columns = order.inner_rows, order.inner_columns
        inner, border = matrix[:, : order.inner_columns], matrix[:, order.inner_columns :]
        self._pattern = find_pattern(inner, border, order.inner_rows)
        self._rows, self._border = Compressed.of(inner), Compressed.of(border)
        self.columns = Compressed.of(csc_array(matrix))
        self._tailed = np.flatnonzero(self._pattern.tail != NONE)
        self.size = matrix.shape[0] + border.shape[1]
        width = self.size - order.inner_rows
        self._factor = Factor(
            np.empty(len(self._pattern.indices)),
            np.empty((len(self._tailed), width)),
            np.empty(order.inner_rows),
            np.empty((width, width)),
        )
        self._work, self._lists = np.zeros(self.size), np.empty((3, order.inner_rows), np.int64)

    def factorise(self, weights: Floats) -> None:
        factor, inner = self._factor, self._inner_columns
        factor.schur[:], self._lists[0] = 0, NONE
        _factorise(
            self._rows, self.columns, self._border, weights, self._pattern, factor, self._work, self._lists
        )
        schur = factor.schur + np.triu(factor.schur, 1).T
        for first in range(0, len(factor.tails), _BLOCK):
            block = factor.tails[first : first + _BLOCK]
            schur -= block.T @ block
        last = np.arange(len(schur) - (len(weights) - inner), len(schur))
        schur[last, last] -= 1 / weights[inner:]
        self._scale = 1 / np.sqrt(np.abs(np.diag(schur)) + 1e-300)
        if len(schur):
            self._schur = lu_factor(schur * self._scale * self._scale[:, None], check_finite=False)

    def solve(self, vector: Floats) -> None:
        """In place."""
        _forward(self._pattern, self._factor, vector)
        if len(border := vector[self._inner_rows :]):
            border -= vector[self._tailed] @ self._factor.tails
            border[:] = self._scale * lu_solve(self._schur, self._scale * border, check_finite=False)
            vector[self._tailed] -= self._factor.tails @ border
        _backward(self._pattern, self._factor, vector)


@entry_point
def _factorise(
    rows: Compressed,
    columns: Compressed,
    border: Compressed,
    weights: Floats,
    pattern: Pattern,
    factor: Factor,
    work: Floats,
    lists: Indices,
) -> None:
    """Left-looking Cholesky. Each column waits in the list of the next row in which it has an entry."""
    waiting, following, reached = lists[0], lists[1], lists[2]
    inner, height, index, value = len(pattern.tail), len(rows.start) - 1, pattern.indices, factor.value
    edge = work[inner:]
    for j in range(height):
        for entry in range(rows.start[j], rows.start[j + 1]):
            column = rows.indices[entry]
            weighted = weights[column] * rows.value[entry]
            for other in range(columns.start[column], columns.start[column + 1]):
                if columns.indices[other] >= j:
                    work[columns.indices[other]] += weighted * columns.value[other]
        for entry in range(border.start[j], border.start[j + 1]):
            work[height + border.indices[entry]] = border.value[entry]
        least = _SHIFT * work[j] + _FLOOR
        if j >= inner:
            work[j] += least
            for i in range(len(edge)):
                factor.schur[j - inner, i] += edge[i]
                edge[i] = 0.0
            continue
        k = waiting[j]
        while k != NONE:
            first, later = np.uint32(reached[k]), following[k]
            multiple = value[first]
            for entry in range(first, pattern.start[k + 1]):
                work[index[entry]] -= multiple * value[entry]
            if pattern.tail[k] != NONE:
                tail = factor.tails[pattern.tail[k]]
                for i in range(len(edge)):
                    edge[i] -= multiple * tail[i]
            if first + 1 < pattern.border_start[k]:
                reached[k], following[k], waiting[index[first + 1]] = first + 1, waiting[index[first + 1]], k
            k = later
        inverse = 1 / np.sqrt(max(work[j], 0.0) + least)
        factor.inverse_pivot[j], work[j] = inverse, 0.0
        first, last = pattern.start[j], pattern.start[j + 1]
        for entry in range(first, last):
            value[entry], work[index[entry]] = inverse * work[index[entry]], 0.0
        if pattern.tail[j] != NONE:
            tail = factor.tails[pattern.tail[j]]
            for i in range(len(edge)):
                tail[i], edge[i] = inverse * edge[i], 0.0
        for entry in range(pattern.border_start[j], last):
            line = factor.schur[index[entry] - inner]
            for other in range(entry, last):
                line[index[other] - inner] -= value[entry] * value[other]
        if first < pattern.border_start[j]:
            reached[j], following[j], waiting[index[first]] = first, waiting[index[first]], j


@entry_point
def _forward(pattern: Pattern, factor: Factor, vector: Floats) -> None:
    for j in range(len(pattern.tail)):
        known = vector[j] = vector[j] * factor.inverse_pivot[j]
        for entry in range(pattern.start[j], pattern.start[j + 1]):
            vector[pattern.indices[entry]] -= known * factor.value[entry]


@entry_point
def _backward(pattern: Pattern, factor: Factor, vector: Floats) -> None:
    for j in range(len(pattern.tail) - 1, -1, -1):
        rest = vector[j]
        for entry in range(pattern.start[j], pattern.start[j + 1]):
            rest -= vector[pattern.indices[entry]] * factor.value[entry]
        vector[j] = rest * factor.inverse_pivot[j]
