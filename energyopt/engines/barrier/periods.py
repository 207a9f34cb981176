"""Lagrangian decomposition by period, for design integers that each affect only a part of the horizon.

A month's falling tier is one such integer. Plain branching would need a whole LP for every combination of
months. Here the rows between periods are priced by duals, and each period gets its own copy of the sizes at its
share of their cost. Every choice of a period is then an LP of that period alone, and their sum is a bound.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from energyopt.engines.barrier.lp.presolve import presolve
from energyopt.engines.barrier.lp.solver import Accuracy, solve_lp
from energyopt.engines.common.programs import Program
from energyopt.engines.common.split import touches_dispatch
from energyopt.engines.query import Context
from energyopt.model.problem import DESIGN, Flags, Floats, Indices, Problem

_LONGEST = 0.4
"""An integer that affects more than this share of the steps belongs to no period."""
_MOST_CHOICES = 16
_NO_COST = 1e-6
"""A size's cost may be shared out with this relative error, and still count as paid where it has no limit."""


@dataclass(frozen=True, eq=False)
class Period:
    rows: Indices
    own: Indices
    """The columns that no other period has."""
    shared: Indices
    integers: Indices


@dataclass(frozen=True, eq=False)
class Choices:
    """A period's integers, and a bound on its part of the objective for each of their values."""

    integers: Indices
    values: list[tuple[float, ...]]
    bounds: Floats


def find_periods(problem: Problem) -> list[Period]:
    """Periods that cover all steps, or none if fewer than two would have integers."""
    links, step = abs(problem.matrix), problem.columns.step
    is_inner = (problem.rows.step == DESIGN) & ~touches_dispatch(problem, problem.design)
    group = connected_components(links[is_inner].T @ links[is_inner], directed=False)[1]
    period_of_step, members = np.full(problem.steps, -1), []
    for number in np.unique(group[problem.integer & (step == DESIGN)]):
        steps = np.unique(step[((links @ (group == number) > 0) @ links > 0) & (step != DESIGN)])
        if 0 < len(steps) <= _LONGEST * problem.steps:
            merged = np.setdiff1d(period_of_step[steps], [-1])
            period_of_step[np.isin(period_of_step, merged)] = period_of_step[steps] = number
            members.append((group == number, steps[0]))
    if len(np.setdiff1d(period_of_step, [-1])) < 2:
        return []
    period_of_step = np.unique(period_of_step, return_inverse=True)[1]
    period_of = np.where(step == DESIGN, -1, period_of_step[step])
    for is_member, first_step in members:
        period_of[is_member] = period_of_step[first_step]
    periods = _cut_into(problem, links, period_of)
    counts = [np.prod((problem.upper - problem.lower + 1)[each.integers]) for each in periods]
    return periods if max(counts) <= _MOST_CHOICES else []


def _cut_into(problem: Problem, links: csr_array, period_of: Indices) -> list[Period]:
    """A row belongs to a period if it has columns of that period, and of no other."""
    in_period = np.array([links @ (period_of == number) > 0 for number in range(period_of.max() + 1)])
    in_period &= in_period.sum(axis=0) == 1
    used = np.array([rows @ links > 0 for rows in in_period])
    periods = []
    for number, (rows, is_used) in enumerate(zip(in_period, used, strict=True)):
        is_member = period_of == number
        is_own = is_member | (is_used & (used.sum(axis=0) == 1))
        parts = rows, is_own, is_used & ~is_own, is_member & problem.integer
        periods.append(Period(*map(np.flatnonzero, parts)))
    return periods


def decompose(
    program: Program, periods: list[Period], x: Floats, duals: Floats, allowance: float, context: Context
) -> tuple[float, list[Choices]]:
    """The bound's part that lies outside the periods, and each period's choices.

    `x` and `duals` solve the LP for one choice of all periods. Any duals give a valid bound; these give a
    tight one. All periods together may fall short by `allowance`.
    """
    sides = np.where(duals > 0, program.row_lower, program.row_upper)
    duals = np.where(np.isfinite(sides), duals, 0)
    reduced = program.cost - duals @ program.matrix
    is_outer_row, is_outer = duals != 0, np.ones(len(reduced), dtype=bool)
    for period in periods:
        is_outer_row[period.rows] = is_outer[period.own] = False
    outside = (
        program.offset + duals[is_outer_row] @ sides[is_outer_row] + _least(program, reduced, x, is_outer)
    )

    def choices(period: Period) -> Choices:
        columns = np.append(period.own, period.shared)
        matrix = program.matrix[period.rows][:, columns]
        cost = duals[period.rows] @ matrix + np.append(reduced[period.own], np.zeros(len(period.shared)))
        ranges = (np.arange(program.lower[each], program.upper[each] + 1) for each in period.integers)
        values, places = list(itertools.product(*ranges)), np.searchsorted(period.own, period.integers)
        # Measured from the known solution, so that the LP's relative gap is one of `allowance`.
        known, lift, bounds = float(cost @ x[columns]), 1e4 * allowance / len(periods), []
        for value in values:
            lower, upper = program.lower[columns], program.upper[columns]
            lower[places] = upper[places] = value
            sides = program.row_lower[period.rows], program.row_upper[period.rows]
            part = Program(cost, matrix, *sides, lower, upper, offset=lift - known)
            bound = (
                _by_duals(part, duals[period.rows], x[columns])
                if value == tuple(x[period.integers])
                else -math.inf
            )
            if bound < lift - allowance / 2:
                accuracy = Accuracy(1e-4, cutoff=lift, is_estimate=True, is_precise=True)
                bound = solve_lp(part, accuracy, context.clock).bound
            bounds.append(bound + known - lift)
        return Choices(period.integers, values, np.array(bounds))

    return float(outside), context.map(choices, periods)


def _by_duals(part: Program, duals: Floats, x: Floats) -> float:
    """The bound that known duals prove. They lack those of the rows that presolve turns into bounds."""
    presolved = presolve(part)
    if presolved is None:
        return -math.inf
    left, duals = presolved.program, duals[presolved.rows]
    sides = np.where(duals > 0, left.row_lower, np.where(duals < 0, left.row_upper, 0))
    reduced, is_counted = left.cost - duals @ left.matrix, np.ones(len(left.cost), dtype=bool)
    return left.offset + float(duals @ sides) + _least(left, reduced, x[presolved.columns], is_counted)


def _least(program: Program, reduced: Floats, x: Floats, is_counted: Flags) -> float:
    ends = np.where(reduced > 0, program.lower, program.upper)
    is_paid = np.isinf(ends) & (
        np.abs(reduced) <= _NO_COST * (np.abs(program.cost) + np.abs(program.cost).mean())
    )
    terms = (is_counted & (reduced != 0)).nonzero()
    total = float(reduced[terms] @ np.where(is_paid, x, ends)[terms])
    return -math.inf if math.isnan(total) else total
