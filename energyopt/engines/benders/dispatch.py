"""The dispatch of the whole horizon as one LP, in which a design moves only bounds."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from energyopt.engines.common.programs import activity_range
from energyopt.engines.common.split import Split, master_columns
from energyopt.engines.query import DoesNotFit
from energyopt.model.problem import Floats, Indices, Problem


def split_design(problem: Problem) -> Split:
    untimed = problem.design
    timed_integers = np.setdiff1d(np.flatnonzero(problem.integer), untimed)
    if len(timed_integers):
        raise DoesNotFit(f"{problem.columns.name(timed_integers[0])} is an integer in each step")
    if len(untimed) == len(problem.lower):
        raise DoesNotFit("there is nothing to dispatch")
    return Split(problem, master_columns(problem), untimed[:0])


@dataclass(frozen=True, eq=False)
class Capacities:
    """Rows with one dispatch column, as bounds: y[column] <= constant + by_design . design."""

    column: Indices
    constant: Floats
    by_design: csr_array


@dataclass(frozen=True, eq=False)
class Dispatch:
    """row_lower <= matrix y + linked design <= row_upper, within the columns' bounds and the capacities."""

    columns: Indices
    """The problem's column for each y."""
    matrix: csr_array
    linked: csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    capacities: Capacities
    slack: csr_array
    """Columns that can mend each row which doing nothing may break. With them, any design has a dispatch."""

    @property
    def linked_columns(self) -> Indices:
        """The design columns that the dispatch depends on."""
        return np.union1d(self.linked.indices, self.capacities.by_design.indices)

    def uppers(self, reach: Floats) -> Floats:
        """Each column's upper bound, given how far each capacity reaches."""
        upper = self.upper.copy()
        np.minimum.at(upper, self.capacities.column, reach)
        return upper


def read_dispatch(split: Split) -> Dispatch:
    """Most rows say that a flow is within a size. As bounds, they leave the LP a third as tall."""
    problem = split.problem
    columns = np.delete(np.arange(len(problem.lower)), split.design)
    rows = np.delete(np.arange(len(problem.row_lower)), split.design_rows)
    matrix, linked = problem.matrix[rows][:, columns], problem.matrix[rows][:, split.design]
    lower, upper = problem.lower[columns], problem.upper[columns]
    row_lower, row_upper = problem.row_lower[rows], problem.row_upper[rows]

    idle = matrix @ np.clip(0, lower, upper)
    lowest, highest = activity_range(linked, problem.lower[split.design], problem.upper[split.design])
    may_exceed, may_fall_short = idle + highest > row_upper, idle + lowest < row_lower

    first = np.minimum(matrix.indptr[:-1], matrix.nnz - 1)
    is_capacity = (np.diff(matrix.indptr) == 1) & np.isinf(row_lower) & ~may_exceed & (matrix.data[first] > 0)
    coefficient = matrix.data[first[is_capacity]]
    capacities = Capacities(
        matrix.indices[first[is_capacity]],
        row_upper[is_capacity] / coefficient,
        csr_array(linked[is_capacity].multiply(-1 / coefficient[:, None])),
    )
    kept = ~is_capacity
    over, under = np.flatnonzero(may_exceed[kept]), np.flatnonzero(may_fall_short[kept])
    signs = np.append(-np.ones(len(over)), np.ones(len(under)))
    slack = csr_array(
        (signs, (np.append(over, under), np.arange(len(signs)))), shape=(kept.sum(), len(signs))
    )
    return Dispatch(
        columns, matrix[kept], linked[kept], row_lower[kept], row_upper[kept], lower, upper, capacities, slack
    )
