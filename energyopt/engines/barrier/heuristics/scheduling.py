"""When one unit runs, for a given design: the problem cut down to what dynamic programming can solve.

The unit's run times and one store are kept exactly. Any other store starts each step at the level that it has in
a reference solution, and all else that ties steps together is priced by that solution's duals.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from energyopt.engines.barrier.heuristics.dynamic_programming import (
    Cycle,
    Levels,
    Prices,
    States,
    best_schedule,
)
from energyopt.engines.barrier.heuristics.step_costs import StepCosts, StepLps, step_costs
from energyopt.engines.barrier.lp.cholesky import Compressed
from energyopt.engines.barrier.lp.propagation import Propagator
from energyopt.engines.barrier.stakes import Stakes
from energyopt.engines.barrier.structure import Store, Structure
from energyopt.engines.common.programs import Program
from energyopt.model.problem import DESIGN, Commitment, Flags, Floats, Indices

_GRID, _MOST_CELLS = 65, 2e7
"""The points on a store's grid, as long as steps x states x points stay within this many."""
_FAR = 1e3
"""In a step's LP, a column without a limit stays within this many times the reference's largest value."""
_FIRST_PRICE, _BISECTIONS, _NEARLY_ALL = 0.01, 5, 0.96
"""A cap's price starts at this share of all costs, and is bisected so often, or until this share of the cap is used."""
_Solve = Callable[[Prices], tuple[Indices, float]]


@dataclass(frozen=True, eq=False)
class Reference:
    """A solution near the one that is sought, with its duals."""

    program: Program
    """Its bounds hold the design's integers, and the units that are scheduled already."""
    stakes: Stakes
    strictness: float
    """A step that needs a larger size or peak pays this share of what that would cost for the whole horizon."""

    @property
    def x(self) -> Floats:
        return self.stakes.x

    @property
    def duals(self) -> Floats:
        return self.stakes.duals


class Schedule(NamedTuple):
    """When a unit runs."""

    running: Indices
    is_possible: Flags
    """False in the steps that have no solution in their state."""
    cap_prices: list[float]
    """The price that keeps each cap on the unit's starts or hours."""
    extra_cost: float
    """An estimate of what the dispatch costs beyond that of the reference."""


class Scheduler:
    """Schedules one unit together with one store, or with none."""

    def __init__(self, structure: Structure, unit: Commitment, store: Store | None) -> None:
        problem, magnitudes = structure.problem, structure.magnitudes
        self._structure, self.unit, self.store = structure, unit, store
        self._start = unit.state[:0] if unit.start is None else unit.start
        is_own = structure.marked(np.append(unit.state, self._start))
        has_only_own = (magnitudes @ is_own > 0) & (magnitudes @ (structure.is_timed & ~is_own) == 0)
        self._caps = np.flatnonzero(
            has_only_own & (problem.rows.step == DESIGN) & np.isinf(problem.row_lower)
        )
        """The rows that cap the unit's starts or its hours."""
        counts_starts = magnitudes @ structure.marked(self._start) > 0
        is_kept = structure.is_local & ~counts_starts
        if store:
            is_kept &= magnitudes @ structure.marked(store.level) == 0
        self._is_carried = np.zeros(len(is_kept), dtype=bool)
        for each in structure.stores:
            is_kept[each.rows], self._is_carried[each.rows] = True, each is not store
        self._is_priced = ~(is_kept | structure.is_local | structure.is_design_row | has_only_own)
        self._lps, self._columns, self._is_copy = _lay_out(structure, np.flatnonzero(is_kept), unit, store)

    def schedule(
        self, reference: Reference, design: Floats, cap_prices: list[float] | None = None
    ) -> Schedule | None:
        """For the design columns of `design`, or None if the unit has too many states.

        With `cap_prices`, the caps are only priced. That is quicker, and enough for comparing designs.
        """
        structure, unit, program = self._structure, self.unit, reference.program
        is_design = ~structure.is_timed
        held = (np.where(is_design, design, side) for side in (program.lower, program.upper))
        is_limit = np.diff(program.matrix[:, structure.is_timed].indptr) == 1
        limits = Propagator(program, is_limit, is_design).bounds(*held)
        most = max(0, int(limits[1, unit.state].max()))
        points = _MOST_CELLS // (unit.cycle * (most * (unit.min_up + unit.min_down - 1) + 1))
        if points < _GRID // 8:
            return None
        cost, worth = self._priced(reference), reference.stakes.worth
        levels = self._levels(reference, limits, worth, int(min(points, _GRID)))
        costs, constant = self._step_costs(reference, design, cost, worth, limits, levels, most)
        start_cost = cost[self._start] if len(self._start) else np.zeros(len(unit.state))
        gross = float(np.abs(program.cost) @ np.abs(reference.x))
        cycles = self._cycles(reference, most, levels)
        states = States.of(most, unit.min_up, unit.min_down)
        prices = Prices(0 * start_cost, start_cost, gross + 1)
        running, total, cap_prices = self._within_caps(
            lambda each: best_schedule(costs, states, levels, each, cycles),
            prices,
            cycles,
            design,
            cap_prices,
        )
        is_possible = costs.corners[np.arange(len(running)), running] > 0
        reference_cost = constant + float(cost[self._start] @ reference.x[self._start])
        return Schedule(running, is_possible, cap_prices, total - reference_cost)

    def _priced(self, reference: Reference) -> Floats:
        """The costs, with the rows that are left out priced in."""
        structure, program, duals = self._structure, reference.program, reference.duals
        rows = len(self._is_priced)
        is_priced = np.append(self._is_priced, np.ones(len(duals) - rows, dtype=bool))
        cost = program.cost - (duals * is_priced) @ program.matrix
        return cost - (duals[:rows] * self._is_carried) @ structure.foreign

    def _levels(self, reference: Reference, limits: Floats, worth: Floats, points: int) -> Levels:
        store, steps = self.store, len(self.unit.state)
        if store is None:
            return Levels(1, 1.0, np.zeros(steps), np.zeros((2, steps)), 0.0)
        allowed = np.ascontiguousarray(limits[:, store.level])
        top = allowed[1].max() if np.isfinite(allowed[1]).all() else 2 * reference.x[store.level].max()
        usual = 10 * np.quantile(np.abs(reference.duals[store.rows]), 0.9)
        penalty = max(1, 10 * reference.strictness) * (usual + worth[list(store.sizes)].max(initial=0))
        return Levels(points, float(max(top, 1e-9) / (points - 1)), store.retention, allowed, float(penalty))

    def _step_costs(
        self,
        reference: Reference,
        design: Floats,
        cost: Floats,
        worth: Floats,
        limits: Floats,
        levels: Levels,
        most: int,
    ) -> tuple[StepCosts, float]:
        """Also what the reference's dispatch comes to at the same costs."""
        structure, program, store = self._structure, reference.program, self.store
        far, is_design = _FAR * (1 + np.abs(reference.x).max()), ~structure.is_timed
        is_soft = is_design & (worth > 0) & ~structure.problem.integer
        is_soft[[*self.unit.sizes, *(store.sizes if store else ())]] = False
        point = np.where(is_design, design, reference.x)
        cost = np.where(is_design, is_soft * reference.strictness * worth, cost)
        bounds = np.clip([program.lower, program.upper], -far, far)
        bounds[:, is_design] = (
            design[is_design],
            np.where(is_soft, np.maximum(bounds[1], design), design)[is_design],
        )
        bounds[:, self.unit.state] = np.clip(limits[:, self.unit.state], 0, most)
        if store:
            top = levels.spacing * (levels.points - 1)
            bounds[:, store.level], point[store.level], cost[store.level] = [[-top], [top]], 0, 0
        # The two columns after the problem's own are the slacks of the store's equation.
        cost, point = (
            np.append(cost, [levels.penalty] * 2)[self._columns],
            np.append(point, [0, 0])[self._columns],
        )
        bounds = np.ascontiguousarray(np.hstack([bounds, [[0, 0], [far, far]]])[:, self._columns])
        bounds[:, self._is_copy], cost[self._is_copy] = point[self._is_copy], 0
        return step_costs(self._lps, cost, bounds, most + 1, 1e-9 * far / _FAR), float(cost @ point)

    def _cycles(self, reference: Reference, most: int, levels: Levels) -> list[Cycle]:
        unit, cycles, top = self.unit, [], levels.spacing * (levels.points - 1)
        for end in range(unit.cycle, len(unit.state) + 1, unit.cycle):
            last = min(most, math.ceil(reference.x[unit.state[end - 1]] - 0.2))
            running = {"on": most, "off": 0}.get(unit.initial, last)
            level = min(float(reference.x[self.store.level[end - 1]]), top) if self.store else 0.0
            wraps = unit.initial == "cyclic" and unit.start is not None
            cycles.append(Cycle(end - unit.cycle, end, running, level, wraps))
        return cycles

    def _within_caps(
        self, solve: _Solve, prices: Prices, cycles: list[Cycle], design: Floats, known: list[float] | None
    ) -> tuple[Indices, float, list[float]]:
        """Price each cap just high enough to keep it. Returns the schedule, its Lagrangian cost and the prices."""
        problem, unit, before = (
            self._structure.problem,
            self.unit,
            np.array([each.running for each in cycles]),
        )
        (running, total), found, credit = (np.empty(0, np.int64), 0.0) if known else solve(prices), [], 0.0
        for number, row in enumerate(self._caps):
            entries = problem.matrix[[row]].toarray()[0]
            by_start = entries[self._start] if len(self._start) else 0 * entries[unit.state]
            room = problem.row_upper[row] - entries[problem.design] @ design[problem.design]
            cap, price = (
                _Cap(entries[unit.state], by_start, float(room), before),
                known[number] if known else 0.0,
            )
            if not known and cap.use(running) > room:
                price, running, total = cap.least_price(solve, prices, running)
            prices, credit = cap.priced(prices, price), credit + price * room
            found.append(price)
        if known:
            running, total = solve(prices)
        return running, total - credit, found


class _Cap(NamedTuple):
    """sum(by_hour running + by_start starts) <= room"""

    by_hour: Floats
    by_start: Floats
    room: float
    before: Indices
    """How many modules run before each cycle."""

    def use(self, running: Indices) -> float:
        changes = np.diff(running.reshape(len(self.before), -1), prepend=self.before[:, None]).ravel()
        return float(self.by_hour @ running + self.by_start @ np.maximum(changes, 0))

    def priced(self, prices: Prices, price: float) -> Prices:
        return prices._replace(
            running=prices.running + price * self.by_hour, start=prices.start + price * self.by_start
        )

    def least_price(self, solve: _Solve, prices: Prices, running: Indices) -> tuple[float, Indices, float]:
        """From a schedule that breaks the cap. Also returns the schedule at that price, and its cost."""
        low, high, bisections = 0.0, _FIRST_PRICE * prices.impossible / self.use(running), 0
        running, total = solve(self.priced(prices, high))
        while self.use(running) > self.room and high < prices.impossible:
            low, high = high, 4 * high
            running, total = solve(self.priced(prices, high))
        while bisections < _BISECTIONS and self.use(running) < _NEARLY_ALL * self.room:
            middle, bisections = (low + high) / 2, bisections + 1
            trial = solve(self.priced(prices, middle))
            if self.use(trial[0]) <= self.room:
                high, (running, total) = middle, trial
            else:
                low = middle
        return high, running, total


def _lay_out(
    structure: Structure, rows: Indices, unit: Commitment, store: Store | None
) -> tuple[StepLps, Indices, np.ndarray]:
    """Each step gets its own copy of the other columns in its rows.

    Also returns the problem's column for each column of the LPs, and which are copies from another step.
    """
    problem = structure.problem
    rows, width = rows[np.argsort(problem.rows.step[rows], kind="stable")], len(problem.lower) + 2
    entries, steps, row_step = problem.matrix[rows].tocoo(), np.arange(problem.steps), problem.rows.step[rows]
    row, column, value = entries.row, entries.col.astype(np.int64), entries.data
    if store:
        carrying, scale = np.flatnonzero(np.isin(rows, store.rows)), problem.matrix[store.rows, store.level]
        row, value = np.concatenate([row, carrying, carrying]), np.concatenate([value, scale, -scale])
        column = np.append(column, np.repeat([width - 2, width - 1], len(carrying)))
    cells, place = np.unique(
        np.append(row_step[row] * width + column, steps * width + unit.state), return_inverse=True
    )
    step, columns = np.divmod(cells, width)
    first_column = np.searchsorted(step, np.arange(problem.steps + 1))
    matrix = csr_array(
        (value, (row, place[: len(row)] - first_column[row_step[row]])), shape=(len(rows), width)
    )
    state = place[len(row) :] - first_column[:-1]
    gain = np.searchsorted(cells, steps * width + store.level) - first_column[:-1] if store else 0 * steps - 1
    first_row = np.searchsorted(row_step, np.arange(problem.steps + 1))
    sides = np.array([problem.row_lower[rows], problem.row_upper[rows]])
    own_step = np.append(problem.columns.step, [DESIGN, DESIGN])[columns]
    lps = StepLps(first_row, first_column, Compressed.of(matrix), sides, state, gain)
    return lps, columns, (own_step != DESIGN) & (own_step != step)
