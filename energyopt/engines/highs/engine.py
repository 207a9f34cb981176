"""The `highs` engine: the whole model in one piece. It fits every problem, and is the tests' reference."""

import math
from dataclasses import replace

import highspy
import numpy as np
from highspy import HighsModelStatus

from energyopt.engines.common import programs
from energyopt.engines.common.programs import Program
from energyopt.engines.query import NEGLIGIBLE, Context, Engine, Outcome, Query, Status
from energyopt.model.problem import Floats, Problem

_TIE_BREAK_NODES = 200
"""Branch-and-bound nodes for a tie-break. Unlike a time limit, this repeats exactly."""
_EXACT = 1e-9
"""The violation above which a solution with rounded integers needs its other columns solved again."""
_CAUTIOUS: dict[str, float | str] = {"presolve": "off", "mip_feasibility_tolerance": 1e-9}
"""For a second opinion: on big-M rows, presolve and near-integers have given false answers."""
_RISKY_LEVERAGE = 3e3
"""From here on, a binary within HiGHS's usual tolerance of 0 lets a real flow through."""
HOPELESS_LEVERAGE = 1e7
"""From here on, even the tightest tolerance has given false optima."""
_NO_OPTIMUM = (HighsModelStatus.kUnbounded, HighsModelStatus.kUnboundedOrInfeasible)


class HighsEngine(Engine):
    """Simplex or branch and bound on the whole model, from the basis or the solution of an earlier query."""

    name = "highs"

    def solve(self, query: Query, context: Context) -> Outcome:
        program = programs.whole_program(self.problem, query)
        if not len(program.cost):
            if not query.allows(self.problem, program.cost):
                return Outcome(Status.INFEASIBLE, bound=math.inf)
            return self.conclude(query, np.empty(0), program.offset, context.clock)
        leverage = big_m_leverage(self.problem)
        outcome = self._attempt(program, query, context, _CAUTIOUS if leverage > _RISKY_LEVERAGE else {})
        if leverage > HOPELESS_LEVERAGE and outcome.status is not Status.UNBOUNDED:
            unproven = self.conclude(query, outcome.x, -math.inf, context.clock)
            return replace(unproven, reason="no bound can be trusted with a size.max so far above the demand")
        is_doubtful = outcome.status in (Status.INFEASIBLE, Status.FAILED) or (
            outcome.status is Status.STALLED and not query.tie_break
        )
        if is_doubtful and leverage <= _RISKY_LEVERAGE and self._deserves_second_opinion(outcome):
            second = self._attempt(
                program, query, replace(context, earlier=[outcome, *context.earlier]), _CAUTIOUS
            )
            if second.x is not None or outcome.x is None:
                return second
        return outcome

    def _deserves_second_opinion(self, outcome: Outcome) -> bool:
        """An LP has no big-M rows, so its infeasibility can be trusted."""
        return bool(self.problem.integer.any()) or outcome.status is not Status.INFEASIBLE

    def _attempt(
        self, program: Program, query: Query, context: Context, options: dict[str, float | str]
    ) -> Outcome:
        scale = min(1.0, programs.typical(program.cost))  # Tiny costs would drown in the dual tolerance.
        program = replace(program, cost=program.cost / scale, offset=program.offset / scale)
        highs = program.load(mip_rel_gap=0.999 * query.gap, mip_abs_gap=0.5 * NEGLIGIBLE / scale, **options)
        start = context.best_earlier(self.problem, query)
        is_mixed = bool(self.problem.integer.any())
        if is_mixed:
            _prepare_search(highs, query, context, start, scale)
        elif not options and (
            bases := [each.warm_start["basis"] for each in context.earlier if "basis" in each.warm_start]
        ):
            programs.restore_basis(highs, bases[0])
        status = programs.run(highs, context.clock)
        if status in _NO_OPTIMUM:
            return _unbounded_or_infeasible(program, context)
        if status == HighsModelStatus.kInfeasible:
            return self.conclude(query, start, math.inf, context.clock)
        info = highs.getInfo()
        found = None
        if info.valid and info.primal_solution_status == highspy.kSolutionStatusFeasible:
            found = self._with_whole_integers(program, programs.solution(highs))
        x = min(
            (each for each in (found, start) if each is not None), key=query.cost(self.problem), default=None
        )
        if is_mixed:
            return self.conclude(
                query, x, scale * info.mip_dual_bound if info.valid else -math.inf, context.clock
            )
        if status != HighsModelStatus.kOptimal:
            return self.conclude(query, x, -math.inf, context.clock)
        return self.conclude(
            query, x, scale * info.objective_function_value, context.clock, basis=programs.save_basis(highs)
        )

    def _with_whole_integers(self, program: Program, x: Floats) -> Floats | None:
        """Round the integers. A binary of 1e-6 times a big M is a real flow, so mend what that leaves."""
        integer = self.problem.integer
        x = np.where(integer, np.round(x), x)
        if not integer.any() or self.problem.violation(x) <= _EXACT:
            return x
        lower, upper = np.where(integer, x, program.lower), np.where(integer, x, program.upper)
        highs = replace(program, lower=lower, upper=upper, integer=None).load()
        highs.run()
        return programs.solution(highs) if highs.getModelStatus() == HighsModelStatus.kOptimal else None


def big_m_leverage(problem: Problem) -> float:
    """The largest coefficient of an integer, relative to the largest demand."""
    matrix, is_equation = problem.matrix, problem.row_lower == problem.row_upper
    largest = np.abs(matrix.data[problem.integer[matrix.indices]]).max(initial=0)
    return float(largest / (np.abs(problem.row_upper[is_equation]).max(initial=0) or max(largest, 1)))


def _prepare_search(
    highs: highspy.Highs, query: Query, context: Context, start: Floats | None, scale: float
) -> None:
    def watch(event: highspy.HighsCallbackEvent) -> None:
        context.report(scale * event.data_out.mip_primal_bound, scale * event.data_out.mip_dual_bound)
        event.interrupt(context.clock.expired)

    highs.cbMipInterrupt.subscribe(watch)
    if query.tie_break:
        highs.setOptionValue("mip_max_nodes", _TIE_BREAK_NODES)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)


def _unbounded_or_infeasible(program: Program, context: Context) -> Outcome:
    """With no optimum, a problem is unbounded exactly if it has a solution."""
    status = programs.run(replace(program, cost=0 * program.cost).load(), context.clock)
    if status == HighsModelStatus.kOptimal:
        return Outcome(Status.UNBOUNDED)
    if status == HighsModelStatus.kInfeasible:
        return Outcome(Status.INFEASIBLE, bound=math.inf)
    return Outcome(Status.TIME_LIMIT if context.clock.expired else Status.STALLED)
