"""The master problem: choose a design, knowing the dispatch only through cuts on its totals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import highspy
import numpy as np
from highspy import HighsModelStatus
from scipy.sparse import csr_array

from energyopt.engines import programs
from energyopt.engines.programs import Program
from energyopt.engines.query import Query
from energyopt.engines.split import Split
from energyopt.model.problem import Floats

LARGEST_DESIGN = 1e9
"""Stands in for a missing upper limit. A study whose optimum lies out there is unbounded."""
_TOLERANCE = 1e-9
"""Tighter than the dispatch's tolerance, so that a design which keeps a cut can be dispatched."""
_SAFETY = 1e-7
"""The share of a box's width that narrowing leaves on each side, against the solver's tolerance."""
_NO_HEURISTICS = {
    f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")
}
"""On a problem this small, they take longer than the search."""
_SETTLED = (HighsModelStatus.kOptimal, HighsModelStatus.kInfeasible, HighsModelStatus.kUnbounded)


@dataclass(frozen=True, eq=False)
class Box:
    """A range for each design column."""

    lower: Floats
    upper: Floats

    @property
    def width(self) -> Floats:
        return self.upper - self.lower

    def nearest(self, design: Floats) -> Floats:
        return np.clip(design, self.lower, self.upper)


@dataclass(frozen=True, eq=False)
class Cut:
    """weights . totals >= slope . design + intercept. With weights of 0 it rules designs out."""

    weights: Floats
    slope: Floats
    intercept: float


@dataclass(frozen=True, eq=False)
class Proposal:
    """The master's best design."""

    bound: float
    """No design in the box is better: infinite if none is feasible, minus infinite if cuts are lacking."""
    design: Floats
    totals: Floats
    pressure: Floats
    """The size of each cut's dual value, or 0 where the cut has slack."""

    def violation(self, cut: Cut) -> float:
        return float(cut.slope @ self.design + cut.intercept - cut.weights @ self.totals)


class Master:
    """One HiGHS that holds a query's design rows, and whichever cuts and box it is given.

    Its columns are the design, then the totals in units of their scale.
    """

    def __init__(self, split: Split, query: Query) -> None:
        problem, design = split.problem, split.design
        lower, upper = (side[design] for side in query.column_ranges(problem))
        self.box = Box(np.maximum(lower, -LARGEST_DESIGN), np.minimum(upper, LARGEST_DESIGN))
        self._reach = np.where(np.isinf(upper), np.maximum(lower, 0) + split.plausible_size, upper)
        self.integer = problem.integer[design]
        self._scales, self._designs = split.scales, len(design)
        weights, sums = split.objective(query), np.hstack([split.on_design, np.diag(split.scales)])
        self._unit = float(np.abs(weights * split.scales).max()) or 1.0
        self._cost, self._offset = weights @ sums / self._unit, float(weights @ split.constants)
        own = np.zeros((len(split.design_rows) + len(query.rows), len(self._cost)))
        own[: len(split.design_rows), : len(design)] = split.design_matrix
        for row, each in enumerate(query.rows, start=len(split.design_rows)):
            own[row, np.searchsorted(design, list(each.coefficients))] = list(each.coefficients.values())
        ranges = np.vstack(
            [
                [-math.inf, math.inf],  # The objective, which `narrow` bounds.
                np.column_stack([problem.row_lower, problem.row_upper])[split.design_rows],
                *(each.range for each in query.rows),
                (split.ranges(query) - split.constants[:, None]) / split.scales[:, None],
            ]
        )
        matrix = csr_array(np.vstack([self._cost, own, sums / split.scales[:, None]]))
        least, most = np.hstack([[self.box.lower, self.box.upper], split.extremes / split.scales])
        self._highs = Program(self._cost, matrix, ranges[:, 0], ranges[:, 1], least, most).load(
            presolve="off",
            primal_feasibility_tolerance=_TOLERANCE,
            dual_feasibility_tolerance=_TOLERANCE,
            mip_feasibility_tolerance=_TOLERANCE,
            mip_rel_gap=0,
            mip_abs_gap=0,
            **_NO_HEURISTICS,
            small_matrix_value=1e-12,
        )
        self._own_rows = len(ranges)
        self._columns = np.arange(len(self._cost), dtype=np.int32)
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
        self._load(box, cuts)
        relaxed = self._proposal(box)
        whole = relaxed.design[self.integer]
        if math.isinf(relaxed.bound) or relaxed.bound >= cutoff or (whole == np.round(whole)).all():
            return relaxed
        self._set_integrality(self.integer)
        status = self._run()
        bound = self._value(self._highs.getInfo().mip_dual_bound)
        chosen = np.round(programs.solution(self._highs)[: self._designs])
        self._set_integrality(np.zeros_like(self.integer))
        if status == HighsModelStatus.kInfeasible:
            return self._none(math.inf, box)
        if status != HighsModelStatus.kOptimal:
            return self._none(-math.inf, box)
        fixed = Box(np.where(self.integer, chosen, box.lower), np.where(self.integer, chosen, box.upper))
        self._load(fixed, cuts)
        found = self._proposal(fixed)
        if found.bound == math.inf:
            raise ArithmeticError("the design's integers cannot be rounded: lower the sizes' max")
        return Proposal(min(bound, found.bound), found.design, found.totals, found.pressure)

    def complete(self, box: Box) -> Floats | None:
        """The design in the box that keeps the design's own rows at the least cost of its own, if there is one."""
        totals = self._columns[self._designs :]
        self._highs.changeColsCost(len(totals), totals, np.zeros(len(totals)))
        proposal = self.propose(box, [])
        self._highs.changeColsCost(len(totals), totals, self._cost[totals])
        return proposal.design if proposal.bound < math.inf else None

    def narrow(self, box: Box, cuts: Sequence[Cut], cutoff: float, columns: Sequence[int]) -> Box:
        """Shrink the box in these columns to where the cuts allow an objective below `cutoff`."""
        self._load(box, cuts)
        highs, lower, upper = self._highs, box.lower.copy(), box.upper.copy()
        highs.changeRowBounds(0, -math.inf, (cutoff - self._offset) / self._unit)
        highs.changeColsCost(len(self._columns), self._columns, 0 * self._cost)
        for column in columns:
            for sign, side in ((1, lower), (-1, upper)):
                highs.changeColCost(column, sign)
                highs.run()
                if highs.getModelStatus() == HighsModelStatus.kOptimal:
                    reached = highs.getObjectiveValue() - _SAFETY * box.width[column]
                    side[column] = sign * max(sign * side[column], reached)
            highs.changeColCost(column, 0)
        highs.changeRowBounds(0, -math.inf, math.inf)
        highs.changeColsCost(len(self._columns), self._columns, self._cost)
        return Box(lower, np.maximum(lower, upper))

    def _load(self, box: Box, cuts: Sequence[Cut]) -> None:
        """Change only the rows that differ, so that HiGHS keeps its basis."""
        highs, kept = self._highs, 0
        while kept < min(len(cuts), len(self._loaded)) and cuts[kept] is self._loaded[kept]:
            kept += 1
        if kept < len(self._loaded):
            stale = np.arange(kept, len(self._loaded), dtype=np.int32) + self._own_rows
            highs.deleteRows(len(stale), stale)
        for cut in cuts[kept:]:
            row = np.concatenate([-cut.slope, cut.weights * self._scales])
            size = np.abs(row[self._designs :]).max() or np.abs(row).max() or 1.0
            highs.addRow(cut.intercept / size, math.inf, len(row), self._columns, row / size)
        self._loaded = list(cuts)
        highs.changeColsBounds(self._designs, self._columns[: self._designs], box.lower, box.upper)

    def _proposal(self, box: Box) -> Proposal:
        status = self._run()
        if status != HighsModelStatus.kOptimal:
            return self._none(math.inf if status == HighsModelStatus.kInfeasible else -math.inf, box)
        found = self._highs.getSolution()
        values = np.array(found.col_value)
        design, totals = box.nearest(values[: self._designs]), values[self._designs :] * self._scales
        pressure = np.abs(found.row_dual[self._own_rows :])
        return Proposal(self._value(self._highs.getObjectiveValue()), design, totals, pressure)

    def _none(self, bound: float, box: Box) -> Proposal:
        """No optimum. Where the cuts leave the objective unbounded, still offer a design that they allow."""
        design = box.lower
        if bound < 0:
            self._highs.changeColsCost(len(self._columns), self._columns, 0 * self._cost)
            self._set_integrality(self.integer)
            if self._run() == HighsModelStatus.kInfeasible:
                bound = math.inf
            else:
                design = box.nearest(programs.solution(self._highs)[: self._designs])
                design = np.where(self.integer, np.round(design), design)
            self._set_integrality(np.zeros_like(self.integer))
            self._highs.changeColsCost(len(self._columns), self._columns, self._cost)
        return Proposal(bound, design, np.zeros(len(self._scales)), np.zeros(len(self._loaded)))

    def _run(self) -> HighsModelStatus:
        """Solve. A warm start among near-parallel cuts can go astray, so only its optima are believed."""
        highs = self._highs
        highs.run()
        if highs.getModelStatus() == HighsModelStatus.kOptimal:
            return HighsModelStatus.kOptimal
        for tolerance in (_TOLERANCE, 100 * _TOLERANCE, 10_000 * _TOLERANCE):
            highs.clearSolver()
            self._set_tolerance(tolerance)
            highs.run()
            status = highs.getModelStatus()
            self._set_tolerance(_TOLERANCE)
            if status in (*_SETTLED, HighsModelStatus.kUnboundedOrInfeasible):
                return status
        raise ArithmeticError(
            f"HiGHS could not solve the master problem ({highs.modelStatusToString(status)})"
        )

    def _set_tolerance(self, tolerance: float) -> None:
        for kind in ("primal", "dual", "mip"):
            self._highs.setOptionValue(f"{kind}_feasibility_tolerance", tolerance)

    def _set_integrality(self, integer: np.ndarray) -> None:
        kinds = np.array([highspy.HighsVarType(int(each)) for each in integer])
        if self.integer.any():
            self._highs.changeColsIntegrality(self._designs, self._columns[: self._designs], kinds)

    def _value(self, scaled: float) -> float:
        return scaled * self._unit + self._offset
