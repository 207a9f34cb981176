"""Trying one design: what it teaches the master, and whether it is the best so far."""

import math
from dataclasses import dataclass, field

import numpy as np

from energyopt.engines.common.branching import Box
from energyopt.engines.common.coupling import Coupling
from energyopt.engines.common.master import Cut
from energyopt.engines.common.split import Split
from energyopt.engines.query import FEASIBLE, NEGLIGIBLE, Query
from energyopt.engines.stepwise.cuts import BoxCut, Region, shortfall_cuts, tangent
from energyopt.engines.stepwise.dispatch import Dispatcher, Plan
from energyopt.engines.stepwise.mixing import Mix, mix
from energyopt.engines.stepwise.pricing import Goal, Pricing
from energyopt.model.problem import Floats

_ROUNDING = 5e-10
"""The smallest relative gap that is aimed for."""
_DUAL_SHARE = 0.05
"""The share of the gap that inexact multipliers may use up."""


@dataclass(frozen=True, eq=False)
class Trial:
    """The cuts that one design gave."""

    multipliers: Floats
    objections: list[BoxCut]
    """Cuts that say why the design is infeasible."""
    estimate: BoxCut | None = None
    """The cut on the objective."""
    mix: Mix = field(default_factory=lambda: Mix(None))
    rounding: float = 0.0
    """What it cost to make the mix of plans a real dispatch."""

    @property
    def cuts(self) -> list[BoxCut]:
        return [*self.objections, self.estimate] if self.estimate else self.objections


class Trials:
    """Dispatches designs for one query, and keeps the best solution."""

    def __init__(self, split: Split, dispatcher: Dispatcher, query: Query, gap: float, start: Floats | None):
        self._split, self._dispatcher, self._query = split, dispatcher, query
        self._cost, self._gap = query.cost(split.problem), max(gap, _ROUNDING)
        self._hard_steps = dispatcher.order[:0]
        """Steps that some design could not serve. Trying them first often saves a pass over all steps."""
        self.coupling = Coupling.of(split, query)
        self.count = 0
        self.cuts: list[Cut] = []
        """The cuts that hold in the first region that was tried, the widest, as they were made."""
        self._widest: Region | None = None
        self.best, self.value = start, math.inf if start is None else self._cost(start)
        self.best_weights = self.coupling.objective
        self._best_multipliers: Floats | None = None
        """Those of the best solution. A trial starts from no higher ones, which would make its cut lose more."""

    @property
    def cutoff(self) -> float:
        """A box whose bound reaches this cannot beat the best solution by more than the gap."""
        return self.value - self._allowance(self.value) if self.value < math.inf else math.inf

    def run(self, design: Floats, multipliers: Floats, region: Region, bound: float) -> Trial:
        """Dispatch a design that the master values at `bound`."""
        if (best := self._best_multipliers) is not None:
            multipliers = np.where(multipliers > 0, np.minimum(multipliers, best), best)
        trial, self._widest = self._run(design, multipliers, region, bound), self._widest or region
        if region is self._widest or self._dispatcher.patterns == 1:
            self.cuts += trial.cuts
        return trial

    def _run(self, design: Floats, multipliers: Floats, region: Region, bound: float) -> Trial:
        source, weights = self._dispatcher, self.coupling.weights(multipliers)
        objections = self._objections(
            source.plan(design, weights, None, self._hard_steps, region.allowed), region
        )
        if any(cut.rules_out_its_design for cut in objections):
            return Trial(multipliers, objections)
        self.count += 1
        box = self._box(region)
        first = source.plan(design, weights, None if len(multipliers) else box, allowed=region.allowed)
        objections = self._objections(first, region)
        if objections and box is None:
            return Trial(multipliers, objections)
        # A size far beyond the plausible must earn its place by more than the gap.
        to_beat = self.cutoff if region.is_implausible else self.value
        pricing = Pricing(self._split, source, self.coupling, region.allowed, first, multipliers)
        if not any(cut.rules_out_its_design for cut in objections):
            pricing.search(Goal(bound, to_beat, _DUAL_SHARE * self._allowance(pricing.value)))
        if pricing.refutation is not None:
            objections.append(self._cut(pricing.refutation, region))
            if self._best_multipliers is not None and (multipliers < self._best_multipliers).any():
                return self._run(design, self._best_multipliers, region, bound)
            return Trial(multipliers, objections, self._cut(first, region))
        estimate = self._cut(pricing.best, region)
        if objections or pricing.shares is None or pricing.value >= to_beat:
            return Trial(pricing.multipliers, objections, estimate)
        mixed = mix(pricing)
        value = math.inf if mixed.y is None else self._offer(pricing.best, mixed.y, to_beat)
        if value == self.value:
            self._best_multipliers = pricing.multipliers
        return Trial(pricing.multipliers, [], estimate, mixed, value - pricing.value)

    def _box(self, region: Region) -> Box | None:
        """With one pattern the steps are convex, and their tangents hold everywhere."""
        return region.box if self._dispatcher.patterns > 1 else None

    def _objections(self, plan: Plan, region: Region) -> list[BoxCut]:
        if not len(plan.unserved):
            return []
        cuts = shortfall_cuts(self._dispatcher, plan, self._box(region), region)
        self._hard_steps = np.union1d(self._hard_steps, [cut.worst_step for cut in cuts])
        return cuts

    def _cut(self, plan: Plan, region: Region) -> BoxCut:
        if plan.box is not self._box(region):
            plan = self._dispatcher.plan(plan.design, plan.weights, region.box, allowed=region.allowed)
        return tangent(self._dispatcher, plan, region)

    def _offer(self, plan: Plan, y: Floats, to_beat: float) -> float:
        problem = self._split.problem
        x = np.zeros(len(problem.lower))
        x[problem.design] = plan.design
        value = self._cost(self._dispatcher.fill(x, y))
        is_valid = self._split.holds(plan.design) and self._query.allows(problem, x, 1e-2 * FEASIBLE)
        if value < to_beat and is_valid:
            self.best, self.value, self.best_weights = x, value, plan.weights
        return value

    def _allowance(self, value: float) -> float:
        return max(self._gap * abs(value), 0.5 * NEGLIGIBLE)
