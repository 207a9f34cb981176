"""The best solution so far, and which heuristic gets the next turn."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from energyopt.engines.barrier.heuristics.attempts import Attempts, Found
from energyopt.engines.barrier.heuristics.designs import rounded_design
from energyopt.engines.barrier.stakes import Stakes
from energyopt.engines.barrier.structure import Structure
from energyopt.engines.common.branching import allowance, cutoff
from energyopt.engines.common.programs import Program
from energyopt.engines.query import Context, Query, relative_gap
from energyopt.model.problem import Floats

Attempt = Callable[[], Found | None]
_SIMILAR, _SIMILAR_GAPS = 0.1, 20
"""Designs with the same integers are alike if their sizes differ by less than this share, and than so many gaps."""
_GAIN = 0.08
"""An attempt has gained if it closes this share of the gap. Only then is its solution improved on again."""
_WIDEST_STAGE, _NEXT_STAGE = 0.005, 0.5
"""The working gap is at most the first of these, and at most the second times the gap that is open."""
_FAILURES = 1
"""After so many attempts that gained nothing, each further one must wait for two more nodes than the last."""


@dataclass(frozen=True, eq=False)
class Lead:
    """A node's solution with its design rounded."""

    design: Floats
    duals: Floats
    bound: float
    estimate: float
    """A guess at what it will cost."""


class Incumbent:
    """Only the search's own thread calls it. The attempts that it hands out, one at a time, may run in any."""

    def __init__(self, structure: Structure, program: Program, query: Query, context: Context) -> None:
        self._structure, self._query, problem = structure, query, structure.problem
        self.attempts = Attempts(structure, program, query, context)
        self.x = context.best_earlier(problem, query, on_curves=True)
        self.value = math.inf if self.x is None else query.cost(problem)(self.x)
        self.bound = -math.inf
        """No solution is better than this, as the search has proven."""
        self.found: Found | None = None
        """Where x comes from, unless that is an earlier query."""
        self._earlier = (
            next((e.x for e in context.earlier if e.x is not None), None) if self.x is None else self.x
        )
        self._leads, self._tried = list[Lead](), list[Floats]()
        self._weakest: Lead | None = None
        self._is_busy = self._has_rolled = False
        self._polished = math.inf
        """The value of the solution that was last improved on."""
        self._failures = self._nodes_to_wait = 0

    @property
    def cutoff(self) -> float:
        """A bound of this much proves the best solution."""
        return cutoff(self.value, self._query.gap)

    @property
    def working_gap(self) -> float:
        """The gap that the next choices aim for. With integers in the steps, a narrow one is approached in stages."""
        if not len(self._structure.choices.columns):
            return self._query.gap
        return max(self._query.gap, min(_WIDEST_STAGE, _NEXT_STAGE * relative_gap(self.value, self.bound)))

    def suggest(self, stakes: Stakes, bound: float, estimate: float, outdated: list[Lead]) -> list[Lead]:
        """Take a node's solution in place of its parent's. Until there is a solution, designs err on the large side."""
        slack = allowance(estimate, self.working_gap)
        ways = [(slack, True, estimate)]
        if (
            self.x is None
        ):  # The last resort builds all that has any flow, since a small demand may hang on it.
            ways = [(slack, False, estimate), *ways, (0, False, math.inf)]
        designs = ((rounded_design(stakes, noise, is_thrifty), guess) for noise, is_thrifty, guess in ways)
        leads = [Lead(design, stakes.duals, bound, guess) for design, guess in designs if design is not None]
        self._leads = [
            *(each for each in self._leads if each not in outdated and each.bound < self.cutoff),
            *leads,
        ]
        if leads and (self._weakest is None or self._weakest in outdated or bound < self._weakest.bound):
            self._weakest = leads[0]
        self._nodes_to_wait -= 1
        return leads

    def next_attempt(self, is_last_chance: bool) -> Attempt | None:
        """The attempt that is due, if any. At the last chance, no node is left to search."""
        if self._is_busy or (self._nodes_to_wait > 0 and not is_last_chance):
            return None
        attempt = self._choose(is_last_chance)
        self._is_busy = attempt is not None
        return attempt

    def finish(self, found: Found | None) -> None:
        """Hear what an attempt found."""
        has_gained = found is not None and found.value < self.value - self._least_gain
        self._is_busy, self._failures = False, 0 if has_gained or self.x is None else self._failures + 1
        self._nodes_to_wait = 2 * (self._failures - _FAILURES)
        self.offer(found)

    def offer(self, found: Found | None) -> None:
        if found is not None and found.value < self.value:
            self.x, self.value, self.found = found.x, found.value, found

    def _choose(self, is_last_chance: bool) -> Attempt | None:
        """First a node that promises more than the gap, then improving the best solution, then other nodes."""
        structure, slack = self._structure, self._slack
        if (earlier := self._earlier) is not None:
            self._earlier = None
            return partial(self.attempts.from_earlier, earlier)
        self._leads = [
            each for each in self._leads if each.bound < self.cutoff and not self._was_tried(each.design)
        ]
        lead = min(self._leads, key=lambda each: each.estimate, default=None)
        has_step_integers = len(structure.choices.columns) > 0
        least_gain = _GAIN * slack if is_last_chance else self._least_gain
        may_polish = self.value < self._polished - least_gain and (has_step_integers or is_last_chance)
        if (
            self.found
            and may_polish
            and (lead is None or lead.estimate > self.value - slack or self._failures)
        ):
            self._polished = self.value
            return partial(self._aiming_at(self.value - slack).from_solution, self.found)
        if lead is not None and (
            lead.estimate <= self.value or (is_last_chance and lead.estimate < math.inf)
        ):
            self._tried.append(lead.design)
            return partial(
                self._aiming_at(lead.estimate).from_design,
                lead.design,
                lead.duals,
                self.value + slack * has_step_integers,
            )
        is_stuck = is_last_chance or (self.x is None and len(self._tried) > 1)
        if (
            self._weakest
            and is_stuck
            and has_step_integers
            and not (self._has_rolled or self._query.tie_break)
        ):
            self._has_rolled = True
            return partial(
                self._aiming_at(self.value).by_rolling_horizon, self._weakest.design, self._weakest.duals
            )
        return None

    def _aiming_at(self, value: float) -> Attempts:
        """The heuristics for a solution of about this value, which is cleaned up at once if it may close the gap."""
        return self.attempts.at(
            self.working_gap, cleans_up=relative_gap(value, self.bound) <= self._query.gap
        )

    @property
    def _least_gain(self) -> float:
        return (
            _GAIN * max(self._slack, self.value - self.bound)
            if math.isfinite(self.value - self.bound)
            else 0.0
        )

    @property
    def _slack(self) -> float:
        return allowance(self.value, self.working_gap)

    def _was_tried(self, design: Floats) -> bool:
        is_choice, sizes = self._structure.is_choice, self._structure.deciding_sizes
        share = min(_SIMILAR, _SIMILAR_GAPS * self.working_gap)
        noise = share**2 * design[sizes].max(initial=0)
        return any(
            (design == other)[is_choice].all()
            and np.allclose(design[sizes], other[sizes], rtol=share, atol=noise)
            for other in self._tried
        )
