"""What the search reads off a problem's matrix and labels: rows within a step, stores, and what the design rules."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from energyopt.engines.barrier.lp.propagation import Propagator
from energyopt.engines.common.blocks import Block, find_blocks
from energyopt.engines.common.integer_choices import IntegerChoices
from energyopt.engines.common.programs import whole_program
from energyopt.engines.common.split import touches_dispatch
from energyopt.engines.query import Query
from energyopt.model.problem import DESIGN, Commitment, Flags, Floats, Indices, Problem

_NEAR_STORES = 3


@dataclass(frozen=True, eq=False)
class Store:
    """A level that an equation carries from each step to the next. The arrays are by step."""

    rows: Indices
    level: Indices
    retention: Floats
    """The share of the level before that is still there, and 0 where the row has no level before."""
    sizes: tuple[int, ...]
    """The design column that limits the level in each stage, if there is one."""


class Structure:
    """It does not depend on the query, so one serves all."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.choices = problem, IntegerChoices(problem)
        self.is_timed = problem.columns.step != DESIGN
        self.magnitudes = abs(problem.matrix)
        self.is_design_row = (problem.rows.step == DESIGN) & ~touches_dispatch(problem, problem.design)
        self.is_linked = ~self.is_timed & (~self.is_design_row @ self.magnitudes > 0)
        """The design columns that the dispatch depends on."""
        entries, step = problem.matrix.tocoo(), problem.columns.step
        is_foreign = self.is_timed[entries.col] & (step[entries.col] != problem.rows.step[entries.row])
        self.foreign = csr_array(
            (entries.data[is_foreign], (entries.row[is_foreign], entries.col[is_foreign])),
            shape=entries.shape,
        )
        """The entries that tie a row to another step than its own."""
        self.is_local: Flags = (problem.rows.step != DESIGN) & (np.diff(self.foreign.indptr) == 0)
        self.is_choice = problem.integer & ~self.is_timed
        """The design's integers, but for those that only pick a piece of a cost curve."""
        for curve in problem.curves:
            self.is_choice[curve.choices] = False

    @cached_property
    def switches(self) -> list[Indices]:
        """The columns of each family of integers that put their step into one of a few states."""
        slot, states = self.problem.columns.slot, (each.state for each in self.problem.commitments)
        columns = np.unique(np.concatenate([self.choices.counts, *states]))
        return [columns[slot[columns] == each] for each in np.unique(slot[columns])]

    @cached_property
    def deciding_sizes(self) -> list[int]:
        """The sizes that have a concave cost, or belong to a unit that switches."""
        return [each.size for each in self.problem.curves] + [
            size for each in self.problem.commitments for size in each.sizes
        ]

    @cached_property
    def stores(self) -> list[Store]:
        problem, counts, found = self.problem, np.diff(self.foreign.indptr), []
        is_carry = (problem.row_lower == problem.row_upper) & (problem.rows.step != DESIGN) & (counts == 1)
        for slot in np.unique(problem.rows.slot[is_carry]):
            rows = np.flatnonzero(problem.rows.slot == slot)
            earlier = self.foreign[rows]
            level = np.flatnonzero(problem.columns.slot == problem.columns.slot[earlier.indices[0]])
            if len(rows) == len(level) == problem.steps and np.isin(earlier.indices, level).all():
                own = problem.matrix[rows, level]
                if own.all() and (problem.lower[level] >= 0).all():
                    found.append(Store(rows, level, -earlier.sum(axis=1) / own, self._limiting(level)))
        return found

    def _limiting(self, level: Indices) -> tuple[int, ...]:
        found: list[int] = []
        for own in np.split(level, self.problem.stages):
            limits = self.is_local & (self.magnitudes @ self.marked(own) > 0)
            found += np.flatnonzero((limits @ self.magnitudes > 0) & ~self.is_timed)[:1].tolist()
        return tuple(found) if len(found) == self.problem.stages else ()

    @cached_property
    def ruled_out(self) -> dict[int, Indices]:
        """For each binary of the design, the other columns that it holds at their lower bound while it is 0."""
        problem, found = self.problem, {}
        propagator = Propagator(whole_program(problem, Query({})))
        lower, upper = propagator.bounds(problem.lower, problem.upper)
        for column in np.flatnonzero(self.is_choice & (lower == 0) & (upper == 1)).tolist():
            without = np.where(self.marked([column]), 0, upper)
            is_held = is_same(propagator.bounds(lower, without)[1], problem.lower)
            found[column] = np.flatnonzero(is_held & ~is_same(without, problem.lower))
        return found

    @cached_property
    def within_steps(self) -> Propagator:
        """It carries no bound from one step to another, not even through the design. So it probes all steps at once."""
        return Propagator(whole_program(self.problem, Query({})), self.is_local, ~self.is_timed)

    @cached_property
    def blocks(self) -> list[Block]:
        """Their bound relaxes the steps' integers without any cuts. That suits a meter, but not a unit."""
        return [] if self.problem.commitments or self.choices.most_pieces else find_blocks(self.problem)

    @cached_property
    def is_in_block(self) -> Flags:
        """The design's integers that each affect only one block of steps."""
        return self.marked([column for each in self.blocks for column in each.integers])

    def stores_near(self, unit: Commitment) -> list[Store]:
        """The few stores that the fewest rows of a step lie between, nearest first."""
        reached, found = self.marked(unit.state), list[Store]()
        while True:
            rows = self.magnitudes @ reached > 0
            found += [each for each in self.stores if each not in found and rows[each.rows].any()]
            wider = reached | (((rows & self.is_local) @ self.magnitudes > 0) & self.is_timed)
            if len(found) >= _NEAR_STORES or wider.sum() == reached.sum():
                return found[:_NEAR_STORES]
            reached = wider

    def marked(self, columns: Indices | list[int]) -> Flags:
        flags = np.zeros(len(self.is_timed), dtype=bool)
        flags[columns] = True
        return flags


def is_same(upper: Floats, lower: Floats) -> Flags:
    """Whether two bounds leave no room between them, but for the rounding of their propagation."""
    return upper - lower <= 1e-9 * (1 + np.minimum(np.abs(lower), np.abs(upper)))
