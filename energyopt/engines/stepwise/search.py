"""Branch and bound over boxes of designs, best bound first."""

import heapq
import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from energyopt.engines.master import Box, Master, Proposal
from energyopt.engines.query import Context, relative_gap
from energyopt.engines.stepwise.cuts import BoxCut
from energyopt.engines.stepwise.dispatch import Dispatcher
from energyopt.engines.stepwise.trials import Trial, Trials
from energyopt.model.problem import Flags, Floats

_PROGRESS = 0.3
"""A box is cut further while each new cut closes this share of what is open at the master's design."""
_NOISE = 1e-12
"""Relative to a cut's intercept."""
_WORTH_RAISING = 0.1
"""An inherited cut is raised if its loss is this share of the box's gap."""
_SHRUNK = 0.7
"""A box that narrowing shrinks to this share of its width is tried again before it is split."""
_SMALL = 1e-2
"""In a box of this share of the first one's width, a loss that remains in one step is a jump in its value."""


@dataclass(frozen=True, eq=False)
class Node:
    """Some designs, with some patterns, and what is known about them."""

    box: Box
    allowed: Flags
    cuts: list[BoxCut]
    multipliers: Floats
    bound: float = -math.inf
    is_remote: bool = False
    """It lies beyond any plausible size, where the case gave no limit."""


class Search:
    """Proves that no design beats the best of the trials by more than the gap."""

    def __init__(
        self, master: Master, dispatcher: Dispatcher, trials: Trials, context: Context, budget: float
    ) -> None:
        self._master, self._dispatcher, self._trials = master, dispatcher, trials
        self._context, self._budget = context, budget
        self._unsettled = math.inf
        """The least bound of the boxes that numerical limits left open."""
        self._first_width = master.box.width

    def run(self, roots: list[Node]) -> float:
        """Search until the gap is closed, or the time or the budget of trials is spent. Returns the bound."""
        self._first_width = roots[0].box.width
        numbers = itertools.count()
        queue = [(node.is_remote, node.bound, next(numbers), node) for node in roots]
        while queue and not self._must_stop():
            node = heapq.heappop(queue)[-1]
            for child in self._explore(node) if node.bound < self._trials.cutoff else ():
                heapq.heappush(queue, (child.is_remote, child.bound, next(numbers), child))
            if queue:
                self._context.report(relative_gap(self._trials.value, min(queue[0][1], self._trials.cutoff)))
        return min([self._trials.cutoff, self._unsettled, *(entry[1] for entry in queue)])

    def _must_stop(self) -> bool:
        return self._context.clock.expired or self._trials.count >= self._budget

    def _explore(self, node: Node) -> list[Node]:
        """Cut while that pays, then narrow the box and split it."""
        trials, cuts = self._trials, node.cuts if self._dispatcher.patterns == 1 else list(node.cuts)
        proposal = self._raise_cuts(node, cuts)
        multipliers, is_progressing, trial = node.multipliers, True, None
        while proposal.bound < trials.cutoff and is_progressing:
            if self._must_stop():
                return [replace(node, cuts=cuts, bound=max(node.bound, proposal.bound))]
            trial = trials.run(
                proposal.design, multipliers, node.box, node.allowed, proposal.bound, not node.is_remote
            )
            multipliers, is_progressing = (
                trial.multipliers,
                any(self._pays(cut, proposal) for cut in trial.cuts),
            )
            cuts += trial.cuts
            proposal = self._master.propose(node.box, cuts)
            if self._dispatcher.patterns == 1 and not node.is_remote:
                self._context.report(relative_gap(trials.value, proposal.bound))
        if trial is None or proposal.bound >= trials.cutoff:
            return []
        node = replace(node, cuts=cuts, multipliers=multipliers, bound=max(node.bound, proposal.bound))
        return self._branch(node, proposal, trial)

    def _raise_cuts(self, node: Node, cuts: list[BoxCut]) -> Proposal:
        """Rebuild, for this box, the inherited cuts that hold its bound down."""
        while (proposal := self._master.propose(node.box, cuts)).bound < self._trials.cutoff:
            worth = (
                _WORTH_RAISING * (self._trials.cutoff - proposal.bound)
                if self._trials.best is not None
                else 0
            )
            stale = [
                number
                for number in np.flatnonzero(proposal.pressure)
                if len((cut := cuts[number]).lowered)
                and (cut.box is not node.box or cut.allowed is not node.allowed)
                and (cut.loss > worth or not self._is_on_objective(cut) or cut.loss == 0)
            ]
            if not stale:
                break
            for number in stale:
                cuts[number] = cuts[number].raised(node.box, node.allowed)
        return proposal

    def _is_on_objective(self, cut: BoxCut) -> bool:
        objective = self._trials.ceilings.objective
        return bool(objective.any() and (cut.weights * objective >= objective**2).all())

    def _pays(self, cut: BoxCut, proposal: Proposal) -> bool:
        """Whether a new cut removes enough of what the master got wrong about its design."""
        if proposal.bound == -math.inf and cut.weights.any():
            return self._trials.count < 50 or self._is_on_objective(cut)
        violation = proposal.violation(cut)
        wrong = violation + cut.loss
        if self._is_on_objective(cut):
            wrong = min(wrong, self._trials.cutoff - proposal.bound)
        return violation > max(_PROGRESS * wrong, _NOISE * abs(cut.intercept), 1e-8) and not self._repeats(
            cut
        )

    def _repeats(self, cut: BoxCut) -> bool:
        """Whether the master's last design had this same cut, which it thus cannot enforce."""
        key = (cut.design.tobytes(), cut.weights.tobytes(), cut.intercept, id(cut.box))
        seen = self.__dict__.setdefault("_seen", set())
        known = key in seen
        seen.add(key)
        return known

    def _branch(self, node: Node, proposal: Proposal, trial: Trial) -> list[Node]:
        active = [node.cuts[number] for number in np.flatnonzero(proposal.pressure)]
        newest = max(trial.cuts, key=lambda cut: (not cut.weights.any() and cut.loss > 0, cut.loss))
        lossy = [cut for cut in dict.fromkeys([*active, *trial.cuts]) if cut.loss > 0]
        if trial.mix.split_step is not None and trial.rounding > max((cut.loss for cut in lossy), default=0):
            return self._by_pattern(node, trial.mix.split_step, trial.mix.split_pattern)
        if not lossy:
            self._unsettled = min(self._unsettled, node.bound)
            return []
        newest = newest if newest.loss > 0 else max(lossy, key=lambda cut: cut.loss)
        blame = sum((cut.blame / cut.loss for cut in lossy), start=newest.blame / newest.loss)
        box = node.box
        if self._trials.best is not None:
            box = self._master.narrow(box, node.cuts, self._trials.cutoff, self._dispatcher.linked)
        kept = blame * np.divide(
            box.width, node.box.width, out=np.zeros_like(blame), where=node.box.width > 0
        )
        column = int(kept.argmax())
        is_small = box.width[column] <= _SMALL * self._first_width[column]
        if not kept.any() or (is_small and newest.worst_loss > 0.5 * newest.loss):
            if (
                node.allowed[newest.worst_step, newest.worst_rival]
                and node.allowed[newest.worst_step].sum() > 1
            ):
                return self._by_pattern(replace(node, box=box), newest.worst_step, newest.worst_rival)
        if kept.sum() < _SHRUNK * blame.sum():
            return [replace(node, box=box)]
        if box.width[column] <= 1e-9 * (1 + abs(box.upper[column])):
            self._unsettled = min(self._unsettled, node.bound)
            return []
        return [replace(node, box=half) for half in self._halves(box, column)]

    def _halves(self, box: Box, column: int) -> tuple[Box, Box]:
        low, high = box.lower[column], box.upper[column]
        middle = (
            math.sqrt(low * high)
            if 0 < 1e3 * low < high and high > self._first_width[column] * 10
            else (low + high) / 2
        )
        below, above = box.upper.copy(), box.lower.copy()
        below[column] = above[column] = middle
        if self._master.integer[column]:
            below[column], above[column] = math.floor(middle), math.floor(middle) + 1
        return Box(box.lower, below), Box(above, box.upper)

    def _by_pattern(self, node: Node, step: int, pattern: int) -> list[Node]:
        """One child where the step has this pattern, and one where it has any other."""
        only = np.arange(node.allowed.shape[1]) == pattern
        children = []
        for chosen in (only, ~only):
            allowed = node.allowed.copy()
            allowed[step] &= chosen
            children.append(replace(node, allowed=allowed))
        return children
