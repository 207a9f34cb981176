"""A model's variables and constraints as they are added, family by family, and the matrices that they make.

All arrays share one order of steps, so no labels have to be aligned.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, vstack

from energyopt.errors import InputError
from energyopt.model.problem import DESIGN, Flags, Floats, Indices, Labels, Problem
from energyopt.model.terms import Rows, Term

MAX_CELLS = 50_000_000
"""The most variables, or coefficients, in one family. Beyond it a model takes tens of gigabytes."""


@dataclass(frozen=True, eq=False)
class Family:
    """The cells of a grid, or some of them, each between two limits. Time, if it is an axis, is the first."""

    axes: tuple[pd.Index, ...]
    cells: Indices
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Variables(Family):
    is_whole: bool


@dataclass(frozen=True, eq=False)
class Constraints(Family):
    sign: str
    matrix: csr_array


class Families:
    """Every family of one model, by name."""

    def __init__(self, time: pd.Index) -> None:
        self.time = time
        self.variables: dict[str, Variables] = {}
        self.constraints: dict[str, Constraints] = {}
        self.width = 0
        """The number of columns so far."""

    def add_variables(
        self, name: str, axes: tuple[pd.Index, ...], lower: ArrayLike, upper: ArrayLike, whole: bool
    ) -> Term:
        _refuse_if_taken(name, name in self.variables)
        shape = tuple(map(len, axes))
        refuse_if_huge(name, math.prod(shape))
        cells = np.arange(math.prod(shape))
        low, high = (np.broadcast_to(np.asarray(each, dtype=float), shape).ravel() for each in (lower, upper))
        self.variables[name] = Variables(axes, cells, low, high, whole)
        columns = (self.width + cells).reshape(*shape, 1)
        self.width += len(cells)
        return Term(columns, np.ones(columns.shape), np.zeros(shape))

    def add_constraints(self, name: str, rows: Rows, axes: tuple[pd.Index, ...], where: Flags | None) -> None:
        _refuse_if_taken(name, name in self.constraints)
        term = rows.term
        matrix, cells = term.matrix(self.width), np.arange(term.constant.size)
        if where is not None and not where.all():
            cells = np.flatnonzero(np.broadcast_to(where, term.shape))
            matrix = matrix[cells]
        if not np.isfinite(
            matrix.data
        ).all():  # Typical days or a scenario can need what the case itself did not.
            raise InputError(f"{name} needs a limit on the flow, and none follows from the case. Give a max.")
        limit, endless = 0.0 - term.constant.ravel()[cells], np.full(len(cells), np.inf)
        lower, upper = -endless if rows.sign == "<=" else limit, endless if rows.sign == ">=" else limit
        self.constraints[name] = Constraints(axes, cells, lower, upper, rows.sign, matrix)

    def name_of(self, column: int) -> str:
        """The family that a column belongs to."""
        ends = np.cumsum([len(each.cells) for each in self.variables.values()])
        return list(self.variables)[np.searchsorted(ends, column, side="right")]

    def problem(self, keep_zeros: bool = False) -> Problem:
        """The rows and columns, still without indicators. With zeros kept, other numbers give the same pattern."""
        variables, constraints = list(self.variables.values()), list(self.constraints.values())
        for each in constraints:
            each.matrix.resize(len(each.cells), self.width)
        matrix = vstack([csr_array((0, self.width)), *(each.matrix for each in constraints)], format="csr")
        if not keep_zeros:
            matrix.eliminate_zeros()
        columns = self._labels(tuple(self.variables), [*variables])
        return Problem(
            matrix=matrix,
            row_lower=np.concatenate([[], *(each.lower for each in constraints)]),
            row_upper=np.concatenate([[], *(each.upper for each in constraints)]),
            lower=np.concatenate([[], *(each.lower for each in variables)]),
            upper=np.concatenate([[], *(each.upper for each in variables)]),
            integer=np.array([each.is_whole for each in variables], dtype=bool)[columns.family],
            columns=columns,
            rows=self._labels(tuple(self.constraints), [*constraints]),
            indicators={},
            steps=len(self.time),
        )

    def _labels(self, names: tuple[str, ...], families: list[Family]) -> Labels:
        steps, slots, taken = [np.arange(0)], [np.arange(0)], 0
        for family in families:
            axes, own = family.axes, np.array([DESIGN])
            if axes and axes[0].name == self.time.name:
                own = (
                    np.arange(len(self.time))
                    if len(axes[0]) == len(self.time)
                    else self.time.get_indexer(axes[0])
                )
            width = math.prod(map(len, axes)) // len(own)
            place, slot = np.divmod(family.cells, width)
            steps.append(own[place])
            slots.append(taken + slot)
            taken += width
        numbers = np.repeat(
            np.arange(len(names)), np.array([len(each.cells) for each in families], dtype=np.int64)
        )
        return Labels(names, numbers, np.concatenate(steps), np.concatenate(slots))


def refuse_if_huge(name: str, cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(
            f"{name} would take {cells:,} entries, and the limit is {MAX_CELLS:,}. "
            "Choose fewer pieces, shorter run times or longer steps."
        )


def _refuse_if_taken(name: str, is_taken: bool) -> None:
    if is_taken:
        raise InputError(f"Two parts of the model are both called {name}. Rename the component.")
