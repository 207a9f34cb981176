"""A problem whose balances may be broken, and which counts by how much."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, hstack

from energyopt.model.problem import Floats, Indices, Labels, Linear, Problem

IMBALANCE = "imbalance"
NOTICEABLE = 1e-6
"""An imbalance or a dual value below this is the solver's rounding."""


def with_slack(problem: Problem, rows: Indices, weights: Floats) -> Problem:
    """Append a column that adds to each of the rows, then one that takes from each.

    They carry the rows' labels, so whichever engine fits the problem fits this one. Their weighted
    sum is its only indicator.
    """
    count, labels = len(rows), problem.columns
    entries = (np.repeat([1.0, -1.0], count), (np.tile(rows, 2), np.arange(2 * count)))
    slots = 2 * problem.rows.slot[rows] + labels.slot.max(initial=0) + 1
    return replace(
        problem,
        matrix=hstack(
            [problem.matrix, csr_array(entries, shape=(len(problem.row_lower), 2 * count))], format="csr"
        ),
        lower=np.append(problem.lower, np.zeros(2 * count)),
        upper=np.append(problem.upper, np.full(2 * count, np.inf)),
        integer=np.append(problem.integer, np.zeros(2 * count, dtype=bool)),
        columns=Labels(
            (*labels.families, IMBALANCE),
            np.append(labels.family, np.full(2 * count, len(labels.families))),
            np.append(labels.step, np.tile(problem.rows.step[rows], 2)),
            np.concatenate([labels.slot, slots, slots + 1]),
        ),
        indicators={IMBALANCE: Linear(np.concatenate([np.zeros(len(problem.lower)), weights, weights]))},
    )
