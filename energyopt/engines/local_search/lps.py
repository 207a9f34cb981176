"""The search's LPs: by the simplex method from the last basis, or, where they are large, by the barrier method."""

from dataclasses import replace

import highspy
import numpy as np
from highspy import HighsModelStatus

from energyopt.engines.barrier.lp.solver import Accuracy, solve_lp
from energyopt.engines.clock import Clock
from energyopt.engines.common import programs
from energyopt.engines.common.decomposition import UnboundedDispatch
from energyopt.engines.common.programs import Program
from energyopt.model.problem import Floats, Problem

LARGE = 50_000
"""Columns. Sizes and yearly bounds tie all steps together, so from about here each pivot is too slow."""
_DEVEX = 1
"""Unlike the default pricing, it needs no costly weights for a given basis."""


class SimplexLps:
    """One LP that stays alive in HiGHS."""

    accuracy = 1e-9
    """A relative gain below this is the solver's rounding."""

    def __init__(self, problem: Problem, program: Program, clock: Clock) -> None:
        self._program, self._clock = program, clock
        self._integers = np.flatnonzero(problem.integer).astype(np.int32)
        self._sizes = np.setdiff1d(problem.design, self._integers).astype(np.int32)
        self._highs = replace(program, integer=None).load(simplex_dual_edge_weight_strategy=_DEVEX)

    def relaxed(self) -> tuple[Floats, float] | None:
        """The optimum with every integer continuous, and a bound on the program's value."""
        x = optimum(self._highs, self._clock)
        return None if x is None else (x, float(self._program.cost @ x) + self._program.offset)

    def with_integers(self, target: Floats, near: Floats | None = None) -> Floats | None:
        """The best solution with all integers as in `target`.

        A size ties all steps together, which makes each pivot slow. So most pivots are done with the sizes
        held as in `near`, and few are left once they are free.
        """
        highs, values = self._highs, np.round(target[self._integers])
        highs.changeColsBounds(len(values), self._integers, values, values)
        if near is not None:
            sizes, program = self._sizes, self._program
            highs.changeColsBounds(len(sizes), sizes, near[sizes], near[sizes])
            programs.run(highs, self._clock)
            highs.changeColsBounds(len(sizes), sizes, program.lower[sizes], program.upper[sizes])
        x = optimum(highs, self._clock)
        if x is not None:
            x[self._integers] = values
        return x


class BarrierLps:
    """The same LPs, each from the start. Columns end on their bounds, so the search sees the edges of pieces."""

    accuracy = 1e-7
    margin = 1e-6
    """The method needs room inside its bounds, so an optimum serves as a bound only this far eased."""

    def __init__(self, problem: Problem, program: Program, clock: Clock) -> None:
        self._program, self._clock, self._is_integer = program, clock, problem.integer

    def relaxed(self) -> tuple[Floats, float] | None:
        return self._optimum(self._program)

    def with_integers(self, target: Floats, near: Floats | None = None) -> Floats | None:
        program, whole = self._program, np.round(target)
        lower, upper = (np.where(self._is_integer, whole, side) for side in (program.lower, program.upper))
        found = self._optimum(replace(program, lower=lower, upper=upper))
        return None if found is None else found[0]

    def _optimum(self, program: Program) -> tuple[Floats, float] | None:
        try:
            answer = solve_lp(program, Accuracy(self.accuracy, is_final=True), self._clock)
        except UnboundedDispatch:
            return None
        return None if answer.x is None else (answer.x, answer.bound)


def is_large(problem: Problem) -> bool:
    return len(problem.lower) >= LARGE


def lps_for(problem: Problem, program: Program, clock: Clock) -> SimplexLps | BarrierLps:
    return (BarrierLps if is_large(problem) else SimplexLps)(problem, program, clock)


def optimum(highs: highspy.Highs, clock: Clock) -> Floats | None:
    is_optimal = programs.run(highs, clock) == HighsModelStatus.kOptimal
    return programs.solution(highs) if is_optimal else None
