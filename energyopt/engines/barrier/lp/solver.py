"""Solving an LP by the barrier method. Its bound is recomputed from the duals, so it holds however the method ends."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from energyopt.engines.barrier.lp.newton import Newton
from energyopt.engines.barrier.lp.ordering import find_order
from energyopt.engines.barrier.lp.presolve import Presolved, presolve
from energyopt.engines.barrier.lp.standard_form import REACH, standard_form
from energyopt.engines.clock import Clock
from energyopt.engines.common.decomposition import UnboundedDispatch
from energyopt.engines.common.programs import Program
from energyopt.engines.query import FEASIBLE, relative_gap
from energyopt.model.problem import Floats

_DUAL_TOLERANCE = 1e-7
"""How far below 0 the reduced cost of a column without a limit may be. The simplex method allows the same."""
_NEARLY_FEASIBLE = 1e-4
"""With scaled residuals below this, an iterate's value is a good estimate, though it is no solution."""
_MOST_ITERATIONS = 600
_PATIENCE = 25
"""The method has stalled once this many iterations have not halved the products or the residuals."""
_PUSHES = (1.0, 1e3, 1e6)
"""The sizes of the first duals, tried in turn while the method stalls without a solution."""
_CRAWL, _CRAWL_STEPS = 0.1, 12
"""Far from a solution, it has also stalled after this many steps in a row that are all shorter than this."""
_DIVERGED = 1e11
_LAST_STEPS = 10
"""This many iterations usually make an iterate feasible."""
_THROUGHPUT = 1e-6
"""The cost, relative to the mean, that breaks ties in a final solution."""
_PURE, _PURIFYING_STEPS = 1e-13, 60
_SLOW, _SLOW_STEPS = 0.01, 12
"""Purifying is given up if this many iterations do not cut the products to this share."""


@dataclass(frozen=True)
class Accuracy:
    """When to stop."""

    gap: float
    cutoff: float = math.inf
    """A bound of this much is enough."""
    is_estimate: bool = False
    """No solution is needed. Further below the cutoff, a wider gap will do,"""
    is_precise: bool = False
    """unless this is set."""
    is_final: bool = False
    """The solution is one to report: go on until each column is clearly on a bound, or clearly not."""
    is_thin: bool = False
    """A bound leaves hardly any room, as at the end of a front, so its dual will be large."""
    iterations: float = math.inf
    """Give up after so many, without a restart."""


@dataclass(frozen=True, eq=False)
class LpAnswer:
    """What the method reached. The arrays are None if presolve found the LP infeasible."""

    bound: float
    """Infinite if there is no solution."""
    x: Floats | None = None
    """The best iterate that keeps every row."""
    last: Floats | None = None
    """The last iterate, with the columns that head for a bound put on it."""
    duals: Floats | None = None
    """By row, those that prove the bound. Rows that presolve took out have 0."""


def solve_lp(
    program: Program, accuracy: Accuracy, clock: Clock, report: Callable[[float, float], None] | None = None
) -> LpAnswer:
    """Ignores integers. `report` hears the best value and the bound after each iteration."""
    presolved = presolve(program)
    if presolved is None:
        return LpAnswer(math.inf)
    if clock.expired:
        return LpAnswer(-math.inf)
    if not len(presolved.rows):
        return _without_rows(program, presolved)
    for push in _PUSHES[accuracy.is_thin :]:
        run = _Run(program, presolved, push)
        while not (
            clock.expired
            or run.has_reached(accuracy)
            or run.has_stalled
            or run.iterations >= accuracy.iterations
        ):
            run.step(only_feasibility=not accuracy.is_estimate and run.needs_solution(accuracy, clock))
            if report:
                report(run.value, run.bound)
        if (
            clock.expired
            or run.has_reached(accuracy)
            or run.value < math.inf
            or accuracy.iterations < math.inf
        ):
            break
        # Costs blur the duals' proof that there is no solution.
        if push == _PUSHES[0] and program.cost.any():
            without_costs = solve_lp(replace(program, cost=0 * program.cost), Accuracy(1.0), clock)
            if without_costs.bound == math.inf:
                return without_costs
    if accuracy.is_final and run.has_reached(accuracy) and run.bound < accuracy.cutoff:
        run.purify(clock)
    return run.answer()


def _without_rows(program: Program, presolved: Presolved) -> LpAnswer:
    left = presolved.program
    idle = np.clip(0, left.lower, left.upper)
    x = presolved.solution(np.select([left.cost > 0, left.cost < 0], [left.lower, left.upper], idle))
    if np.isinf(x).any():
        raise UnboundedDispatch
    return LpAnswer(float(program.cost @ x) + program.offset, x, x, np.zeros(len(program.row_lower)))


class _Run:
    """The iterates of one LP, and the best solution and bound among them."""

    def __init__(self, program: Program, presolved: Presolved, push: float) -> None:
        self._program, self._presolved, self._may_restart = program, presolved, push < _PUSHES[-1]
        self._form = form = standard_form(presolved.program)
        self._order = order = find_order(form.matrix)
        self._rhs, self._cost, upper = (
            form.rhs[order.rows],
            form.cost[order.columns],
            form.upper[order.columns],
        )
        self._newton = Newton(
            form.matrix[order.rows][:, order.columns], self._rhs, self._cost, upper, order, push
        )
        self._is_open = np.isinf(upper)
        self._reach = np.where(self._is_open, 2 * REACH, upper)
        self._own = np.argsort(order.columns)[: len(form.origin)]
        """Where the presolved LP's columns are among the ordered ones."""
        self._sizes = abs(presolved.program.matrix)
        self._progress: list[tuple[float, float]] = []
        self._best: Floats | None = None
        self.value = self._estimate = math.inf
        self.bound, self._duals = -math.inf, self._newton.point.y
        self._seconds, self._detours, self._crawling = 0.0, 0, 0

    def step(self, only_feasibility: bool) -> None:
        newton, form, began = self._newton, self._form, time.monotonic()
        newton.step(only_feasibility)
        self._seconds, self._detours = time.monotonic() - began, self._detours + only_feasibility
        point, residual = newton.point, float(np.abs(newton.residual).max())
        if not point.x.max() < _DIVERGED * (1 + np.abs(self._rhs).max()):
            raise UnboundedDispatch
        is_crawling = max(newton.lengths) < _CRAWL and residual > _NEARLY_FEASIBLE
        self._crawling = self._crawling + 1 if is_crawling else 0
        self._progress.append((newton.mu, residual))
        if (bound := form.unit * (self._dual_value() + form.offset)) >= self.bound:
            self.bound, self._duals = bound, point.y.copy()
        value = form.unit * (float(self._cost @ point.x) + form.offset)
        doubt = form.unit * abs(float(point.y @ newton.residual))
        self._estimate = value + doubt if residual < _NEARLY_FEASIBLE else math.inf
        if (
            residual < _NEARLY_FEASIBLE
            and value < self.value
            and self._keeps_rows(x := form.solution(point.x[self._own]))
        ):
            self._best, self.value = x, value
        if self._best is None and self._is_refuted():
            self.bound = math.inf

    def needs_solution(self, accuracy: Accuracy, clock: Clock) -> bool:
        """Whether it is time to make an iterate feasible, since it is good enough or the clock is ending."""
        if self.value <= self._estimate + accuracy.gap * abs(self._estimate) and self.value < math.inf:
            return False
        is_near = self._estimate < math.inf and relative_gap(self._estimate, self.bound) <= accuracy.gap
        is_wanted = (is_near and not accuracy.is_final) or clock.remaining < _LAST_STEPS * self._seconds
        return is_wanted and self._detours < _LAST_STEPS

    def purify(self, clock: Clock) -> None:
        """Among equally good solutions, head for the one that moves least, and put columns on their bounds.

        The centre of a flat optimum would have a store charge and discharge at once, for nothing.
        """
        newton, penalty = self._newton, np.zeros(len(self._cost))
        penalty[self._own[~self._form.is_free]] = _THROUGHPUT
        newton.raise_cost(penalty)
        first, is_feasible = newton.mu, False
        for number in range(_PURIFYING_STEPS):
            is_slow = number > _SLOW_STEPS and newton.mu > _SLOW * first
            is_hurried = clock.remaining < _LAST_STEPS * self._seconds
            if clock.expired or not newton.mu > 1e-18 or (is_slow and is_feasible):
                return
            newton.step(only_feasibility=(is_slow or is_hurried) and not is_feasible)
            if newton.mu < _PURE and self._keeps_rows(x := self._on_bounds()):
                self._best = x
                return
            if self._keeps_rows(x := self._form.solution(newton.point.x[self._own])):
                self._best, is_feasible = x, True

    def has_reached(self, accuracy: Accuracy) -> bool:
        if self.bound >= accuracy.cutoff:
            return True
        if accuracy.is_final and self.value == math.inf and self._estimate < math.inf:
            return relative_gap(self._estimate, self.bound) <= accuracy.gap
        if not accuracy.is_estimate:
            return self.value < math.inf and relative_gap(self.value, self.bound) <= accuracy.gap
        shortfall = (
            accuracy.cutoff - self._estimate if accuracy.cutoff < math.inf and not accuracy.is_precise else 0
        )
        allowance = max(accuracy.gap * abs(self._estimate), 0.1 * shortfall)
        return self._estimate < math.inf and self._estimate - self.bound <= allowance

    @property
    def iterations(self) -> int:
        return len(self._progress)

    @property
    def has_stalled(self) -> bool:
        if self._crawling >= _CRAWL_STEPS and self._may_restart:
            return True
        if len(self._progress) <= _PATIENCE:
            return bool(self._progress) and not self._newton.mu > 1e-15
        (mu, residual), (earlier_mu, earlier_residual) = self._progress[-1], self._progress[-_PATIENCE]
        is_gaining = mu < earlier_mu / 2 or 1e-9 < residual < earlier_residual / 2
        return not (is_gaining and mu > 1e-15) or len(self._progress) >= _MOST_ITERATIONS

    def answer(self) -> LpAnswer:
        point, form, presolved = self._newton.point, self._form, self._presolved
        if (point.x[self._own][form.is_free] < 0.1 * REACH).any():
            raise UnboundedDispatch
        duals = np.zeros(len(self._program.row_lower))
        duals[presolved.rows] = form.duals(self._duals[np.argsort(self._order.rows)])
        best = None if self._best is None else presolved.solution(self._best)
        return LpAnswer(self.bound, best, presolved.solution(self._on_bounds()), duals)

    def _on_bounds(self) -> Floats:
        """The iterate, with each column on the bound whose dual is larger than the distance to it."""
        x, _, z, w, room = self._newton.point
        snapped = np.select([(z > x) & (x <= room), w > room], [0, x + room], x)
        program = self._presolved.program
        is_high = (snapped == x + room)[self._own]
        return np.where(is_high, program.upper, self._form.solution(snapped[self._own]))

    def _dual_value(self) -> float:
        """c . x = b . y + reduced . x, and each term of the last is least at one end of its column's range."""
        falling = np.minimum(self._newton.reduced_cost, 0)
        if (falling * self._is_open).min() < -_DUAL_TOLERANCE:
            return -math.inf
        return float(self._rhs @ self._newton.point.y + falling @ self._reach)

    def _is_refuted(self) -> bool:
        """Farkas' lemma: without the costs, the duals prove that 0 is above 0."""
        y = self._newton.point.y
        gain = float(self._rhs @ y + np.minimum(self._newton.reduced_cost - self._cost, 0) @ self._reach)
        return gain > 1e-9 * float(np.abs(self._rhs) @ np.abs(y))

    def _keeps_rows(self, x: Floats) -> bool:
        program = self._presolved.program
        activity = program.matrix @ x
        excess = np.maximum(program.row_lower - activity, activity - program.row_upper)
        return bool((excess <= 0.05 * FEASIBLE * (1 + self._sizes @ np.abs(x))).all())
