"""Laying out the steps once for all blocks of scenarios, which mostly differ only in their numbers.

The first block is laid out with each number replaced by its position. Where those positions land says where the
numbers of every later block go.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from energyopt.engines.stepwise.template import ABSENT, Template, read_template, split_steps
from energyopt.model.problem import Flags, Floats, Indices, Linear, Problem

_FIRST_POSITION = 2.0**52
"""Positions count from here: above any number of a case, and still exact."""


class Templates:
    """Reads the templates of problems without rows over many steps. Threads may share it."""

    def __init__(self) -> None:
        self._layout: _Layout | None = None

    def read(self, problem: Problem, objectives: list[Linear]) -> Template:
        """What `read_template` gives, with the objectives as its totals."""
        layout = self._layout
        if layout is None or not layout.fits(problem):
            self._layout = layout = _Layout(problem)
        return layout.filled(problem, objectives)


@dataclass(frozen=True, eq=False)
class _Places:
    """For each cell of an array, the position of its number, unless it is the same in every block."""

    position: Indices
    is_constant: Flags
    constants: Floats

    @classmethod
    def of(cls, numbered: Floats) -> "_Places":
        is_constant = numbered < _FIRST_POSITION
        position = np.where(is_constant, 0, numbered - _FIRST_POSITION).astype(np.int64)
        return cls(position, is_constant, numbered[is_constant])

    def filled(self, numbers: Floats) -> Floats:
        values = numbers[self.position]
        values[self.is_constant] = self.constants
        return values


class _Layout:
    def __init__(self, problem: Problem) -> None:
        matrix, rows = problem.matrix, _FIRST_POSITION + np.arange(len(problem.row_lower))
        numbered = replace(
            problem,
            matrix=csr_array(
                (_FIRST_POSITION + np.arange(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape
            ),
            row_lower=np.where(np.isfinite(problem.row_lower), rows, -np.inf),
            row_upper=np.where(np.isfinite(problem.row_upper), rows, np.inf),
        )
        self._structure, self._template = _structure(problem), read_template(split_steps(numbered))
        self._own, self._linked = (
            _Places.of(self._template.own.value),
            _Places.of(self._template.linked.value),
        )
        self._rhs = _Places.of(self._template.rhs)

    def fits(self, problem: Problem) -> bool:
        return all(map(np.array_equal, self._structure, _structure(problem)))

    def filled(self, problem: Problem, objectives: list[Linear]) -> Template:
        template, entries = self._template, problem.matrix.data
        is_present = template.columns != ABSENT
        return replace(
            template,
            own=replace(template.own, value=self._own.filled(entries)),
            linked=replace(template.linked, value=self._linked.filled(entries)),
            rhs=self._rhs.filled(
                np.where(np.isfinite(problem.row_upper), problem.row_upper, problem.row_lower)
            ),
            totals=np.stack(
                [each.coefficients[template.columns] * is_present for each in objectives], axis=1
            ),
        )


def _structure(problem: Problem) -> list[np.ndarray]:
    """All that a layout depends on."""
    labels = [array for each in (problem.rows, problem.columns) for array in (each.step, each.slot)]
    sides = [np.isfinite(problem.row_lower), np.isfinite(problem.row_upper)]
    return [
        problem.matrix.indptr,
        problem.matrix.indices,
        problem.lower,
        problem.upper,
        problem.integer,
        *labels,
        *sides,
    ]
