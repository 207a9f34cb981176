"""Where to split a node's box: on an integer, on a concave cost, or on a size that the steps' cuts depend on."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from energyopt.engines.barrier.lp.certificate import Proof
from energyopt.engines.barrier.relaxation.cycling import Cycling
from energyopt.engines.barrier.stakes import Stakes
from energyopt.engines.barrier.structure import Structure
from energyopt.engines.common.branching import Box
from energyopt.model.problem import Floats

_WHOLE = 1e-6
_FAR = 1e5
"""A limit this many times the present one would only harm the scaling."""
_SURELY_USED = 4.0
"""A binary is all but sure to be 1 if what it allows turns over this many times what rounding it up costs."""
_MINOR = 0.15
"""A split that promises less than this share of what the bound lacks is not worth a node, beside larger ones."""
_SIZE_STAKE = 0.1
"""A guess at how far the bound rises, as a share of the investment that a split moves or pins down."""
_STORE_STAKE, _CONFLICT_STAKE = 0.5, 0.3
"""The same for a store that a unit cycles through, and for a size or a peak that rules out one of its states."""
_CURVE_RATIO, _UNIT_RATIO, _STORE_RATIO, _CONFLICT_RATIO = 1.6, 1.2, 1.4, 1.15
"""A wide range is split this factor below and above the size that the relaxation chose."""
_GUESSES_TRUE = 0.3
"""Guessed gains overlap, so only this share of their sum is expected."""
_NARROWEST = 0.01
"""For the sake of the cuts, a range is split no further once it is this share of the size."""


@dataclass(frozen=True)
class Candidate:
    """A way to split a box. Its column is counted among the design's."""

    column: int
    gain: float
    """How far it is expected to raise the bound."""
    points: tuple[float, ...]
    value: float
    """The part that holds this value is the likeliest."""
    is_guess: bool = False
    """It tightens the cuts, by an amount that only trying can tell."""
    is_sure: bool = False
    """It is a binary that is all but sure to be 1."""


class Brancher:
    """Chooses how to split the nodes of one query."""

    def __init__(self, structure: Structure) -> None:
        self._structure, self._design = structure, structure.problem.design
        self._is_integer = structure.is_choice[self._design]
        self._trust = defaultdict[int, float](lambda: 1.0)
        """Pseudocosts: by column, the share of its guessed gains that came true."""

    def candidates(self, box: Box, stakes: Stakes, cyclings: list[Cycling], best: Floats | None) -> list[Candidate]:
        """The most promising comes first. `best` is the best solution so far."""
        found = [*self._integers(box, stakes), *self._curves(box, stakes), *self._sizes(box, stakes, cyclings, best)]
        return sorted(found, key=lambda each: -self.expected(each))

    def hidden_cost(self, candidates: list[Candidate]) -> float:
        """A guess at how far a node's best solution lies above its bound."""
        return sum(self.expected(each) * (_GUESSES_TRUE if each.is_guess else 1) for each in candidates)

    def learn(self, candidate: Candidate, rise: float) -> None:
        """Hear how far the bound rose in the likeliest part."""
        if candidate.is_guess:
            came_true = min(max(rise / candidate.gain, 0.01), 10)
            self._trust[candidate.column] = math.sqrt(self._trust[candidate.column] * came_true)

    def split(self, box: Box, candidates: list[Candidate], lacking: float) -> tuple[list[Box], Candidate]:
        """The parts of a box with the likeliest last, and the candidate that made that one.

        Binaries that are sure are set in a chain, which saves the LPs of the nodes between.
        """
        boxes, first = [], candidates[0]
        worthwhile = [each for each in candidates if self.expected(each) >= _MINOR * max(lacking, first.gain)]
        if first.is_sure:
            for each in (each for each in worthwhile or [first] if each.is_sure):
                without, box = box.split(each.column, 0, is_integer=True)
                boxes.append(without)
            others = [each for each in worthwhile if not each.is_sure]
            if not (others and others[0].is_guess):
                return [*boxes, box], first
            first = others[0]
        column = first.column
        if self._is_integer[column]:
            parts = list(box.split(column, first.points[0], is_integer=True))
        else:
            ends = box.lower[column], *first.points, box.upper[column]
            parts = [box.within(column, low, high) for low, high in pairwise(ends)]
        parts.sort(key=lambda part: -abs(part.nearest(np.array(first.value))[column] - first.value))
        return [*boxes, *parts], first

    def expected(self, candidate: Candidate) -> float:
        return candidate.gain * (self._trust[candidate.column] if candidate.is_guess else 1)

    def _integers(self, box: Box, stakes: Stakes) -> Iterator[Candidate]:
        """The gain is the lesser of what rounding up and rounding down would cost."""
        problem, x = self._structure.problem, stakes.x
        own = self._structure.is_design_row
        rows, activity = problem.matrix[own][:, self._design].toarray(), problem.matrix[own] @ x
        is_mover = (rows != 0) & ~problem.integer[self._design]
        # By row, what it costs to move the dearest size in it by enough to shift the row by 1.
        mending = np.divide(stakes.worth[self._design], np.abs(rows), out=0 * rows, where=is_mover).max(axis=1, initial=0)
        for place in np.flatnonzero(self._is_integer & (box.width > 0)).tolist():
            column = int(self._design[place])
            value = float(np.clip(x[column], box.lower[place], box.upper[place]))
            below = min(math.floor(value), box.upper[place] - 1)
            moved = activity + np.array([[below - value], [below + 1 - value]]) * rows[:, place]
            excess = np.maximum(0, np.maximum(moved - problem.row_upper[own], problem.row_lower[own] - moved))
            down, up = _SIZE_STAKE * excess @ mending
            up += stakes.worth[column] * (below + 1 - value)
            down = max(down, stakes.turnover.get(column, stakes.worth[column] * (value - below)))
            if min(down, up) > 0 or abs(value - round(value)) > _WHOLE:
                is_sure = column in stakes.turnover and down > _SURELY_USED * up
                yield Candidate(place, min(down, up), (below,), below + (up < down), is_sure=is_sure)

    def _curves(self, box: Box, stakes: Stakes) -> Iterator[Candidate]:
        for curve in self._structure.problem.curves:
            gain = stakes.worth[curve.excess] * (curve.understated(stakes.x) - stakes.x[curve.excess])
            place = int(np.searchsorted(self._design, curve.size))
            size = box.nearest(stakes.x[self._design])[place]
            if gain > 0 and (points := _points(box, place, size, _CURVE_RATIO, _WHOLE)):
                yield Candidate(place, gain, points, size)

    def _sizes(self, box: Box, stakes: Stakes, cyclings: list[Cycling], best: Floats | None) -> Iterator[Candidate]:
        """The cuts on a unit's states are only as tight as the ranges of the sizes around it."""
        x, worth = stakes.x, stakes.worth
        sizes = {
            int(column): (x[column], _CONFLICT_STAKE * stakes.conflicts[column], _CONFLICT_RATIO)
            for column in np.flatnonzero(stakes.conflicts)
        }
        for store in (each.store.size for each in cyclings if each.store.size is not None):
            size = max(x[store], 0 if best is None else best[store])
            sizes[store] = size, _STORE_STAKE * worth[store] * size, _STORE_RATIO
        for unit in self._structure.problem.commitments:
            sizes[unit.size] = x[unit.size], _SIZE_STAKE * worth[unit.size] * x[unit.size], _UNIT_RATIO
        for column, (size, stake, ratio) in sizes.items():
            place = int(np.searchsorted(self._design, column))
            size = min(max(size, box.lower[place]), box.upper[place])
            if stake > 0 and (points := _points(box, place, size, ratio, _NARROWEST)):
                points = points[-1:] if ratio == _CONFLICT_RATIO else points  # Only its upper limit rules states out.
                yield Candidate(place, stake * (1 - box.lower[place] / box.upper[place]), points, size, is_guess=True)


def without_dear_designs(structure: Structure, box: Box, proof: Proof, cutoff: float) -> Box | None:
    """Reduced-cost fixing: the box less the designs that a proof puts beyond the cutoff, or None if there are none."""
    design, room = structure.problem.design, cutoff - proof.bound
    if not math.isfinite(room):
        return None
    reduced, is_integer = proof.reduced[design], structure.problem.integer[design]
    reach = proof.ends[design] + np.divide(room, reduced, out=np.zeros(len(design)), where=reduced != 0)
    is_far = np.abs(reach) > _FAR * (1 + np.abs(proof.ends[design]))
    lower = np.where((reduced < 0) & ~is_far, box.nearest(np.where(is_integer, np.ceil(reach), reach)), box.lower)
    upper = np.where((reduced > 0) & ~is_far, box.nearest(np.where(is_integer, np.floor(reach), reach)), box.upper)
    return Box(lower, upper) if (lower > box.lower).any() or (upper < box.upper).any() else None


def _points(box: Box, column: int, size: float, ratio: float, narrowest: float) -> tuple[float, ...]:
    """Where to cut a range. A wide one is cut around the size, so that a generous limit costs no further nodes."""
    low, high = box.lower[column], box.upper[column]
    if not (size > 0 and high - low > narrowest * size):
        return ()
    if high <= low * ratio**3:
        return (math.sqrt(math.sqrt(low * high) * size),)
    if size < low * ratio**1.5:
        return (max(size * ratio, low * ratio**2),)
    if size > high / ratio**1.5:
        return (min(size / ratio, high / ratio**2),)
    return size / ratio, size * ratio
