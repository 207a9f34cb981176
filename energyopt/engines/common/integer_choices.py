"""The integers in a problem's steps, seen as choices: how to round them, and which can change for free."""

import numpy as np
from scipy.sparse import csc_array, hstack

from energyopt.engines.common.programs import Program
from energyopt.model.problem import DESIGN, Flags, Floats, Indices, Problem

_KEPT = 1e-7
"""The excess over a row's limit that HiGHS itself allows."""


class IntegerChoices:
    """A row sum(binaries) = 1 within a step is a choice of one piece. Any other step integer is a count."""

    def __init__(self, problem: Problem) -> None:
        in_steps = problem.integer & (problem.columns.step != DESIGN)
        self.columns: Indices = np.flatnonzero(in_steps)
        groups = problem.matrix[_one_of_rows(problem, in_steps)]
        # A binary that is in two such rows stays with the first, and the second is an ordinary row.
        is_first = np.zeros(groups.nnz)
        is_first[np.unique(groups.indices, return_index=True)[1]] = 1
        groups = groups[np.flatnonzero(np.minimum.reduceat(np.append(is_first, 1), groups.indptr)[:-1])]
        groups.sort_indices()
        self._pieces: Indices = groups.indices.astype(np.int64)
        self._starts = groups.indptr[:-1]
        self._group = np.repeat(np.arange(groups.shape[0]), np.diff(groups.indptr))
        self.most_pieces = int(np.diff(groups.indptr).max(initial=0))
        self.counts = np.setdiff1d(self.columns, self._pieces)
        self.switches = np.append(self.counts, self._pieces[self._starts])
        """The counts, and the first piece of each choice, which is where a unit is off."""

    def rounded(self, program: Program, x: Floats) -> Floats:
        """Each choice on the piece, and each count on the side, that breaks its rows least.

        Under a big M the relaxed values themselves say little: a running unit's binary may be near 0, and
        most of a choice may lie on a piece that carries no load. They only break ties.
        """
        columns, unchosen = csc_array(program.matrix), self._with_pieces(x, np.array([], dtype=np.int64))
        opening = columns[:, self._pieces]
        relief = _excess(program, unchosen, 0 * opening) - _excess(program, unchosen, opening)
        whole = self._with_pieces(x, self._best(relief + _KEPT * x[self._pieces]))
        counts, matrix = self.counts, columns[:, self.counts]
        down, up = np.floor(x[counts] + _KEPT), np.ceil(x[counts] - _KEPT)
        harm_down, harm_up = (
            _excess(program, x, csc_array(matrix * (side - x[counts]))) for side in (down, up)
        )
        is_up = np.where(np.abs(harm_up - harm_down) > _KEPT, harm_up < harm_down, x[counts] - down > 0.5)
        whole[counts] = np.where(is_up, up, down)
        return whole

    def pushed(self, target: Floats, nearest: Floats) -> Floats:
        """Move each choice of `target` that `nearest` could not keep one piece or unit toward it."""
        shift = np.where(np.abs(nearest - target) > _KEPT, nearest - target, 0)
        current = self._best(target[self._pieces])
        wanted = self._best(np.where(shift > 0, 1 + shift, target)[self._pieces])
        whole = self._with_pieces(target, current + np.sign(wanted - current))
        whole[self.counts] += np.sign(shift[self.counts])
        return whole

    def neighbour(self, program: Program, x: Floats) -> Floats:
        """Move every choice that can move while all other columns stay, at no cost.

        For a load on the edge of its piece, that is the piece on the other side of the edge.
        """
        pieces, counts = self._pieces, self.counts
        matrix = csc_array(hstack([program.matrix.T, program.cost[:, None]]).T)
        current = self._best(x[pieces])[self._group]
        places = np.arange(len(pieces))
        is_free = _is_free(program, x, matrix[:, pieces] - matrix[:, pieces[current]])
        is_free &= (places != current) & (program.upper[pieces] > 0)
        # The next free piece after the current one wins, then the first before it, then the current one.
        order = np.where(is_free, 2 * len(pieces) * (1 + (places > current)) - places, places == current)
        moved = self._with_pieces(x, self._best(order))
        for step in (-1, 1):
            values = x[counts] + step
            allowed = (program.lower[counts] <= values) & (values <= program.upper[counts])
            allowed &= _is_free(program, x, step * matrix[:, counts])
            moved[counts[allowed]] = values[allowed]
        return self._without_clashes(program, x, moved)

    def _without_clashes(self, program: Program, x: Floats, moved: Floats) -> Floats:
        """Take back the moves that are free alone, but together break a row."""
        while True:
            broken = (
                _row_excess(program, program.matrix @ moved)
                > _row_excess(program, program.matrix @ x) + _KEPT
            )
            undone = (abs(program.matrix).T @ broken > 0) & (moved != x)
            if not undone.any():
                return moved
            undone[self._pieces] = np.isin(self._group, self._group[undone[self._pieces]])
            moved = np.where(undone, x, moved)

    def _best(self, scores: Floats) -> Indices:
        """For each choice, the place among the pieces of its highest score."""
        return np.lexsort((-scores, self._group))[self._starts]

    def _with_pieces(self, x: Floats, places: Indices) -> Floats:
        whole = x.copy()
        whole[self._pieces] = 0
        whole[self._pieces[places]] = 1
        return whole


def _one_of_rows(problem: Problem, in_steps: Flags) -> Indices:
    matrix = problem.matrix
    is_binary = in_steps & (problem.lower == 0) & (problem.upper <= 1)
    others = matrix.copy()
    others.data = 1.0 * ~((matrix.data == 1) & is_binary[matrix.indices])
    is_one = (problem.row_lower == 1) & (problem.row_upper == 1)
    return np.flatnonzero(is_one & (others.sum(axis=1) == 0) & (np.diff(matrix.indptr) > 1))


def _row_excess(program: Program, activity: Floats, rows: Indices | slice = slice(None)) -> Floats:
    return np.maximum(0, np.maximum(program.row_lower[rows] - activity, activity - program.row_upper[rows]))


def _excess(program: Program, x: Floats, changes: csc_array) -> Floats:
    """For each column of changes to the rows' activities, the total excess over their limits."""
    entries = changes.tocoo()
    excess = _row_excess(program, (program.matrix @ x)[entries.row] + entries.data, entries.row)
    return np.bincount(entries.col, excess, changes.shape[1]).astype(float)


def _is_free(program: Program, x: Floats, changes: csc_array) -> Flags:
    """Whether each column of changes keeps the rows. Its last entry is the change of cost."""
    return (_excess(program, x, changes[:-1]) <= _KEPT) & (changes[[-1]].toarray()[0] <= 0)
