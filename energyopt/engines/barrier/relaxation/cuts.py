"""Disjunctive cuts: a part of a row is bounded in each state of an integer, and the bounds are joined by a line.

Take the balance: output + supplies - uses = demand. While the unit is on, output - uses <= demand, since no supply
is negative. While it is off, output - uses <= 0. So output - uses <= demand x on, a flow cover inequality, which
holds whatever the unit's size.max is. On the rows of a size, the same gives McCormick's inequalities for its range.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from energyopt.engines.barrier.relaxation.probing import NOISE, Disjunction
from energyopt.engines.barrier.structure import Structure
from energyopt.model.problem import Flags, Floats, Indices

_VIOLATED = 1e-3
"""A cut counts as violated from this share of its row's mean terms."""
_WIDESPREAD = 0.01
"""A kind of cut that is violated in this share of the steps is added in all steps in which it is nearly so."""
_NEARLY = 0.1
_STEPS_SUMMED = 24
"""The cuts of a design binary are summed over so many steps, which keeps most of their strength in few rows."""
_LEAST_SHARE = 0.02
"""When columns are chosen for a cut, each state counts with at least this share."""


@dataclass(frozen=True, eq=False)
class Cuts:
    """matrix x <= limits"""

    matrix: csr_array
    limits: Floats
    keys: Indices
    """A cut keeps its key when it is made again for a narrower box."""

    @classmethod
    def joined(cls, parts: Sequence["Cuts"], width: int) -> "Cuts":
        """Of those with one key, the first is kept."""
        parts = [cls(csr_array((0, width)), np.empty(0), np.empty(0, dtype=np.int64)), *parts]
        matrix = vstack([each.matrix for each in parts], format="csr")
        limits, keys = (
            np.concatenate([each.limits for each in parts]),
            np.concatenate([each.keys for each in parts]),
        )
        return cls(matrix, limits, keys)[np.sort(np.unique(keys, return_index=True)[1])]

    def __getitem__(self, rows: Indices | Flags) -> "Cuts":
        return Cuts(self.matrix[rows], self.limits[rows], self.keys[rows])


def separate(structure: Structure, disjunction: Disjunction, x: Floats, wanted: Indices) -> list[Cuts]:
    """The cuts that x violates or nearly so, and those whose keys are wanted."""
    problem = structure.problem
    has_gated, has_needed, has_size = (
        structure.magnitudes @ each > 0
        for each in (disjunction.is_gated, disjunction.is_needed, structure.is_linked & ~problem.integer)
    )
    is_candidate = structure.is_local & (has_gated | (has_needed & has_size))
    is_candidate &= ((disjunction.columns >= 0) & (disjunction.possible.sum(axis=0) > 1))[problem.rows.step]
    is_design = not structure.is_timed[disjunction.columns.max()]
    found = []
    for sign, sides in ((1, problem.row_upper), (-1, problem.row_lower)):
        if not len(rows := np.flatnonzero(is_candidate & np.isfinite(sides))):
            continue
        candidates = _Rows(structure, disjunction, rows, sign, sign * sides[rows], x)
        kind = np.unique(problem.rows.slot[rows], return_inverse=True)[1]
        counts = np.bincount(kind)
        scale = (np.bincount(kind, candidates.terms) / counts)[kind]
        for is_upward in (True, False):
            cuts, is_new = candidates.cuts(is_upward)
            excess = cuts.matrix @ x - cuts.limits
            is_violated = is_new & (excess > _VIOLATED * scale + NOISE)
            is_widespread = (np.bincount(kind, is_violated) > _WIDESPREAD * counts)[kind]
            if is_design:
                group = kind * problem.steps + problem.rows.step[rows] // _STEPS_SUMMED
                found.append(_summed(cuts[is_violated], group[is_violated]))
            else:
                is_near = is_widespread & (excess > -_NEARLY * scale)
                found.append(cuts[is_new & (is_violated | is_near | np.isin(cuts.keys, wanted))])
    return found


class _Rows:
    """Rows as: others + own x integer <= side."""

    def __init__(
        self,
        structure: Structure,
        disjunction: Disjunction,
        rows: Indices,
        sign: int,
        sides: Floats,
        x: Floats,
    ) -> None:
        problem, step = structure.problem, structure.problem.rows.step[rows]
        self._integer, self._possible = disjunction.columns[step], disjunction.possible[:, step]
        entries, self._count, self._width = problem.matrix[rows].tocoo(), len(rows), len(x)
        is_own = entries.col == self._integer[entries.row]
        self._own = np.bincount(entries.row[is_own], sign * entries.data[is_own], len(rows))
        self._row, self._column = entries.row[~is_own], entries.col[~is_own]
        self._value, self._is_gated = sign * entries.data[~is_own], disjunction.is_gated[self._column]
        self._is_in_steps = structure.is_timed[disjunction.columns.max()]
        self._is_size = ~structure.is_timed[self._column]
        ends = self._value * disjunction.bounds[:, :, self._column]
        self._least, self._most = ends.min(axis=1), ends.max(axis=1)
        """By state and entry, the range of its term."""
        self._states = np.arange(len(ends))[:, None]
        self._sides, self._term = sides - self._states * self._own, self._value * x[self._column]
        self.terms = self._sum(np.abs(self._term))
        first, last = self._possible.argmax(axis=0), len(ends) - 1 - self._possible[::-1].argmax(axis=0)
        self._below = np.clip(np.floor(x[self._integer]).astype(np.int64), first, last - 1)
        """The integer lies between this state and the next, which has this share."""
        self._share = np.clip(x[self._integer] - self._below, _LEAST_SHARE, 1 - _LEAST_SHARE)
        self._seeds = _hashed(_hashed(rows * sign) + self._integer) + self._below

    def cuts(self, is_upward: bool) -> tuple[Cuts, Flags]:
        """The best cut for each row, and whether it says more than the row or the bounds do.

        In one of the two states the row bounds the chosen part, and in the other its own columns' limits do.
        """
        row, entry, place = self._row, np.arange(len(self._row)), np.arange(self._count)
        by_row, by_limits = self._below + is_upward, self._below + (not is_upward)
        share = (self._share if is_upward else 1 - self._share)[row]
        least, most = self._least[by_row[row], entry], self._most[by_limits[row], entry]
        with np.errstate(invalid="ignore"):
            gain = self._term - share * least - (1 - share) * most
        is_chosen = (gain > 0) | (self._is_gated & (gain > -NOISE))
        with np.errstate(invalid="ignore"):
            others = np.array([self._sum(np.where(is_chosen, 0, each)) for each in self._least])
            own = np.array([self._sum(np.where(is_chosen, each, 0)) for each in self._most])
            heights = np.where(self._possible, np.minimum(self._sides - others, own), -np.inf)
            slope = heights[self._below + 1, place] - heights[self._below, place]
            size = np.abs(np.where(self._possible, heights, 0)).max(axis=0)
            slope = np.where(np.abs(slope) > NOISE * (1 + size), slope, 0)
            limits = (heights - slope * self._states).max(axis=0)
            margin = NOISE * (1 + size)
            is_new = (
                np.isfinite(limits)
                & np.isfinite(slope)
                & (slope != 0)
                & (self._sum(is_chosen & (self._is_gated | self._is_size)) > 0)
            )
            is_new &= (self._sides - others.min(axis=0) - heights)[by_limits, place] > margin
            is_single = self._sum(is_chosen) == 1
            is_new &= ((own - heights)[by_row, place] > margin) | is_single
        if (
            self._is_in_steps
        ):  # The model has a big-M row for each flow's upper limit, and that was tightened.
            is_new &= ~(is_single & (self._sum(is_chosen & (self._value > 0)) > 0))
        limits = np.where(is_new & (np.abs(limits) > margin), limits, 0)
        values = np.append(self._value[is_chosen], -np.where(is_new, slope, 0))
        places = np.append(row[is_chosen], place), np.append(self._column[is_chosen], self._integer)
        keys = self._seeds + is_upward * _hashed(self._seeds)
        np.add.at(keys, row[is_chosen], _hashed(self._column[is_chosen]))
        return Cuts(csr_array((values, places), shape=(self._count, self._width)), limits, keys), is_new

    def _sum(self, by_entry: np.ndarray) -> Floats:
        return np.bincount(self._row, by_entry, self._count).astype(float)


def _summed(cuts: Cuts, group: Indices) -> Cuts:
    """One cut for each group: the mean of its members."""
    _, place, counts = np.unique(group, return_inverse=True, return_counts=True)
    members = csr_array(
        (np.ones(len(place)), (place, np.arange(len(place)))), shape=(len(counts), len(place))
    )
    keys, mean = np.zeros(len(counts), dtype=np.int64), diags_array(1 / counts) @ members
    np.add.at(keys, place, cuts.keys)
    matrix = csr_array(mean @ cuts.matrix)
    matrix.eliminate_zeros()
    return Cuts(matrix, mean @ cuts.limits, keys)


def _hashed(numbers: np.ndarray) -> Indices:
    """Well-mixed 64-bit numbers. Two cuts that share a key by chance only cost one of them."""
    mixed = (numbers.astype(np.int64) + 1) * 0x2545F4914F6CDD1D
    return (mixed ^ (mixed >> 29)) * 0x5851F42D4C957F2D
