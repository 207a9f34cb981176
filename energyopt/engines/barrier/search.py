"""Branch and bound over the design, best bound first: on its integers, then on the ranges of its sizes."""

import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from energyopt.engines.barrier.heuristics import NEARLY_WHOLE, Heuristics
from energyopt.engines.barrier.hull import Hull
from energyopt.engines.barrier.lp.solver import Accuracy, solve_lp
from energyopt.engines.barrier.periods import Choices, Period, decompose
from energyopt.engines.barrier.switches import Switch
from energyopt.engines.common.master import Box
from energyopt.engines.common.programs import Program
from energyopt.engines.query import FEASIBLE, NEGLIGIBLE, Context, Query
from energyopt.model.problem import Floats, Problem

_AT_ONCE = 2
"""Nodes that are solved side by side. It is fixed, so that the number of cores changes no result."""
_LP_SHARE, _PERIODS_SHARE = 0.03, 0.1
"""The share of the gap that an inexact relaxation may use up, and the same for the periods' LPs."""
_WHOLE = 1e-7
_EDGE = 0.1
"""A range is split at least this share of its width from its ends."""
_FUTILE = 0.05
"""Ranges are split no further once all of them together explain less than this share of what is missing."""


@dataclass(frozen=True, eq=False)
class Node:
    """A range for each design column."""

    box: Box
    bound: float = -math.inf
    is_hull: bool = False
    is_precise: bool = False
    """Its relaxation is solved to the full accuracy, however far below the cutoff it lies."""
    guess: Floats | None = None
    """A design. With it, the node is bounded period by period, around this choice of their integers."""
    was_decomposed: bool = False


@dataclass(frozen=True, eq=False)
class Relaxed:
    """A node with its relaxation solved."""

    node: Node
    x: Floats | None
    duals: Floats | None
    slopes: Floats | None = None
    """See `Hull.slopes`."""
    choices: Sequence[Choices] = ()
    by_period: float = -math.inf
    """The bound if each period takes its best choice."""


class Search:
    """Proves that no solution beats that of the heuristics by more than the gap."""

    def __init__(
        self,
        problem: Problem,
        program: Program,
        switches: Sequence[Switch],
        periods: list[Period],
        heuristics: Heuristics,
        query: Query,
        context: Context,
    ) -> None:
        self._problem, self._program, self._switches = problem, program, switches
        self._heuristics, self._gap, self._context = heuristics, query.gap, context
        self._design, self._integer = problem.design, problem.integer[problem.design]
        self._has_step_integers = bool(problem.integer.sum() > self._integer.sum())
        self._periods, self._has_had_last_try = periods, False
        self._is_periodic = np.isin(self._design, [column for each in periods for column in each.integers])
        self._queue: list[tuple[float, int, Node]] = []
        self._numbers = itertools.count()
        self._closed = math.inf
        """The least bound of the nodes that are not searched any further."""
        self._leaves, self._is_thin = 0, context.is_thin(problem, query)

    def run(self, most_nodes: float) -> float:
        """Search until the gap is closed, the time or the nodes are spent, or branching is futile."""
        heuristics, solved = self._heuristics, 0
        self._push(Node(Box(self._program.lower[self._design], self._program.upper[self._design])))
        while self._queue and not heuristics.is_done and solved < most_nodes:
            batch: list[Node] = []
            while self._queue and self._queue[0][0] < heuristics.cutoff and len(batch) < _AT_ONCE:
                batch.append(heapq.heappop(self._queue)[-1])
            if not batch:
                break
            found = sorted(self._context.map(self._relax, batch), key=lambda each: each.node.bound)
            self._update_bound(found[0].node.bound)
            for each in found:
                solved += 1
                self._explore(each, solved)
            self._update_bound(math.inf)
        return heuristics.bound

    def _update_bound(self, in_hand: float) -> None:
        least = min([in_hand, self._closed, *(entry[0] for entry in self._queue[:1])])
        self._heuristics.bound = max(self._heuristics.bound, least)
        self._context.report(self._heuristics.value, self._heuristics.bound)

    def _push(self, *nodes: Node) -> None:
        for node in nodes:
            heapq.heappush(self._queue, (node.bound, -next(self._numbers), node))

    def _relax(self, node: Node) -> Relaxed:
        lower, upper = self._program.lower.copy(), self._program.upper.copy()
        lower[self._design], upper[self._design] = node.box.lower, node.box.upper
        program = replace(self._program, lower=lower, upper=upper)
        if node.guess is not None:
            return self._relax_by_period(node, program, node.box.nearest(node.guess))
        hull = Hull(program, self._switches) if node.is_hull else None
        accuracy = Accuracy(
            _LP_SHARE * max(self._gap, 1e-7),
            self._heuristics.cutoff,
            is_estimate=True,
            is_precise=node.is_precise,
            is_thin=self._is_thin,
        )
        answer = solve_lp(hull.program if hull else program, accuracy, self._context.clock)
        node = replace(node, bound=max(node.bound, answer.bound))
        if hull is None or answer.last is None or answer.duals is None:
            return Relaxed(node, answer.last, answer.duals)
        slopes = hull.slopes(answer.last, answer.duals)[:, self._design]
        return Relaxed(node, hull.solution(answer.last), hull.duals(answer.duals), slopes)

    def _relax_by_period(self, node: Node, program: Program, guess: Floats) -> Relaxed:
        lower, upper, columns = program.lower.copy(), program.upper.copy(), self._design[self._is_periodic]
        lower[columns] = upper[columns] = guess[self._is_periodic]
        gap = _PERIODS_SHARE * max(self._gap, 1e-7)
        accuracy = Accuracy(gap, is_final=self._heuristics.best is None, is_thin=self._is_thin)
        answer = solve_lp(replace(program, lower=lower, upper=upper), accuracy, self._context.clock)
        if answer.x is None or answer.duals is None:
            return self._relax(replace(node, guess=None))
        allowance = gap * abs(answer.bound) + NEGLIGIBLE
        outside, choices = decompose(program, self._periods, answer.x, answer.duals, allowance, self._context)
        bound = outside + sum(each.bounds.min() for each in choices)
        if not bound > -math.inf:
            return self._relax(replace(node, guess=None))
        return Relaxed(
            replace(node, bound=max(node.bound, bound)), answer.x, answer.duals, None, choices, bound
        )

    def _explore(self, relaxed: Relaxed, number: int) -> None:
        node, heuristics = relaxed.node, self._heuristics
        if relaxed.choices and relaxed.x is not None and self._problem.violation(relaxed.x) <= FEASIBLE:
            heuristics.offer(relaxed.x, is_pure=heuristics.best is None)
        if relaxed.x is not None and relaxed.duals is not None and node.bound < heuristics.cutoff:
            design = node.box.nearest(relaxed.x[self._design])
            fraction = np.abs(design - np.round(design)) * self._integer
            if not relaxed.choices and (node.was_decomposed or not self._is_for_periods(fraction)):
                self._try_heuristics(
                    relaxed.x, relaxed.duals, number, is_leaf=fraction.max(initial=0) <= NEARLY_WHOLE
                )
            if node.bound < heuristics.cutoff and (children := self._branch(relaxed, design, fraction)):
                self._push(*children)
                return
        self._closed = min(self._closed, node.bound)

    def _try_heuristics(self, x: Floats, duals: Floats, number: int, is_leaf: bool) -> None:
        """At the root, and then ever more rarely. Without integers in the steps, a leaf is itself a solution."""
        heuristics = self._heuristics
        if not self._has_step_integers:
            if is_leaf or _is_power_of(4, number) or heuristics.best is None:
                heuristics.round(x)
            return
        if number == 1 or heuristics.best is None:
            heuristics.round(x)
        self._leaves += is_leaf
        if number == 1 or (is_leaf and self._leaves > 1 and _is_power_of(2, self._leaves / 3)):
            heuristics.roll(x, duals)

    def _branch(self, relaxed: Relaxed, design: Floats, fraction: Floats) -> list[Node]:
        node, box = relaxed.node, relaxed.node.box
        if self._is_for_periods(fraction) and relaxed.x is not None:
            rounded = self._heuristics.rounded_design(relaxed.x)
            if rounded is not None and not node.was_decomposed:
                return [replace(node, guess=rounded[self._design], was_decomposed=True)]
        if fraction[~self._is_periodic].max(initial=0) > _WHOLE:
            fraction = fraction * ~self._is_periodic
        if fraction.max(initial=0) > _WHOLE:
            stakes = np.abs(self._program.cost[self._design])
            column = int((fraction * (stakes + 0.1 * stakes[self._integer].mean() + 1e-9)).argmax())
            return self._halves(node, column, design[column])
        if children := self._branch_on_periods(relaxed, design):
            return children
        if self._switches and not node.is_hull:
            return [replace(node, is_hull=True)]
        if relaxed.slopes is None:
            unfixed = np.flatnonzero(self._integer & (box.width > 0))
            if not node.is_precise:
                return [replace(node, is_precise=True)]
            return self._halves(node, unfixed[0], design[unfixed[0]]) if len(unfixed) else []
        distances = np.array([design - box.lower, box.upper - design])
        gains = (relaxed.slopes * np.where(np.isinf(distances), 1 + np.abs(design), distances)).sum(axis=0)
        missing = self._heuristics.cutoff - node.bound
        if gains.sum() <= _FUTILE * missing:
            if relaxed.x is not None and relaxed.duals is not None and not self._has_had_last_try:
                self._has_had_last_try = True  # What is missing may be the solution's fault.
                self._heuristics.roll(relaxed.x, relaxed.duals)
                if self._heuristics.best is not None:
                    self._heuristics.roll(self._heuristics.best, relaxed.duals)
                return self._branch(relaxed, design, fraction)
            return []
        column = int(gains.argmax())
        return self._halves(node, column, design[column])

    def _is_for_periods(self, fraction: Floats) -> bool:
        """Whether only the periods' integers are fractional."""
        return bool((fraction > _WHOLE).any() and self._is_periodic[fraction > _WHOLE].all())

    def _branch_on_periods(self, relaxed: Relaxed, design: Floats) -> list[Node]:
        """For the period where another choice could gain the most, a child for each choice. Then the next period."""
        node, bound, children = relaxed.node, relaxed.by_period, []
        places = [np.searchsorted(self._design, each.integers) for each in relaxed.choices]
        held = [
            each.values.index(tuple(design[at])) for each, at in zip(relaxed.choices, places, strict=True)
        ]
        gains = np.array(
            [each.bounds[at] - each.bounds.min() for each, at in zip(relaxed.choices, held, strict=True)]
        )
        for number in np.argsort(-gains, kind="stable")[: np.count_nonzero(gains)]:
            choices, parts = relaxed.choices[number], []
            for value, own in zip(choices.values, choices.bounds, strict=True):
                lower, upper = node.box.lower.copy(), node.box.upper.copy()
                lower[places[number]] = upper[places[number]] = value
                least = max(node.bound, bound + own - choices.bounds.min())
                parts.append(replace(node, box=Box(lower, upper), bound=least, guess=design))
            node, bound = parts.pop(held[number]), bound + gains[number]
            children += parts
            if bound >= self._heuristics.cutoff:
                break
        return [*children, node] if children else []

    def _halves(self, node: Node, column: int, value: float) -> list[Node]:
        low, high = node.box.lower[column], node.box.upper[column]
        if self._integer[column]:
            below = min(math.floor(value), high - 1)
            return [replace(node, box=half) for half in node.box.split(column, below, below + 1)]
        margin = _EDGE * min(high - low, max(1.0, 4 * abs(value)))
        middle = min(max(value, low + margin), high - margin)
        return [replace(node, box=half) for half in node.box.split(column, middle, middle)]


def _is_power_of(base: int, number: float) -> bool:
    return number >= 1 and base ** round(math.log(number, base)) == number
