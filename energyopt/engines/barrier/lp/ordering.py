"""Symbolic analysis: the order in which the normal equations are eliminated, and the pattern of their factor.

A size has an entry in every step, and a yearly sum one from every step. Either would make the factor dense, so
they form a border that comes last. What is left is a narrow band, ordered by minimum degree.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array, eye_array, hstack
from scipy.sparse.linalg import spilu

from energyopt.engines.common.compiling import entry_point
from energyopt.model.problem import Indices

Positions = NDArray[np.uint32]
"""Unsigned, so that compiled code need not allow for negative indices."""
NONE = -1
_LONG_COLUMN, _LONG_ROW = 60, 400
"""With more entries than this, a column or a row belongs to the border."""


class Order(NamedTuple):
    """The rows and the columns of a matrix in a new order, with those of the border last."""

    rows: Indices
    columns: Indices
    inner_rows: int
    inner_columns: int


class Pattern(NamedTuple):
    """Where the factor has entries below its diagonal, in the columns of the inner rows."""

    start: Positions
    border_start: Positions
    """Where each column's entries in the border begin."""
    indices: Positions
    tail: Indices
    """A column that reaches much of the border keeps that part in this row of a dense array. Else NONE."""


def find_order(matrix: csr_array) -> Order:
    """Minimum degree, rearranged so that each subtree of the elimination lies together in memory."""
    is_long_row = np.diff(matrix.indptr) > _LONG_ROW
    is_long_column = np.bincount(matrix.indices, minlength=matrix.shape[1]) > _LONG_COLUMN
    inner = np.flatnonzero(~is_long_row)
    if len(inner):
        graph = _graph(matrix[inner][:, ~is_long_column])
        order = _minimum_degree(graph)
        inner = inner[order[_postorder(_tree(graph[order][:, order]))]]
    rows = np.append(inner, np.flatnonzero(is_long_row))
    by_column = csc_array(matrix[rows])
    first_row = np.append(by_column.indices, 0)[by_column.indptr[:-1]]
    columns = np.argsort(np.where(is_long_column, len(rows), first_row), kind="stable")
    return Order(rows, columns, len(inner), int((~is_long_column).sum()))


def find_pattern(inner: csr_array, border: csr_array, inner_rows: int) -> Pattern:
    """From the ordered matrix: its inner columns, and those of the border."""
    graph = _graph(inner)[:inner_rows]
    entries = hstack([graph, border[:inner_rows]], format="csr")
    size, room = entries.shape[1], 2 * entries.nnz + entries.shape[1]
    dense_from = max(8, (size - inner_rows) // 3)
    while True:
        start, border_start = np.zeros(inner_rows + 1, np.uint32), np.zeros(inner_rows, np.uint32)
        pattern = Pattern(start, border_start, np.empty(room, np.uint32), np.full(inner_rows, NONE))
        work = np.full((3, size), NONE)
        if _fill_pattern(positions(entries.indptr), positions(entries.indices), dense_from, pattern, work):
            return pattern._replace(indices=pattern.indices[: start[-1]].copy())
        room *= 3


def positions(indices: np.ndarray) -> Positions:
    return indices.astype(np.uint32)


def _graph(matrix: csr_array) -> csr_array:
    """Two rows are neighbours if they share a column."""
    ones = csr_array((np.ones(matrix.nnz, np.float32), matrix.indices, matrix.indptr), shape=matrix.shape)
    return csr_array(ones @ ones.T)


def _minimum_degree(graph: csr_array) -> Indices:
    """SuperLU's ordering. scipy offers it only with a factorisation, so ask for one that drops everything."""
    dominant = csr_array(graph + 1e9 * eye_array(graph.shape[0], dtype=np.float32))
    indices, starts = dominant.indices.astype(np.int32), dominant.indptr.astype(np.int32)
    factor = spilu(
        csc_array((dominant.data, indices, starts), shape=graph.shape),
        *(1.0, 1.0),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        relax=1,
        panel_size=1,
        options={"SymmetricMode": True, "Equil": False},
    )
    return np.argsort(factor.perm_c)


def _tree(graph: csr_array) -> Indices:
    parent, ancestor = np.full((2, graph.shape[0]), NONE)
    _fill_tree(positions(graph.indptr), positions(graph.indices), parent, ancestor)
    return parent


def _postorder(parent: Indices) -> Indices:
    place, free = np.ones(len(parent), np.int64), np.zeros(len(parent), np.int64)
    _fill_postorder(parent, place, free)
    return np.argsort(place)


@entry_point
def _fill_tree(start: Positions, index: Positions, parent: Indices, ancestor: Indices) -> None:
    """The elimination tree, by Liu's algorithm with path compression."""
    for row in range(len(parent)):
        for entry in range(start[row], start[row + 1]):
            node = np.int64(index[entry])
            while node != NONE and node < row:
                above, ancestor[node] = ancestor[node], row
                if above == NONE:
                    parent[node] = row
                node = above


@entry_point
def _fill_postorder(parent: Indices, place: Indices, free: Indices) -> None:
    """`place` first counts each subtree. From the roots down, each subtree then gets a run of places."""
    for node in range(len(parent)):
        if parent[node] != NONE:
            place[parent[node]] += place[node]
    for_roots = len(parent) - 1
    for node in range(len(parent) - 1, -1, -1):
        size, above = place[node], parent[node]
        if above == NONE:
            place[node] = for_roots
            for_roots -= size
        else:
            place[node] = free[above]
            free[above] -= size
        free[node] = place[node] - 1


@entry_point
def _fill_pattern(
    start: Positions, index: Positions, dense_from: int, pattern: Pattern, work: Indices
) -> bool:
    """A column has the matrix's own entries and those of its children in the tree. False if there is no room."""
    seen, child, sibling, found = work[0], work[1], work[2], pattern.indices
    count, end, tails = len(pattern.tail), 0, 0
    for column in range(count):
        begin, has_tail, source = end, False, column
        if begin + len(seen) - column > len(found):
            return False
        while source != NONE:
            rows, first, last = index, start[column], start[column + 1]
            if source != column:
                rows, first, last = found, pattern.start[source], pattern.start[source + 1]
                has_tail |= pattern.tail[source] != NONE
            for entry in range(first, last):
                row = rows[entry]
                if row > column and seen[row] != column:
                    seen[row], place = column, end
                    while place > begin and found[place - 1] > row:
                        found[place] = found[place - 1]
                        place -= 1
                    found[place], end = row, end + 1
            source = child[column] if source == column else sibling[source]
        border = end
        while border > begin and found[border - 1] >= count:
            border -= 1
        if has_tail or end - border >= dense_from:
            pattern.tail[column], tails, end = tails, tails + 1, border
        pattern.border_start[column], pattern.start[column + 1] = border, end
        if border > begin:
            sibling[column], child[found[begin]] = child[found[begin]], column
    return True
