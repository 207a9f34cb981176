"""A problem whose balances may be broken, and which counts by how much."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from energyopt.model.problem import Floats, Indices, Labels, Problem

IMBALANCE = "imbalance"
NOTICEABLE = 1e-6
"""An imbalance or a dual value below this is the solver's rounding."""


def with_slack(problem: Problem, rows: Indices, weights: Floats) -> Problem:
    """Append a column that adds to each of the rows, then one that takes from each.

    They carry the rows' labels, so whichever engine fits the problem fits this one. Their weighted
    sum is its only indicator.
    """
    count, slots = len(rows), 2 * problem.rows.slot[rows]
    entries = (np.repeat([1.0, -1.0], count), (np.tile(rows, 2), np.arange(2 * count)))
    steps = np.tile(problem.rows.step[rows], 2)
    return replace(problem, indicators={}).with_columns(
        csr_array(entries, shape=(len(problem.row_lower), 2 * count)),
        Labels((IMBALANCE,), np.zeros_like(steps), steps, np.append(slots, slots + 1)),
        np.full(2 * count, np.inf),
        {IMBALANCE: np.tile(weights, 2)},
    )
