"""How much money depends on each design column, by a solution's duals. Branching and rounding both go by it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from energyopt.engines.barrier.relaxation.probing import probe_switch
from energyopt.engines.barrier.structure import Structure
from energyopt.engines.common.programs import Program
from energyopt.model.problem import Flags, Floats

_ROUGHLY = 1e-3
"""The sizes of a relaxed solution are only known to this share."""
_BROAD = 0.15
"""A size whose worth is spread over this share of the steps is set by no peak."""
_IN_CONFLICT = 0.2
"""A step that has this share of a state which it cannot have counts in full."""


@dataclass(frozen=True, eq=False)
class Stakes:
    """For a solution of a query's program, relaxed or not."""

    structure: Structure
    program: Program
    x: Floats
    duals: Floats
    is_relaxed: bool = True

    @cached_property
    def worth(self) -> Floats:
        """What a unit of each design column costs under the query's bounds, or gives the steps if that is more."""
        problem, rows = self.structure.problem, len(self.structure.is_local)
        in_steps = (self.duals[:rows] * ~self.structure.is_design_row) @ problem.matrix
        in_bounds = np.abs(self.duals[rows:]) @ abs(self.program.matrix[rows:])
        return np.maximum(np.abs(self.program.cost) + in_bounds, np.abs(in_steps))

    @cached_property
    def turnover(self) -> dict[int, float]:
        """For each binary of the design, the money that passes through the flows which it allows.

        Under a big M, a binary's own relaxed value says little about whether it is used.
        """
        structure = self.structure
        prices = np.abs(self.program.cost) + self._local_duals @ structure.magnitudes
        money = prices * np.abs(self.x) * (structure.is_timed & ~structure.problem.integer) / 2
        gates = structure.ruled_out.items()
        return {
            column: float(money[gated].sum()) for column, gated in gates if structure.is_timed[gated].any()
        }

    @cached_property
    def conflicts(self) -> Floats:
        """For each size or peak, the money that it is worth in steps where the design rules out a unit's state.

        A peak that rests on a unit running at a fraction of `on` is one such case.
        """
        structure, problem, x = self.structure, self.structure.problem, self.x
        bounds, is_size = np.array([problem.lower, problem.upper]), structure.is_linked & ~problem.integer
        bounds[:, is_size] = np.clip(np.outer([1 - _ROUGHLY, 1 + _ROUGHLY], x[is_size]), *bounds[:, is_size])
        in_conflict = np.zeros(problem.steps)
        for unit in problem.commitments:
            if disjunction := probe_switch(structure, bounds, unit.state):
                distances = np.abs(np.arange(len(disjunction.possible))[:, None] - x[unit.state])
                shares = np.maximum(1 - distances, 0) if self.is_relaxed else 1.0 * (distances < 1.5)
                in_conflict += (shares * ~disjunction.possible).sum(axis=0) / _IN_CONFLICT
        duals = self._local_duals * np.minimum(in_conflict, 1)[problem.rows.step]
        return duals @ structure.magnitudes * x * (self._has_room & ~self._is_broad)

    @cached_property
    def supplies(self) -> Floats:
        """For each size that supplies many steps, its worth in those where a unit or a meter is undecided.

        A relaxation may give its two states different shares of a generator, up to what the largest would yield.
        """
        problem, x = self.structure.problem, self.x
        partly = np.zeros(problem.steps)
        for switch in self.structure.switches:
            partly[problem.columns.step[switch]] += 2 * np.abs(x[switch] - np.round(x[switch]))
        duals = self._local_duals * np.minimum(partly, 1)[problem.rows.step]
        return duals @ self.structure.magnitudes * x * (self._has_room & self._is_broad)

    @cached_property
    def _has_room(self) -> Flags:
        """The sizes and peaks that lie below their upper limit."""
        return (
            self.structure.is_linked
            & ~self.structure.problem.integer
            & (self.x < (1 - _ROUGHLY) * self.program.upper)
        )

    @cached_property
    def _is_broad(self) -> Flags:
        """The sizes that earn their keep in many steps, such as a generator's, and are set by no peak."""
        duals, links = self._local_duals, self.structure.magnitudes
        return (duals @ links) ** 2 > _BROAD * self.structure.problem.steps * (duals**2 @ links.power(2))

    @cached_property
    def _local_duals(self) -> Floats:
        return np.abs(self.duals[: len(self.structure.is_local)]) * self.structure.is_local
