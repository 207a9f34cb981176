"""Attempts at a solution: hold a design's integers, schedule the units, and solve the LP that is left."""

import copy
import math
from dataclasses import dataclass, replace

import numpy as np

from energyopt.engines.barrier.heuristics.designs import nearest_design
from energyopt.engines.barrier.heuristics.planning import Planner
from energyopt.engines.barrier.heuristics.rolling_horizon import RollingHorizon
from energyopt.engines.barrier.heuristics.scheduling import Reference
from energyopt.engines.barrier.lp.solver import LEAST_GAP, Accuracy, LpAnswer, solve_lp
from energyopt.engines.barrier.relaxation.curves import with_tangents
from energyopt.engines.barrier.stakes import Stakes
from energyopt.engines.barrier.structure import Structure
from energyopt.engines.common.programs import Program
from energyopt.engines.query import FEASIBLE, Context, Query
from energyopt.model.problem import Flags, Floats

_LP_SHARE = 0.03
"""The share of the gap that an inexact LP may use up."""
_WINDOW_SHARE = 0.05
"""The share of the gap that the windows of a rolling horizon may use up."""
_LENIENT, _STRICT = 0.03, 0.5
"""See `Reference.strictness`: for the sizes of a relaxation, which are too small, and for those of a solution."""
_SURCHARGES = (1, 2, 10)
"""Factors on the prices of the query's bounds, tried in turn until a schedule keeps them."""
_KEPT = 0.1 * FEASIBLE


@dataclass(frozen=True, eq=False)
class Found:
    """A solution, with the duals of the LP that it came from."""

    x: Floats
    value: float
    duals: Floats
    near_bounds: Floats
    """The same with the columns that head for a bound put on it."""
    is_clean: bool
    """Whether x itself has them there."""


class Attempts:
    """The heuristics of one query. They keep no state, so they may run in any thread."""

    def __init__(self, structure: Structure, program: Program, query: Query, context: Context) -> None:
        self._structure, self._problem, self._program = structure, structure.problem, program
        self._query, self._context, self._cost = query, context, query.cost(structure.problem)
        self._planner, self._has_pieces = Planner(structure, context.clock), structure.choices.most_pieces > 0
        self._cleans_up = True
        self._gap, self._lacks_interior = query.gap, context.leaves_no_interior(self._problem, query)

    def at(self, gap: float, cleans_up: bool) -> "Attempts":
        """The same heuristics for a wider gap. A solution that will hardly be the last need not be cleaned up."""
        rougher = copy.copy(self)
        rougher._gap, rougher._cleans_up = gap, cleans_up or self._has_pieces
        return rougher

    def cleaned(self, found: Found) -> Found:
        """The solution with the same integers and its columns on their bounds, if that is no dearer."""
        clean = (
            None
            if found.is_clean
            else self._complete(self._holding(found.x, self._problem.integer), found.x)[0]
        )
        return clean if clean and clean.value <= found.value else found

    @property
    def _accuracy(self) -> Accuracy:
        return Accuracy(_LP_SHARE * max(self._gap, LEAST_GAP), lacks_interior=self._lacks_interior)

    def from_design(self, design: Floats, duals: Floats, cutoff: float) -> Found | None:
        """Complete the rounded design of a node. Solutions from `cutoff` on are of no interest."""
        held = self._holding(design, self._structure.is_choice)
        if not self._problem.commitments:
            whole = self._structure.choices.rounded(self._program, design)
            found, is_only_dear = self._complete(self._holding(whole, self._problem.integer), design, cutoff)
            if found or is_only_dear or not len(self._structure.choices.columns):
                return found
            return self._complete(held, design, cutoff)[0]
        for strictness, prices in [(_LENIENT, duals), *((_STRICT, each) for each in self._surcharged(duals))]:
            reference = Reference(held, Stakes(self._structure, held, design, prices), strictness)
            found, is_only_dear = self._complete(*self._planner.plan(reference), cutoff)
            if found or is_only_dear or self._context.clock.expired:
                return self._with_moved_pieces(found)
        return None

    def from_solution(self, found: Found) -> Found | None:
        """Schedule again at a solution's prices, for sizes near its own. If that gains nothing, move its pieces."""
        held, better = self._holding(found.x, self._structure.is_choice), None
        if self._problem.commitments:
            stakes = Stakes(self._structure, held, found.x, found.duals, is_relaxed=False)
            plan = self._planner.plan(Reference(held, stakes, _STRICT), varies_sizes=True)
            better = self._with_moved_pieces(self._complete(*plan, found.value)[0])
        if better is None or better.value >= found.value:
            better = self._with_moved_pieces(found)
        if better is found and self._problem.curves:  # The tangents have moved with the sizes.
            better = self._complete(self._holding(found.x, self._problem.integer), found.x)[0]
        return better

    def from_earlier(self, x: Floats) -> Found | None:
        """Keep the integers of a solution to another query."""
        target = nearest_design(self._structure, self._program, x)
        return (
            None
            if target is None
            else self._complete(self._holding(target, self._problem.integer), target)[0]
        )

    def by_rolling_horizon(self, design: Floats, duals: Floats) -> Found | None:
        """Decide the steps' integers by small MILPs. It is slower than scheduling, but keeps every kind of row."""
        choices = self._structure.choices
        is_whole = self._structure.marked(choices.switches)
        loss = _WINDOW_SHARE * self._gap * abs(self._cost(design))
        for prices in self._surcharged(duals):
            rolled = RollingHorizon(self._problem, self._program, is_whole, design, prices, loss).run(
                self._context
            )
            if rolled is None:
                return None
            whole = choices.rounded(self._program, rolled)
            if found := self._complete(self._holding(whole, self._problem.integer), whole)[0]:
                return found
        return None

    def solution(self, answer: LpAnswer, is_clean: bool) -> Found | None:
        """An LP's solution, if its integers can be rounded with no other change."""
        if answer.x is None or answer.last is None or answer.proof is None:
            return None
        structure, problem, x = self._structure, self._problem, answer.x
        if (x != np.round(x))[structure.choices.columns].any():
            x = structure.choices.rounded(self._program, x)
        is_size = structure.is_linked & ~problem.integer
        if problem.curves or (x != np.round(x))[structure.is_choice].any():
            if (whole := nearest_design(structure, self._holding(x, is_size), x)) is None:
                return None
            x = whole
        if problem.violation(x) > _KEPT or not self._query.allows(problem, x, _KEPT):
            return None
        near_bounds = np.where((structure.is_timed & ~problem.integer) | is_size, answer.last, x)
        return Found(
            x, self._cost(x), answer.proof.duals[: len(self._program.row_lower)], near_bounds, is_clean
        )

    def _with_moved_pieces(self, found: Found | None) -> Found | None:
        """Move each load that lies on the edge of its piece to the next piece, if that gains."""
        if found is None or not self._has_pieces:
            return found
        whole = self._structure.choices.neighbour(self._program, found.near_bounds)
        moved = self._complete(self._holding(whole, self._problem.integer), found.x)[0]
        return moved if moved and moved.value < found.value else found

    def _surcharged(self, duals: Floats) -> list[Floats]:
        is_bound = np.arange(len(duals)) >= len(self._problem.row_lower)
        factors = _SURCHARGES if duals[is_bound].any() else _SURCHARGES[:1]
        return [np.where(is_bound, factor * duals, duals) for factor in factors]

    def _complete(
        self, program: Program, near: Floats, cutoff: float = math.inf
    ) -> tuple[Found | None, bool]:
        """Solve the LP, and again if its integers need rounding. Also tells whether it only missed the cutoff."""
        structure, problem = self._structure, self._problem
        for _ in range(2):
            is_whole = bool((program.lower == program.upper)[structure.choices.columns].all())
            # Pieces that are still open will need a second LP, so the first need not be cleaned up.
            accuracy = replace(
                self._accuracy, cutoff=cutoff, is_final=self._cleans_up and (is_whole or not self._has_pieces)
            )
            answer = solve_lp(with_tangents(program, problem.curves, near), accuracy, self._context.clock)
            found = self.solution(answer, accuracy.is_final)
            if found or answer.x is None or answer.bound >= cutoff:
                return found, cutoff <= answer.bound < math.inf
            near = answer.x
            whole = nearest_design(structure, program, structure.choices.rounded(program, near))
            if whole is None:
                break
            # Rounded pieces may cost more at first, and gain by moving.
            program, cutoff = self._holding(whole, problem.integer), math.inf if self._has_pieces else cutoff
        return None, False

    def _holding(self, x: Floats, is_held: Flags) -> Program:
        """The query's program with these columns as in x. Integers that only pick a cost piece stay free."""
        program, structure = self._program, self._structure
        is_held = is_held & (~self._problem.integer | structure.is_choice | structure.is_timed)
        values = np.where(self._problem.integer, np.round(x), x)
        return replace(
            program,
            lower=np.where(is_held, values, program.lower),
            upper=np.where(is_held, values, program.upper),
        )
