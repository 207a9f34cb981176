"""Cuts that hold on a box of designs.

A step's value is the least of its patterns' convex values, so it is not convex, and its tangent at one
design can overshoot at another. Lowering the tangent to the step's floor makes it hold on the box.
What that loses shrinks with the square of the box's width.
"""

import math
from dataclasses import dataclass

import numpy as np

from energyopt.engines.master import Box, Cut
from energyopt.engines.stepwise.dispatch import Dispatcher, Plan
from energyopt.engines.stepwise.layout import NONE
from energyopt.model.problem import Flags, Floats, Indices

_MOST_SHORTFALL_CUTS = 4


@dataclass(frozen=True, eq=False)
class BoxCut(Cut):
    """A cut, and what is needed to raise it in a smaller box."""

    source: Dispatcher
    design: Floats
    prices: Floats
    """The weights that its source was given."""
    box: Box | None
    allowed: Flags
    exact: Cut
    """The sum over the steps whose tangents needed no lowering."""
    lowered: Indices
    """The other steps."""
    loss: float
    blame: Floats
    worst_step: int
    worst_loss: float
    worst_rival: int

    def raised(self, box: Box, allowed: Flags) -> "BoxCut":
        """The same tangent, lowered only as far as a smaller box, or fewer patterns, need."""
        plan = self.source.plan(self.design, self.prices, box, self.lowered, allowed)
        return _cut(self.source, plan, allowed, self.exact)


def tangent(source: Dispatcher, plan: Plan, allowed: Flags) -> BoxCut:
    """The cut on the weighted totals from a plan of all steps."""
    return _cut(source, plan, allowed, Cut(plan.weights, 0 * plan.design, 0.0))


def shortfall_cuts(dispatcher: Dispatcher, plan: Plan, box: Box | None, allowed: Flags) -> list[BoxCut]:
    """Cuts that ask for no violation in the worst of the unserved steps, one for each kind of remedy."""
    source, unit = dispatcher.shortfall, np.ones(1)
    answers = source.plan(plan.design, unit, None, plan.unserved, allowed).answers
    worst_first = np.argsort(-answers.value, kind="stable")
    remedies = (answers.slope[worst_first] != 0) @ np.sqrt(2 + np.arange(len(plan.design)))
    chosen = worst_first[np.sort(np.unique(remedies, return_index=True)[1])[:_MOST_SHORTFALL_CUTS]]
    nothing = Cut(0 * plan.weights, 0 * plan.design, 0.0)
    plans = (source.plan(plan.design, unit, box, plan.unserved[[each]], allowed) for each in chosen)
    return [_cut(source, each, allowed, nothing) for each in plans]


def _cut(source: Dispatcher, plan: Plan, allowed: Flags, known: Cut) -> BoxCut:
    answers = plan.answers
    is_lowered = answers.floor < answers.value
    exact, whole = (
        _summed(known, plan, included) for included in (1.0 * ~is_lowered, np.ones(len(is_lowered)))
    )
    losses = np.subtract(answers.value, answers.floor, out=0.0 * is_lowered, where=answers.value < math.inf)
    worst = losses.argmax()
    return BoxCut(
        weights=whole.weights,
        slope=whole.slope,
        intercept=whole.intercept,
        source=source,
        design=plan.design,
        prices=plan.weights,
        box=plan.box,
        allowed=allowed,
        exact=exact,
        lowered=plan.steps[is_lowered],
        loss=float(losses.sum()),
        blame=answers.blame,
        worst_step=int(plan.steps[worst]),
        worst_loss=float(losses[worst]),
        worst_rival=int(answers.rival[worst]),
    )


def _summed(known: Cut, plan: Plan, included: Floats) -> Cut:
    if np.isinf(plan.answers.floor).any():  # A step cannot be served anywhere in the box: 0 >= 1.
        return Cut(0 * known.weights, 0 * known.slope, 1.0)
    slope = included @ plan.answers.slope
    return Cut(
        known.weights,
        known.slope + slope,
        known.intercept + float(included @ plan.answers.floor - slope @ plan.design),
    )
