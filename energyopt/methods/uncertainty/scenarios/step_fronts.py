"""The exact front of every step, between two objectives, for a fixed design.

A step's front is a chain of edges between the corners of a small LP. Solving with the weights at right angles
to the line between two known corners gives a new corner, or proves that line to be an edge.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from energyopt.engines.stepwise.dispatch import Dispatcher
from energyopt.engines.stepwise.layout import NONE, lay_out
from energyopt.engines.stepwise.patterns import list_patterns
from energyopt.engines.stepwise.template import ABSENT, Template
from energyopt.model.problem import Flags, Floats, Indices, Problem

_NO_GAIN = 1e-9
"""A change of a step's objective below this, relative to the largest step's, is rounding."""
_WEIGHT_DIGITS = 11
"""Weights are rounded, so that steps whose weights differ only by rounding can share bases."""


@dataclass(frozen=True, eq=False)
class StepFronts:
    """The best solution by the first objective, and the edges along which the second falls."""

    start: Floats
    is_served: Flags
    """By step."""
    moves: csr_array
    """By edge, what it adds to the solution."""
    step: Indices
    rise: Floats
    fall: Floats
    """By edge, the change of the first objective and of the second, each on a scale of its own."""


@dataclass(frozen=True, eq=False)
class _Corners:
    """A dispatch and its scores, for each of a list of steps."""

    step: Indices
    y: Floats
    scores: Floats

    def __getitem__(self, rows: np.ndarray) -> "_Corners":
        return _Corners(self.step[rows], self.y[rows], self.scores[rows])

    def __add__(self, other: "_Corners") -> "_Corners":
        steps = np.append(self.step, other.step)
        return _Corners(steps, np.vstack([self.y, other.y]), np.vstack([self.scores, other.scores]))


class _Solver:
    """The stepwise kernel, with weights of its own for each step."""

    def __init__(self, problem: Problem, template: Template) -> None:
        self.columns, self._totals = template.columns, template.totals
        self._design = problem.lower[problem.design]
        unweighted = replace(template, totals=self._totals[:1])
        self._steps = lay_out(unweighted, list_patterns(template), len(self._design))

    def solve(self, steps: Indices, weights: Floats) -> tuple[_Corners, Flags]:
        """The best corners, and whether each step can be served. A step may be listed several times."""
        totals, whole, places = self._totals[steps], self._steps, np.arange(len(steps))
        costs = np.einsum("so,soy->sy", np.broadcast_to(weights, totals.shape[:2]), totals)
        chosen = whole._replace(
            matrix_of=whole.matrix_of[steps],
            rhs=whole.rhs[steps],
            link_value=whole.link_value[steps],
            totals=np.ascontiguousarray(costs[:, None]),
            totals_of=places,
        )
        answers = Dispatcher(chosen, self.columns[steps]).plan(self._design, np.ones(1), steps=places).answers
        is_served = answers.pattern != NONE
        y = np.where(is_served[:, None], answers.y, 0)
        return _Corners(steps, y, np.einsum("soy,sy->so", totals, y)), is_served


def step_fronts(problem: Problem, template: Template) -> StepFronts:
    """The objectives are the template's totals. With one there are no edges."""
    solver, alone = _Solver(problem, template), np.eye(template.totals.shape[1])
    first, is_served = solver.solve(np.arange(problem.steps), alone[0])
    start, is_present = problem.lower.copy(), solver.columns != ABSENT
    start[solver.columns[is_present]] = first.y[is_present]
    edges = first[first.step[:0]]
    if len(alone) > 1 and is_served.any():
        left = first[is_served]
        edges = _edges(solver, left, _served(solver, left.step, alone[1]))
    edge, slot = np.nonzero(edges.y * is_present[edges.step])
    entries = (edges.y[edge, slot], (edge, solver.columns[edges.step[edge], slot]))
    moves = csr_array(entries, shape=(len(edges.step), len(start)))
    return StepFronts(start, is_served, moves, edges.step, edges.scores[:, 0], edges.scores[:, -1])


def _edges(solver: _Solver, left: _Corners, right: _Corners) -> _Corners:
    """Every edge between these corners, as its change of the dispatch, its rise and its fall."""
    scale = np.abs([left.scores, right.scores]).max(axis=(0, 1))
    scale[scale == 0] = 1
    edges = left[left.step[:0]]
    while len(left.step):
        change = (right.scores - left.scores) / scale * [1, -1]
        change[change <= _NO_GAIN] = 0
        rows = np.flatnonzero(change.all(axis=1))
        normals = (change[rows, ::-1] / change[rows].sum(axis=1, keepdims=True)).round(_WEIGHT_DIGITS) / scale
        middle = _served(solver, left.step[rows], normals)
        is_new = ((left.scores[rows] - middle.scores) * normals).sum(axis=1) > _NO_GAIN
        is_edge = change[:, 1] > 0
        is_edge[rows[is_new]] = False
        edges += _Corners(left.step, right.y - left.y, change)[is_edge]
        left, right = left[rows[is_new]] + middle[is_new], middle[is_new] + right[rows[is_new]]
    return edges


def _served(solver: _Solver, steps: Indices, weights: Floats) -> _Corners:
    corners, is_served = solver.solve(steps, weights)
    if not is_served.all():
        raise ArithmeticError("a step is feasible for one objective but not for another")
    return corners


def edge_shares(fronts: StepFronts, scenario: Indices, points: int) -> Floats:
    """By point and edge, how much of it is taken. `scenario` is that of each edge.

    A scenario takes its edges cheapest first. Free ones are always taken; the points share out the rest.
    """
    rise, fall = fronts.rise, fronts.fall
    is_paid = rise > 0
    order = np.lexsort((rise / fall, scenario))
    paid = np.where(is_paid, fall, 0)
    totals = np.bincount(scenario, paid)
    before = np.empty(len(order))
    before[order] = np.cumsum(paid[order]) - paid[order]
    before -= (np.cumsum(totals) - totals)[scenario]
    levels = np.linspace(0, 1, points)
    shares = np.clip((np.outer(levels, totals[scenario]) - before) / fall, 0, 1)
    shares[levels == 0], shares[levels == 1] = 0, 1
    return np.where(is_paid, shares, 1.0)
