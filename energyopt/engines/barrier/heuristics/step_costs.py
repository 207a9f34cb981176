"""The cost of each step by itself, for each state of a unit, as a function of what a store gains in that step.

Each is a small parametric LP, solved by the dual simplex method on a dense tableau. Nothing here enters a proof.
"""

from typing import NamedTuple

import numpy as np

from energyopt.engines.barrier.lp.cholesky import Compressed
from energyopt.engines.common.compiling import entry_point, kernel
from energyopt.model.problem import Floats, Indices

CORNERS = 12
"""A cost function keeps at most this many corners."""
_LOWER, _UPPER, _VALUE = 0, 1, 2
_PIVOT = 1e-9
"""Entries of the tableau below this are 0."""
_NUDGE = 1e-6
"""The gain moves this share of its range beyond a corner, so that the basis changes."""


class StepLps(NamedTuple):
    """All steps' LPs side by side. The matrix counts each step's columns from 0."""

    first_row: Indices
    first_column: Indices
    matrix: Compressed
    sides: Floats
    state: Indices
    """By step, the place of the unit's integer among its columns."""
    gain: Indices
    """By step, the place of the store's gain, or -1 without a store."""


class StepCosts(NamedTuple):
    """Convex functions through corners, by step, state and corner. A state that is not possible has no corners."""

    gains: Floats
    costs: Floats
    corners: Indices


class _Tableau(NamedTuple):
    """Basic variables = entries x nonbasic variables. The row after a step's own is its objective."""

    entries: Floats
    basic: Floats
    nonbasic: Floats
    """For each variable, its lower bound, its upper bound and its value."""


def step_costs(lps: StepLps, cost: Floats, bounds: Floats, states: int, tolerance: float) -> StepCosts:
    """The bounds must be finite. Rows may be broken by the tolerance."""
    shape = len(lps.state), states, CORNERS
    found = StepCosts(np.zeros(shape), np.zeros(shape), np.zeros(shape[:2], dtype=np.int64))
    height, width = np.diff(lps.first_row).max() + 1, np.diff(lps.first_column).max()
    tableau = _Tableau(np.zeros((height, width)), np.zeros((3, height)), np.zeros((3, width)))
    _trace_all(lps, cost, bounds, tolerance, tableau, found)
    return found


@entry_point
def _trace_all(
    lps: StepLps, cost: Floats, bounds: Floats, tolerance: float, tableau: _Tableau, found: StepCosts
) -> None:
    for step in range(len(lps.state)):
        first, state, gain = lps.first_column[step], lps.state[step], lps.gain[step]
        height, width = lps.first_row[step + 1] - lps.first_row[step], lps.first_column[step + 1] - first
        _load(lps, step, cost, bounds, tableau)
        least, most = (
            (bounds[_LOWER, first + gain], bounds[_UPPER, first + gain]) if gain >= 0 else (0.0, 0.0)
        )
        for count in range(int(bounds[_LOWER, first + state]), int(bounds[_UPPER, first + state]) + 1):
            _fix(tableau, height, state, float(count))
            at, corners, slope = least, 0, np.nan
            for _ in range(4 * CORNERS):
                if gain >= 0:
                    _fix(tableau, height, gain, at)
                if not _dual_simplex(tableau, height, width, tolerance):
                    break
                new_slope = tableau.entries[height, max(gain, 0)]
                if at == most or not abs(new_slope - slope) <= _NUDGE * abs(slope):
                    corners = min(corners + 1, CORNERS)
                    found.gains[step, count, corners - 1] = at
                    found.costs[step, count, corners - 1], slope = tableau.basic[_VALUE, height], new_slope
                if at == most:
                    break
                at = min(most, at + _reach(tableau, height, gain) + _NUDGE * (most - least))
            found.corners[step, count] = corners


@kernel
def _load(lps: StepLps, step: int, cost: Floats, bounds: Floats, tableau: _Tableau) -> None:
    """The rows are basic, and each column stands on its cheaper bound, which makes the basis dual feasible."""
    top, first = lps.first_row[step], lps.first_column[step]
    height, width = lps.first_row[step + 1] - top, lps.first_column[step + 1] - first
    entries, basic, nonbasic = tableau
    basic[_VALUE, height] = 0.0
    for j in range(width):
        nonbasic[_LOWER, j], nonbasic[_UPPER, j] = bounds[_LOWER, first + j], bounds[_UPPER, first + j]
        entries[height, j] = cost[first + j]
        nonbasic[_VALUE, j] = nonbasic[_UPPER if cost[first + j] < 0 else _LOWER, j]
        basic[_VALUE, height] += cost[first + j] * nonbasic[_VALUE, j]
    for i in range(height):
        for j in range(width):
            entries[i, j] = 0.0
        basic[_LOWER, i], basic[_UPPER, i], basic[_VALUE, i] = (
            lps.sides[0, top + i],
            lps.sides[1, top + i],
            0.0,
        )
        for entry in range(lps.matrix.start[top + i], lps.matrix.start[top + i + 1]):
            column, value = lps.matrix.indices[entry], lps.matrix.value[entry]
            entries[i, column] = value
            basic[_VALUE, i] += value * nonbasic[_VALUE, column]


@kernel
def _fix(tableau: _Tableau, height: int, column: int, value: float) -> None:
    """Hold a nonbasic variable at a value. It then never enters the basis."""
    move = value - tableau.nonbasic[_VALUE, column]
    for i in range(height + 1):
        tableau.basic[_VALUE, i] += move * tableau.entries[i, column]
    for kind in range(3):
        tableau.nonbasic[kind, column] = value


@kernel
def _reach(tableau: _Tableau, height: int, column: int) -> float:
    """How far a nonbasic variable can rise before a basic one meets a bound."""
    reach = np.inf
    for i in range(height):
        entry = tableau.entries[i, column]
        if abs(entry) > _PIVOT:
            reach = min(
                reach, (tableau.basic[_UPPER if entry > 0 else _LOWER, i] - tableau.basic[_VALUE, i]) / entry
            )
    return max(reach, 0.0)


@kernel
def _dual_simplex(tableau: _Tableau, height: int, width: int, tolerance: float) -> bool:
    """Pivot until every basic variable is within its bounds. False if that cannot be done."""
    entries, basic, nonbasic = tableau
    for _ in range(4 * (height + width)):
        row, worst = -1, tolerance
        for i in range(height):
            excess = max(basic[_LOWER, i] - basic[_VALUE, i], basic[_VALUE, i] - basic[_UPPER, i])
            if excess > worst:
                row, worst = i, excess
        if row < 0:
            return True
        side = _LOWER if basic[_VALUE, row] < basic[_LOWER, row] else _UPPER
        column, least = -1, np.inf
        for j in range(width):
            effect = entries[row, j] if side == _LOWER else -entries[row, j]
            if abs(effect) > _PIVOT and nonbasic[_VALUE, j] != nonbasic[_UPPER if effect > 0 else _LOWER, j]:
                ratio = (abs(entries[height, j]) + _PIVOT) / abs(effect)
                if ratio < least:
                    column, least = j, ratio
        if column < 0:
            return False
        _exchange(tableau, height, width, row, column, basic[side, row])
    return False


@kernel
def _exchange(tableau: _Tableau, height: int, width: int, row: int, column: int, bound: float) -> None:
    """The row's variable leaves the basis at this bound, and the column's enters."""
    entries, basic, nonbasic = tableau
    inverse = 1 / entries[row, column]
    move = (bound - basic[_VALUE, row]) * inverse
    for j in range(width):
        entries[row, j] *= -inverse
    entries[row, column] = inverse
    for i in range(height + 1):
        factor = entries[i, column]
        if i != row and factor != 0:
            basic[_VALUE, i] += move * factor
            entries[i, column] = 0.0
            for j in range(width):
                entries[i, j] += factor * entries[row, j]
    basic[_VALUE, row], nonbasic[_VALUE, column] = bound, nonbasic[_VALUE, column] + move
    for kind in range(3):
        basic[kind, row], nonbasic[kind, column] = nonbasic[kind, column], basic[kind, row]
