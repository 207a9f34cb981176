"""Branch and bound over regions, best bound first."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from energyopt.engines.common.branching import Box, OpenNodes
from energyopt.engines.common.master import Cut, Master, Proposal
from energyopt.engines.common.pace import Pace
from energyopt.engines.query import Context
from energyopt.engines.stepwise.cuts import PROGRESS, BoxCut, Region
from energyopt.engines.stepwise.dispatch import Dispatcher
from energyopt.engines.stepwise.trials import Trial, Trials
from energyopt.model.problem import Floats

_NOISE = 1e-12
"""Relative to a cut's intercept."""
_WORTH_RAISING = 0.1
"""An inherited cut is raised if its loss is this share of the region's gap."""
_SHRUNK = 0.7
"""A box that narrowing shrinks to this share of its width is tried again before it is split."""
_JUMP = 0.1
"""A step with this share of a cut's loss is better settled by branching on its pattern than on the box."""
_SMALL = 0.1
"""A shortfall cut's one step is branched on once the box has shrunk to this share of the first one's width."""
_INHERITED = 80
"""How many of the newest cuts a child gets, beside those that are active."""
_PATIENCE, _TRIAL_OVERHEAD = 1e7, 500
"""A search has become slow if this much work has not halved its gap. A trial's work is its steps and this overhead."""
_POINT = 1e-9
"""The relative width of a box that cannot be split any more."""


@dataclass(frozen=True, eq=False)
class Node:
    """A region, and what is known about it."""

    region: Region
    cuts: list[Cut]
    multipliers: Floats
    bound: float = -math.inf


class Search:
    """Proves that no design beats the best of the trials by more than the gap."""

    def __init__(
        self,
        master: Master,
        dispatcher: Dispatcher,
        trials: Trials,
        context: Context,
        budget: float,
        acceptable_gap: float,
    ):
        self._master, self._dispatcher, self._trials = master, dispatcher, trials
        self._context, self._budget = context, budget
        self._first_width = master.regions()[0].width
        self._plausible, self._beyond = OpenNodes[Node](), OpenNodes[Node]()
        """The nodes of plausible sizes, which are searched first, and those beyond."""
        self._pace = Pace(acceptable_gap, _PATIENCE / (len(dispatcher.order) + _TRIAL_OVERHEAD))
        self._has_slowed = False
        self._unsettled = math.inf
        """The least bound of the regions that numerical limits left open."""

    def run(self, roots: list[Node]) -> float:
        """Search until the gap is closed, or the time or the budget of trials is spent. Returns the bound."""
        children = roots
        while True:
            for child in reversed(children):
                (self._beyond if child.region.is_implausible else self._plausible).push(child.bound, child)
            is_postponed = self._has_slowed and self._beyond.bound < self._plausible.bound
            nodes = self._beyond if is_postponed or not self._plausible else self._plausible
            if not nodes or self._must_stop():
                return min(self._trials.cutoff, self._unsettled, self._plausible.bound, self._beyond.bound)
            node = nodes.pop()
            children = self._explore(node) if node.bound < self._trials.cutoff else []

    def _must_stop(self) -> bool:
        is_slow = self._has_slowed and self._beyond.bound >= self._plausible.bound
        return self._context.clock.expired or self._trials.count >= self._budget or is_slow

    def _explore(self, node: Node) -> list[Node]:
        """Cut while that pays, then branch. The cuts of convex steps hold everywhere, so all nodes share them."""
        trials, region, multipliers = self._trials, node.region, node.multipliers
        cuts = list(node.cuts) if self._dispatcher.patterns > 1 else node.cuts
        proposal, tried = self._raise_cuts(region, cuts), set()
        while proposal.bound < trials.cutoff:
            node = Node(region, cuts, multipliers, max(node.bound, proposal.bound))
            if self._must_stop():
                return [node]
            least = min(node.bound, self._plausible.bound, self._unsettled)
            self._has_slowed = self._pace.has_slowed(trials.count, trials.value, least)
            self._context.report(trials.value, least)
            trial = trials.run(proposal.design, multipliers, region, proposal.bound)
            # The master cannot enforce a cut that it breaks by less than its tolerance, and would repeat itself.
            is_new = (key := (proposal.design.tobytes(), proposal.bound)) not in tried
            tried.add(key)
            pays = is_new and self._pays(trial, proposal)
            cuts += trial.cuts
            proposal, multipliers = self._master.propose(region.box, cuts, trials.cutoff), trial.multipliers
            if not pays and proposal.bound < trials.cutoff:
                return self._branch(
                    Node(region, cuts, multipliers, max(node.bound, proposal.bound)), proposal, trial
                )
        return []

    def _raise_cuts(self, region: Region, cuts: list[Cut]) -> Proposal:
        """Rebuild, for this region, the inherited cuts that hold its bound down."""
        cutoff = self._trials.cutoff
        while (proposal := self._master.propose(region.box, cuts, cutoff)).bound < cutoff:
            worth = _WORTH_RAISING * (cutoff - proposal.bound) if cutoff < math.inf else 0
            stale = {
                number: cut
                for number, cut in _active(cuts, proposal).items()
                if len(cut.lowered)
                and cut.region is not region
                and (cut.loss > worth or not self._is_estimate(cut))
            }
            if not stale:
                break
            for number, cut in stale.items():
                cuts[number] = cut.raised(region)
        return proposal

    def _is_estimate(self, cut: BoxCut) -> bool:
        """Whether a cut is in units of the objective."""
        objective = self._trials.coupling.objective
        return bool((cut.weights * objective >= objective**2).all())

    def _pays(self, trial: Trial, proposal: Proposal) -> bool:
        """Whether a trial's cuts remove enough of what the master got wrong about its design."""
        if proposal.bound == -math.inf:
            return trial.estimate is not None or any(cut.rules_out_its_design for cut in trial.objections)
        for cut in trial.cuts:
            violation = proposal.violation(cut)
            wrong = violation + cut.loss
            if cut is trial.estimate:
                wrong = min(wrong, self._trials.cutoff - proposal.bound)
            if violation > max(PROGRESS * wrong, _NOISE * abs(cut.intercept)):
                return True
        return False

    def _branch(self, node: Node, proposal: Proposal, trial: Trial) -> list[Node]:
        """Remove the largest reason why the cuts fall short: rounding, a jump in one step, or the box's width."""
        lossy, region = self._lossy_cuts(node, proposal, trial), node.region
        if self._dispatcher.patterns > 1:
            is_kept = (proposal.pressure > 0) | (np.arange(len(node.cuts))[::-1] < _INHERITED)
            node = replace(node, cuts=list(itertools.compress(node.cuts, is_kept)))
        if trial.mix.split_step is not None and trial.rounding > max((cut.loss for cut in lossy), default=0):
            return _by_pattern(node, trial.mix.split_step, trial.mix.split_pattern)
        if not lossy:
            return self._leave_open(node)
        box = region.box
        if self._trials.best is not None:
            box = self._master.narrow(box, node.cuts, self._trials.cutoff, self._dispatcher.linked)
            node = replace(node, region=replace(region, box=box))
        worst = lossy[0]
        losses = worst.loss_by_column()
        kept = losses * np.divide(box.width, region.box.width, out=0 * losses, where=region.box.width > 0)
        if kept.sum() < _SHRUNK * losses.sum():
            return [node]
        widths = np.divide(box.width, self._first_width, out=0 * losses, where=self._first_width > 0)
        column = int((kept * np.sqrt(np.minimum(widths, 1))).argmax())
        is_point = not kept.any() or box.width[column] <= _POINT * (1 + abs(box.upper[column]))
        is_jump = worst.worst_loss > _JUMP * worst.loss and (
            worst is trial.estimate or widths[column] <= _SMALL
        )
        choices = region.allowed[worst.worst_step]
        if (is_point or is_jump) and choices[worst.worst_rival] and choices.sum() > 1:
            return _by_pattern(node, worst.worst_step, worst.worst_rival)
        if is_point:
            return self._leave_open(node)
        return [replace(node, region=replace(region, box=half)) for half in self._halves(box, column)]

    def _lossy_cuts(self, node: Node, proposal: Proposal, trial: Trial) -> list[BoxCut]:
        """The cuts whose losses keep the region open, the one that failed to cut off its design first."""
        active = _active(node.cuts, proposal).values()
        estimates = [
            cut for cut in (trial.estimate, *active) if cut and cut.loss > 0 and self._is_estimate(cut)
        ]
        objections = [cut for cut in trial.objections if cut.loss > 0]
        is_estimate_poor = estimates and 2 * estimates[0].loss > self._trials.cutoff - node.bound
        return objections if objections and not is_estimate_poor else estimates

    def _leave_open(self, node: Node) -> list[Node]:
        self._unsettled = min(self._unsettled, node.bound)
        return []

    def _halves(self, box: Box, column: int) -> tuple[Box, Box]:
        low, high = box.lower[column], box.upper[column]
        is_implausible = low > 0 and high > 10 * (low + self._first_width[column])
        middle = math.sqrt(low * high) if is_implausible else (low + high) / 2
        return box.split(column, middle, self._master.integer[column])


def _active(cuts: list[Cut], proposal: Proposal) -> dict[int, BoxCut]:
    """The cuts that hold a proposal's bound down, by their place. Those of other queries cannot be worked on."""
    places = np.flatnonzero(proposal.pressure).tolist()
    return {place: cut for place in places if isinstance(cut := cuts[place], BoxCut)}


def _by_pattern(node: Node, step: int, pattern: int) -> list[Node]:
    """One child where the step has this pattern, and one where it has any other."""
    only = np.arange(node.region.allowed.shape[1]) == pattern
    children = []
    for chosen in (only, ~only):
        allowed = node.region.allowed.copy()
        allowed[step] &= chosen
        children.append(replace(node, region=replace(node.region, allowed=allowed)))
    return children
