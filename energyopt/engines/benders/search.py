"""Benders' loop: the master proposes designs, and the dispatch LP answers with cuts."""

import math
from dataclasses import replace

import numpy as np

from energyopt.engines.benders.dispatch import Dispatch
from energyopt.engines.benders.mixing import cheapest_mix
from energyopt.engines.benders.penalties import Penalties
from energyopt.engines.benders.subproblem import LONG, Evaluation, Subproblem
from energyopt.engines.benders.tree import Tree, curves_of
from energyopt.engines.common.branching import Box, allowance, cutoff
from energyopt.engines.common.coupling import Coupling
from energyopt.engines.common.master import Cut, Master, Proposal
from energyopt.engines.common.pace import Pace
from energyopt.engines.common.split import Split
from energyopt.engines.query import FEASIBLE, Context, Query
from energyopt.model.problem import Floats

_STEP = 0.4
"""A trial lies this far from the best design towards the master's, which alone would swing between extremes."""
_DUST = 0.01
"""Such steps would shrink an unwanted unit for ever. Below this share of its range, it is left out."""
_FULL_STEP_EVERY = 4
"""Only the master's own design can drop a unit or land on a corner, so it is tried every few rounds."""
_SLACK_SHARE = 0.5
"""The penalty on broken rows is raised once the gap that is left is this share of what the best design pays."""
_RAISE = 5.0
_HIGHEST_SLACK_FACTOR = 1e7
"""Beyond this factor on the penalty, the real costs would drown in rounding."""
_DOUBTFUL = 0.97
"""With no solution yet, and designs this steadily above a coupling constraint, feasibility is tested on its own."""
_CURVE_SHARE = 0.1
"""The share of the gap by which the master may understate the cost curves in the end."""
_PRICED_ROUNDS = 150
"""After this many rounds, a coupling constraint may bind even in a long dispatch LP."""
_PATIENCE = 100
"""A search has become slow if this many rounds have not halved its gap."""
_TEACHERS = 4
"""The solutions of this many earlier queries are taken into the mixes."""
_IDLE_ROUNDS = 6
"""The search gives up after this many rounds in a row that teach the master nothing."""


class Search:
    """One query's cuts, best solution and bound."""

    def __init__(self, split: Split, dispatch: Dispatch, query: Query, context: Context) -> None:
        self._split, self._query, self._context, self._linked = split, query, context, dispatch.linked_columns
        self._curves = curves_of(split)
        self._master = Master(split, query, self._curves)
        self._completer = Master(split, query)
        """It never holds cuts, which spares the other from reloading them."""
        self._penalties = Penalties.first(
            Coupling.of(split, query), is_boxed=query.tie_break or len(dispatch.columns) < LONG
        )
        coupling = self._penalties.coupling
        weights = np.abs(coupling.objective) + coupling.natural @ np.abs(coupling.directions)
        self._weights = weights @ np.abs(split.on_design)
        self._tree = Tree(self._master, self._master.regions()[0], self._curves, self._weights)
        warm_start = [each.warm_start for each in context.earlier if "cuts" in each.warm_start]
        self._subproblem = Subproblem(
            split, dispatch, self._penalties.coupling, warm_start[0]["basis"] if warm_start else None
        )
        self._cuts = [cut for each in warm_start for cut in Cut.unpacked(each["cuts"], len(split.scales))]
        self._inherited = len(self._cuts)
        self._seen: list[Evaluation] = []
        self.best = context.best_earlier(split.problem, query, on_curves=True)
        self.value = math.inf if self.best is None else query.cost(split.problem)(self.best)
        self.bound = -math.inf
        self._known = [self._valued(each.x) for each in context.earlier[:_TEACHERS] if each.x is not None]
        """Earlier queries' solutions. The two on either side of a bound tell roughly what it costs."""
        mixed = cheapest_mix(self._known) if self._known and len(coupling.levels) else None
        self._guess = 0 * coupling.levels if mixed is None else mixed[1]

    def _valued(self, x: Floats) -> Evaluation:
        split, coupling = self._split, self._penalties.coupling
        sums = split.coefficients @ x + split.constants
        return Evaluation(x[split.design], x, float(coupling.objective @ sums), coupling.excess(sums), 0.0)

    def warm_start(self) -> dict[str, np.ndarray]:
        own = self._cuts[self._inherited :]
        return {"cuts": Cut.packed(own), "basis": self._subproblem.basis()} if own else {}

    def run(self, rounds: int) -> None:
        idle, pace = 0, Pace(self._query.acceptable_gap, _PATIENCE)
        for number in range(rounds):
            proposal = self._propose()
            if self._is_closed(self.value, self.bound) or idle >= _IDLE_ROUNDS:
                return
            if pace.has_slowed(number, self.value, self.bound):
                return
            self._adjust_penalties(proposal, is_idle=idle > 1)
            design = self._next_design(proposal, is_full_step=idle > 0 or number % _FULL_STEP_EVERY == 0)
            cut = self._evaluate(design)
            if cut is None:
                return
            is_useful = proposal.bound == -math.inf or proposal.violation(cut) > 1e-12 * abs(cut.intercept)
            idle = 0 if is_useful else idle + 1
        self._propose()

    def _propose(self) -> Proposal:
        """The best design of a plausible size. Larger ones are tried only when those have nothing left to gain."""
        whole = self._master.box
        while True:
            room = allowance(self.value, self._query.gap)
            proposal = self._tree.propose(self._cuts, self.value - room, _CURVE_SHARE * room)
            box = self._tree.box
            if (box.upper == whole.upper).all():
                self.bound = max(self.bound, proposal.bound)
                break
            if not self._is_closed(self.value, proposal.bound):
                break
            upper = np.minimum(whole.upper, np.where(box.upper < whole.upper, 100 * box.upper, box.upper))
            self._tree = Tree(self._master, Box(box.lower, upper), self._curves, self._weights)
        self._context.report(self.value, proposal.bound)
        return proposal

    def _is_closed(self, value: float, bound: float) -> bool:
        return bound == math.inf or (value < math.inf and bound >= cutoff(value, self._query.gap))

    def _centre(self) -> Evaluation:
        """The best design at the present penalties. It may still pay some."""
        return min(self._seen, key=lambda each: each.merit(self._penalties))

    def _adjust_penalties(self, proposal: Proposal, is_idle: bool) -> None:
        penalties, coupling = self._penalties, self._penalties.coupling
        excess = self._seen[-1].excess if self._seen else 0 * coupling.levels
        if is_idle or len(self._seen) == _PRICED_ROUNDS:
            penalties = penalties.widened()
        elif math.isfinite(proposal.bound) and self._cuts:
            multipliers = np.maximum(0, coupling.directions @ proposal.prices)
            penalties = (
                penalties.following(multipliers, excess)
                if self._seen
                else penalties.at(np.maximum(multipliers, 0.5 * self._guess))
            )
        self._penalties = penalties
        if not self._seen:
            return
        centre = self._centre()
        open_gap = centre.merit(penalties) - proposal.bound
        relies_on_slack = (
            centre.slack_cost > 0 and open_gap <= _SLACK_SHARE * penalties.slack_factor * centre.slack_cost
        ) or (is_idle and self._seen[-1].slack_cost > 0)
        if relies_on_slack:
            self._penalties = replace(
                penalties, slack_factor=min(penalties.slack_factor * _RAISE, _HIGHEST_SLACK_FACTOR)
            )
        if self.best is None and (relies_on_slack or (penalties.lean > _DOUBTFUL).any()):
            self._evaluate(self._completed(proposal.design, proposal), worth=0)

    def _next_design(self, proposal: Proposal, is_full_step: bool) -> Floats:
        if not self._seen and self._guess.any() and math.isfinite(proposal.bound):
            sizes = proposal.design
        elif not self._seen:
            # Start at the most similar earlier solution, or else amid the plausible sizes.
            box = self._master.regions()[0]
            sizes = box.nearest(self._known[0].design if self._known else (box.lower + box.upper) / 2)
        elif is_full_step:
            sizes = proposal.design
        else:
            sizes = (1 - _STEP) * self._centre().design + _STEP * proposal.design
            box = self._master.box
            is_dust = (proposal.design == box.lower) & (sizes - box.lower < _DUST * self._tree.box.width)
            sizes = np.where(is_dust, box.lower, sizes)
        return self._completed(sizes, proposal)

    def _completed(self, sizes: Floats, proposal: Proposal) -> Floats:
        """The cheapest whole design with these sizes, or else with those of the proposal."""
        if sizes is proposal.design and not self._curves:
            return sizes
        design = self._with_sizes(sizes)
        if design is None and sizes is not proposal.design:
            return self._completed(proposal.design, proposal)
        return self._on_curves(proposal.design) if design is None else design

    def _with_sizes(self, sizes: Floats) -> Floats | None:
        """An integer that the dispatch depends on, such as a connection, is rounded up."""
        is_held, box = np.isin(np.arange(len(sizes)), self._linked), self._master.box
        sizes = np.where(self._master.integer, np.ceil(sizes - FEASIBLE), sizes)
        design = self._completer.complete(Box(*np.where(is_held, box.nearest(sizes), [box.lower, box.upper])))
        return None if design is None else self._on_curves(design)

    def _on_curves(self, design: Floats) -> Floats:
        design = design.copy()
        for curve in self._curves:
            design[curve.excess] = max(0.0, curve.understated(design))
        return design

    def _evaluate(self, design: Floats, worth: float = 1.0) -> Cut | None:
        found = self._subproblem.evaluate(design, self._penalties, self._context.clock, worth)
        if found is None:
            return None
        evaluation, cut = found
        self._cuts.append(cut)
        self._seen.append(evaluation)
        if not evaluation.slack_cost:
            if (evaluation.excess <= self._penalties.coupling.tolerance).all():
                self._offer(evaluation.x)
            if len(evaluation.excess):
                self._mix()
        return cut

    def _mix(self) -> None:
        """Mix the best solutions. A unit that only some of them build would cost dearly, so also try without."""
        served = sorted(
            (each for each in (*self._seen, *self._known) if not each.slack_cost),
            key=lambda each: each.merit(self._penalties),
        )
        is_built = served[0].design[self._linked] > 0
        alike = [each for each in served if ((each.design[self._linked] > 0) == is_built).all()]
        for group in (served, alike) if len(alike) < len(served) else (served,):
            mixed = cheapest_mix(group)
            if mixed is not None and self._query.cost(self._split.problem)(x := mixed[0]) < self.value:
                design = self._with_sizes(x[self._split.design])
                if design is not None:
                    x[self._split.design] = design
                    if self._split.problem.violation(x) <= 0.1 * FEASIBLE:
                        self._offer(x)

    def _offer(self, x: Floats) -> None:
        problem = self._split.problem
        value = self._query.cost(problem)(x)
        is_valid = self._split.holds(x[self._split.design]) and self._query.allows(
            problem, x, 0.01 * FEASIBLE
        )
        if is_valid and value < self.value:
            self.best, self.value = x, value
