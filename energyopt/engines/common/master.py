"""The master problem: choose a design, knowing the dispatch only through cuts on its totals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from energyopt.engines.common.branching import Box, OpenNodes
from energyopt.engines.common.certified_lp import TOLERANCE, CertifiedLp
from energyopt.engines.common.split import Split
from energyopt.engines.query import Query
from energyopt.model.problem import CostCurve, Floats, Indices

LARGEST_DESIGN = 1e9
"""Stands in for a missing upper limit. Where that could matter, `Decomposition` leaves the query to HiGHS."""
_SAFETY = 1e-7
"""The share of a box's width that narrowing leaves on each side, against rounding."""
_NOISE = 1e-15
"""A coefficient below this share of a cut's largest is a rounding error."""
_DROPPED = 1e-9
"""HiGHS's `small_matrix_value`. With a smaller one it cannot confirm that an LP is infeasible."""


@dataclass(frozen=True, eq=False)
class Cut:
    """weights . totals >= slope . design + intercept. With weights of 0 it rules designs out."""

    weights: Floats
    slope: Floats
    intercept: float

    @staticmethod
    def packed(cuts: Sequence["Cut"]) -> Floats:
        """As one array, for an outcome's warm starts."""
        return np.array([np.concatenate([cut.weights, cut.slope, [cut.intercept]]) for cut in cuts])

    @staticmethod
    def unpacked(rows: Floats, totals: int) -> list["Cut"]:
        return [Cut(row[:totals], row[totals:-1], float(row[-1])) for row in rows]


@dataclass(frozen=True, eq=False)
class Proposal:
    """The master's best design."""

    bound: float
    """No design in the box is better: infinite if none is feasible, minus infinite if cuts are lacking."""
    design: Floats
    totals: Floats
    pressure: Floats
    """The size of each cut's dual value, or 0 where the cut has slack."""
    prices: Floats
    """What lowering each total's bound would cost."""

    def violation(self, cut: Cut) -> float:
        return float(cut.slope @ self.design + cut.intercept - cut.weights @ self.totals)


class Master:
    """An LP that holds a query's design rows, and whichever cuts and box it is given.

    Its columns are the design, then the totals in units of their scale. A cost curve that it follows has a
    row that keeps the investment above the curve's chord over the box.
    """

    def __init__(self, split: Split, query: Query, curves: Sequence[CostCurve] = ()) -> None:
        problem, design = split.problem, split.design
        lower, upper = (side[design] for side in query.column_ranges(problem))
        self.box = Box(
            np.maximum(lower, np.minimum(upper, 0) - LARGEST_DESIGN),
            np.minimum(upper, np.maximum(lower, 0) + LARGEST_DESIGN),
        )
        self._reach = np.where(np.isinf(upper), np.maximum(lower, 0) + split.plausible_size, upper)
        self.integer = problem.integer[design]
        self._scales, self._designs = split.scales, len(design)
        weights, sums = split.objective(query), np.hstack([split.on_design, np.diag(split.scales)])
        self._unit = float(np.abs(weights * split.scales).max()) or 1.0
        self._cost, self._offset = weights @ sums / self._unit, float(weights @ split.constants)
        own = np.hstack([split.design_matrix, np.zeros((len(split.design_rows), len(weights)))])
        self._curves, self._first_chord = curves, 1 + len(own)
        chords = np.zeros((len(curves), len(self._cost)))
        for chord, curve in zip(chords, curves, strict=True):
            chord[: len(design)], chord[curve.excess] = curve.on_pieces.coefficients, 1
        self._chords = chords.copy()
        self._largest_entries = np.abs(split.design_matrix).max(axis=0, initial=1)
        """By column, how much a rounding error in it moves the design's rows."""
        ranges = np.vstack(
            [
                [-math.inf, math.inf],  # The objective, which `narrow` bounds.
                np.column_stack([problem.row_lower, problem.row_upper])[split.design_rows],
                np.tile([-math.inf, math.inf], (len(curves), 1)),
                (split.ranges(query) - split.constants[:, None]) / split.scales[:, None],
            ]
        )
        self._lp = CertifiedLp(np.vstack([self._cost, own, chords, sums / split.scales[:, None]]), ranges)
        self._own_rows, self._extremes = len(ranges), split.extremes / split.scales
        self._design_cost = np.where(np.arange(len(self._cost)) < len(design), self._cost, 0)
        self._loaded: list[Cut] = []

    def regions(self) -> list[Box]:
        """The plausible designs, then for each size without a limit the designs that lie beyond them in it."""
        lower, upper, regions = self.box.lower, self.box.upper.copy(), []
        for column in np.flatnonzero(self._reach < upper):
            beyond = lower.copy()
            beyond[column] = math.floor(self._reach[column])
            regions.append(Box(beyond, upper.copy()))
            upper[column] = beyond[column]
        return [Box(lower, upper), *regions]

    def propose(self, box: Box, cuts: Sequence[Cut], cutoff: float = math.inf) -> Proposal:
        """The best design in the box that the cuts allow. From `cutoff` on, only the bound counts."""
        self._load(cuts)
        return self._branch_and_bound(self._cost, box, cutoff)

    def complete(self, box: Box) -> Floats | None:
        """The design in the box that keeps the design's own rows at the least cost of its own, if there is one."""
        self._load([])
        proposal = self._branch_and_bound(self._design_cost, box, math.inf)
        return proposal.design if proposal.bound < math.inf else None

    def narrow(self, box: Box, cuts: Sequence[Cut], cutoff: float, columns: Indices) -> Box:
        """Shrink the box in these columns to where the cuts allow an objective below `cutoff`."""
        self._load(cuts)
        self._lp.cap_row(0, (cutoff - self._offset) / self._unit)
        lower, upper = box.lower.copy(), box.upper.copy()
        for column in columns[box.width[columns] > 0]:
            for sign, side in ((1.0, lower), (-1.0, upper)):
                reached = self._lp.minimise(
                    sign * (np.arange(len(self._cost)) == column), *self._limits(box)
                ).bound
                if math.isfinite(reached):
                    side[column] = sign * max(sign * side[column], reached - _SAFETY * box.width[column])
        self._lp.cap_row(0, math.inf)
        lower = np.where(self.integer, np.ceil(lower), lower)
        return Box(lower, np.maximum(lower, np.where(self.integer, np.floor(upper), upper)))

    def _branch_and_bound(self, cost: Floats, box: Box, cutoff: float) -> Proposal:
        """Best bound first, on LPs that can be checked. HiGHS's own search has lost the optimum among steep cuts."""
        nodes, root = OpenNodes[tuple[Box, Proposal]](), self._relaxed(cost, box)
        nodes.push(root.bound, (box, root))
        while True:
            part, proposal = nodes.pop()
            fraction = np.abs(proposal.design - np.round(proposal.design)) * self.integer
            if proposal.bound >= cutoff or not fraction.any():
                return proposal
            column = int(fraction.argmax())
            for half in part.split(column, proposal.design[column], is_integer=True):
                child = self._relaxed(cost, half)
                nodes.push(child.bound, (half, child))

    def _relaxed(self, cost: Floats, box: Box) -> Proposal:
        """The LP in a box. Where the cuts leave it unbounded, still offer a design that they allow."""
        answer = self._lp.minimise(cost, *self._limits(box))
        bound = answer.bound * self._unit + self._offset
        if bound == -math.inf:
            answer = self._lp.minimise(0 * cost, *self._limits(box))
        if not len(answer.values):
            return Proposal(
                math.inf, box.lower, 0 * self._scales, np.zeros(len(self._loaded)), 0 * self._scales
            )
        design, totals = (
            box.nearest(answer.values[: self._designs]),
            answer.values[self._designs :] * self._scales,
        )
        whole = np.round(design)
        design = np.where(
            self.integer & (np.abs(design - whole) * self._largest_entries < TOLERANCE), whole, design
        )
        prices = -answer.duals[self._own_rows - len(totals) : self._own_rows] * self._unit / self._scales
        return Proposal(bound, design, totals, np.abs(answer.duals[self._own_rows :]), prices)

    def relaxed(self, box: Box, cuts: Sequence[Cut]) -> Proposal:
        """The best design in the box if its integers were continuous, and its cost curves their chords."""
        self._load(cuts)
        for number, curve in enumerate(self._curves):
            slope, intercept = curve.chord(box.lower[curve.size], box.upper[curve.size])
            least = intercept - curve.on_pieces.constant
            coefficient = self._chords[number, curve.size] - slope
            self._lp.change_row(self._first_chord + number, curve.size, coefficient, least)
        return self._relaxed(self._cost, box)

    def _limits(self, box: Box) -> Floats:
        return np.hstack([[box.lower, box.upper], self._extremes])

    def _load(self, cuts: Sequence[Cut]) -> None:
        """Change only the rows that differ, so that HiGHS keeps its basis."""
        kept = 0
        while kept < min(len(cuts), len(self._loaded)) and cuts[kept] is self._loaded[kept]:
            kept += 1
        rows = np.array([self._row(cut) for cut in cuts[kept:]]).reshape(-1, len(self._cost) + 1)
        self._lp.replace_rows(self._own_rows + kept, rows[:, :-1], rows[:, -1])
        self._loaded = list(cuts)

    def _row(self, cut: Cut) -> Floats:
        """A cut's coefficients, then its right side. Tiny ones, which HiGHS would drop, are given up safely."""
        row = np.concatenate([-cut.slope, cut.weights * self._scales])
        row[np.abs(row) < _NOISE * np.abs(row).max()] = 0
        weights = np.abs(row[self._designs :])
        size = (
            min(weights.max(), 1e7 * weights[weights > 0].min())
            if weights.any()
            else np.abs(row).max() or 1.0
        )
        row /= size
        is_tiny = np.abs(row[: self._designs]) <= _DROPPED
        tiny = row[: self._designs] * is_tiny
        row[: self._designs] -= tiny
        return np.append(
            row, cut.intercept / size - np.maximum(tiny * self.box.lower, tiny * self.box.upper).sum()
        )
