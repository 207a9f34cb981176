"""A case's matrices without linopy, for the many blocks of a scenario study.

The components add the same variables and rows as ever. linopy would align each family's labels, which takes most of
the time for a block, and is of use only to constraints of the user's own and to model files.
"""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, vstack

from energyopt.case.resolved import Case
from energyopt.case.structure.indicators import indicators_of
from energyopt.model.assembly import CompiledCase, add_case
from energyopt.model.builder import Builder, refuse_if_huge
from energyopt.model.indicators import total_of
from energyopt.model.problem import DESIGN, Flags, Floats, Indices, Labels, Problem
from energyopt.model.readout import Readout
from energyopt.model.terms import Rows, Term


def compile_directly(case: Case) -> CompiledCase:
    """The problem that `compile_case` gives. The linopy model stays empty.

    Coefficients of 0 stay in the matrix, so that other numbers leave its pattern as it is.
    """
    builder = _DirectBuilder(case)
    investment_weights = add_case(builder)
    problem = builder.problem()
    return CompiledCase(case, builder.model, problem, Readout(builder, problem, investment_weights), builder)


@dataclass
class _Families:
    """The columns, or the rows, that were added so far."""

    time: pd.Index
    names: list[str] = field(default_factory=list)
    lower: list[Floats] = field(default_factory=list)
    upper: list[Floats] = field(default_factory=list)
    step: list[Indices] = field(default_factory=list)
    slot: list[Indices] = field(default_factory=list)
    slots: int = 0

    def add(
        self,
        name: str,
        axes: tuple[pd.Index, ...],
        lower: ArrayLike,
        upper: ArrayLike,
        kept: Indices | slice = slice(None),
    ) -> None:
        """Add a family's cells, or those that are kept. Time, if it is among the axes, is the first."""
        shape, steps = tuple(map(len, axes)), np.array([DESIGN])
        if axes and axes[0].name == self.time.name:
            steps = np.arange(len(self.time)) if axes[0] is self.time else self.time.get_indexer(axes[0])
        width = math.prod(shape) // len(steps)
        self.names.append(name)
        self.lower.append(np.broadcast_to(np.asarray(lower, dtype=float), shape).ravel()[kept])
        self.upper.append(np.broadcast_to(np.asarray(upper, dtype=float), shape).ravel()[kept])
        self.step.append(np.repeat(steps, width)[kept])
        self.slot.append(np.tile(self.slots + np.arange(width), len(steps))[kept])
        self.slots += width

    def labels(self) -> Labels:
        family = np.repeat(np.arange(len(self.names)), [len(each) for each in self.step])
        return Labels(tuple(self.names), family, np.concatenate(self.step), np.concatenate(self.slot))


class _DirectBuilder(Builder):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._columns, self._rows = _Families(self.time), _Families(self.time)
        self._whole: list[bool] = []
        self._blocks: list[csr_array] = []

    def variable(
        self, name: str, *axes: pd.Index, lower: ArrayLike = 0, upper: ArrayLike = np.inf, whole: bool = False
    ) -> Term:
        shape = tuple(map(len, axes))
        refuse_if_huge(name, math.prod(shape))
        self._columns.add(name, axes, lower, upper)
        self._whole.append(whole)
        columns = np.arange(self.width, self.width + math.prod(shape)).reshape(*shape, 1)
        self.width += columns.size
        return Term(columns, np.ones(columns.shape), np.zeros(shape))

    def constrain(self, name: str, rows: Rows, *axes: pd.Index, where: Flags | None = None) -> None:
        if where is not None and not where.any():
            return
        term = rows.term if rows.term.columns.size else rows.term + self._nothing
        limit = 0.0 - term.constant
        lower, upper = -np.inf if rows.sign == "<=" else limit, np.inf if rows.sign == ">=" else limit
        kept = slice(None) if where is None else np.flatnonzero(np.broadcast_to(where, term.shape))
        self._rows.add(name, axes or (self.time,) * len(term.shape), lower, upper, kept)
        matrix = term.matrix(self.width)
        self._blocks.append(matrix if where is None else matrix[kept])

    def problem(self) -> Problem:
        for block in self._blocks:
            block.resize(block.shape[0], self.width)
        matrix, columns = vstack(self._blocks, format="csr"), self._columns.labels()
        return Problem(
            matrix=matrix,
            row_lower=np.concatenate(self._rows.lower),
            row_upper=np.concatenate(self._rows.upper),
            lower=np.concatenate(self._columns.lower),
            upper=np.concatenate(self._columns.upper),
            integer=np.array(self._whole)[columns.family],
            columns=columns,
            rows=self._rows.labels(),
            indicators={
                name: total_of(self.accounts[name], self.width) for name in indicators_of(self.case.spec)
            },
            steps=len(self.time),
            commitments=tuple(self.commitments.values()),
        )
