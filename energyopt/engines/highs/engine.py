"""The `highs` engine: the whole model in one piece. It fits every problem, and is the tests' reference."""

import math

import highspy
import numpy as np
from highspy import HighsModelStatus

from energyopt.engines.common import programs
from energyopt.engines.common.pace import Pace
from energyopt.engines.common.programs import Program
from energyopt.engines.common.whole_model import Options, Request, Run, WholeModelEngine
from energyopt.engines.query import Context
from energyopt.errors import InputError
from energyopt.model.problem import DESIGN, Problem

_CAUTIOUS: Options = {"presolve": "off", "mip_feasibility_tolerance": 1e-9}
_PATIENCE, _NODE_OVERHEAD = 1e7, 1000
"""A search has become slow if this much work has not halved its gap. A node's work is its rows and this overhead."""
_NO_OPTIMUM = (HighsModelStatus.kUnbounded, HighsModelStatus.kUnboundedOrInfeasible)


class HighsEngine(WholeModelEngine):
    """Simplex or branch and bound on the whole model, from the basis or the solution of an earlier query."""

    name = "highs"

    def __init__(self, problem: Problem, options: Options | None = None) -> None:
        self._options = {name: _accepted(name, value) for name, value in (options or {}).items()}
        super().__init__(problem, float(self._options.get("time_limit", math.inf)))

    def run(self, program: Program, request: Request, context: Context) -> Run:
        gaps = {"mip_rel_gap": request.gap, "mip_abs_gap": request.absolute_gap}
        is_in_design = not self.problem.integer[self.problem.columns.step != DESIGN].any()
        options = {**gaps, **(programs.NO_SUB_MIPS if is_in_design else {}), **self._options}
        highs = program.load(**{**options, **(_CAUTIOUS if request.is_cautious else {})})
        is_mixed = bool(self.problem.integer.any())
        if is_mixed:
            _prepare_search(highs, request, context)
        elif not request.is_cautious and (
            bases := [each.warm_start["basis"] for each in context.earlier if "basis" in each.warm_start]
        ):
            programs.restore_basis(highs, bases[0])
        status = programs.run(highs, context.clock)
        if status in _NO_OPTIMUM:
            return Run(may_be_unbounded=True)
        if status == HighsModelStatus.kInfeasible:
            return Run(bound=math.inf)
        info = highs.getInfo()
        is_feasible = info.valid and info.primal_solution_status == highspy.kSolutionStatusFeasible
        x = programs.solution(highs) if is_feasible else None
        if is_mixed:
            return Run(x, info.mip_dual_bound if info.valid else -math.inf)
        if status != HighsModelStatus.kOptimal:
            return Run(x)
        return Run(x, info.objective_function_value, warm_start={"basis": programs.save_basis(highs)})


def _prepare_search(highs: highspy.Highs, request: Request, context: Context) -> None:
    pace, rows = Pace(request.acceptable_gap, _PATIENCE), highs.getNumRow()

    def watch(event: highspy.HighsCallbackEvent) -> None:
        value, bound = event.data_out.mip_primal_bound, event.data_out.mip_dual_bound
        context.report(value, bound)
        work = event.data_out.mip_node_count * (rows + _NODE_OVERHEAD)
        event.interrupt(context.clock.expired or pace.has_slowed(work, value, bound))

    highs.cbMipInterrupt.subscribe(watch)
    if request.most_nodes:
        highs.setOptionValue("mip_max_nodes", request.most_nodes)
    if (start := request.start) is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)


def _accepted(name: str, value: float | str) -> float | str:
    """The value as HiGHS takes it. YAML may read `on` and `off` as booleans, which HiGHS wants as words."""
    highs = highspy.Highs()
    highs.silent()
    status, kind = highs.getOptionType(name)
    if status != highspy.HighsStatus.kOk:
        raise InputError(f"study.solver_options.{name}: highs has no such option.")
    if isinstance(value, bool) and kind == highspy.HighsOptionType.kString:
        value = "on" if value else "off"
    if highs.setOptionValue(name, str(value)) != highspy.HighsStatus.kOk:
        raise InputError(f"study.solver_options.{name}: highs does not accept the value {value!r}.")
    return highs.getOptionValue(name)[1]
