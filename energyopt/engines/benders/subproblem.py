"""One query's dispatch LP. It stays alive in HiGHS, so that each design costs only a warm dual simplex."""

from dataclasses import dataclass

import numpy as np
from highspy import HighsModelStatus
from scipy.sparse import block_array, csr_array, eye_array, hstack

from energyopt.engines import programs
from energyopt.engines.benders.dispatch import Dispatch
from energyopt.engines.clock import Clock
from energyopt.engines.decomposition import UnboundedDispatch
from energyopt.engines.master import Cut
from energyopt.engines.programs import Program
from energyopt.engines.query import Query
from energyopt.engines.split import Split
from energyopt.model.problem import Floats

_NO_SLACK = 1e-7
"""HiGHS's own tolerance."""
_KEPT_BOUND = 1e-9
"""The relative excess over a bound on an indicator that counts as none."""
_ROW_PENALTY = 100.0
"""To start with, relative to the dearest flow."""
_BOUND_PENALTY = 30.0
"""To start with, relative to the price at which a bound weighs about as much as the objective."""
_DEVEX = 1
"""Unlike steepest edge, this pricing needs no costly set-up from a given basis."""


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A design's best dispatch."""

    x: Floats
    value: float
    """The objective, with the penalties."""
    breaks_rows: bool
    breaks_bounds: bool
    cut: Cut


class Subproblem:
    """The rows are the dispatch's, then the query's bounds. Slack in either is penalised.

    That relaxes the problem, so its cuts hold whatever the penalties are. The bounds' duals go into a
    cut's weights, so it holds for any other bounds too.
    """

    def __init__(self, split: Split, dispatch: Dispatch, query: Query, basis: np.ndarray | None) -> None:
        self._split, self._dispatch, self._objective = split, dispatch, split.objective(query)
        self._ranges, self._unit = (
            split.ranges(query),
            float(np.abs(self._objective * split.scales).max()) or 1.0,
        )
        self._totals = split.coefficients[:, dispatch.columns]
        self._bounded = np.isfinite(self._ranges).any(axis=1)
        # Every total has a row, empty unless it is bounded, so that a basis fits every query.
        count = len(self._objective)
        bounds = csr_array(self._totals * (self._bounded / split.scales)[:, None])
        both_ways = hstack([eye_array(count), -eye_array(count)])
        matrix = block_array(
            [[dispatch.matrix, dispatch.slack, None], [bounds, None, both_ways]], format="csr"
        )
        self._cost = self._objective @ self._totals / self._unit
        self._row_slacks, self._rows = dispatch.slack.shape[1], len(dispatch.row_lower)
        slacks, free = np.zeros(self._row_slacks + 2 * count), np.full(count, np.inf)
        self._highs = Program(
            np.append(self._cost, slacks),
            matrix,
            np.append(dispatch.row_lower, -free),
            np.append(dispatch.row_upper, free),
            np.append(dispatch.lower, slacks),
            np.append(dispatch.upper, slacks + np.inf),
        ).load(simplex_dual_edge_weight_strategy=_DEVEX)
        self._moving = np.append(
            np.flatnonzero(np.diff(dispatch.linked.indptr)), self._rows + np.arange(count)
        )
        # A peak hour's kW must be worth more than a kW of any size, or slack would stand in for sizes.
        dearest_size = np.abs(self._objective @ split.on_design[:, dispatch.linked_columns]).max(initial=0)
        self.row_penalty = max(
            _ROW_PENALTY * np.abs(self._cost).max(initial=1), 3 * dearest_size / self._unit
        )
        self.bound_penalty = _BOUND_PENALTY
        self._loaded_cost = np.empty(0)
        if basis is not None:
            programs.restore_basis(self._highs, basis)

    def basis(self) -> np.ndarray:
        return programs.save_basis(self._highs)

    def evaluate(self, design: Floats, clock: Clock, worth: float = 1.0) -> Evaluation | None:
        """Dispatch a design, or return None when time runs out. With a `worth` of 0 only the slack counts."""
        highs, dispatch, split = self._highs, self._dispatch, self._split
        reach, design_part = self._move_to(design), split.design_part(design)
        penalties = np.repeat(
            [self.row_penalty, self.bound_penalty], [self._row_slacks, 2 * len(design_part)]
        )
        cost = np.append(worth * self._cost, penalties if worth else penalties / penalties.min())
        if not np.array_equal(cost, self._loaded_cost):
            highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
            self._loaded_cost = cost
        status = programs.run(highs, clock)
        if status not in (HighsModelStatus.kOptimal, HighsModelStatus.kTimeLimit):
            highs.clearSolver()
            status = programs.run(highs, clock)
        if status == HighsModelStatus.kTimeLimit:
            return None
        if status in (HighsModelStatus.kUnbounded, HighsModelStatus.kUnboundedOrInfeasible):
            raise UnboundedDispatch
        if status != HighsModelStatus.kOptimal:
            raise ArithmeticError(f"HiGHS could not dispatch a design ({highs.modelStatusToString(status)})")
        found = highs.getSolution()
        y, row_slack, bound_slack = np.split(
            np.array(found.col_value), np.cumsum([len(self._cost), self._row_slacks])
        )
        x = np.empty(len(split.problem.lower))
        x[split.design], x[dispatch.columns] = design, y
        value = highs.getObjectiveValue() * self._unit
        excess = bound_slack.reshape(2, -1).sum(axis=0) * split.scales
        return Evaluation(
            x=x,
            value=value + float(self._objective @ design_part),
            breaks_rows=bool(row_slack.max(initial=0) > _NO_SLACK),
            breaks_bounds=bool((excess > _KEPT_BOUND * (1 + np.abs(self._totals @ y + design_part))).any()),
            cut=self._cut(design, reach, value, worth, np.array(found.row_dual), np.array(found.col_dual)),
        )

    def _move_to(self, design: Floats) -> Floats:
        """Set the bounds that depend on the design. Returns each capacity."""
        dispatch, capacities = self._dispatch, self._dispatch.capacities
        reach, upper = capacities.constant + capacities.by_design @ design, dispatch.upper.copy()
        np.minimum.at(upper, capacities.column, reach)
        self._upper = upper = np.maximum(upper, dispatch.lower)
        self._highs.changeColsBounds(len(upper), np.arange(len(upper), dtype=np.int32), dispatch.lower, upper)
        taken = dispatch.linked @ design
        self._room = (self._ranges - self._split.design_part(design)[:, None]) / self._split.scales[:, None]
        lower = np.append(dispatch.row_lower - taken, self._room[:, 0])[self._moving]
        upper = np.append(dispatch.row_upper - taken, self._room[:, 1])[self._moving]
        self._highs.changeRowsBounds(len(lower), self._moving.astype(np.int32), lower, upper)
        return reach

    def _cut(
        self, design: Floats, reach: Floats, value: float, worth: float, row_duals: Floats, reduced: Floats
    ) -> Cut:
        """The LP's value is at least its dual objective, which is linear in the design and in the bounds."""
        dispatch, capacities = self._dispatch, self._dispatch.capacities
        tight = np.flatnonzero(reach <= self._upper[capacities.column])
        tight = tight[np.unique(capacities.column[tight], return_index=True)[1]]
        worth_of_capacity = np.zeros(len(reach))
        worth_of_capacity[tight] = np.minimum(reduced[capacities.column[tight]], 0)
        slope = self._unit * (
            worth_of_capacity @ capacities.by_design - row_duals[: self._rows] @ dispatch.linked
        )
        duals = row_duals[self._rows :]
        held_at = np.where(duals > 0, self._room[:, 0], self._room[:, 1])
        duals, held_at = np.where(np.isfinite(held_at), [duals, held_at], 0) * np.array([[self._unit], [1]])
        weights = worth * self._objective - duals / self._split.scales
        return Cut(weights, slope, value - float(duals @ held_at + slope @ design))
