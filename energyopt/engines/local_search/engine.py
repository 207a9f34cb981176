"""The `local-search` engine: the heuristic of Mallégol et al. for multi-energy system design.

It solves the relaxation, rounds the steps' integers, and solves for everything else. Then it moves each
load that lies on the edge of its piece to the piece beyond, and solves again, until that gains nothing.
The relaxation is its only bound. A rounding that is infeasible, which the paper leaves open, is repaired.
"""

import math
from dataclasses import replace

import highspy
import numpy as np
from highspy import HighsModelStatus

from energyopt.engines.common import programs
from energyopt.engines.common.integer_choices import IntegerChoices
from energyopt.engines.highs.engine import HighsEngine
from energyopt.engines.local_search.lps import BarrierLps, is_large, lps_for, optimum
from energyopt.engines.query import Context, Engine, Outcome, Query, Status
from energyopt.model.problem import Floats, Problem

_SPARE_ROUNDS = 10
"""A repair may need a round for each piece. One that takes this many more is going in circles."""
_DESIGN_NODES = 100
"""Branch-and-bound nodes for the design's integers. Unlike a time limit, this repeats exactly."""


class LocalSearchEngine(Engine):
    """A good solution from a few LPs, without a proof."""

    name = "local-search"

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._choices = IntegerChoices(problem)
        if is_large(problem):
            self.margin = BarrierLps.margin  # type: ignore[misc]

    def solve(self, query: Query, context: Context) -> Outcome:
        if not len(self._choices.columns):
            return HighsEngine(self.problem).solve(query, context)
        search = _Search(self.problem, self._choices, query, context)
        x = context.best_earlier(self.problem, query)
        if query.tie_break and x is not None:
            x = search.improve(x)
        elif (relaxed := search.relax()) is not None:
            x = search.run(relaxed, x)
        elif x is None and not context.clock.expired:
            return HighsEngine(self.problem).solve(query, context)  # It tells infeasible from unbounded.
        if x is None and not context.clock.expired:
            x = search.any_solution()
        outcome = self.conclude(query, x, search.bound, context.clock)
        is_heuristic = outcome.status is Status.STALLED and x is not None
        return replace(outcome, status=Status.HEURISTIC) if is_heuristic else outcome


class StartedHighsEngine(HighsEngine):
    """`highs`, from the local search's solution. It has the better of their two bounds."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._choices = IntegerChoices(problem)

    def solve(self, query: Query, context: Context) -> Outcome:
        search = _Search(self.problem, self._choices, query, context)
        relaxed = search.relax() if len(self._choices.columns) and not query.tie_break else None
        if relaxed is None:
            return super().solve(query, context)
        x = search.run(relaxed, context.best_earlier(self.problem, query))
        start = self.conclude(query, x, search.bound, context.clock)
        if start.status in (Status.OPTIMAL, Status.TIME_LIMIT):
            return start
        outcome = super().solve(query, replace(context, earlier=[start, *context.earlier]))
        if outcome.x is None:
            return outcome
        return self.conclude(query, outcome.x, max(outcome.bound, search.bound), context.clock)


class _Search:
    """One query's search."""

    def __init__(self, problem: Problem, choices: IntegerChoices, query: Query, context: Context) -> None:
        self.problem, self.choices, self.context = problem, choices, context
        self.value, self.gap = query.cost(problem), query.gap
        program = programs.whole_program(problem, query)
        self.scale = min(1.0, programs.typical(program.cost))
        self.program = replace(program, cost=program.cost / self.scale, offset=program.offset / self.scale)
        self.has_design_integers = bool(problem.integer[problem.design].any())
        self.lps = lps_for(problem, self.program, context.clock)
        self.bound = -math.inf

    def relax(self) -> Floats | None:
        """The optimum with every integer continuous, which sets the bound."""
        if (relaxed := self.lps.relaxed()) is None:
            return None
        self.bound = self.scale * relaxed[1]
        return relaxed[0]

    def run(self, relaxed: Floats, known: Floats | None) -> Floats | None:
        """Search from the rounded relaxation, and also from a known solution if that one is better."""
        target = self.choices.rounded(self.program, relaxed)
        x = self._complete(target)
        x = self.repair(target) if x is None else x
        x = None if x is None else self.improve(x)
        if known is not None and (x is None or self._gains(known, x)):
            return self.improve(known)
        return x

    def improve(self, x: Floats) -> Floats:
        """Move to the neighbour while that gains. Then let the design's integers follow, and go on."""
        while not self.context.clock.expired:
            self.context.report(self.value(x), self.bound)
            target = self.choices.neighbour(self.program, x)
            found = self.lps.with_integers(target, near=x)
            if self.has_design_integers and not self._gains(found, x):
                found = self._complete(target)
            if found is None or not self._gains(found, x):
                break
            x = found
        return x

    def repair(self, target: Floats) -> Floats | None:
        """Find the relaxed solution nearest to the rounding, change what it could not keep, and retry.

        This is a feasibility pump in which every disagreement forces a change.
        """
        program, columns = self.program, self.choices.columns
        nearest = replace(program, integer=None).load()
        for _ in range(self.choices.most_pieces + _SPARE_ROUNDS):
            distance = np.zeros(len(target))
            distance[columns] = 1.0 * (target <= program.lower)[columns] - (target >= program.upper)[columns]
            nearest.changeColsCost(len(target), np.arange(len(target), dtype=np.int32), distance)
            relaxed = optimum(nearest, self.context.clock)
            if relaxed is None or np.array_equal(pushed := self.choices.pushed(target, relaxed), target):
                return None
            if (x := self._complete(target := pushed)) is not None:
                return x
        return None

    def any_solution(self) -> Floats | None:
        """Where repairs fail, branch and bound finds a first solution, or proves that there is none."""
        highs = self.program.load(mip_max_improving_sols=1, presolve="off")
        if programs.run(highs, self.context.clock) == HighsModelStatus.kInfeasible:
            self.bound = math.inf
        x = self._from_incumbent(highs)
        return None if x is None else self.improve(x)

    def _complete(self, target: Floats) -> Floats | None:
        """A solution with the steps' integers of `target`, and the design's integers chosen to suit."""
        if not self.has_design_integers:
            return self.lps.with_integers(target)
        lower, upper, columns = self.program.lower.copy(), self.program.upper.copy(), self.choices.columns
        lower[columns] = upper[columns] = target[columns]
        held = replace(self.program, lower=lower, upper=upper)
        highs = held.load(mip_max_nodes=_DESIGN_NODES, mip_rel_gap=self.gap)
        programs.run(highs, self.context.clock)
        return self._from_incumbent(highs)

    def _from_incumbent(self, highs: highspy.Highs) -> Floats | None:
        info = highs.getInfo()
        if not (info.valid and info.primal_solution_status == highspy.kSolutionStatusFeasible):
            return None
        return self.lps.with_integers(programs.solution(highs))

    def _gains(self, new: Floats | None, old: Floats) -> bool:
        return new is not None and self.value(new) < self.value(old) - self.lps.accuracy * abs(
            self.value(old)
        )
