"""Benders master search: one branch-and-bound tree over the design, kept from round to round.

It branches on integers, and on the range of each size whose cost curve lies above its chord. So a power law is
refined only where it matters. New cuts only raise bounds, so a node is solved again only when its turn comes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from energyopt.engines.common.branching import Box, OpenNodes
from energyopt.engines.common.master import Cut, Master, Proposal
from energyopt.engines.common.split import Split
from energyopt.model.problem import CostCurve, Floats, Linear

_EDGE = 0.02
"""A range is split at least this share of its width from its ends."""


@dataclass(frozen=True, eq=False)
class _Node:
    box: Box
    proposal: Proposal | None = None
    cuts: int = 0
    """How many cuts its proposal is known to keep."""


def curves_of(split: Split) -> list[CostCurve]:
    """The problem's cost curves, in terms of the design's columns."""
    design = split.design
    return [
        replace(
            curve,
            size=int(np.searchsorted(design, curve.size)),
            excess=int(np.searchsorted(design, curve.excess)),
            on_pieces=Linear(curve.on_pieces.coefficients[design], curve.on_pieces.constant),
            choices=np.searchsorted(design, curve.choices),
        )
        for curve in split.problem.curves
    ]


class Tree:
    """Best bound first."""

    def __init__(self, master: Master, box: Box, curves: Sequence[CostCurve], weights: Floats) -> None:
        """`weights` tell, by design column, how much a unit of it matters to the objective and the bounds."""
        self.box, self._master, self._curves = box, master, curves
        self._weights = weights[[curve.excess for curve in curves]]
        self._integer = master.integer.copy()
        for curve in curves:
            self._integer[curve.choices] = False
        self._open = OpenNodes[_Node]()
        self._open.push(-math.inf, _Node(box))

    def propose(self, cuts: Sequence[Cut], cutoff: float, tolerance: float) -> Proposal:
        """The best design that the cuts allow, with its cost curves within a tolerance that falls with the gap.

        From `cutoff` on, only the bound counts. The integers that only choose cost pieces are left fractional.
        """
        while True:
            bound, node = self._open.bound, self._open.first
            proposal = node.proposal
            if proposal is not None and bound >= cutoff:
                return replace(proposal, bound=bound)
            if proposal is None or bound == -math.inf or self._is_cut_off(proposal, cuts[node.cuts :]):
                if proposal is not None and node.cuts == len(cuts):
                    if not self._branch(node, proposal, bound, math.inf):
                        return proposal
                    continue
                proposal = self._master.relaxed(node.box, cuts)
                self._open.pop()
                self._open.push(max(bound, proposal.bound), _Node(node.box, proposal, len(cuts)))
            elif not self._branch(
                node, proposal, bound, tolerance + 0.2 * (min(cutoff, bound + 0.01 * abs(bound)) - bound)
            ):
                return replace(proposal, bound=bound)

    def _is_cut_off(self, proposal: Proposal, cuts: Sequence[Cut]) -> bool:
        return any(proposal.violation(cut) > 0 for cut in reversed(cuts))

    def _branch(self, node: _Node, proposal: Proposal, bound: float, tolerance: float) -> bool:
        """Replace the first node by its halves, unless its design is whole and its cost is true enough."""
        box, design = node.box, proposal.design
        fraction = np.abs(design - np.round(design)) * self._integer
        errors = self._weights * [curve.understated(design) - design[curve.excess] for curve in self._curves]
        errors *= [box.width[curve.size] > 1e-9 * box.upper[curve.size] for curve in self._curves]
        if fraction.any():
            column = int(fraction.argmax())
            halves = box.split(column, design[column], is_integer=True)
        elif np.maximum(errors, 0).sum() > tolerance:
            column = self._curves[int(errors.argmax())].size
            margin = _EDGE * box.width[column]
            middle = min(max(design[column], box.lower[column] + margin), box.upper[column] - margin)
            halves = box.split(column, middle)
        else:
            return False
        self._open.pop()
        for half in halves:
            self._open.push(bound, _Node(half))
        return True
