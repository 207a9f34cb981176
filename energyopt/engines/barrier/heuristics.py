"""Primal heuristics: from a relaxed solution to a real one, by fixing the integers and solving the LP that is left."""

import math
from dataclasses import replace

import numpy as np
from highspy import HighsModelStatus
from scipy.sparse import block_array, eye_array

from energyopt.engines.barrier.lp.solver import Accuracy, LpAnswer, solve_lp
from energyopt.engines.barrier.rolling_horizon import RollingHorizon
from energyopt.engines.clock import Clock
from energyopt.engines.common import programs
from energyopt.engines.common.integer_choices import IntegerChoices
from energyopt.engines.common.programs import Program
from energyopt.engines.common.split import touches_dispatch
from energyopt.engines.query import NEGLIGIBLE, SMALLEST_GAP, Context, Query
from energyopt.model.problem import DESIGN, Floats, Problem

_LP_SHARE = 0.02
"""The share of the gap that an inexact LP may use up."""
_WINDOW_SHARE = 0.05
"""The same for inexact windows."""
_WORTH_A_ROUND = 0.03
"""The local search ends when a round closes less than this share of what is still missing."""
_SURCHARGES = (1, 2, 10)
"""Factors on the prices of the query's bounds, tried in turn until a rolling horizon keeps them."""
NEARLY_WHOLE = 2e-3
"""An inexact relaxation leaves integers this far from whole."""
_FAR = 0.02
"""With a wider gap than this, a rolling horizon that gains nothing is tried again at other prices."""
_SHRINKING = 10.0
"""Rounding a design would rather raise a size by this much than lower it by 1."""


class Heuristics:
    """Keeps one query's best solution, and tries to better it."""

    def __init__(
        self, problem: Problem, choices: IntegerChoices, program: Program, query: Query, context: Context
    ) -> None:
        self._problem, self._choices, self._program, self._context = problem, choices, program, context
        self._cost, self._gap = query.cost(problem), max(query.gap, SMALLEST_GAP)
        self._is_thin = context.is_thin(problem, query)
        self._tried: set[bytes] = set()
        self.best = context.best_earlier(problem, query)
        self.value = math.inf if self.best is None else self._cost(self.best)
        self.is_pure = True
        """Whether the best solution has its columns on their bounds, where they nearly are."""
        self.bound = -math.inf
        """The search's. Nothing is tried once the gap to it is closed."""

    @property
    def cutoff(self) -> float:
        """A bound of this much proves the best solution."""
        allowance = max(0.99 * self._gap * abs(self.value), 0.5 * NEGLIGIBLE)
        return self.value - allowance if self.value < math.inf else math.inf

    @property
    def is_done(self) -> bool:
        return self.bound >= self.cutoff or self._context.clock.expired

    def reuse(self) -> None:
        """Keep the integers of the best earlier solution, or else of the most similar, and solve for the rest."""
        known = (
            self.best
            if self.best is not None
            else next((e.x for e in self._context.earlier if e.x is not None), None)
        )
        if known is not None:
            self._complete(self.rounded_design(np.clip(known, self._program.lower, self._program.upper)))

    def round(self, relaxed: Floats) -> None:
        """Round everything at once, and search from there. It is quick, and enough for part-load pieces."""
        distance = np.abs(relaxed - np.round(relaxed))[self._problem.integer]
        if (
            not len(self._choices.columns)
            and distance.max() <= NEARLY_WHOLE
            and (answer := self._complete(relaxed))
            and answer.x is not None
        ):
            return
        target = self.rounded_design(relaxed)
        if target is None or not len(self._choices.columns):
            self._complete(target)
            return
        rounded = self._choices.rounded(self._program, target)
        if not self._descend(rounded) and self.best is None:
            rounded[self._choices.counts] = self._program.lower[self._choices.counts]
            self._descend(rounded)

    def roll(self, relaxed: Floats, duals: Floats) -> None:
        """Decide when units run by a rolling horizon, with the relaxation's sizes."""
        target = self.rounded_design(relaxed)
        if target is None or self.is_done:
            return
        is_whole = np.isin(np.arange(len(target)), self._choices.switches)
        loss = _WINDOW_SHARE * max(self._gap, 1e-3) * abs(self._cost(relaxed))
        is_bound = np.arange(len(duals)) >= len(self._problem.row_lower)
        for factor in _SURCHARGES if duals[is_bound].any() else _SURCHARGES[:1]:
            prices = np.where(is_bound, factor * duals, duals)
            rolled = RollingHorizon(self._problem, self._program, is_whole, target, prices, loss).run(
                self._context
            )
            if rolled is None or self._descend(self._choices.rounded(self._program, rolled)):
                return

    def offer(self, x: Floats, is_pure: bool = False) -> None:
        if (value := self._cost(x)) < self.value:
            self.best, self.value, self.is_pure = x, value, is_pure
            self._context.report(self.value, self.bound)

    def purify(self, clock: Clock) -> None:
        if self.best is not None and not self.is_pure:
            accuracy = Accuracy(_LP_SHARE * self._gap, is_final=True, is_thin=self._is_thin)
            answer = solve_lp(self._with_integers(self.best), accuracy, clock)
            if answer.x is not None and self._cost(answer.x) <= self.value:
                self.best, self.value = answer.x, self._cost(answer.x)

    def _descend(self, target: Floats) -> bool:
        """Move each load that lies on the edge of its piece to the next piece, while that gains enough."""
        answer = self._complete(target)
        if answer is None or answer.x is None:
            return answer is None or self._is_only_worse(answer)
        while self._choices.most_pieces and not self.is_done:
            assert answer.x is not None and answer.last is not None
            value = self._cost(answer.x)
            answer = self._complete(self._choices.neighbour(self._program, answer.last))
            if answer is None or answer.x is None:
                break
            if value - self._cost(answer.x) < _WORTH_A_ROUND * (self._cost(answer.x) - self.bound):
                break
        return True

    def _is_only_worse(self, answer: LpAnswer) -> bool:
        """Whether an LP ended without a solution because it could not beat the best, though not by far."""
        return answer.bound < math.inf and self.value - self.bound <= _FAR * abs(self.bound)

    def _complete(self, target: Floats | None) -> LpAnswer | None:
        """The best solution with the integers of `target`, unless those were tried before."""
        if (
            target is None
            or (key := (np.round(target[self._problem.integer]) + 0.0).tobytes()) in self._tried
        ):
            return None
        self._tried.add(key)
        cutoff = math.inf if self._choices.most_pieces else self.value
        accuracy = Accuracy(
            min(_LP_SHARE * self._gap, 1e-6 if self._choices.most_pieces else 1),
            cutoff,
            is_thin=self._is_thin,
        )
        answer = solve_lp(self._with_integers(target), accuracy, self._context.clock)
        if answer.x is not None:
            self.offer(answer.x)
        return answer

    def _with_integers(self, target: Floats) -> Program:
        program, whole = self._program, np.round(target)
        lower, upper = (
            np.where(self._problem.integer, whole, side) for side in (program.lower, program.upper)
        )
        return replace(program, lower=lower, upper=upper)

    def rounded_design(self, relaxed: Floats) -> Floats | None:
        """The nearest design that keeps its own rows with whole integers, and the cheapest of those."""
        problem, program, design = self._problem, self._program, self._problem.design
        if not problem.integer[design].any():
            return relaxed
        is_own = (problem.rows.step == DESIGN) & ~touches_dispatch(problem, design)
        is_linked = (~is_own @ abs(problem.matrix))[design] > 0
        held = np.flatnonzero(is_linked & ~problem.integer[design])
        sizes, moves = relaxed[design[held]], eye_array(len(held))
        picked = eye_array(len(design), format="csr")[held]
        cost = program.cost[design] / (np.abs(program.cost[design][held]).max(initial=0) or 1)
        highs = Program(
            np.concatenate([1e-3 * cost, np.repeat([1, _SHRINKING], len(held))]),
            block_array(
                [[problem.matrix[is_own][:, design], None, None], [picked, -moves, moves]], format="csr"
            ),
            np.append(problem.row_lower[is_own], sizes),
            np.append(problem.row_upper[is_own], sizes),
            np.append(program.lower[design], np.zeros(2 * len(held))),
            np.append(program.upper[design], np.full(2 * len(held), np.inf)),
            np.append(problem.integer[design], np.zeros(2 * len(held), dtype=bool)),
        ).load(mip_feasibility_tolerance=1e-9)
        if programs.run(highs, self._context.clock) != HighsModelStatus.kOptimal:
            return None
        target = relaxed.copy()
        target[design] = programs.solution(highs)[: len(design)]
        return target
