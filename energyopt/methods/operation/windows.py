"""The windows of a rolling horizon, cut from the one problem of the whole horizon.

In a window the past has its kept values, and the future is 0. So whatever a row carries from step to step, or sums
over a bill or a year, carries over without code of its own.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from energyopt.model.problem import DESIGN, Flags, Floats, Indices, Labels, Linear, Problem

_ONLY_IN_SIGHT = ".minimum_charge.top_up"
"""Rows that count only once their last step is in sight. Before that, a bill's minimum would make its kWh seem free."""


@dataclass(frozen=True, eq=False)
class Window:
    """The problem of some steps, whose columns are some of the whole problem's."""

    problem: Problem
    columns: Indices


class Windows:
    """Cuts out windows in the order of time, and collects what is kept of their solutions in `x`."""

    def __init__(self, problem: Problem, lower: Floats, upper: Floats) -> None:
        """The bounds may be narrower than the problem's own."""
        self._problem, self._lower, self._upper = problem, lower.copy(), upper.copy()
        self.x = np.where((problem.columns.step == DESIGN) & (lower == upper), lower, 0.0)
        self._columns, self._column_starts = _by_step(problem.columns, problem.steps)
        self._rows, self._row_starts = _by_step(problem.rows, problem.steps)
        self._design = problem.design[lower[problem.design] < upper[problem.design]]
        """The design columns that are still open, such as each bill's peak."""
        self._latest = np.zeros(len(self._design))
        matrix = problem.matrix[self._rows]
        self._matrix, self._on_design, self._on_steps = (
            matrix,
            matrix[:, self._design],
            matrix[:, self._columns],
        )
        self._sums = self._on_steps[: self._row_starts[0]].tocsc()
        """The rows without a step, such as a yearly limit."""
        self._summed = matrix[: self._row_starts[0]] @ self.x
        self._due = self._first_in_sight()
        self._is_settled = ~self._depends_on_steps()
        """The design columns that the first window decides for good."""

    def window(self, first: int, end: int, objectives: dict[str, Floats]) -> Window:
        """The steps from `first` to before `end`. Its indicators count only what it adds to the latest design."""
        problem, design = self._problem, self._design
        steps, own = slice(*self._column_starts[[first, end]]), slice(*self._row_starts[[first, end]])
        count = self._row_starts[0]
        sums = hstack([self._on_design[:count], self._sums[:, steps]], format="csr")
        is_open = (self._lower[design] < self._upper[design]).astype(float)
        touched = abs(sums) @ np.append(is_open, np.ones(steps.stop - steps.start))
        kept = np.flatnonzero((touched > 0) & (self._due <= end))
        rows, columns = np.append(self._rows[kept], self._rows[own]), np.append(design, self._columns[steps])
        past = np.append(self._summed[kept], self._matrix[own] @ self.x)
        timed = hstack([self._on_design[own], self._on_steps[own][:, steps]], format="csr")
        indicators = {
            name: Linear(each[columns], -float(each[design] @ self._latest))
            for name, each in objectives.items()
        }
        part = Problem(
            matrix=csr_array(vstack([sums[kept], timed], format="csr")),
            row_lower=problem.row_lower[rows] - past,
            row_upper=problem.row_upper[rows] - past,
            lower=self._lower[columns],
            upper=self._upper[columns],
            integer=problem.integer[columns] & (self._lower[columns] < self._upper[columns]),
            columns=problem.columns.at(columns),
            rows=problem.rows.at(rows),
            indicators=indicators,
            steps=problem.steps,
        )
        return Window(part, columns)

    def take(self, window: Window, x: Floats, end: int) -> None:
        """Put a window's solution into `x`, up to the step before `end`."""
        steps = self._problem.columns.step[window.columns]
        is_kept = (steps != DESIGN) & (steps < end)
        self.x[window.columns[is_kept]], self._latest = x[is_kept], x[: len(self._design)]

    def close(self, first: int, end: int) -> None:
        """Make the past of these steps: add them to the sums, and let their rows bound the design, as a peak."""
        steps, own = slice(*self._column_starts[[first, end]]), slice(*self._row_starts[[first, end]])
        self._summed += self._sums[:, steps] @ self.x[self._columns[steps]]
        entries, activity = self._on_design[own].tocoo(), self._matrix[own] @ self.x
        is_alone = np.bincount(entries.row)[entries.row] == 1
        self._is_settled[entries.col[~is_alone]] = True
        row, column = entries.row[is_alone], self._design[entries.col[is_alone]]
        sides = np.array(
            [each[self._rows[own][row]] for each in (self._problem.row_lower, self._problem.row_upper)]
        )
        least, most = np.sort((sides - activity[row]) / entries.data[is_alone], axis=0)
        np.maximum.at(self._lower, column, np.minimum(least, self._upper[column]))
        np.minimum.at(self._upper, column, np.maximum(most, self._lower[column]))
        settled = self._design[self._is_settled]
        self._lower[settled] = self._upper[settled] = self._latest[self._is_settled]

    def solution(self) -> Floats:
        """All that was kept, with the design of the last window."""
        x = self.x.copy()
        x[self._design] = self._latest
        return x

    def _first_in_sight(self) -> Indices:
        """For each row without a step, the end from which a window has it."""
        labels, entries = self._problem.rows, self._sums.tocoo()
        waits = np.array([name.endswith(_ONLY_IN_SIGHT) for name in labels.families], dtype=bool)
        due = np.zeros(self._row_starts[0], dtype=np.int64)
        np.maximum.at(due, entries.row, self._problem.columns.step[self._columns[entries.col]] + 1)
        return np.asarray(due * waits[labels.family[self._rows[: len(due)]]])

    def _depends_on_steps(self) -> Flags:
        """Which open design columns are tied to any step, if only through others."""
        from scipy.sparse.csgraph import connected_components

        links = abs(self._on_design)
        groups = connected_components(links.T @ links, directed=False)[1]
        has_steps = np.diff(self._on_steps.indptr) > 0
        return np.isin(groups, groups[has_steps @ links > 0])


def _by_step(labels: Labels, steps: int) -> tuple[Indices, Indices]:
    """The positions in the order of their steps, the design first, and where in that order each step starts."""
    order = np.argsort(labels.step, kind="stable")
    return order, np.searchsorted(labels.step[order], np.arange(steps + 1))
