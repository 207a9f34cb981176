"""A problem seen as a design and its dispatch, which is how both decomposing engines start."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from energyopt.engines.common.programs import activity_range, typical
from energyopt.engines.query import FEASIBLE, Query, Range
from energyopt.model.problem import DESIGN, Flags, Floats, Indices, Problem


@dataclass(frozen=True, eq=False)
class Split:
    """Some columns are the design, and all others the dispatch.

    A *total* is a sum over the whole dispatch that matters to the design: the dispatch's part of an
    indicator, or of a row such as a yearly cap. The design sees the dispatch only through its totals.
    """

    problem: Problem
    design: Indices
    """The design's columns. None has a time label."""
    summed_rows: Indices
    """The problem's rows that count as totals, after the indicators."""

    @cached_property
    def design_rows(self) -> Indices:
        """The rows that have no time label and involve no dispatch."""
        return np.flatnonzero(
            (self.problem.rows.step == DESIGN) & ~touches_dispatch(self.problem, self.design)
        )

    @cached_property
    def design_matrix(self) -> Floats:
        return self.problem.matrix[self.design_rows][:, self.design].toarray()

    @cached_property
    def coefficients(self) -> Floats:
        """By total and column, the design's columns included."""
        indicators = [each.coefficients for each in self.problem.indicators.values()]
        return np.vstack([*indicators, self.problem.matrix[self.summed_rows].toarray()])

    @cached_property
    def on_design(self) -> Floats:
        return self.coefficients[:, self.design]

    @cached_property
    def constants(self) -> Floats:
        constants = [each.constant for each in self.problem.indicators.values()]
        return np.append(constants, np.zeros(len(self.summed_rows)))

    @cached_property
    def scales(self) -> Floats:
        """What a typical dispatch column adds to each total."""
        return np.array([typical(np.delete(row, self.design)) for row in self.coefficients])

    @cached_property
    def extremes(self) -> Floats:
        """The least, then the most, that each total can be by the bounds of the columns alone."""
        on_dispatch = csr_array(np.delete(self.coefficients, self.design, axis=1))
        lower, upper = (np.delete(side, self.design) for side in (self.problem.lower, self.problem.upper))
        return np.array(activity_range(on_dispatch, lower, upper))

    def design_part(self, design: Floats) -> Floats:
        """What the design adds to each total's indicator or row."""
        return self.on_design @ design + self.constants

    def holds(self, design: Floats) -> bool:
        """Whether a design keeps the rows that involve nothing else."""
        rows, activity = self.design_rows, self.design_matrix @ design
        margin = 0.1 * FEASIBLE * (1 + np.abs(self.design_matrix) @ np.abs(design))
        lower, upper = self.problem.row_lower[rows] - margin, self.problem.row_upper[rows] + margin
        return bool(((lower <= activity) & (activity <= upper)).all())

    @cached_property
    def plausible_size(self) -> float:
        """Far above any power that the case names, but near enough to keep the numbers sound."""
        problem = self.problem
        limits = np.abs(np.concatenate([problem.row_lower, problem.row_upper, problem.lower[self.design]]))
        return 100 * float(limits[np.isfinite(limits)].max(initial=1))

    def objective(self, query: Query) -> Floats:
        """The weight of each total in the query's objective."""
        weights = [query.objective.get(name, 0.0) for name in self.problem.indicators]
        return np.append(weights, np.zeros(len(self.summed_rows)))

    def ranges(self, query: Query) -> Floats:
        """By total, the least and the most that its indicator or row may be."""
        problem, rows = self.problem, self.summed_rows
        bounds = [query.bounds.get(name, Range()) for name in problem.indicators]
        return np.vstack([bounds, np.column_stack([problem.row_lower[rows], problem.row_upper[rows]])])


def touches_dispatch(problem: Problem, design: Indices) -> Flags:
    """For each row, whether it has a column that is not in the design."""
    is_dispatch = np.ones(len(problem.lower))
    is_dispatch[design] = 0
    return abs(problem.matrix) @ is_dispatch > 0


def master_columns(problem: Problem) -> Indices:
    """The sizes, and whatever else has no time label and is an integer or has a price.

    The rest, such as a store's level on each day of the year, is better left with the dispatch.
    """
    family = problem.columns.family
    matters = problem.integer | (np.bincount(family)[family] == 1)
    for indicator in problem.indicators.values():
        matters |= indicator.coefficients != 0
    return problem.design[np.isin(family[problem.design], family[matters])]
