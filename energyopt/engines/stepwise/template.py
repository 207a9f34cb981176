"""Recognising that a problem's steps are independent, and laying them out as arrays over the steps."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, eye_array, vstack

from energyopt.engines.common.split import Split, touches_dispatch
from energyopt.engines.query import DoesNotFit
from energyopt.model.problem import DESIGN, Flags, Floats, Indices, Problem

_MOST_SUMMED_ROWS = 12
"""Each row over many steps needs a multiplier, and the search for them slows down with their number."""
ABSENT = -1


@dataclass(frozen=True, eq=False)
class Entries:
    """A sparse matrix with the same pattern in every step."""

    row: Indices
    column: Indices
    value: Floats
    """By step and entry."""


@dataclass(frozen=True, eq=False)
class Template:
    """In each step: own . y + linked . design + slack = rhs, with lower <= y <= upper."""

    columns: Indices
    """By step and y, the problem's column, or ABSENT."""
    lower: Floats
    upper: Floats
    integer: Flags
    own: Entries
    linked: Entries
    rhs: Floats
    sense: Indices
    """By row: 1 for <=, 0 for =, -1 for >=. The slack has this sign."""
    totals: Floats
    """By step, total and y, the coefficient."""


def split_steps(problem: Problem) -> Split:
    """The problem as independent steps and a few sums over them, or `DoesNotFit`."""
    entries = problem.matrix.tocoo()
    column_step, row_step = problem.columns.step[entries.col], problem.rows.step[entries.row]
    coupling = entries.row[(column_step != DESIGN) & (row_step != DESIGN) & (column_step != row_step)]
    if len(coupling):
        raise DoesNotFit(f"{problem.rows.name(coupling[0])} ties one step to another")
    summed = np.flatnonzero((problem.rows.step == DESIGN) & touches_dispatch(problem, problem.design))
    if len(summed) > _MOST_SUMMED_ROWS:
        name = problem.rows.name(summed[-1])
        raise DoesNotFit(f"{len(summed)} rows, such as {name}, each tie many steps together")
    if len(problem.design) == len(problem.lower):
        raise DoesNotFit("there is nothing to dispatch")
    return Split(problem, problem.design, summed)


def read_template(split: Split) -> Template:
    """Line the steps up by their labels. A bound that changes over time becomes a row."""
    problem = split.problem
    dispatch = np.flatnonzero(problem.columns.step != DESIGN)
    steps = problem.columns.step[dispatch]
    slots = _renumbered(problem.columns.slot[dispatch])[1]
    columns = np.full((problem.steps, slots.max() + 1), ABSENT)
    columns[steps, slots] = dispatch
    present = columns != ABSENT
    lower = problem.lower[columns].min(axis=0, where=present, initial=np.inf)
    upper = problem.upper[columns].max(axis=0, where=present, initial=-np.inf)

    timed = np.flatnonzero(problem.rows.step != DESIGN)
    has_upper, has_lower = np.isfinite(problem.row_upper[timed]), np.isfinite(problem.row_lower[timed])
    blocks = [csr_array(problem.matrix[timed])]
    row_steps, row_slots = [problem.rows.step[timed]], [problem.rows.slot[timed]]
    senses = [has_upper.astype(int) - has_lower]
    rhs = [np.where(has_upper, problem.row_upper[timed], problem.row_lower[timed])]
    for sense, bounds, widest in ((1, problem.upper, upper), (-1, problem.lower, lower)):
        tighter = bounds[dispatch] != widest[slots]
        blocks.append(eye_array(len(bounds), format="csr")[dispatch[tighter]])
        row_steps.append(steps[tighter])
        row_slots.append(problem.rows.slot.max(initial=0) + 1 + slots[tighter])
        senses.append(np.full(tighter.sum(), sense))
        rhs.append(bounds[dispatch[tighter]])
    row_step = np.concatenate(row_steps)
    kinds, row = _renumbered(3 * np.concatenate(row_slots) + np.concatenate(senses) + 1)
    right = np.zeros((problem.steps, len(kinds)))
    right[row_step, row] = np.concatenate(rhs)

    place = np.zeros(len(problem.lower), dtype=np.int64)
    place[dispatch], place[problem.design] = slots, np.arange(len(problem.design))
    matrix = vstack(blocks, format="csr").tocoo()
    is_own = problem.columns.step[matrix.col] != DESIGN
    entry_step, entry_row = row_step[matrix.row], row[matrix.row]
    own, linked = (
        _entries(problem.steps, entry_step[part], entry_row[part], place[matrix.col[part]], matrix.data[part])
        for part in (np.flatnonzero(is_own), np.flatnonzero(~is_own))
    )
    integer = (problem.integer[columns] & present).any(axis=0)
    totals = (split.coefficients[:, columns] * present).transpose(1, 0, 2)
    return Template(columns, lower, upper, integer, own, linked, right, kinds % 3 - 1, totals)


def _entries(steps: int, step: Indices, row: Indices, column: Indices, value: Floats) -> Entries:
    """Gather the entries of all steps, ordered by column."""
    height = row.max(initial=0) + 1
    used, entry = _renumbered(column * height + row)
    values = np.zeros((steps, len(used)))
    values[step, entry] = value
    return Entries(used % height, used // height, values)


def _renumbered(keys: Indices) -> tuple[Indices, Indices]:
    """The distinct keys, and each key's place among them. For small keys this is much faster than sorting."""
    is_used = np.bincount(keys) > 0
    return np.flatnonzero(is_used), (np.cumsum(is_used) - 1)[keys]
