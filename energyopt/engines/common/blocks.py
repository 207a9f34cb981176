"""Blocks: stretches of the horizon that have design integers of their own, such as a month with its tier."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from energyopt.engines.common.split import touches_dispatch
from energyopt.model.problem import DESIGN, Indices, Problem

_LONGEST = 0.4
"""An integer that affects more than this share of the steps belongs to no block."""
_MOST_CHOICES = 16
"""The most combinations of its integers that a block may have."""


@dataclass(frozen=True, eq=False)
class Block:
    """The rows and the columns of one stretch."""

    rows: Indices
    own: Indices
    """The columns that no other block has."""
    shared: Indices
    integers: Indices


def find_blocks(problem: Problem) -> list[Block]:
    """Blocks that cover all steps, or none if fewer than two would have integers."""
    from scipy.sparse.csgraph import connected_components

    links, step = abs(problem.matrix), problem.columns.step
    is_inner = (problem.rows.step == DESIGN) & ~touches_dispatch(problem, problem.design)
    group = connected_components(links[is_inner].T @ links[is_inner], directed=False)[1]
    block_of_step, members = np.full(problem.steps, -1), []
    for number in np.unique(group[problem.integer & (step == DESIGN)]):
        steps = np.unique(step[((links @ (group == number) > 0) @ links > 0) & (step != DESIGN)])
        if 0 < len(steps) <= _LONGEST * problem.steps:
            merged = np.setdiff1d(block_of_step[steps], [-1])
            block_of_step[np.isin(block_of_step, merged)] = block_of_step[steps] = number
            members.append((group == number, steps[0]))
    if len(np.setdiff1d(block_of_step, [-1])) < 2:
        return []
    block_of_step = np.unique(block_of_step, return_inverse=True)[1]
    block_of = np.where(step == DESIGN, -1, block_of_step[step])
    for is_member, first_step in members:
        block_of[is_member] = block_of_step[first_step]
    blocks = _cut_into(problem, links, block_of)
    counts = [np.prod((problem.upper - problem.lower + 1)[each.integers]) for each in blocks]
    return blocks if max(counts) <= _MOST_CHOICES else []


def _cut_into(problem: Problem, links: csr_array, block_of: Indices) -> list[Block]:
    """A row belongs to a block if it has columns of that block, and of no other."""
    in_block = np.array([links @ (block_of == number) > 0 for number in range(block_of.max() + 1)])
    in_block &= in_block.sum(axis=0) == 1
    used = np.array([rows @ links > 0 for rows in in_block])
    blocks, is_choice = [], problem.integer & (problem.columns.step == DESIGN)
    for number, (rows, is_used) in enumerate(zip(in_block, used, strict=True)):
        is_member = block_of == number
        is_own = is_member | (is_used & (used.sum(axis=0) == 1))
        parts = rows, is_own, is_used & ~is_own, is_member & is_choice
        blocks.append(Block(*map(np.flatnonzero, parts)))
    return blocks
