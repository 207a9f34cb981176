"""Solving an LP by the interior-point method: when to stop, when to start again, and what was proven."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from energyopt.engines.barrier.lp.certificate import CANCELLED, Certifier, Proof
from energyopt.engines.barrier.lp.newton import Newton
from energyopt.engines.barrier.lp.presolve import Presolved, presolve
from energyopt.engines.barrier.lp.second_opinion import solve_by_piqp
from energyopt.engines.barrier.lp.standard_form import standard_form
from energyopt.engines.clock import Clock
from energyopt.engines.common.decomposition import UnboundedDispatch
from energyopt.engines.common.programs import Program, improving_ray
from energyopt.engines.query import FEASIBLE, relative_gap
from energyopt.model.problem import Floats

LEAST_GAP = 1e-7
"""A search that shares its gap out among LPs counts it as at least this, so that they can reach their shares."""
_NEARLY_FEASIBLE = 1e-4
"""With scaled residuals below this, an iterate's value is a good estimate, though it is no solution."""
_MOST_ITERATIONS = 500
_PATIENCE, _GAIN = 20, 0.9
"""A run has stalled once so many iterations have brought neither mu nor a residual down to this share."""
_CRAWL, _CRAWL_STEPS = 0.03, 12
"""Far from a solution, a run that can be restarted is given up after so many steps in a row of this length."""
_LARGER_DUALS = 1e3
"""The method crawls if its first duals are far below the last. So each restart raises them by this factor."""
_DIVERGED = 1e9
"""A run is given up once an iterate is this many times the largest right side."""
_CHECK_EVERY, _HOPE = 4, 0.5
"""An iterate is checked this often, and whenever it would be enough with this share of its duality gap."""
_LAST_STEPS = 10
"""This many iterations usually make an iterate feasible."""
_THROUGHPUT = 1e-6
"""The cost of every flow, relative to the mean cost of the solution's columns, that breaks ties in a clean-up."""
_CLEAN, _CLEANING_STEPS = 1e-13, 60
"""A clean-up ends at this mu, or after so many iterations."""
_PIQP_SLOWNESS = 5
"""An iteration of PIQP takes about this many of ours."""


@dataclass(frozen=True)
class Accuracy:
    """When to stop."""

    gap: float
    """The relative distance between value and bound that is enough."""
    cutoff: float = math.inf
    """A bound of this much is enough too."""
    is_estimate: bool = False
    """Only the bound is needed, so the iterate may still break rows a little."""
    is_rough: bool = False
    """Far below the cutoff, a tenth of the distance to it is gap enough."""
    is_final: bool = False
    """The solution is one to report: go on until each column is clearly on a bound, or clearly not."""
    lacks_interior: bool = False
    """A bound on an indicator leaves hardly any room, as at the end of a front, so its dual will be large."""
    iterations: float = math.inf
    """Give up after so many iterations, without a restart."""


@dataclass(frozen=True, eq=False)
class LpAnswer:
    """What the method reached. The arrays are None if it never began."""

    bound: float
    """No solution costs less. Infinite if there is none."""
    x: Floats | None = None
    """The best iterate that keeps every row. Without a bound there is none, since it might lie on a ray."""
    last: Floats | None = None
    """The last iterate. Unless it is an estimate, the columns that head for a bound are put on it."""
    proof: Proof | None = None
    """That of the bound. Rows and columns that presolve took out have duals and reduced costs of 0."""


def solve_lp(
    program: Program,
    accuracy: Accuracy,
    clock: Clock,
    report: Callable[[float, float], None] = lambda value, bound: None,
) -> LpAnswer:
    """Ignores integers. `report` hears the best value and the bound after each iteration."""
    presolved = presolve(program)
    if presolved is None:
        return LpAnswer(math.inf)
    if clock.expired:
        return LpAnswer(-math.inf)
    if not len(presolved.rows):
        return _without_rows(program, presolved)
    solver = _Solver(presolved, accuracy, clock, report)
    first = _LARGER_DUALS if accuracy.lacks_interior else 1.0
    solver.run(first)
    if (
        not solver.is_finished
        and solver.bound == -math.inf
        and improving_ray(presolved.program, clock) is not None
    ):
        raise UnboundedDispatch
    if not solver.is_finished and solver.value == math.inf and program.cost.any():
        # Costs blur the duals' proof that there is no solution.
        without_costs = solve_lp(replace(program, cost=0 * program.cost), Accuracy(1.0), clock)
        if without_costs.bound == math.inf:
            return LpAnswer(math.inf)
    if not solver.is_finished:
        solver.run(first * _LARGER_DUALS, is_last=True)
    if not solver.is_finished:
        solver.ask_piqp()
    return solver.answer(len(program.row_lower))


def _without_rows(program: Program, presolved: Presolved) -> LpAnswer:
    left = presolved.program
    idle = np.clip(0, left.lower, left.upper)
    x = presolved.solution(np.select([left.cost > 0, left.cost < 0], [left.lower, left.upper], idle))
    if np.isinf(x).any():
        raise UnboundedDispatch
    value = float(program.cost @ x) + program.offset
    return LpAnswer(value, x, x, Proof(value, np.zeros(len(program.row_lower)), 0 * x, x))


class _Solver:
    """The best solution and the best proof of a presolved LP, over all runs of the method."""

    def __init__(
        self, presolved: Presolved, accuracy: Accuracy, clock: Clock, report: Callable[[float, float], None]
    ) -> None:
        self._presolved, self._program = presolved, presolved.program
        self._accuracy, self._clock, self._report = accuracy, clock, report
        self._form, self._certifier = standard_form(self._program), Certifier(self._program)
        self._magnitudes = abs(self._program.matrix)
        self._at_origin = self._cost(self._form.origin)
        self._farthest = _DIVERGED * (1 + np.abs(self._form.rhs).max())
        self._best: Floats | None = None
        self._last, self._proof = self._form.origin, self._certifier.prove(np.zeros(len(presolved.rows)))
        self.value = math.inf
        self._estimate = math.inf
        """The value of the latest iterate, if that is nearly feasible."""
        self._iterations, self._seconds = 0, 0.0
        """How many iterations all runs took, and how long the latest did."""

    @property
    def bound(self) -> float:
        return self._proof.bound

    @property
    def is_finished(self) -> bool:
        """Whether the accuracy is reached, or no more work is allowed."""
        if self._clock.expired or self._iterations >= self._accuracy.iterations:
            return True
        return self._iterations > 0 and self._is_enough(
            self._estimate if self._accuracy.is_estimate else self.value
        )

    def run(self, dual_scale: float, is_last: bool = False) -> None:
        """Iterate until the accuracy is reached or the method stalls."""
        newton = Newton(self._form, dual_scale)
        history, crawling, repairs = [newton.errors], 0, 0
        while not self.is_finished and not _has_stalled(history) and (is_last or crawling < _CRAWL_STEPS):
            is_near = self._is_enough(self._estimate)
            if is_near and self._accuracy.is_final:
                break
            is_hurried = (
                self._clock.remaining < _LAST_STEPS * self._seconds and not self._accuracy.is_estimate
            )
            repairs += (is_repair := (is_near or is_hurried) and repairs < _LAST_STEPS)
            if not self._step(newton, is_repair):
                break
            history.append(newton.errors)
            crawling = crawling + 1 if max(newton.lengths) < _CRAWL and self._estimate == math.inf else 0
        if not self._is_enough(self._estimate) and np.isfinite(newton.point.y).all():
            self._offer_duals(newton.unit * newton.point.y)
        self._last = (
            self._form.solution(newton.point.x) if self._accuracy.is_estimate else self._on_bounds(newton)
        )
        is_solved = (
            self._is_enough(min(self._estimate, self.value)) and self._proof.bound < self._accuracy.cutoff
        )
        if self._accuracy.is_final and is_solved:
            self._clean_up(newton)

    def ask_piqp(self) -> None:
        """Take what is better in PIQP's answer."""
        affordable = self._clock.remaining / (_PIQP_SLOWNESS * self._seconds or 1)
        if affordable >= _PATIENCE:
            x, y = solve_by_piqp(self._form, int(min(affordable, _MOST_ITERATIONS / 2)))
            self._offer_duals(y)
            if self._offer(self._form.solution(x)) and self._best is not None:
                self._last = self._best

    def answer(self, rows: int) -> LpAnswer:
        """In terms of the LP before presolve, which has so many rows."""
        presolved, proof = self._presolved, self._proof
        duals, reduced = np.zeros(rows), np.zeros(len(presolved.fixed))
        duals[presolved.rows] = proof.duals
        if math.isfinite(proof.bound):
            reduced[presolved.columns] = proof.reduced
        return LpAnswer(
            proof.bound,
            None if self._best is None or proof.bound == -math.inf else presolved.solution(self._best),
            presolved.solution(self._last),
            Proof(proof.bound, duals, reduced, presolved.solution(proof.ends)),
        )

    def _is_enough(self, value: float, hoped_bound: float = -math.inf) -> bool:
        bound, accuracy = max(self._proof.bound, hoped_bound), self._accuracy
        if accuracy.is_rough and value - bound <= 0.1 * (accuracy.cutoff - value) < math.inf:
            return True
        return bound >= accuracy.cutoff or (value < math.inf and relative_gap(value, bound) <= accuracy.gap)

    def _step(self, newton: Newton, is_repair: bool) -> bool:
        """One iteration. False if the run has diverged."""
        began = time.monotonic()
        newton.step(only_feasibility=is_repair)
        x, y = newton.point.x, newton.unit * newton.point.y
        if not x.max() < self._farthest:
            return False
        value, doubt = float(self._form.cost @ x) + self._at_origin, float(y @ newton.residual)
        self._estimate = value + abs(doubt) if newton.errors[1] < _NEARLY_FEASIBLE else math.inf
        is_due = self._iterations % _CHECK_EVERY == 0 or is_repair
        if is_due or self._is_enough(self._estimate, value + doubt - _HOPE * newton.complementarity):
            self._offer_duals(y)
            if self._estimate < math.inf and not self._accuracy.is_estimate:
                self._offer(self._form.solution(x))
        self._iterations, self._seconds = self._iterations + 1, time.monotonic() - began
        self._report(self.value, self._proof.bound)
        return True

    def _offer_duals(self, y: Floats) -> None:
        """Duals that should be 0 never quite are. That spoils the proof if a column with no limit has no others."""
        proof = self._certifier.prove(self._form.duals(y))
        if proof.bound == -math.inf:
            proof = self._certifier.prove(self._form.duals(y * (np.abs(y) > CANCELLED * np.abs(y).max())))
        if proof.bound >= self._proof.bound and not (proof.bound == math.inf and self._best is not None):
            self._proof = proof

    def _offer(self, x: Floats, is_cleaner: bool = False) -> bool:
        """Keep x if it is feasible and cheaper. A cleaner one may be dearer, within the accuracy."""
        program, value = self._program, self._cost(x)
        if not (value < self.value or (is_cleaner and self._is_enough(value))):
            return False
        activity = program.matrix @ x
        excess = np.maximum(program.row_lower - activity, activity - program.row_upper)
        if is_kept := bool((excess <= 0.05 * FEASIBLE * (1 + self._magnitudes @ np.abs(x))).all()):
            self._best, self.value = x, value
        return is_kept

    def _clean_up(self, newton: Newton) -> None:
        """Among equally good solutions, head for the one that moves least, and put columns on their bounds.

        This stands in for a crossover. The centre of a flat optimum would have a store charge and discharge at once.
        """
        newton.raise_cost(np.where(self._form.is_slack, 0.0, _THROUGHPUT * newton.mean_cost))
        first = newton.mu
        for number in range(_CLEANING_STEPS):
            is_slow, has_solution = (
                number > _CRAWL_STEPS and newton.mu > first / 100,
                self._is_enough(self.value),
            )
            if self._clock.expired or not newton.mu > _CLEAN**1.5 or (is_slow and has_solution):
                break
            is_hurried = self._clock.remaining < _LAST_STEPS * self._seconds
            newton.step(only_feasibility=(is_slow or is_hurried) and not has_solution)
            if newton.mu < _CLEAN and self._offer(self._on_bounds(newton), is_cleaner=True):
                break
            self._offer(self._form.solution(newton.point.x), is_cleaner=True)
        self._last = self._on_bounds(newton)

    def _on_bounds(self, newton: Newton) -> Floats:
        """The iterate, with each column on the bound whose dual is larger than the distance to it."""
        x, _, z, w, room = newton.point
        z, w = z / newton.shares, w / newton.shares
        is_low = (z > x) & (x <= room)
        is_high = self._form.recovery @ (1.0 * (~is_low & (w > room))) > 0
        return np.where(is_high, self._program.upper, self._form.solution(np.where(is_low, 0, x)))

    def _cost(self, x: Floats) -> float:
        return float(self._program.cost @ x) + self._program.offset


def _has_stalled(history: list[Floats]) -> bool:
    """From mu and the two residuals of each iteration. A residual that is only rounding no longer counts."""
    if not history[-1][0] > _CLEAN**1.25 or len(history) > _MOST_ITERATIONS:
        return True
    if len(history) <= _PATIENCE:
        return False
    latest, earlier = np.min(history[-_PATIENCE:], axis=0), np.min(history[:-_PATIENCE], axis=0)
    return not ((latest < _GAIN * earlier) & (earlier > [0, CANCELLED, CANCELLED])).any()
