"""Bounds on totals tie the steps together. Pricing them by multipliers keeps the steps apart."""

import math
from dataclasses import dataclass

import numpy as np
from highspy import HighsModelStatus
from scipy.sparse import csr_array

from energyopt.engines.common.coupling import Coupling
from energyopt.engines.common.programs import Program
from energyopt.engines.common.split import Split
from energyopt.engines.stepwise.dispatch import Dispatcher, Plan
from energyopt.model.problem import Flags, Floats

_FIRST_STRIDE = 1.3
"""The factor by which a multiplier may first move. It is squared each time that it does not suffice."""
_LONG_STRIDE = 8.0
"""Once the stride is this long, it is worth asking whether the bounds can be kept at all."""
_ACCURACY = 0.25
"""The search ends when it could gain no more than this share of what it has gained on the master's bound."""
_MOST_PASSES = 60


@dataclass(frozen=True)
class Goal:
    """What the search for multipliers is measured against."""

    bound: float
    """The master's value for this design."""
    incumbent: float
    tolerance: float


class Pricing:
    """Finds the multipliers that give one design its highest Lagrangian value, by cutting planes.

    Each pass over the steps gives a plan, and each plan a plane above that concave function. The
    planes' duals are the shares in which the plans mix to keep the coupling constraints.
    """

    def __init__(
        self,
        split: Split,
        dispatcher: Dispatcher,
        coupling: Coupling,
        allowed: Flags,
        first: Plan,
        multipliers: Floats,
    ) -> None:
        self._dispatcher, self.coupling, self._allowed = dispatcher, coupling, allowed
        self.design_part = split.design_part(first.design)
        self.plans: list[Plan] = []
        self._costs: list[float] = []
        self._excesses: list[Floats] = []
        self._leeway = 0 * multipliers
        """How far the coupling constraints give way, for a design that is on the very edge of the feasible."""
        self.best, self.multipliers, self.value = first, multipliers, -math.inf
        self.refutation: Plan | None = None
        """A plan that ignores the objective and still breaks the bounds, so that the design is infeasible."""
        self.shares: Floats | None = None
        """The cheapest mix of the plans that keeps the coupling constraints, if there is one."""
        self._note(first, multipliers)

    def search(self, goal: Goal) -> None:
        stride = _FIRST_STRIDE
        for _ in range(_MOST_PASSES):
            if not len(self.multipliers):
                self.shares = np.ones(1)
                return
            if self.value >= goal.incumbent:
                self.shares = None
                return
            mixed, self.shares = self._cheapest_mix()
            gain = min(self.value - goal.bound, goal.incumbent - self.value)
            if mixed - self.value <= max(
                goal.tolerance, _ACCURACY * gain if gain < math.inf else 1e-3 * abs(self.value)
            ):
                return
            trial, is_held = self._next_multipliers(stride)
            stride = min(stride**2, 1e3) if is_held else stride
            if self.shares is None and stride > _LONG_STRIDE and self._refutes(trial):
                return
            self._note(self._plan(self.coupling.weights(trial)), trial)
        self.shares = self._cheapest_mix()[1]

    def _plan(self, weights: Floats) -> Plan:
        return self._dispatcher.plan(self.best.design, weights, allowed=self._allowed)

    def _note(self, plan: Plan, multipliers: Floats | None) -> None:
        if len(plan.unserved) and not len(self.best.unserved):  # It is on the very edge of the tolerance.
            raise ArithmeticError("a step is feasible at some prices and not at others")
        sums = plan.totals + self.design_part
        cost, excess = float(self.coupling.objective @ sums), self.coupling.excess(sums) - self._leeway
        self.plans.append(plan)
        self._costs.append(cost)
        self._excesses.append(excess)
        if multipliers is not None and (value := cost + float(multipliers @ excess)) >= self.value:
            self.best, self.multipliers, self.value = plan, multipliers, value

    def _refutes(self, direction: Floats) -> bool:
        plan = self._plan(direction @ self.coupling.directions)
        self._note(plan, None)
        excess, tolerance = direction @ self._excesses[-1], self.coupling.tolerance
        if excess > direction @ tolerance:
            self.refutation = plan
        elif excess > -direction @ tolerance and not self._leeway.any():
            self._leeway = 2 * tolerance
            self._excesses = [each - self._leeway for each in self._excesses]
        return self.refutation is not None

    def _cheapest_mix(self) -> tuple[float, Floats | None]:
        found = self._highest_point(0 * self.multipliers, self.multipliers + math.inf)
        return (math.inf, None) if found is None else (found[0], found[2])

    def _next_multipliers(self, stride: float) -> tuple[Floats, bool]:
        """The planes' highest point within a stride of the best multipliers, and whether the stride held it."""
        floor = self.coupling.natural * 1e-2
        least = np.where((self.multipliers > floor) & (stride < _LONG_STRIDE), self.multipliers / stride, 0)
        most = np.maximum(self.multipliers, 10 * floor) * stride
        found = self._highest_point(least, most)
        if found is None:
            raise ArithmeticError("no multipliers were found for the bounds")
        trial = np.clip(found[1], least, most)
        return trial, bool((np.isclose(trial, most) | (np.isclose(trial, least) & (least > 0))).any())

    def _highest_point(self, least: Floats, most: Floats) -> tuple[float, Floats, Floats] | None:
        """Maximise z <= cost + multipliers . excess over all plans. Returns z, the multipliers and the shares."""
        costs, excesses = np.array(self._costs), np.array(self._excesses)
        if len(least) == 1:
            return _highest_on_a_line(costs, excesses[:, 0], least[0], most[0])
        units = np.abs(excesses).max(axis=0) + 1e-30
        matrix = csr_array(np.column_stack([np.ones(len(costs)), -excesses / units]))
        cost = np.append(-1.0, 0 * least)
        lower, upper = np.append(-math.inf, least * units), np.append(math.inf, most * units)
        program = Program(cost, matrix, np.full(len(costs), -math.inf), costs - costs.min(), lower, upper)
        highs = program.load(presolve="off", small_matrix_value=1e-12, dual_feasibility_tolerance=1e-10)
        highs.run()
        if highs.getModelStatus() != HighsModelStatus.kOptimal:
            return None
        found = highs.getSolution()
        shares = np.abs(found.row_dual)
        return found.col_value[0] + costs.min(), np.array(found.col_value[1:]) / units, shares / shares.sum()


def _highest_on_a_line(
    costs: Floats, slopes: Floats, least: float, most: float
) -> tuple[float, Floats, Floats] | None:
    """The same for one multiplier, without an LP: it is the lowest point where a rising line meets a falling one."""
    rising, falling, shares = np.flatnonzero(slopes > 0), np.flatnonzero(slopes <= 0), np.zeros(len(costs))
    at = most if len(rising) else least
    if len(rising) and len(falling):
        meetings = (costs[falling] - costs[rising, None]) / (slopes[rising, None] - slopes[falling])
        heights = costs[falling] + slopes[falling] * meetings
        row, column = np.unravel_index(heights.argmin(), heights.shape)
        at, up, down = meetings[row, column], rising[row], falling[column]
        if least < at < most:
            shares[up], shares[down] = np.array([-slopes[down], slopes[up]]) / (slopes[up] - slopes[down])
            return float(heights[row, column]), np.array([at]), shares
    if (at := min(max(at, least), most)) == math.inf:
        return None
    values = costs + slopes * at
    lines = falling if at == least and len(falling) else np.arange(len(costs))
    shares[lines[values[lines].argmin()]] = 1
    return float(values.min()), np.array([at]), shares
