"""Cuts that hold on a box of designs.

A step's value is the least of its patterns' convex values, so it is not convex, and its tangent at one
design can overshoot at another. Lowering the tangent to the step's floor makes it hold on the box.
What that loses shrinks with the square of the box's width.
"""

import math
from dataclasses import dataclass

import numpy as np

from energyopt.engines.common.branching import Box
from energyopt.engines.common.master import Cut
from energyopt.engines.stepwise.dispatch import Dispatcher, Plan
from energyopt.engines.stepwise.layout import Answers
from energyopt.model.problem import Flags, Floats, Indices

PROGRESS = 0.3
"""A cut is worth having if it closes this share of what it would close without its loss."""
_MOST_SHORTFALL_CUTS = 4
_SAMPLE = 40


@dataclass(frozen=True, eq=False)
class Region:
    """A part of all solutions: a box of designs, and the patterns that each step may have."""

    box: Box
    allowed: Flags
    is_implausible: bool = False
    """It lies beyond any plausible size, where the case gave no limit."""


@dataclass(frozen=True, eq=False)
class BoxCut(Cut):
    """A cut that holds in a region, and what is needed to raise it in a smaller one."""

    region: Region
    source: Dispatcher
    design: Floats
    prices: Floats
    """The weights that its source was given."""
    exact: Cut
    """The sum over the steps whose tangents needed no lowering."""
    lowered: Indices
    """The other steps."""
    loss: float
    """How far it passes under the steps' value at its own design."""
    sample: Indices
    """Steps that stand for the loss: the worst, and others in proportion to theirs."""
    worst_step: int
    worst_loss: float
    worst_rival: int

    @property
    def rules_out_its_design(self) -> bool:
        """For a shortfall cut: whether enough of the shortfall is left after the loss."""
        left = float(self.slope @ self.design + self.intercept)
        return left > PROGRESS * (left + self.loss) and left > 0

    def loss_within(self, box: Box) -> float:
        """The loss of the sampled steps in a part of the box."""
        answers = self.source.plan(self.design, self.prices, box, self.sample, self.region.allowed).answers
        return float(_losses(answers).sum())

    def loss_by_column(self) -> Floats:
        """The loss by design column: what fixing only that column removes, and what freeing only it causes."""
        box, design = self.region.box, self.region.box.nearest(self.design)
        whole, shares = self.loss_within(box), 0 * design
        for column in self.source.linked[box.width[self.source.linked] > 0]:
            only = np.arange(len(design)) == column
            fixed, freed = (Box(*np.where(held, design, [box.lower, box.upper])) for held in (only, ~only))
            shares[column] = max(0.0, whole - self.loss_within(fixed)) + self.loss_within(freed)
        return self.loss * shares / shares.sum() if shares.any() else shares

    def raised(self, region: Region) -> "BoxCut":
        """The same tangent, lowered only as far as a region within its own needs."""
        plan = self.source.plan(self.design, self.prices, region.box, self.lowered, region.allowed)
        return _cut(self.source, plan, region, self.exact)


def tangent(source: Dispatcher, plan: Plan, region: Region) -> BoxCut:
    """The cut on the weighted totals from a plan of all steps."""
    return _cut(source, plan, region, Cut(plan.weights, 0 * plan.design, 0.0))


def shortfall_cuts(dispatcher: Dispatcher, plan: Plan, box: Box | None, region: Region) -> list[BoxCut]:
    """Cuts that ask for no violation in the worst of the unserved steps, one for each set of sizes that would help."""
    source, unit = dispatcher.shortfall, np.ones(1)
    answers = source.plan(plan.design, unit, None, plan.unserved, region.allowed).answers
    worst_first = np.argsort(-answers.value, kind="stable")
    sign_patterns = np.sign(answers.slope[worst_first]) @ np.log(2 + np.arange(len(plan.design)))
    chosen = worst_first[np.sort(np.unique(sign_patterns, return_index=True)[1])[:_MOST_SHORTFALL_CUTS]]
    nothing = Cut(0 * plan.weights, 0 * plan.design, 0.0)
    plans = (source.plan(plan.design, unit, box, plan.unserved[[each]], region.allowed) for each in chosen)
    return [_cut(source, each, region, nothing) for each in plans]


def _cut(source: Dispatcher, plan: Plan, region: Region, known: Cut) -> BoxCut:
    answers = plan.answers
    is_lowered = answers.floor < answers.value
    whole = _summed(known, plan, np.ones(len(is_lowered)))
    losses = _losses(answers)
    worst = losses.argmax()
    return BoxCut(
        weights=whole.weights,
        slope=whole.slope,
        intercept=whole.intercept,
        region=region,
        source=source,
        design=plan.design,
        prices=plan.weights,
        exact=_summed(known, plan, (~is_lowered).astype(float)),
        lowered=plan.steps[is_lowered & np.isfinite(answers.floor).all()],
        loss=float(losses.sum()),
        sample=plan.steps[_sample(losses)],
        worst_step=int(plan.steps[worst]),
        worst_loss=float(losses[worst]),
        worst_rival=int(answers.rival[worst]),
    )


def _losses(answers: Answers) -> Floats:
    is_served = answers.value < math.inf
    return np.subtract(answers.value, answers.floor, out=np.zeros(len(is_served)), where=is_served)


def _sample(losses: Floats) -> Indices:
    running = np.cumsum(losses)
    evenly = np.searchsorted(running, running[-1] * (np.arange(_SAMPLE) + 0.5) / _SAMPLE)
    return np.union1d(evenly, [losses.argmax()])


def _summed(known: Cut, plan: Plan, included: Floats) -> Cut:
    if np.isinf(plan.answers.floor).any():  # A step cannot be served anywhere in the box: 0 >= 1.
        return Cut(0 * known.weights, 0 * known.slope, 1.0)
    slope = included @ plan.answers.slope
    intercept = float(included @ plan.answers.floor - slope @ plan.design)
    return Cut(known.weights, known.slope + slope, known.intercept + intercept)
