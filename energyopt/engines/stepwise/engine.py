"""Answering a query by the stepwise search."""

import math
from dataclasses import replace

import numpy as np

from energyopt.engines.common.branching import Box
from energyopt.engines.common.decomposition import Decomposition
from energyopt.engines.common.master import Cut, Master
from energyopt.engines.query import Context, Outcome, Query
from energyopt.engines.stepwise.cuts import Region
from energyopt.engines.stepwise.dispatch import Dispatcher
from energyopt.engines.stepwise.search import Node, Search
from energyopt.engines.stepwise.template import split_steps
from energyopt.engines.stepwise.trials import Trials
from energyopt.model.problem import Floats, Problem

_SEARCH_GAP = 0.95
"""The rest of the gap is room for a cleaner design."""
_CONVEX_GAP = 1e-3
"""Without integers in the steps, closing the gap to this share of what was asked costs only a few more cuts."""
_TIE_BREAK_STEPS = 100_000
"""A tie-break may solve this many steps, in no fewer than 10 and no more than 300 trials."""
_MOST_TRIALS = 10_000
"""After this many, a search ends as stalled with the gap that it has reached."""
_TEACHERS = 6
"""The cuts of this many earlier queries are taken over."""
_PATIENCE = 200
"""The most trials on a small model. With least loads and few steps each jump matters, and HiGHS is the quicker."""


class StepwiseEngine(Decomposition):
    """Decomposition by step, inside a branch and bound over the design."""

    name = "stepwise"
    margin = 1e-7

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._split = split_steps(problem)
        self.dispatcher = Dispatcher.of(self._split)

    def search(self, query: Query, context: Context) -> Outcome:
        dispatcher, master = self.dispatcher, Master(self._split, query)
        if (master.box.width < 0).any():
            return self.conclude(query, None, math.inf, context.clock)
        gap = query.gap * (_SEARCH_GAP if dispatcher.patterns > 1 else _CONVEX_GAP)
        trials = Trials(self._split, dispatcher, query, gap, context.best_earlier(self.problem, query))
        near, *beyond = master.regions()
        region, inherited = Region(near, dispatcher.everything), self._inherited_cuts(near, context)
        root = Node(region, inherited, self._first_multipliers(trials, context))
        if not context.clock.expired:
            trial = trials.run(self._first_design(master, near, context), root.multipliers, region, -math.inf)
            root = Node(region, [*inherited, *trial.cuts], trial.multipliers)
        shared = root.cuts if dispatcher.patterns == 1 else []
        roots = [
            root,
            *(replace(root, region=Region(box, dispatcher.everything, True), cuts=shared) for box in beyond),
        ]
        patience = _PATIENCE if self.is_small else _MOST_TRIALS
        budget = np.clip(_TIE_BREAK_STEPS // self.problem.steps, 10, 300) if query.tie_break else patience
        bound = Search(master, dispatcher, trials, context, budget, query.acceptable_gap).run(roots)
        warm_start = {
            "weights": trials.best_weights,
            "cuts": Cut.packed(trials.cuts),
            "box": np.array([near.lower, near.upper]),
        }
        return self.conclude(query, trials.best, bound, context.clock, **warm_start)

    def _inherited_cuts(self, box: Box, context: Context) -> list[Cut]:
        """Earlier queries' cuts for the whole box. They hold for any objective and any bounds."""
        warm_start = [each.warm_start for each in context.earlier if "box" in each.warm_start]
        fitting = [each["cuts"] for each in warm_start if Box(*each["box"]).contains(box)]
        return [cut for rows in fitting[:_TEACHERS] for cut in Cut.unpacked(rows, len(self._split.scales))]

    def _first_design(self, master: Master, box: Box, context: Context) -> Floats:
        """Between the two most similar earlier solutions, or else in the middle of the box."""
        known = [each.x[self._split.design] for each in context.earlier if each.x is not None][:2]
        design = box.nearest(np.mean(known or [box.lower, box.upper], axis=0))
        return np.where(master.integer, np.round(design), design)

    def _first_multipliers(self, trials: Trials, context: Context) -> Floats:
        """Those of the most similar earlier solution that had this objective."""
        coupling = trials.coupling
        for weights in (
            each.warm_start["weights"] for each in context.earlier if "weights" in each.warm_start
        ):
            multipliers = np.maximum(0, coupling.directions @ (weights - coupling.objective))
            if np.allclose(weights, coupling.weights(multipliers), rtol=1e-2):
                return multipliers
        return 0 * coupling.levels
