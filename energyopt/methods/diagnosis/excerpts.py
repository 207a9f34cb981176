"""Finding a few days that cannot be served even on their own. They are far quicker to examine than a year."""

import numpy as np
from scipy.sparse import csr_array

from energyopt.engines.choice import choose_engine
from energyopt.engines.clock import Clock
from energyopt.engines.query import Context, Query, Status
from energyopt.methods.diagnosis.keys import balance_rows
from energyopt.model.problem import DESIGN, Indices, Problem

_STRETCH = 120
"""The steps that each excerpt adds."""
_MARGIN = 24
"""The steps that it also takes from before them, since stores and run times reach back."""
_AROUND_PEAK = np.arange(-3, 2)


def is_infeasible(problem: Problem, clock: Clock) -> bool:
    """Whether the problem is proven to have no solution before the clock ends."""
    engine = choose_engine(problem, "highs").engine
    return engine.solve(Query({}), Context(clock=clock)).status is Status.INFEASIBLE


def first_failing_excerpt(problem: Problem, clock: Clock) -> Problem | None:
    """The first stretch of a long horizon that has no solution.

    Each one also holds the peak demands, since the size that they call for may be too large at other times.
    """
    if len(np.setdiff1d(problem.rows.step, [DESIGN])) <= _STRETCH + _MARGIN:
        return None
    peaks = (_peak_steps(problem)[:, None] + _AROUND_PEAK).ravel()
    for first in range(0, problem.steps, _STRETCH):
        steps = np.append(np.arange(first - _MARGIN, first + _STRETCH), peaks) % problem.steps
        part = excerpt(problem, steps)
        if is_infeasible(part, clock.share(0.1)):
            return part
    return None


def excerpt(problem: Problem, steps: Indices) -> Problem:
    """The design and these steps. What other steps add to a row may be anything within their bounds.

    So it allows all that the problem does, and if it has no solution then neither has the problem.
    """
    is_kept = np.zeros(problem.steps + 1, dtype=bool)
    is_kept[steps] = is_kept[DESIGN] = True
    rows, columns = is_kept[problem.rows.step], is_kept[problem.columns.step]
    matrix = csr_array(problem.matrix[np.flatnonzero(rows)])
    left_out = matrix.tocoo()
    is_out = ~columns[left_out.col]
    row, column, value = left_out.row[is_out], left_out.col[is_out], left_out.data[is_out]
    ends = np.sort([value * problem.lower[column], value * problem.upper[column]], axis=0)
    least, most = (np.bincount(row, end, matrix.shape[0]) for end in ends)
    return Problem(
        matrix=csr_array(matrix[:, np.flatnonzero(columns)]),
        row_lower=problem.row_lower[rows] - most,
        row_upper=problem.row_upper[rows] - least,
        lower=problem.lower[columns],
        upper=problem.upper[columns],
        integer=problem.integer[columns],
        columns=problem.columns.at(columns),
        rows=problem.rows.at(rows),
        indicators={},
        steps=problem.steps,
        stages=problem.stages,
    )


def _peak_steps(problem: Problem) -> Indices:
    rows = balance_rows(problem)
    by_carrier = [rows[problem.rows.family[rows] == each] for each in np.unique(problem.rows.family[rows])]
    return problem.rows.step[[each[problem.row_lower[each].argmax()] for each in by_carrier]]
