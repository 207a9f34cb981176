"""Switches: the integers that put a step into one of a few states, and the rows of that step which they affect."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from energyopt.model.problem import DESIGN, Flags, Floats, Indices, Problem

MOST_STATES = 6
"""The hull holds a copy of the step for each state. Counts with more are near enough to continuous."""
_ENOUGH_ROWS = 30
"""For each step. The rows around a switch stop growing here, since distant ones add size and little strength."""


@dataclass(frozen=True, eq=False)
class Switch:
    """One integer in each of its steps. The rows read: own x + on_switch x state, where x is `columns`."""

    column: Indices
    """By place. A place is one of the switch's steps."""
    rows: Indices
    row_place: Indices
    columns: Indices
    """The problem's other columns in these rows. A design column stands here once for each place."""
    column_place: Indices
    is_design: Flags
    own: csr_array
    on_switch: Floats


def find_switches(problem: Problem, candidates: Indices) -> list[Switch]:
    """A switch for each label among the candidate columns."""
    entries, step = problem.matrix.tocoo(), problem.columns.step
    is_foreign = (step[entries.col] != DESIGN) & (step[entries.col] != problem.rows.step[entries.row])
    is_local = problem.rows.step != DESIGN
    is_local[entries.row[is_foreign]] = False
    slots = problem.columns.slot[candidates]
    groups = (candidates[slots == slot] for slot in np.unique(slots))
    return [
        _switch(problem, group, _rows_around(problem, group, is_local))
        for group in groups
        if (problem.upper - problem.lower)[group].max() < MOST_STATES
    ]


def _rows_around(problem: Problem, switch: Indices, is_local: Flags) -> Indices:
    """Breadth first from the switch, through rows that lie within one step."""
    links, is_timed = abs(problem.matrix), problem.columns.step != DESIGN
    reached, rows = np.zeros(len(is_timed), dtype=bool), np.zeros(len(is_local), dtype=bool)
    reached[switch] = True
    while rows.sum() < _ENOUGH_ROWS * len(switch):
        wider = is_local & (links @ reached > 0)
        if wider.sum() == rows.sum():
            break
        rows, reached = wider, is_timed & (wider @ links > 0)
    return np.flatnonzero(rows)


def _switch(problem: Problem, switch: Indices, rows: Indices) -> Switch:
    place_of_step = np.zeros(problem.steps, dtype=np.int64)
    place_of_step[problem.columns.step[switch]] = np.arange(len(switch))
    row_place, entries = place_of_step[problem.rows.step[rows]], problem.matrix[rows].tocoo()
    is_switch = entries.col == switch[row_place[entries.row]]
    on_switch = np.bincount(entries.row[is_switch], entries.data[is_switch], len(rows)).astype(float)
    row, column = entries.row[~is_switch], entries.col[~is_switch].astype(np.int64)
    pairs, position = np.unique(column * len(switch) + row_place[row], return_inverse=True)
    columns, column_place = np.divmod(pairs, len(switch))
    own = csr_array((entries.data[~is_switch], (row, position)), shape=(len(rows), len(pairs)))
    is_design = problem.columns.step[columns] == DESIGN
    return Switch(switch, rows, row_place, columns, column_place, is_design, own, on_switch)
