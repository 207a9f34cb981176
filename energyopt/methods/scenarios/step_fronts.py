"""The exact front of every step, between two objectives, for a fixed design.

A step's front is a chain of edges between the corners of a small LP. Solving with the weights at right angles
to the line between two known corners gives a new corner, or proves that line to be an edge.
"""

from dataclasses import dataclass

import numpy as np

from energyopt.engines.stepwise.dispatch import Dispatcher
from energyopt.model.problem import Floats, Indices

_NO_GAIN = 1e-9
"""A change of a step's objective below this, relative to the largest step's, is rounding."""
_SLOPE_DIGITS = 10
"""Steps whose weights agree to this many decimals are solved in one call."""


@dataclass(frozen=True, eq=False)
class Corners:
    """A dispatch and its two scores, for each of a list of steps."""

    y: Floats
    scores: Floats

    def __getitem__(self, rows: np.ndarray) -> "Corners":
        return Corners(self.y[rows], self.scores[rows])


@dataclass(frozen=True, eq=False)
class StepFronts:
    """Each step's best dispatch by the first objective, and the edges along which the second falls."""

    start: Floats
    """By step."""
    unserved: Indices
    step: Indices
    """By edge."""
    change: Corners
    """By edge, from its one end to the other."""


def step_fronts(dispatcher: Dispatcher, design: Floats, objectives: Floats) -> StepFronts:
    """`objectives` holds the weights of the dispatcher's totals for each of one or two objectives."""

    def solve(mix: Floats, steps: Indices) -> Corners:
        answers = dispatcher.plan(design, mix @ objectives, steps=steps).answers
        return Corners(answers.y, answers.totals @ objectives.T)

    plan = dispatcher.plan(design, objectives[0])
    steps = np.setdiff1d(plan.steps, plan.unserved, assume_unique=True)
    is_served = np.isin(plan.steps, steps)
    left = Corners(plan.answers.y[is_served], plan.answers.totals[is_served] @ objectives.T)
    start = np.zeros(plan.answers.y.shape)
    start[steps] = left.y
    if len(objectives) == 1 or not len(steps):
        return StepFronts(start, plan.unserved, steps[:0], left[steps[:0]])
    right = solve(np.array([0.0, 1.0]), steps)
    scale = np.abs([left.scores, right.scores]).max(axis=(0, 1))
    scale[scale == 0] = 1
    edge_steps, changes = [], []
    while len(steps):
        rise, fall = ((right.scores - left.scores) / scale * [1, -1]).T
        is_open = (rise > _NO_GAIN) & (fall > _NO_GAIN)
        share = (fall[is_open] / (rise + fall)[is_open]).round(_SLOPE_DIGITS)
        middle = Corners(left.y.copy(), left.scores.copy())
        order = np.argsort(share, kind="stable")
        values, firsts = np.unique(share[order], return_index=True)
        for value, rows in zip(values, np.split(np.flatnonzero(is_open)[order], firsts[1:]), strict=False):
            found = solve(np.array([value, 1 - value]) / scale, steps[rows])
            middle.y[rows], middle.scores[rows] = found.y, found.scores
        gain = ((left.scores - middle.scores) / scale * np.column_stack([fall, rise])).sum(axis=1)
        splits = is_open & (gain > _NO_GAIN * (rise + fall))
        is_edge = ~splits & (fall > _NO_GAIN)
        edge_steps.append(steps[is_edge])
        changes.append(
            Corners(
                right.y[is_edge] - left.y[is_edge],
                (right.scores - left.scores)[is_edge] * np.column_stack([rise > _NO_GAIN, fall > 0])[is_edge],
            )
        )
        steps = np.tile(steps[splits], 2)
        left, right = _joined([left[splits], middle[splits]]), _joined([middle[splits], right[splits]])
    return StepFronts(start, plan.unserved, np.concatenate(edge_steps), _joined(changes))


def edge_shares(fronts: StepFronts, scenario: Indices, points: int) -> Floats:
    """By point and edge, how much of it is taken. `scenario` is that of each edge.

    A scenario takes its edges cheapest first. Free ones are always taken; the points share out the rest evenly.
    """
    rise, fall = fronts.change.scores[:, 0], -fronts.change.scores[:, -1]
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


def _joined(parts: list[Corners]) -> Corners:
    return Corners(np.vstack([part.y for part in parts]), np.vstack([part.scores for part in parts]))
