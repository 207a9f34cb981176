"""Where to split a node's box: on an integer, on a concave cost, or on a size that the steps' cuts depend on."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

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
_ROUNDING_STAKE = 0.4
"""A guess at what rounding an integer costs, as a share of the investment that it moves."""
_CURVE_RATIO = 1.6
"""A concave cost's wide range is split this factor below and above the size that the relaxation chose."""
_GUESSES_TRUE = 0.3
"""Guessed gains overlap, so only this share of their sum is expected."""
_NARROWEST = 0.01
"""For the sake of the cuts, a range is split no further once it is this share of the size."""


class _Kind(NamedTuple):
    """A kind of size whose range the cuts depend on."""

    stake: float
    """A guess at how far narrowing it raises the bound, as a share of the money that depends on it."""
    ratio: float
    """A wide range is split this factor from the size that the relaxation chose."""
    needs_lower_limit: bool


_UNIT, _STORE = _Kind(0.1, 1.2, True), _Kind(0.5, 1.4, True)
_CONFLICT, _SUPPLY = _Kind(0.3, 1.15, False), _Kind(0.1, 1.1, False)


@dataclass(frozen=True)
class Candidate:
    """A way to split a box. Its column is counted among the design's."""

    column: int
    gain: float
    """How far it may raise the bound, by the money at stake."""
    points: tuple[float, ...]
    value: float
    """The part that holds this value is the likeliest."""
    is_guess: bool = False
    """It tightens the cuts, by an amount that only trying can tell."""
    sureness: float = 0.0
    """For a binary that is all but sure to be 1, the money that it turns over."""
    expected: float = 0.0
    """The gain, corrected by what the search has learnt."""


class Brancher:
    """Chooses how to split the nodes of one query."""

    def __init__(self, structure: Structure) -> None:
        self._structure, self._design = structure, structure.problem.design
        self._is_integer = structure.is_choice[self._design]
        self._trust = defaultdict[int, float](lambda: 1.0)
        """Pseudocosts: by column, the share of its guessed gains that came true."""

    def candidates(
        self, box: Box, stakes: Stakes, cyclings: list[Cycling], best: Floats | None, lacking: float
    ) -> list[Candidate]:
        """The most promising comes first, given the best solution so far and what the bound lacks to prove it."""
        found = [
            *self._integers(box, stakes),
            *self._curves(box, stakes),
            *self._sizes(box, stakes, cyclings, best),
        ]
        guesses = [
            replace(each, expected=each.gain * self._trust[each.column]) for each in found if each.is_guess
        ]
        # No tightening of the cuts can raise the bound beyond the best solution.
        share = lacking / max([lacking, *(each.expected for each in guesses)])
        found = [replace(each, expected=each.gain) for each in found if not each.is_guess]
        found += [replace(each, expected=share * each.expected) for each in guesses]
        return sorted(found, key=lambda each: -each.expected)

    def learn(self, candidate: Candidate, rise: float) -> None:
        """Hear how far the bound rose in the likeliest part."""
        if candidate.is_guess:
            came_true = min(max(rise / candidate.gain, 0.01), 10)
            self._trust[candidate.column] = math.sqrt(self._trust[candidate.column] * came_true)

    def split(self, box: Box, candidates: list[Candidate], lacking: float) -> tuple[list[Box], Candidate]:
        """The parts of a box, to be searched from the last, and the candidate that made that likeliest one.

        Binaries that are sure are set in a chain, which saves the LPs of the nodes between. The surest comes
        first, since the node without it leaves all the others open.
        """
        boxes, first = [], candidates[0]
        worthwhile = [each for each in candidates if each.expected >= _MINOR * max(lacking, first.expected)]
        sure = [each for each in worthwhile or [first] if each.sureness]
        if (
            sure and sure[0].expected >= first.expected / 2
        ):  # The node without it is soon pruned, and so costs less.
            for each in sorted(sure, key=lambda each: -each.sureness):
                without, box = box.split(each.column, 0, is_integer=True)
                boxes.append(without)
            others = [each for each in worthwhile if not each.sureness]
            if not (others and others[0].is_guess):
                return [*boxes, box], sure[0]
            first = others[0]
        column = first.column
        if self._is_integer[column]:
            parts = list(box.split(column, first.points[0], is_integer=True))
        else:
            ends = box.lower[column], *first.points, box.upper[column]
            parts = [box.within(column, low, high) for low, high in pairwise(ends)]
        parts.sort(key=lambda part: -abs(part.nearest(np.array(first.value))[column] - first.value))
        return [*parts[:-1], *boxes, parts[-1]], first

    def _integers(self, box: Box, stakes: Stakes) -> Iterator[Candidate]:
        """The gain is the lesser of what rounding up and rounding down would cost."""
        problem, x = self._structure.problem, stakes.x
        own = self._structure.is_design_row
        rows, activity = problem.matrix[own][:, self._design].toarray(), problem.matrix[own] @ x
        is_mover = (rows != 0) & ~problem.integer[self._design]
        # By row, what it costs to move the dearest size in it by enough to shift the row by 1.
        mending = np.divide(stakes.worth[self._design], np.abs(rows), out=0 * rows, where=is_mover).max(
            axis=1, initial=0
        )
        for place in np.flatnonzero(self._is_integer & (box.width > 0)).tolist():
            column = int(self._design[place])
            value = float(np.clip(x[column], box.lower[place], box.upper[place]))
            below = min(math.floor(value), box.upper[place] - 1)
            moved = activity + np.array([[below - value], [below + 1 - value]]) * rows[:, place]
            excess = np.maximum(0, np.maximum(moved - problem.row_upper[own], problem.row_lower[own] - moved))
            down, up = _ROUNDING_STAKE * excess @ mending
            up += stakes.worth[column] * (below + 1 - value)
            down = max(down, stakes.turnover.get(column, stakes.worth[column] * (value - below)))
            if min(down, up) > 0 or abs(value - round(value)) > _WHOLE:
                is_sure = column in stakes.turnover and down > _SURELY_USED * up
                yield Candidate(place, min(down, up), (below,), below + (up < down), sureness=is_sure * down)

    def _curves(self, box: Box, stakes: Stakes) -> Iterator[Candidate]:
        for curve in self._structure.problem.curves:
            gain = stakes.worth[curve.excess] * (curve.understated(stakes.x) - stakes.x[curve.excess])
            place = int(np.searchsorted(self._design, curve.size))
            size = box.nearest(stakes.x[self._design])[place]
            if gain > 0 and (points := _points(box, place, size, _CURVE_RATIO, _WHOLE)):
                yield Candidate(place, gain, points, size)

    def _sizes(
        self, box: Box, stakes: Stakes, cyclings: list[Cycling], best: Floats | None
    ) -> Iterator[Candidate]:
        """The cuts on a unit's states are only as tight as the ranges of the sizes around it."""
        problem, x, worth, sizes = (
            self._structure.problem,
            stakes.x,
            stakes.worth,
            dict[int, tuple[float, float, _Kind]](),
        )
        for kind, stake in ((_SUPPLY, stakes.supplies), (_CONFLICT, stakes.conflicts)):
            sizes |= {column: (x[column], stake[column], kind) for column in np.flatnonzero(stake).tolist()}
        for store in (size for each in cyclings for size in each.store.sizes):
            size = max(x[store], 0 if best is None else best[store])
            sizes[store] = size, worth[store] * size, _STORE
        for unit in problem.commitments:
            is_single = (
                problem.upper[unit.state].max() == 1
            )  # The rows of modules do not depend on their number.
            sizes |= {each: (x[each], is_single * worth[each] * x[each], _UNIT) for each in unit.sizes}
        for column, (size, money, kind) in sizes.items():
            place = int(np.searchsorted(self._design, column))
            size = min(max(size, box.lower[place]), box.upper[place])
            if money > 0 and (points := _points(box, place, size, kind.ratio, _NARROWEST)):
                gain = kind.stake * money * (1 - box.lower[place] / box.upper[place])
                yield Candidate(
                    place, gain, points if kind.needs_lower_limit else points[-1:], size, is_guess=True
                )


def hidden_cost(candidates: list[Candidate]) -> float:
    """A guess at how far a node's best solution lies above its bound."""
    return sum(each.expected * (_GUESSES_TRUE if each.is_guess else 1) for each in candidates)


def without_dear_designs(structure: Structure, box: Box, proof: Proof, cutoff: float) -> Box | None:
    """Reduced-cost fixing: the box less the designs that a proof puts beyond the cutoff, or None if there are none."""
    design, room = structure.problem.design, cutoff - proof.bound
    if not math.isfinite(room):
        return None
    reduced, is_integer = proof.reduced[design], structure.problem.integer[design]
    reach = proof.ends[design] + np.divide(room, reduced, out=np.zeros(len(design)), where=reduced != 0)
    is_far = np.abs(reach) > _FAR * (1 + np.abs(proof.ends[design]))
    lower = np.where(
        (reduced < 0) & ~is_far, box.nearest(np.where(is_integer, np.ceil(reach), reach)), box.lower
    )
    upper = np.where(
        (reduced > 0) & ~is_far, box.nearest(np.where(is_integer, np.floor(reach), reach)), box.upper
    )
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
