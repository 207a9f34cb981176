"""Branch and cut over the design, least bound first, with heuristics between the nodes."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial

from energyopt.engines.barrier.branching import Brancher, Candidate, hidden_cost, without_dear_designs
from energyopt.engines.barrier.heuristics.designs import rounded_design
from energyopt.engines.barrier.heuristics.incumbent import Incumbent, Lead
from energyopt.engines.barrier.lp.solver import LEAST_GAP, Accuracy
from energyopt.engines.barrier.pipeline import DEPTH, Pipeline
from energyopt.engines.barrier.relaxation.blocks import BlockBound, bound_by_blocks
from energyopt.engines.barrier.relaxation.cycling import Cycling, find_cyclings
from energyopt.engines.barrier.relaxation.node_lp import NodeLps, Relaxed, Tightening
from energyopt.engines.barrier.stakes import Stakes
from energyopt.engines.barrier.structure import Structure
from energyopt.engines.clock import Clock
from energyopt.engines.common.branching import Box, OpenNodes, allowance
from energyopt.engines.common.pace import Pace
from energyopt.engines.common.programs import Program
from energyopt.engines.query import Context, Query
from energyopt.model.problem import Floats

_LP_SHARE = 0.04
"""The share of the gap that an inexact relaxation may use up."""
_ROOT_TIME_SHARE = 0.5
"""Under a time limit, the first relaxation leaves the rest of the time for finding a solution."""
_FUTILE = 0.05
"""A split, or another round of cuts, must promise this share of what the bound still lacks."""
_COSTLY_STARTS = 0.5
"""The bound accounts for a unit's starts if they cost this share of the gap."""
_PATIENCE = 10
"""The search has become slow if so many nodes and attempts have not halved the gap."""


@dataclass(frozen=True, eq=False)
class Node:
    """A box of designs, and what is known about it."""

    box: Box
    bound: float = -math.inf
    tightening: Tightening | None = None
    leads: list[Lead] = field(default_factory=list)
    """Its parent's, if it is the likeliest part of that."""
    made_by: Candidate | None = None
    """The split of which it is the likeliest part."""
    is_precise: bool = False
    """Solve its LP to the full accuracy, even when the bound is far below the cutoff."""
    guess: Floats | None = None
    """With a design here, the node is bounded block by block, around that choice of the blocks' integers."""
    was_decomposed: bool = False


class Search:
    """Finds a solution, and proves that none beats it by more than the gap."""

    def __init__(self, structure: Structure, program: Program, query: Query, context: Context) -> None:
        self._structure, self._program, self._query, self._design = (
            structure,
            program,
            query,
            structure.problem.design,
        )
        self._outer_clock = context.clock
        self._context = replace(context, clock=Clock(context.clock.deadline))
        """Its clock is stopped when the search ends, so that the tasks still under way end too."""
        self._lps, self._brancher = NodeLps(structure, program), Brancher(structure)
        self.incumbent = Incumbent(structure, program, query, self._context)
        self._lacks_interior = context.leaves_no_interior(structure.problem, query)
        self._cyclings = find_cyclings(structure)
        self._open, self._under_way = OpenNodes[Node](), list[Node]()
        self._closed = math.inf
        """The least bound of the nodes that are not searched any further."""
        self._started = 0

    def run(self, most_nodes: float) -> None:
        """Search until the gap is closed, the time or the nodes are spent, or nothing more can be gained."""
        stop = self._context.clock.cancelled.set
        self._push(Node(Box(self._program.lower[self._design], self._program.upper[self._design])))
        with ThreadPoolExecutor(DEPTH) as pool, self._outer_clock.cancelled.calling(stop):
            try:
                self._work(Pipeline(pool, self._context.cores), most_nodes)
            finally:
                stop()

    def _work(self, tasks: Pipeline, most_nodes: float) -> None:
        incumbent, pace, handled = self.incumbent, Pace(self._query.acceptable_gap, _PATIENCE), 0
        while incumbent.bound < incumbent.cutoff and not pace.has_slowed(
            handled, incumbent.value, incumbent.bound
        ):
            while len(tasks) < DEPTH and not self._outer_clock.expired:
                has_node = self._open.bound < self._ceiling and self._started < most_nodes
                if attempt := incumbent.next_attempt(is_last_chance=not (has_node or tasks)):
                    tasks.add(attempt, incumbent.finish)
                elif has_node:
                    self._start(tasks, self._open.pop())
                else:
                    break
            if not tasks:
                return
            tasks.handle_next()
            least, handled = (
                min([self._closed, self._open.bound, *(e.bound for e in self._under_way)]),
                handled + 1,
            )
            incumbent.bound = max(incumbent.bound, least)
            self._context.report(incumbent.value, min(incumbent.bound, incumbent.value))

    @property
    def _ceiling(self) -> float:
        """Nodes from this bound on are left. Beside one that could not be pruned, only far better solutions matter."""
        cutoff = self.incumbent.cutoff
        return (self._closed + cutoff) / 2 if -math.inf < self._closed < cutoff else cutoff

    @property
    def _costly_cyclings(self) -> list[Cycling]:
        x, least = (
            self.incumbent.x,
            _COSTLY_STARTS * allowance(self.incumbent.value, self.incumbent.working_gap),
        )
        return [each for each in self._cyclings if x is not None and each.matters(self._program, x, least)]

    def _push(self, *nodes: Node) -> None:
        for node in nodes:
            self._open.push(node.bound, node)

    def _start(self, tasks: Pipeline, node: Node) -> None:
        cutoff, gap, clock = (
            self.incumbent.cutoff,
            max(self.incumbent.working_gap, LEAST_GAP),
            self._context.clock,
        )
        if self.incumbent.x is None and node.tightening is None:
            clock = clock.share(_ROOT_TIME_SHARE)
        tightening = node.tightening and replace(node.tightening, cyclings=self._costly_cyclings)
        if tightening and (
            box := without_dear_designs(self._structure, node.box, tightening.parent.proof, cutoff)
        ):
            node, self._closed = replace(node, box=box), min(self._closed, cutoff)
        self._under_way.append(node)
        self._started += 1
        accuracy = Accuracy(gap, cutoff, True, not node.is_precise, lacks_interior=self._lacks_interior)
        if node.guess is None:
            accuracy = replace(accuracy, gap=_LP_SHARE * gap)
            work = partial(self._lps.solve, node.box, tightening, accuracy, clock)
            tasks.add(work, lambda found: self._explore(node, *found))
        else:
            program = self._lps.in_box(node.box)
            by_blocks = partial(
                bound_by_blocks, self._structure, program, node.guess, accuracy, self._context
            )
            tasks.add(by_blocks, partial(self._explore_blocks, node))

    def _explore(self, node: Node, bound: float, relaxed: Relaxed | None) -> None:
        self._under_way.remove(node)
        rise = bound - node.bound if bound > node.bound else 0.0
        node, children = replace(node, bound=max(node.bound, bound)), []
        if node.made_by:
            self._brancher.learn(node.made_by, rise)
        if relaxed is not None and node.bound < self.incumbent.cutoff and not self._outer_clock.expired:
            children = self._branch(node, relaxed, rise)
        self._push(*children)
        if not children:
            self._closed = min(self._closed, node.bound)

    def _branch(self, node: Node, relaxed: Relaxed, rise: float) -> list[Node]:
        """The children of a node whose bound rose by so much, or none if nothing more can be gained in it."""
        incumbent, structure = self.incumbent, self._structure
        stakes = Stakes(structure, self._lps.in_box(relaxed.box), relaxed.x, relaxed.proof.duals)
        value = max(node.bound, float(self._program.cost @ relaxed.x) + self._program.offset)
        slack = allowance(value, incumbent.working_gap)
        lacking = 2 * slack if incumbent.x is None else max(incumbent.cutoff - value, _FUTILE * slack)
        candidates = self._brancher.candidates(
            relaxed.box, stakes, self._costly_cyclings, incumbent.x, lacking
        )
        worthwhile = [each for each in candidates if each.gain > _FUTILE * min(lacking, slack)]
        in_blocks = [each for each in candidates if structure.is_in_block[self._design[each.column]]]
        others = [each for each in worthwhile if each not in in_blocks]
        binaries = [
            each
            for each in self._design[[e.column for e in worthwhile]].tolist()
            if each in structure.ruled_out
        ]
        child = Node(
            relaxed.box, node.bound, Tightening(relaxed, binaries), was_decomposed=node.was_decomposed
        )
        if in_blocks and not (others or node.was_decomposed):
            return [
                replace(child, guess=rounded_design(stakes, slack, is_thrifty=False), was_decomposed=True)
            ]
        estimate = value + hidden_cost(candidates)
        leads = incumbent.suggest(stakes, node.bound, estimate, node.leads)
        may_rise = relaxed.is_rough or (structure.switches and rise > _FUTILE * lacking)
        if not worthwhile and may_rise:
            return [replace(child, leads=leads, is_precise=True)]
        if not (chosen := others or worthwhile or [each for each in candidates if not each.is_guess]):
            return []
        (*boxes, likeliest), made_by = self._brancher.split(relaxed.box, chosen, lacking)
        return [
            *(replace(child, box=each) for each in boxes),
            replace(child, box=likeliest, leads=leads, made_by=made_by),
        ]

    def _explore_blocks(self, node: Node, found: BlockBound | None) -> None:
        self._under_way.remove(node)
        if found is None:
            self._push(replace(node, guess=None))
            return
        answer = found.answer
        self.incumbent.offer(solution := self.incumbent.attempts.solution(answer, found.is_clean))
        if solution is None and answer.x is not None and answer.proof is not None:
            duals = answer.proof.duals[: len(self._program.row_lower)]
            stakes = Stakes(self._structure, self._lps.in_box(node.box), answer.x, duals)
            self.incumbent.suggest(stakes, answer.bound, answer.bound, [])
        parts = found.children(self._design, node.box, self.incumbent.cutoff)
        guess = found.answer.x if len(parts) > 1 else None
        self._push(
            *(replace(node, box=box, bound=max(bound, node.bound), guess=guess) for box, bound in parts)
        )
