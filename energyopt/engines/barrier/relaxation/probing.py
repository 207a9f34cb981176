"""Probing: the bounds that hold in each state of an integer, and big-M rows tightened by implied bounds."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from energyopt.engines.barrier.structure import Structure, is_same
from energyopt.engines.common.programs import Program, activity_range
from energyopt.model.problem import Flags, Floats, Indices

MOST_STATES = 9
"""A count with more states than this is near enough to continuous."""
_CROSSED = 1e-6
"""Bounds that cross by this share of their size prove that a state is impossible."""
NOISE = 1e-9
"""A coefficient below this share of the terms that it came from is 0."""


@dataclass(frozen=True, eq=False)
class Disjunction:
    """An integer, and the bounds of all columns for each of its values from 0 up."""

    columns: Indices
    """The integer's column in each step, or -1 in a step without one."""
    bounds: Floats
    """By state: the lower bounds, then the upper ones."""
    possible: Flags
    """By state and step."""
    is_gated: Flags
    """The columns that some state leaves no room to move."""
    is_needed: Flags
    """The columns whose least value differs from state to state."""


def have_crossed(bounds: Floats) -> Flags:
    lower, upper = bounds
    return lower - upper > _CROSSED * (1 + np.minimum(np.abs(lower), np.abs(upper)))


def probe_switch(structure: Structure, bounds: Floats, switch: Indices) -> Disjunction | None:
    """None if the switch has a single state, or too many."""
    step, steps = structure.problem.columns.step, structure.problem.steps
    most = int(min(bounds[1, switch].max(), MOST_STATES))
    if not 0 < most < MOST_STATES or bounds[0, switch].min() < 0:
        return None
    columns, by_state = np.full(steps, -1), np.empty((most + 1, *bounds.shape))
    columns[step[switch]], possible = switch, np.ones((most + 1, steps), dtype=bool)
    for state in range(most + 1):
        held = bounds.copy()
        held[:, switch] = np.clip(state, *bounds[:, switch])
        found = structure.within_steps.bounds(*held)
        possible[state, step[have_crossed(found) & structure.is_timed]] = False
        possible[state, step[switch]] &= held[0, switch] == state
        by_state[state] = np.where(possible[state, step] & structure.is_timed, found, bounds)
    is_shut = is_same(by_state[:, 1], by_state[:, 0])
    is_gated, is_needed = (
        is_shut.any(axis=0) & ~is_same(bounds[1], bounds[0]),
        ~is_same(by_state[:, 0].max(axis=0), bounds[0]),
    )
    return Disjunction(
        columns, by_state, possible, *(np.array([is_gated, is_needed]) & ~structure.problem.integer)
    )


def probe_binary(structure: Structure, bounds: Floats, column: int) -> Disjunction:
    """A binary of the design, such as whether a unit is built."""
    by_state, ruled_out, steps = (
        np.array([bounds, bounds]),
        structure.ruled_out[column],
        structure.problem.steps,
    )
    by_state[0][:, ruled_out] = structure.problem.lower[ruled_out]
    is_gated = structure.marked(ruled_out) & structure.is_timed & ~structure.problem.integer
    return Disjunction(
        np.full(steps, column), by_state, np.ones((2, steps), dtype=bool), is_gated, is_gated & False
    )


def with_tight_big_ms(program: Program, bounds: Floats) -> Program:
    """In each inequality with one open binary, its loose state allows no more than the other columns can reach."""
    assert program.integer is not None
    matrix, is_open = program.matrix.copy(), program.integer & (bounds[0] < bounds[1])
    entries = np.flatnonzero(is_open[matrix.indices])
    rows = np.searchsorted(matrix.indptr, entries, side="right") - 1
    is_single = np.bincount(rows, minlength=matrix.shape[0])[rows] == 1
    is_single &= np.isinf(program.row_lower[rows]) != np.isinf(program.row_upper[rows])
    is_single &= (bounds[:, matrix.indices[entries]] == [[0], [1]]).all(axis=0)
    entries, rows = entries[is_single], rows[is_single]
    sign = np.where(np.isinf(program.row_lower[rows]), 1.0, -1.0)
    least, most = activity_range(csr_array(matrix[rows]), *np.where(is_open, 0, bounds))
    # Each row now reads: others + coefficient x binary <= limit.
    limit = np.where(sign > 0, program.row_upper[rows], -program.row_lower[rows])
    by_state = np.array([limit, limit - sign * matrix.data[entries]])
    by_state = np.minimum(by_state, np.maximum(np.where(sign > 0, most, -least), by_state.min(axis=0)))
    coefficient = by_state[0] - by_state[1]
    is_noise = np.abs(coefficient) < NOISE * np.minimum(np.abs(matrix.data[entries]), 1 + np.abs(by_state[0]))
    matrix.data[entries], limit = (
        sign * coefficient * ~is_noise,
        np.where(is_noise, by_state.max(axis=0), by_state[0]),
    )
    matrix.eliminate_zeros()
    row_lower, row_upper = program.row_lower.copy(), program.row_upper.copy()
    row_upper[rows[sign > 0]], row_lower[rows[sign < 0]] = limit[sign > 0], -limit[sign < 0]
    return replace(program, matrix=matrix, row_lower=row_lower, row_upper=row_upper)
