"""Trying one design: what it teaches the master, and whether it is the best so far."""

import math
from dataclasses import dataclass, field

import numpy as np

from energyopt.engines.master import Box
from energyopt.engines.query import FEASIBLE, NEGLIGIBLE, Query
from energyopt.engines.split import Split
from energyopt.engines.stepwise.cuts import BoxCut, shortfall_cuts, tangent
from energyopt.engines.stepwise.dispatch import Dispatcher, Plan
from energyopt.engines.stepwise.mixing import Mix, mix
from energyopt.engines.stepwise.pricing import Ceilings, Goal, Pricing
from energyopt.model.problem import Flags, Floats

_ROUNDING = 5e-10
"""The smallest relative gap that is aimed for."""


@dataclass(frozen=True, eq=False)
class Trial:
    cuts: list[BoxCut]
    multipliers: Floats
    mix: Mix = field(default_factory=lambda: Mix(None))
    rounding: float = 0.0
    """What making the mix of plans a real dispatch cost."""


class Trials:
    """Dispatches designs for one query, and keeps the best solution."""

    def __init__(
        self, split: Split, dispatcher: Dispatcher, query: Query, gap: float, start: Floats | None
    ) -> None:
        self._split, self._dispatcher, self._query, self._gap = split, dispatcher, query, max(gap, _ROUNDING)
        self._cost = query.cost(split.problem)
        self.ceilings = Ceilings.of(split, query)
        self.count = 0
        self.best, self.value = start, math.inf if start is None else self._cost(start)
        self.best_weights = self.ceilings.objective

    @property
    def cutoff(self) -> float:
        """A box whose bound reaches this cannot beat the best solution by more than the gap."""
        return self.value - self._allowance(self.value) if self.value < math.inf else math.inf

    def run(
        self,
        design: Floats,
        multipliers: Floats,
        box: Box,
        allowed: Flags,
        bound: float,
        may_lead: bool = True,
    ) -> Trial:
        """Dispatch a design that the master values at `bound`.

        Unless it `may_lead`, it becomes the best solution only by beating that by more than the gap.
        """
        self.count += 1
        source, ceilings = self._dispatcher, self.ceilings
        region = box if source.patterns > 1 else None  # With one pattern, tangents hold everywhere.
        first = source.plan(
            design, ceilings.objective + multipliers @ ceilings.directions, region, allowed=allowed
        )
        if len(first.unserved):
            cuts = shortfall_cuts(source, first, region, allowed)
            return Trial([*cuts, tangent(source, first, allowed)] if region else cuts, multipliers)
        pricing = Pricing(self._split, source, ceilings, allowed, first, multipliers)
        to_beat = self.value if may_lead else self.cutoff
        pricing.search(Goal(bound, to_beat, 0.05 * self._allowance(pricing.value)))
        if pricing.refutation is not None:
            return Trial(
                [self._cut(plan, region, allowed) for plan in (pricing.refutation, first)], multipliers
            )
        cuts = [self._cut(plan, region, allowed) for plan in dict.fromkeys([pricing.best, first])]
        if pricing.shares is None or pricing.value >= to_beat:
            return Trial(cuts, pricing.multipliers)
        mixed = mix(pricing)
        value = math.inf if mixed.y is None else self._offer(pricing.best, mixed.y, to_beat)
        return Trial(cuts, pricing.multipliers, mixed, value - pricing.value)

    def _cut(self, plan: Plan, box: Box | None, allowed: Flags) -> BoxCut:
        if plan.box is not box:
            plan = self._dispatcher.plan(plan.design, plan.weights, box, allowed=allowed)
        return tangent(self._dispatcher, plan, allowed)

    def _offer(self, plan: Plan, y: Floats, to_beat: float) -> float:
        problem = self._split.problem
        x = np.zeros(len(problem.lower))
        x[problem.design] = plan.design
        value = self._cost(self._dispatcher.fill(x, y))
        if (
            value < to_beat
            and self._split.holds(plan.design)
            and self._query.allows(problem, x, 1e-2 * FEASIBLE)
        ):
            self.best, self.value, self.best_weights = x, value, plan.weights
        return value

    def _allowance(self, value: float) -> float:
        return max(self._gap * abs(value), 0.5 * NEGLIGIBLE)
