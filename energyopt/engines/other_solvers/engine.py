"""The engine for `study.solver`. It has the name of its solver."""

import math
import os
import signal
import tempfile
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path

import numpy as np
from linopy import solvers
from linopy.constants import Result, Solution, Status, TerminationCondition
from scipy.sparse import csr_array

from energyopt.engines.clock import Clock
from energyopt.engines.common.programs import Program
from energyopt.engines.common.whole_model import RISKY_BIG_M, Options, Request, Run, WholeModelEngine
from energyopt.engines.other_solvers.dialects import DIALECTS, UNKNOWN
from energyopt.engines.other_solvers.silence import silence
from energyopt.engines.other_solvers.translation import to_linopy
from energyopt.engines.query import Context
from energyopt.errors import InputError
from energyopt.model.problem import Problem

_INFINITE = 1e20
"""Solvers write this, or more, for a bound that they do not have."""
_GUROBI_ERRORS = {10009: "it has no valid licence.", 10010: "the model is too large for its licence."}
_NO_OPTIMUM = (TerminationCondition.unbounded, TerminationCondition.infeasible_or_unbounded)


class OtherSolverEngine(WholeModelEngine):
    """Any solver that linopy finds. Each run is given the model afresh."""

    def __init__(self, problem: Problem, solver: str, options: Options) -> None:
        _check(solver, tuple(options.items()))
        self.name, self._dialect = solver, DIALECTS.get(solver, UNKNOWN)
        self._options = self._dialect.respelled(options)
        super().__init__(problem, float(self._options.pop(self._dialect.seconds or "", math.inf)))
        if not self._dialect.cautious:
            self.hopeless_big_m = RISKY_BIG_M

    def run(self, program: Program, request: Request, context: Context) -> Run:
        if context.clock.expired:
            return Run()
        if (program.lower > program.upper).any():  # Some solvers would refuse to read this.
            return Run(bound=math.inf)
        try:
            return _solve(self.name, program, self._settings(request), context.clock)
        except Exception as error:  # Each solver has exceptions of its own.
            if "licen" in (words := _wording(error)).lower():
                raise InputError(f"study.solver: {self.name} refuses this case: {words}") from error
            raise

    def _settings(self, request: Request) -> Options:
        dialect, asked = self._dialect, {}
        if self.problem.integer.any():
            # A bound that is only implied by the gap needs room for the rounding of the solution.
            asked = {
                dialect.gap: request.gap if dialect.bound else request.gap / 2,
                dialect.absolute_gap: request.absolute_gap,
                dialect.nodes: request.most_nodes,
            }
        known = {name: value for name, value in asked.items() if name and value is not None}
        return {**known, **self._options, **(dialect.cautious if request.is_cautious else {})}


def _solve(name: str, program: Program, options: Options, clock: Clock) -> Run:
    dialect = DIALECTS.get(name, UNKNOWN)
    options = {**dialect.usual, **options}
    with silence(), tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        model, labels = to_linopy(program, folder)
        if name == "gurobi":  # Only its environment takes licence settings, and refuses unknown names.
            solver = solvers.Solver.from_name(name, model, "direct", env=options, set_names=False)
            stack.enter_context(closing(solver))
            stack.enter_context(clock.cancelled.calling(solver.solver_model.terminate))
        else:
            solver = solvers.Solver.from_name(name, model, options=dict(options), progress=False)
            stack.enter_context(closing(solver))
        if dialect.seconds and math.isfinite(seconds := clock.remaining):
            solver.options[dialect.seconds] = math.ceil(seconds) if name == "glpk" else seconds
        solver.safe_get_solution = _any_solution  # type: ignore[method-assign]
        needs_file = not solver.supports(solvers.SolverFeature.SOLUTION_FILE_NOT_NEEDED)
        # linopy asks CPLEX for duals that a search does not have, and CPLEX prints that error unless it has a log.
        log = Path(os.devnull) if name == "cplex" else None
        result = solver.solve(solution_fn=Path(folder, "solution.sol") if needs_file else None, log_fn=log)
        if result.status.termination_condition is TerminationCondition.user_interrupt and not clock.expired:
            signal.raise_signal(signal.SIGINT)  # The solver took the Ctrl-C that was meant for the study.
        return _read(result, program, labels, options, clock)


def _any_solution(status: Status, func: Callable[[], Solution]) -> Solution:
    """linopy fails where a limit leaves no solution, and drops the one that an interrupted solver has."""
    try:
        return func()
    except Exception:
        if status.termination_condition is TerminationCondition.optimal:
            raise
        return Solution()


def _ending(status: Status) -> TerminationCondition:
    """linopy does not know all the words in which CBC and GLPK say that there is no optimum."""
    words = str(status.legacy_status).lower()
    if status.termination_condition is TerminationCondition.unknown and any(
        word in words for word in ("infeasible", "unbounded", "empty")
    ):
        return TerminationCondition.infeasible_or_unbounded
    return status.termination_condition


def _read(result: Result, program: Program, labels: np.ndarray, options: Options, clock: Clock) -> Run:
    ending, dialect = _ending(result.status), DIALECTS.get(result.solver_name, UNKNOWN)
    if ending is TerminationCondition.infeasible or ending in _NO_OPTIMUM:
        if clock.expired:  # For some solvers, linopy says the same of a search that found nothing in time.
            return Run()
        return Run(may_be_unbounded=True) if ending in _NO_OPTIMUM else Run(bound=math.inf)
    is_mixed = program.integer is not None and program.integer.any()
    is_optimal = ending is TerminationCondition.optimal
    if result.solution is None or not len(result.solution.primal) or not (is_mixed or is_optimal):
        if result.status.is_ok or clock.expired or ending is TerminationCondition.user_interrupt:
            return Run()
        raise ArithmeticError(f"it ended with '{result.status.legacy_status}'")
    # A column that is in no row may be missing.
    x = np.clip(np.nan_to_num(result.solution.primal[labels]), program.lower, program.upper)
    value = float(program.cost @ x + program.offset)
    if not is_mixed:
        return Run(x, value)
    if dialect.bound:
        bound = dialect.bound(result.solver_model)
    elif result.report and result.report.dual_bound is not None:
        bound = result.report.dual_bound
    elif is_optimal and dialect.gap and dialect.gap in options:
        gap = float(options[dialect.gap])
        bound = value - abs(value) * gap / (1 - gap)
    else:
        bound = -math.inf
    return Run(x, bound if abs(bound) < _INFINITE else -math.inf)


@cache
def _check(name: str, options: tuple[tuple[str, float | str], ...]) -> None:
    """Raise an `InputError` unless the solver is there, runs, and takes each option."""
    known = sorted(each.value for each in solvers.SolverName)
    if name not in known:
        raise InputError(f"study.solver: there is no solver '{name}'. Choose from {', '.join(known)}.")
    if name not in solvers.available_solvers:
        raise InputError(f"study.solver: {name} is not installed. {DIALECTS.get(name, UNKNOWN).installation}")
    if not (complaint := _complaint(name, dict(options))):
        return
    if not _complaint(name, {}):
        for option, value in options:
            if own := _complaint(name, {option: value}):
                raise InputError(f"study.solver_options.{option}: {name} does not accept it: {own}")
    raise InputError(f"study.solver: {name} is installed, but does not run: {complaint}")


def _complaint(name: str, options: Options) -> str:
    """What the solver says against minimising x with x >= 1, if anything."""
    one, endless = np.ones(1), np.full(1, math.inf)
    try:
        _solve(name, Program(one, csr_array([[1.0]]), one, endless, 0 * one, endless), options, Clock())
    except Exception as error:
        return _wording(error)
    return ""


def _wording(error: Exception) -> str:
    """Outside the main thread, Gurobi's errors may have only their number."""
    return str(error) or _GUROBI_ERRORS.get(getattr(error, "errno", 0), repr(error))
