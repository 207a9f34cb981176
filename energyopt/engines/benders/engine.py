"""Benders' decomposition: the master proposes designs, and the dispatch LP answers with cuts."""

import math
from dataclasses import dataclass

import numpy as np

from energyopt.engines.benders.dispatch import read_dispatch, split_design
from energyopt.engines.benders.subproblem import Evaluation, Subproblem
from energyopt.engines.decomposition import Decomposition
from energyopt.engines.master import Box, Cut, Master, Proposal
from energyopt.engines.query import NEGLIGIBLE, Context, Outcome, Query, relative_gap
from energyopt.model.problem import Floats, Problem

_STEP = 0.4
"""A trial lies this far from the best design towards the master's, which alone would swing between extremes."""
_FULL_STEP_EVERY = 4
"""Only the master's own design can drop a unit or land on a corner, so it is tried every few rounds."""
_TIE_BREAK_STEPS = 20_000
"""A tie-break may dispatch this many steps, in no fewer than 1 and no more than 100 rounds."""
_RAISE = 5.0
"""The factor by which a penalty grows when slack is still in use at the optimum."""
_HIGHEST_PENALTY = 1e12
"""Beyond this, the real costs would drown in rounding."""
_LURE = 0.5
"""Penalties are raised early, once the gap that is left is this share of what the best design pays in them."""
_MOST_ROUNDS = 2000


class BendersEngine(Decomposition):
    """A master over the sizes and their cost pieces, and the whole horizon's dispatch as one LP."""

    name = "benders"
    margin = 1e-6

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.split = split_design(problem)
        self.dispatch = read_dispatch(self.split)

    def search(self, query: Query, context: Context) -> Outcome:
        search = _Search(self, query, context)
        search.run()
        bound = min(search.bound, search.value)
        return self.conclude(query, search.best, bound, context.clock, **search.lessons())


@dataclass
class _Centre:
    """The best design by the penalised objective. It may still use slack."""

    design: Floats
    value: float = math.inf
    evaluation: Evaluation | None = None


class _Search:
    def __init__(self, engine: BendersEngine, query: Query, context: Context) -> None:
        self._split, self._query, self._context = engine.split, query, context
        self._cost, self._linked = query.cost(engine.problem), engine.dispatch.linked_columns
        self._master, self._completer = Master(engine.split, query), Master(engine.split, query)
        lessons = [each.lessons for each in context.earlier if "cuts" in each.lessons]
        self._subproblem = Subproblem(
            engine.split, engine.dispatch, query, lessons[0].get("basis") if lessons else None
        )
        totals = len(engine.split.scales)
        self._cuts = [Cut(row[:totals], row[totals:-1], row[-1]) for each in lessons for row in each["cuts"]]
        self._inherited = len(self._cuts)
        self.best = context.best_earlier(engine.problem, query)
        self.value = math.inf if self.best is None else self._cost(self.best)
        self.bound = -math.inf

    def lessons(self) -> dict[str, np.ndarray]:
        rows = [
            np.concatenate([cut.weights, cut.slope, [cut.intercept]]) for cut in self._cuts[self._inherited :]
        ]
        return {"cuts": np.array(rows), "basis": self._subproblem.basis()} if rows else {}

    def run(self) -> None:
        rounds = (
            np.clip(_TIE_BREAK_STEPS // self._split.problem.steps, 1, 100)
            if self._query.tie_break
            else _MOST_ROUNDS
        )
        centre, must_step_fully = _Centre(self._first_design()), False
        for number in range(rounds):
            proposal = self._propose()
            if self._is_closed(self.value, self.bound):
                return
            if self._is_lured(centre, proposal.bound) and self._tighten(centre):
                continue
            if number == 0:
                design = self._completed(centre.design, proposal)
            elif must_step_fully or number % _FULL_STEP_EVERY == 0:
                design = proposal.design
            else:
                design = self._completed(centre.design + _STEP * (proposal.design - centre.design), proposal)
            evaluation = self._evaluate(design)
            if evaluation is None:
                return
            must_step_fully = proposal.violation(evaluation.cut) <= 0 and number > 0
            if evaluation.value < centre.value:
                centre = _Centre(design, evaluation.value, evaluation)
            elif must_step_fully and design is proposal.design and not self._tighten(centre):
                return  # The cut changes nothing, so the master would only repeat itself.
        self._propose()

    def _propose(self) -> Proposal:
        """The best design of a plausible size. One beyond is proposed only when those have nothing left to gain."""
        near, *remote = self._master.regions()
        proposal = self._master.propose(near, self._cuts)
        if remote and (proposal.bound == math.inf or self._is_closed(self.value, proposal.bound)):
            proposal = self._master.propose(self._master.box, self._cuts)
            self.bound = max(self.bound, proposal.bound)
        elif not remote:
            self.bound = max(self.bound, proposal.bound)
        self._context.report(relative_gap(self.value, proposal.bound))
        return proposal

    def _is_closed(self, value: float, bound: float) -> bool:
        allowance = max(0.99 * self._query.gap * abs(value), 5e-10 * abs(value), 0.5 * NEGLIGIBLE)
        return bound == math.inf or (value < math.inf and value - bound <= allowance)

    def _evaluate(self, design: Floats, worth: float = 1.0) -> Evaluation | None:
        evaluation = self._subproblem.evaluate(design, self._context.clock, worth)
        if evaluation is not None:
            self._cuts.append(evaluation.cut)
            if (
                not (evaluation.breaks_rows or evaluation.breaks_bounds)
                and self._cost(evaluation.x) < self.value
            ):
                self.best, self.value = evaluation.x, self._cost(evaluation.x)
        return evaluation

    def _is_lured(self, centre: _Centre, bound: float) -> bool:
        """Whether the search is plainly closing in on a design that prefers paying the penalties."""
        if centre.evaluation is None:
            return False
        paid = centre.value - self._cost(centre.evaluation.x)
        return centre.value - bound <= _LURE * paid or self._is_closed(centre.value, bound)

    def _tighten(self, centre: _Centre) -> bool:
        """The penalised optimum uses slack. Raise its price, and rule the design out if no price would do."""
        used, subproblem = centre.evaluation, self._subproblem
        if (
            used is None
            or not (used.breaks_rows or used.breaks_bounds)
            or subproblem.row_penalty > _HIGHEST_PENALTY
        ):
            return False
        subproblem.row_penalty *= _RAISE
        subproblem.bound_penalty *= _RAISE if used.breaks_bounds else 1
        if self.best is None:
            self._evaluate(centre.design, worth=0)
        centre.evaluation = self._evaluate(centre.design)
        centre.value = centre.evaluation.value if centre.evaluation else math.inf
        return True

    def _first_design(self) -> Floats:
        """Between the two most similar earlier solutions, or else in the middle of the plausible sizes."""
        box = self._master.regions()[0]
        known = [each.x[self._split.design] for each in self._context.earlier if each.x is not None]
        return box.nearest(
            np.mean(known[: 1 if self._query.tie_break else 2] or [box.lower, box.upper], axis=0)
        )

    def _completed(self, design: Floats, fallback: Proposal) -> Floats:
        """The cheapest valid design with these sizes, or the master's own if there is none."""
        is_held = np.isin(np.arange(len(design)), self._linked) & ~self._master.integer
        box = self._master.box
        found = self._completer.complete(Box(*np.where(is_held, design, [box.lower, box.upper])))
        return fallback.design if found is None else found
