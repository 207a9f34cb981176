"""A small LP whose answers are checked, since every proof of the decomposing engines rests on them.

Near an end of a front, cuts are steep and nearly parallel. HiGHS has then called a feasible LP infeasible, and
a poor solution optimal. Any duals give a bound by plain arithmetic (Neumaier and Shcherbina 2004), so the bound
is recomputed from HiGHS's duals, and the LP is solved again with more care if that falls short of its claim.
"""

import math
from dataclasses import dataclass

import numpy as np
from highspy import HighsModelStatus
from scipy.sparse import csr_array

from energyopt.engines.common.programs import Program
from energyopt.model.problem import Floats

TOLERANCE = 1e-9
"""Tighter than the dispatch's tolerance, so that a design which keeps a cut can be dispatched."""
_CONFIRMED = 1e-8
"""The relative distance between a claimed optimum and its recomputed bound that rounding explains."""
_CANCELLED = 1e-10
"""A reduced cost below this share of its terms is 0."""
_NEAR = 1e5
"""Up to this bound, even such a reduced cost is counted."""
_ATTEMPTS = [(1, "off"), (100, "off"), (100, "on"), (10_000, "on")]
"""Factors on the tolerance, and presolve. All but the first start cold."""
_NO_FLOOR = (HighsModelStatus.kUnbounded, HighsModelStatus.kUnboundedOrInfeasible)


@dataclass(frozen=True, eq=False)
class Answer:
    bound: float
    """Infinite if the LP is infeasible, and minus infinite if it is unbounded. It then has no values."""
    values: Floats
    duals: Floats


class CertifiedLp:
    """A dense LP that stays alive in HiGHS. Rows are added and removed at its end."""

    def __init__(self, matrix: Floats, ranges: Floats) -> None:
        self._matrix, self._ranges = matrix, ranges
        self._columns = np.arange(matrix.shape[1], dtype=np.int32)
        self._cost = np.zeros(matrix.shape[1])
        least, most = ranges.T.copy()
        self._highs = Program(self._cost, csr_array(matrix), least, most, self._cost, self._cost).load()
        self._set_care(*_ATTEMPTS[0])

    def replace_rows(self, kept: int, rows: Floats, least: Floats) -> None:
        """Keep the first rows, and with them the basis, and add rows . x >= least."""
        stale = np.arange(kept, len(self._matrix), dtype=np.int32)
        if len(stale):
            self._highs.deleteRows(len(stale), stale)
        for row, side in zip(rows, least, strict=True):
            self._highs.addRow(side, math.inf, len(row), self._columns, row)
        self._matrix = np.vstack([self._matrix[:kept], rows])
        self._ranges = np.vstack([self._ranges[:kept], np.column_stack([least, least + math.inf])])

    def change_row(self, row: int, column: int, coefficient: float, least: float) -> None:
        if (self._matrix[row, column], self._ranges[row, 0]) != (coefficient, least):
            self._matrix[row, column], self._ranges[row, 0] = coefficient, least
            self._highs.changeCoeff(row, column, coefficient)
            self._highs.changeRowBounds(row, *self._ranges[row])

    def cap_row(self, row: int, most: float) -> None:
        self._ranges[row, 1] = most
        self._highs.changeRowBounds(row, *self._ranges[row])

    def minimise(self, cost: Floats, lower: Floats, upper: Floats) -> Answer:
        highs, nothing = self._highs, np.empty(0)
        if (lower > upper).any():
            return Answer(math.inf, nothing, nothing)
        if cost is not self._cost:
            highs.changeColsCost(len(cost), self._columns, cost)
            self._cost = cost
        highs.changeColsBounds(len(cost), self._columns, lower, upper)
        best, verdicts = None, []
        for number, care in enumerate(_ATTEMPTS):
            if number:
                self._run_cold(care)
            else:
                highs.run()
            verdicts.append(highs.getModelStatus())
            if verdicts[-1] == HighsModelStatus.kOptimal:
                found, claim = highs.getSolution(), highs.getObjectiveValue()
                duals = np.array(found.row_dual)
                answer = Answer(
                    min(claim, self._bound(cost, duals, lower, upper)), np.array(found.col_value), duals
                )
                best = answer if best is None or answer.bound > best.bound else best
                if claim - answer.bound <= _CONFIRMED * (1 + abs(claim)):
                    return answer
            elif verdicts[-1] == HighsModelStatus.kInfeasible and self._is_refuted(lower, upper):
                return Answer(math.inf, nothing, nothing)
            elif verdicts[-1] in _NO_FLOOR and number:
                return Answer(-math.inf, nothing, nothing)
        if best is not None and best.bound > -math.inf:
            return best
        if best is None and verdicts[-2:] == [HighsModelStatus.kInfeasible] * 2:  # Presolve leaves no ray.
            return Answer(math.inf, nothing, nothing)
        raise ArithmeticError("HiGHS gave no answer to the master problem that could be confirmed")

    def _bound(self, cost: Floats, duals: Floats, lower: Floats, upper: Floats) -> float:
        """cost . x = duals . (rows x) + reduced . x, and each term is at least its value at one end of its range."""
        sides = np.where(duals > 0, self._ranges[:, 0], self._ranges[:, 1])
        used = np.flatnonzero((duals != 0) & np.isfinite(sides))
        reduced = cost - duals[used] @ self._matrix[used]
        matters = np.abs(reduced) > _CANCELLED * (
            np.abs(cost) + np.abs(duals[used]) @ np.abs(self._matrix[used])
        )
        ends = np.where(reduced > 0, lower, upper)
        counted = matters | (np.abs(ends) < _NEAR)
        return float(duals[used] @ sides[used] + reduced[counted] @ ends[counted])

    def _is_refuted(self, lower: Floats, upper: Floats) -> bool:
        """Whether HiGHS's ray proves that 0 is above 0."""
        _, exists, ray = self._highs.getDualRay()  # type: ignore[attr-defined]
        return bool(exists) and self._bound(0 * self._cost, np.array(ray), lower, upper) > 0

    def _run_cold(self, care: tuple[int, str]) -> None:
        self._highs.clearSolver()
        self._set_care(*care)
        self._highs.run()
        self._set_care(*_ATTEMPTS[0])

    def _set_care(self, looser: int, presolve: str) -> None:
        self._highs.setOptionValue("presolve", presolve)
        for kind in ("primal", "dual"):
            self._highs.setOptionValue(f"{kind}_feasibility_tolerance", looser * TOLERANCE)
