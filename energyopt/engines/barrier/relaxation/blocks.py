"""Lagrangian decomposition by block, for design integers that each affect only a part of the horizon.

A month's falling tier is one such integer. Plain branching would need a whole LP for every combination of
months. Here the rows between blocks are priced by duals, and each block gets its own copy of the sizes at its
share of their cost. Every choice of a block is then an LP of that block alone, and their sum is a bound.
"""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from energyopt.engines.barrier.lp.certificate import CANCELLED, Certifier
from energyopt.engines.barrier.lp.presolve import presolve
from energyopt.engines.barrier.lp.solver import Accuracy, LpAnswer, solve_lp
from energyopt.engines.barrier.relaxation.curves import with_chords
from energyopt.engines.barrier.structure import Structure
from energyopt.engines.common.blocks import Block
from energyopt.engines.common.branching import Box
from energyopt.engines.common.programs import Program
from energyopt.engines.query import NEGLIGIBLE, Context
from energyopt.model.problem import Floats, Indices

_GAP_SHARE = 0.1
"""The share of the gap that the whole LP may use up, and the same for all blocks' LPs together."""
_BLOCK_GAP = 1e-4
"""A block's objective is shifted so that this relative gap is its part of that share."""


@dataclass(frozen=True, eq=False)
class Choices:
    """A block's integers, and a bound on its part of the objective for each of their values."""

    integers: Indices
    values: list[tuple[float, ...]]
    bounds: Floats


@dataclass(frozen=True, eq=False)
class BlockBound:
    """What the decomposition around one choice of all blocks proves."""

    answer: LpAnswer
    """That of the whole LP for this choice."""
    is_clean: bool
    """Whether that was cleaned up, as is done for a first solution."""
    bound: float
    choices: list[Choices]

    def children(self, design: Indices, box: Box, cutoff: float) -> list[tuple[Box, float]]:
        """Boxes with their bounds: one for each other choice of the block that could gain most, then of the next.

        The last keeps the present choice in all those blocks.
        """
        assert self.answer.x is not None
        x, bound, parts = self.answer.x, self.bound, []
        held = [each.values.index(tuple(x[each.integers])) for each in self.choices]
        gains = np.array(
            [each.bounds[at] - each.bounds.min() for each, at in zip(self.choices, held, strict=True)]
        )
        for number in np.argsort(-gains, kind="stable")[: np.count_nonzero(gains)]:
            if bound >= cutoff:
                break
            choices = self.choices[number]
            places = np.searchsorted(design, choices.integers)
            options = [
                (box.within(places, np.array(value), np.array(value)), bound + own - choices.bounds.min())
                for value, own in zip(choices.values, choices.bounds, strict=True)
            ]
            box, bound = options.pop(held[number])
            parts += options
        return [*parts, (box, bound)]


def bound_by_blocks(
    structure: Structure, program: Program, guess: Floats, accuracy: Accuracy, context: Context
) -> BlockBound | None:
    """Decompose around the choices of `guess`. None if that has no solution, or proves nothing."""
    program = with_chords(program, structure.problem.curves)
    guess, gap = np.clip(guess, program.lower, program.upper), _GAP_SHARE * accuracy.gap
    lower, upper = (np.where(structure.is_in_block, guess, side) for side in (program.lower, program.upper))
    exact = Accuracy(gap, is_final=accuracy.cutoff == math.inf, lacks_interior=accuracy.lacks_interior)
    answer = solve_lp(replace(program, lower=lower, upper=upper), exact, context.clock)
    if answer.x is None or answer.proof is None or answer.bound == -math.inf:
        return None
    x, duals, blocks = answer.x, answer.proof.duals, structure.blocks
    allowance = (gap * abs(answer.bound) + NEGLIGIBLE) / len(blocks)
    choices = context.map(lambda block: _choices(program, block, x, duals, allowance, context), blocks)
    bound = _outside(program, blocks, duals) + sum(each.bounds.min() for each in choices)
    return BlockBound(answer, exact.is_final, bound, choices) if bound > -math.inf else None


def _outside(program: Program, blocks: list[Block], duals: Floats) -> float:
    """The part of the bound that belongs to no block: what the duals prove of the other rows and columns."""
    is_outer_row, is_outer = np.ones(len(duals), dtype=bool), np.ones(len(program.cost), dtype=bool)
    for block in blocks:
        is_outer_row[block.rows] = is_outer[block.own] = False
    reduced, bounds = program.cost - duals @ program.matrix, Certifier(program).bounds
    sides = np.where(duals > 0, program.row_lower, program.row_upper)
    terms = np.abs(program.cost) + np.abs(duals) @ abs(program.matrix)
    rows, columns = is_outer_row & (duals != 0), is_outer & (np.abs(reduced) > CANCELLED * terms)
    ends = np.where(reduced > 0, *bounds)
    return float(program.offset + duals[rows] @ sides[rows] + reduced[columns] @ ends[columns])


def _choices(
    program: Program, block: Block, x: Floats, duals: Floats, allowance: float, context: Context
) -> Choices:
    """Any duals give valid bounds. Those of x, which solves the LP for one choice of all blocks, give tight ones."""
    columns = np.append(block.own, block.shared)
    matrix = program.matrix[block.rows][:, columns]
    own_cost = (program.cost - duals @ program.matrix)[block.own]
    cost = duals[block.rows] @ matrix + np.append(own_cost, np.zeros(len(block.shared)))
    ranges = (np.arange(program.lower[each], program.upper[each] + 1) for each in block.integers)
    values, places = list(itertools.product(*ranges)), np.searchsorted(block.own, block.integers)
    known, shift, bounds = float(cost @ x[columns]), allowance / _BLOCK_GAP, []
    for value in values:
        lower, upper = program.lower[columns], program.upper[columns]
        lower[places] = upper[places] = value
        sides = program.row_lower[block.rows], program.row_upper[block.rows]
        part, bound = Program(cost, matrix, *sides, lower, upper, offset=shift - known), -math.inf
        if value == tuple(x[block.integers]) and (presolved := presolve(part)):
            bound = Certifier(presolved.program).prove(duals[block.rows][presolved.rows]).bound
        if bound < shift - allowance / 2:
            bound = solve_lp(part, Accuracy(_BLOCK_GAP, cutoff=shift, is_estimate=True), context.clock).bound
        bounds.append(bound + known - shift)
    return Choices(block.integers, values, np.array(bounds))
