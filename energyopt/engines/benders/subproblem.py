"""Benders subproblem: the horizon's dispatch LP for fixed sizes, whose duals give the Benders cut."""

from dataclasses import dataclass

import numpy as np
from highspy import HighsModelStatus
from scipy.sparse import block_array, csr_array, eye_array, hstack, vstack

from energyopt.engines.benders.dispatch import Dispatch
from energyopt.engines.benders.penalties import Penalties
from energyopt.engines.clock import Clock
from energyopt.engines.common import programs
from energyopt.engines.common.coupling import Coupling
from energyopt.engines.common.decomposition import UnboundedDispatch
from energyopt.engines.common.master import Cut
from energyopt.engines.common.programs import Program
from energyopt.engines.common.split import Split
from energyopt.model.problem import Flags, Floats

_NO_SLACK = 1e-7
"""HiGHS's own tolerance."""
_FIRST_PENALTY = 100.0
"""The first penalty for breaking a row, relative to the dearest flow."""
LONG = 20_000
"""Columns from which the time for a dispatch matters."""
_UNSCALED, _SCALED = 0, 2
_DEVEX = 1
"""Unlike steepest edge, this pricing needs no costly set-up from a given basis."""


@dataclass(frozen=True, eq=False)
class Evaluation:
    """What a design's best dispatch comes to."""

    design: Floats
    x: Floats
    cost: float
    excess: Floats
    """Over each coupling constraint."""
    slack_cost: float
    """By how much it breaks rows, at the first penalty."""

    def merit(self, penalties: Penalties) -> float:
        return self.cost + penalties.on(self.excess) + penalties.slack_factor * self.slack_cost


class Subproblem:
    """The rows are the dispatch's, then the coupling constraints. Either can be broken, at a penalty.

    That relaxes the problem, so its cuts hold whatever the penalties are. The multipliers go into a
    cut's weights, so it holds for any other coupling constraints too.
    """

    def __init__(
        self, split: Split, dispatch: Dispatch, coupling: Coupling, basis: np.ndarray | None
    ) -> None:
        self._split, self._dispatch, self._coupling = split, dispatch, coupling
        self._unit = float(np.abs(coupling.objective * split.scales).max()) or 1.0
        self._scales = np.abs(coupling.directions) @ split.scales
        self._totals = split.coefficients[:, dispatch.columns]
        # There is a row for every coupling constraint that a query could have, so that a basis fits them all.
        self._room = 2 * len(split.scales)
        used = csr_array(coupling.directions @ self._totals / self._scales[:, None])
        rows = vstack([used, csr_array((self._room - len(self._scales), len(dispatch.columns)))])
        both_ways = hstack([-eye_array(self._room), eye_array(self._room)])
        matrix = block_array([[dispatch.matrix, dispatch.slack, None], [rows, None, both_ways]], format="csr")
        slacks, levels = np.zeros(matrix.shape[1] - len(dispatch.columns)), np.zeros(self._room)
        self._cost = np.zeros(matrix.shape[1])
        self._highs = Program(
            self._cost,
            matrix,
            np.append(dispatch.row_lower, levels),
            np.append(dispatch.row_upper, levels),
            np.append(dispatch.lower, slacks),
            np.append(dispatch.upper, slacks + np.inf),
        ).load(simplex_dual_edge_weight_strategy=_DEVEX)
        self._upper = dispatch.upper
        if len(dispatch.columns) >= LONG:  # Scaling costs a second factorisation in each run.
            self._highs.setOptionValue("simplex_scale_strategy", _UNSCALED)
        self._coupling_rows = len(dispatch.row_lower) + np.arange(len(self._scales))
        self._moving = np.flatnonzero(np.diff(dispatch.linked.indptr))
        if basis is not None:
            programs.restore_basis(self._highs, basis)

    def basis(self) -> np.ndarray:
        return programs.save_basis(self._highs)

    def evaluate(
        self, design: Floats, penalties: Penalties, clock: Clock, worth: float = 1.0
    ) -> tuple[Evaluation, Cut] | None:
        """Dispatch a design, and give the solution and its cut; or None when the time runs out.

        With a `worth` of 0 the objective is left out, and the cut says what is feasible.
        """
        split, dispatch, coupling = self._split, self._dispatch, self._coupling
        penalty = self._penalty(worth * coupling.objective + penalties.most @ coupling.directions)
        is_priced = penalties.least == penalties.most
        self._set_costs(worth, penalties.slack_factor * penalty, penalties, is_priced)
        reach, levels = self._move_to(design, is_priced)
        if not self._run(clock):
            return None
        found = self._highs.getSolution()
        y, slack, _ = np.split(
            np.array(found.col_value), np.cumsum([len(dispatch.columns), dispatch.slack.shape[1]])
        )
        # A flow a hair below 0 would earn much at the price of a penalty.
        y = np.clip(y, dispatch.lower, dispatch.upper)
        x = np.empty(len(split.problem.lower))
        x[split.design], x[dispatch.columns] = design, y
        sums = self._totals @ y + split.design_part(design)
        slack_cost = penalty * float(slack[slack > _NO_SLACK].sum())
        evaluation = Evaluation(
            design, x, float(coupling.objective @ sums), coupling.excess(sums), slack_cost
        )

        duals = self._unit * np.array(found.row_dual)
        on_rows = -duals[self._coupling_rows] / self._scales
        multipliers = on_rows + is_priced * penalties.most
        slope = (
            self._capacity_slope(reach, np.array(found.col_dual))
            - duals[: len(dispatch.row_lower)] @ dispatch.linked
        )
        value = self._unit * self._highs.getObjectiveValue() + float(on_rows @ levels)
        weights = worth * coupling.objective + multipliers @ coupling.directions
        return evaluation, Cut(weights, slope, value - float(slope @ design))

    def _penalty(self, weights: Floats) -> float:
        """A peak hour's kW must be worth more than a kW of any size, or slack would stand in for sizes."""
        sizes = weights @ self._split.on_design[:, self._dispatch.linked_columns]
        enough = max(
            _FIRST_PENALTY * np.abs(weights @ self._totals).max(),
            3 * np.abs(sizes).max(initial=0),
            self._unit,
        )
        return float(2 ** np.ceil(np.log2(enough)))

    def _set_costs(self, worth: float, penalty: float, penalties: Penalties, is_priced: Flags) -> None:
        over, under = np.ones(self._room), np.zeros(self._room)
        over[: len(self._scales)], under[: len(self._scales)] = (
            np.where(is_priced, self._unit, penalties.most * self._scales),
            np.where(is_priced, self._unit, -penalties.least * self._scales),
        )
        flows = (
            worth * self._coupling.objective + (is_priced * penalties.most) @ self._coupling.directions
        ) @ self._totals
        cost = (
            np.concatenate([flows, np.full(self._dispatch.slack.shape[1], penalty), over, under]) / self._unit
        )
        changed = np.flatnonzero(cost != self._cost).astype(np.int32)
        self._highs.changeColsCost(len(changed), changed, cost[changed])
        self._cost = cost

    def _move_to(self, design: Floats, is_priced: Flags) -> tuple[Floats, Floats]:
        """Set the bounds that depend on the design. Returns each capacity, and each coupling constraint's room."""
        dispatch, capacities = self._dispatch, self._dispatch.capacities
        reach = capacities.constant + capacities.by_design @ design
        upper = np.maximum(dispatch.uppers(reach), dispatch.lower)
        changed, self._upper = np.flatnonzero(upper != self._upper).astype(np.int32), upper
        self._highs.changeColsBounds(len(changed), changed, dispatch.lower[changed], upper[changed])
        taken, levels = dispatch.linked @ design, -self._coupling.excess(self._split.design_part(design))
        rows = np.append(self._moving, self._coupling_rows).astype(np.int32)
        sides = (
            np.append((side - taken)[self._moving], np.where(is_priced, free, levels / self._scales))
            for side, free in ((dispatch.row_lower, -np.inf), (dispatch.row_upper, np.inf))
        )
        self._highs.changeRowsBounds(len(rows), rows, *sides)  # type: ignore[attr-defined]
        return reach, levels

    def _run(self, clock: Clock) -> bool:
        status = programs.run(self._highs, clock)
        if status not in (HighsModelStatus.kOptimal, HighsModelStatus.kTimeLimit):
            self._highs.clearSolver()
            self._highs.setOptionValue("simplex_scale_strategy", _SCALED)
            status = programs.run(self._highs, clock)
        if status in (HighsModelStatus.kUnbounded, HighsModelStatus.kUnboundedOrInfeasible):
            raise UnboundedDispatch
        if status not in (HighsModelStatus.kOptimal, HighsModelStatus.kTimeLimit):
            raise ArithmeticError(
                f"HiGHS could not dispatch a design ({self._highs.modelStatusToString(status)})"
            )
        return status == HighsModelStatus.kOptimal

    def _capacity_slope(self, reach: Floats, reduced: Floats) -> Floats:
        """A column at its upper bound passes its reduced cost to the one capacity that sets the bound."""
        capacities = self._dispatch.capacities
        tight = np.flatnonzero(reach <= self._dispatch.uppers(reach)[capacities.column])
        tight = tight[np.unique(capacities.column[tight], return_index=True)[1]]
        worth = np.zeros(len(reach))
        worth[tight] = np.minimum(reduced[capacities.column[tight]], 0)
        return self._unit * (worth @ capacities.by_design)
