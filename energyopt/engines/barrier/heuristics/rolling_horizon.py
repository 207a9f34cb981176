"""A rolling horizon: with the design fixed, small MILPs choose the steps' integers, one window after the other.

A row that reaches beyond what is decided and what the window holds is priced by the relaxation's dual. So a
window knows what stored heat is worth at its far edge.
"""

from dataclasses import replace
from itertools import pairwise

import highspy
import numpy as np
from scipy.sparse import csc_array, csr_array, eye_array, hstack

from energyopt.engines.common import programs
from energyopt.engines.common.programs import Program, activity_range
from energyopt.engines.query import Context
from energyopt.model.problem import DESIGN, Flags, Floats, Indices, Problem

_WINDOW, _LOOK_AHEAD = 24, 8
"""In steps. A window looks further than it decides."""
_STRETCHES = 8
"""The horizon is rolled through in this many stretches, which cores can share."""
_PENALTY = 100.0
"""For breaking a row where a window has no solution, relative to the dearest column."""
_QUICK: dict[str, float | str] = {
    "mip_max_nodes": 50,
    "mip_rel_gap": 0,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    **programs.NO_SUB_MIPS,
    "mip_pscost_minreliable": 0,
}
"""HiGHS's preparations cost more than they save in MILPs this small."""


class RollingHorizon:
    """One pass over the horizon. `is_whole` marks the integers to decide; the others stay continuous."""

    def __init__(
        self, problem: Problem, program: Program, is_whole: Flags, relaxed: Floats, duals: Floats, loss: float
    ) -> None:
        """All windows together may end `loss` above their optima."""
        self._program, self._is_whole, self._relaxed, self._duals = program, is_whole, relaxed, duals
        self._step, self._steps = problem.columns.step, problem.steps
        self._by_step = np.argsort(self._step, kind="stable")
        self._first_of_step = np.searchsorted(self._step[self._by_step], np.arange(problem.steps + 1))
        self._columns = csc_array(program.matrix)
        self._unit = programs.typical(program.cost)
        self._allowance = loss * _WINDOW / problem.steps / self._unit
        self._is_sum = np.append(
            problem.rows.step == DESIGN, np.ones(len(duals) - len(problem.row_lower), bool)
        )
        room = np.array([program.row_upper, program.row_lower]) - program.matrix @ relaxed
        self._room, self._designs = np.where(np.isfinite(room), room, 0), len(problem.design)
        """How far each row can rise, and fall, from the relaxed solution."""
        self._is_bound = np.arange(len(duals)) >= len(problem.row_lower)

    def run(self, context: Context) -> Floats | None:
        """The relaxed solution with the steps' columns replaced, or None if the time ran out."""
        count = max(1, min(_STRETCHES, self._steps // (4 * _WINDOW)))
        edges = np.linspace(0, self._steps, count + 1).astype(int).tolist()
        stretches = [(first, max(first, end - _WINDOW), end) for first, end in pairwise(edges)]
        x, is_decided = self._relaxed.copy(), self._step == DESIGN
        for (first, seam, _), own in zip(
            stretches, context.map(lambda each: self._roll(*each, context), stretches), strict=True
        ):
            columns = self._between(first, seam)
            x[columns], is_decided[columns] = own[columns], True
        for _, seam, end in stretches:
            self._decide(x, is_decided, self._between(seam, end), self._between(seam, end), context)
        return None if context.clock.expired else x

    def _roll(self, first: int, seam: int, end: int, context: Context) -> Floats:
        """Decide a stretch up to its seam, which must fit the next stretch too."""
        x, is_decided = self._relaxed.copy(), self._step == DESIGN
        for start in range(first, seam, _WINDOW):
            stop = min(start + _WINDOW, seam)
            window = self._between(start, min(stop + _LOOK_AHEAD, end))
            self._decide(x, is_decided, window, self._between(start, stop), context)
        return x

    def _between(self, first: int, end: int) -> Indices:
        return self._by_step[self._first_of_step[first] : self._first_of_step[end]]

    def _decide(self, x: Floats, is_decided: Flags, window: Indices, kept: Indices, context: Context) -> None:
        if context.clock.expired:
            return
        part = self._part(x, is_decided, window)
        values = self._solve(part, context)
        if values is None:
            values = self._solve(_elastic(part), context)
        if values is not None:
            x[kept] = values[: len(kept)]
        x[kept], is_decided[kept] = np.where(self._is_whole[kept], np.round(x[kept]), x[kept]), True

    def _part(self, x: Floats, is_decided: Flags, window: Indices) -> Program:
        """The window's MILP.

        An open row must stay within reach of its undecided columns. A sum over the horizon instead counts on
        their relaxed values and their share of its room, so that no window spends the whole year's allowance.
        The query's bounds are only priced: the LP that follows can still meet them.
        """
        program, inside = self._program, self._columns[:, window]
        rows = np.unique(inside.indices)
        whole = program.matrix[rows]
        others, place = np.unique(whole.indices, return_inverse=True)
        whole = csr_array((whole.data, place, whole.indptr), shape=(len(rows), len(others)))
        is_inside = np.isin(others, window)
        is_open = ~is_inside & ~is_decided[others]
        known = np.where(is_inside, 0, x[others])
        ends = (np.where(is_open, side[others], known) for side in (program.lower, program.upper))
        later = self._room[:, rows] * (
            1 - (is_decided.sum() + len(window) - self._designs) / (len(x) - self._designs)
        )
        lowest, highest = np.where(self._is_sum[rows], whole @ known + later, activity_range(whole, *ends))
        is_priced, is_hard = abs(whole) @ is_open > 0, ~self._is_bound[rows]
        matrix = csr_array(inside[rows])
        return Program(
            (program.cost[window] - (self._duals[rows] * (is_priced | ~is_hard)) @ matrix) / self._unit,
            matrix[is_hard],
            (program.row_lower[rows] - np.where(np.isinf(program.row_lower[rows]), 0, highest))[is_hard],
            (program.row_upper[rows] - np.where(np.isinf(program.row_upper[rows]), 0, lowest))[is_hard],
            *(program.lower[window], program.upper[window], self._is_whole[window]),
        )

    def _solve(self, part: Program, context: Context) -> Floats | None:
        highs = part.load(mip_abs_gap=self._allowance, **_QUICK)
        programs.run(highs, context.clock)
        info = highs.getInfo()
        is_found = info.valid and info.primal_solution_status == highspy.kSolutionStatusFeasible
        return programs.solution(highs) if is_found else None


def _elastic(part: Program) -> Program:
    """Rows without integers may be broken at a penalty. Other sizes can mend those afterwards."""
    assert part.integer is not None
    soft = eye_array(len(part.row_lower), format="csc")[:, abs(part.matrix) @ part.integer == 0]
    slacks = np.zeros(2 * soft.shape[1])
    return replace(
        part,
        cost=np.append(part.cost, slacks + _PENALTY * (np.abs(part.cost).max() or 1)),
        matrix=hstack([part.matrix, soft, -soft], format="csr"),
        lower=np.append(part.lower, slacks),
        upper=np.append(part.upper, slacks + np.inf),
        integer=np.append(part.integer, slacks > 0),
    )
