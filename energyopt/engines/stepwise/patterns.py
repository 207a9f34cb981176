"""Listing the integer choices of a step. Each such pattern leaves a small LP."""

from dataclasses import dataclass

import numpy as np

from energyopt.engines.query import DoesNotFit
from energyopt.engines.stepwise.template import Template
from energyopt.model.problem import Flags, Floats

MOST_PATTERNS = 1024
"""A pass over the steps takes time in proportion to the patterns."""
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Patterns:
    """The bounds of a step's columns under each pattern. Equal bounds fix a column."""

    lower: Floats
    upper: Floats
    rows: Flags
    """The rows that these bounds do not replace."""


def list_patterns(template: Template) -> Patterns:
    """Enumerate the integers, then turn each row that is left with one column into a bound on it.

    Only rows that are the same in every step, and free of the design, take part. That removes the big-M rows.
    """
    own, is_plain = template.own, (template.rhs == template.rhs[0]).all(axis=0)
    is_plain[own.row[(own.value != own.value[0]).any(axis=0)]] = False
    is_plain[template.linked.row] = False
    matrix = np.zeros((len(is_plain), len(template.lower)))
    matrix[own.row, own.column] = own.value[0]
    least = np.where(template.sense <= 0, template.rhs[0], -np.inf)
    most = np.where(template.sense >= 0, template.rhs[0], np.inf)
    pure = is_plain & ~matrix[:, ~template.integer].any(axis=1)
    lower, upper = _enumerate(template, matrix[pure], least[pure], most[pure])
    possible, needed = np.ones(len(lower), dtype=bool), ~is_plain
    for row in np.flatnonzero(is_plain):
        is_free = (lower != upper) & (matrix[row] != 0)
        settled = np.where(is_free | (matrix[row] == 0), 0, lower) @ matrix[row]
        counts, margin = is_free.sum(axis=1), _ROUNDING * (1 + np.abs(settled))
        needed[row] = (counts > 1).any()
        possible &= (counts > 0) | ((settled >= least[row] - margin) & (settled <= most[row] + margin))
        single = np.flatnonzero(counts == 1)
        column = is_free[single].argmax(axis=1)
        ends = np.sort(
            [(side - settled[single]) / matrix[row, column] for side in (least[row], most[row])], axis=0
        )
        lower[single, column] = np.maximum(lower[single, column], ends[0])
        upper[single, column] = np.minimum(upper[single, column], ends[1])
    possible &= (lower <= upper + _ROUNDING).all(axis=1)
    if not possible.any():
        raise DoesNotFit("no choice of a step's integers is feasible")
    return Patterns(lower[possible] + 0.0, np.maximum(lower, upper)[possible] + 0.0, needed)


def _enumerate(template: Template, matrix: Floats, least: Floats, most: Floats) -> tuple[Floats, Floats]:
    """Fix one integer after the other, and drop the choices that rows of integers alone rule out."""
    lower, upper = template.lower[None].copy(), template.upper[None].copy()
    integer = template.integer
    too_many = DoesNotFit(f"a step has more than {MOST_PATTERNS} combinations of integers")
    if (template.upper - template.lower)[integer].max(initial=0) > MOST_PATTERNS:
        raise too_many
    rising, falling = np.maximum(matrix[:, integer], 0).T, np.minimum(matrix[:, integer], 0).T
    for column in np.flatnonzero(integer):
        values = np.arange(np.ceil(template.lower[column]), np.floor(template.upper[column]) + 1)
        choices = np.tile(values, len(lower))
        lower, upper = np.repeat(lower, len(values), axis=0), np.repeat(upper, len(values), axis=0)
        lower[:, column] = upper[:, column] = choices
        lowest = lower[:, integer] @ rising + upper[:, integer] @ falling
        highest = upper[:, integer] @ rising + lower[:, integer] @ falling
        kept = ((lowest <= most + _ROUNDING) & (highest >= least - _ROUNDING)).all(axis=1)
        lower, upper = lower[kept], upper[kept]
        if len(lower) > 2 * MOST_PATTERNS:
            raise too_many
    if len(lower) > MOST_PATTERNS:
        raise too_many
    return lower, upper
