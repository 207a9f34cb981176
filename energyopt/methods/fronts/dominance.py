"""Which solutions are on the front."""

import numpy as np

from energyopt.model.problem import Floats, Indices

SAME = 1e-7
"""Two values of an objective whose relative difference is below this are the same, but for rounding."""


def distinct_front(scores: Floats) -> Indices:
    """The rows that no other row dominates or repeats, best first objective first. Less is better."""
    import moocore

    levels = np.column_stack([_levels(column) for column in scores.T])
    order = ranked(scores)
    return order[moocore.is_nondominated(_two_columns_at_least(levels[order]), keep_weakly=False)]


def undominated(scores: Floats) -> Indices:
    """Like `distinct_front`, but rows that tie on every objective are all kept."""
    levels = np.column_stack([_levels(column) for column in scores.T])
    front = {tuple(row) for row in levels[distinct_front(scores)]}
    return np.array([row for row in ranked(scores) if tuple(levels[row]) in front], dtype=np.int64)


def ranked(scores: Floats) -> Indices:
    """All rows, by the first objective, then the next. Ties keep their order."""
    return np.lexsort([_levels(column) for column in scores.T[::-1]])


def _levels(values: Floats) -> Floats:
    """Each value's rank, the same for values that differ only by rounding."""
    ordered = np.sort(values)
    rises = np.diff(ordered) > SAME * np.maximum(1.0, np.abs(ordered[1:]))
    return np.append(0.0, np.cumsum(rises))[np.searchsorted(ordered, values)]


def _two_columns_at_least(levels: Floats) -> Floats:
    return levels if levels.shape[1] > 1 else np.repeat(levels, 2, axis=1)
