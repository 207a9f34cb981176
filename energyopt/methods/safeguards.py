"""No engine is trusted: solutions are checked, "infeasible" is confirmed, and if one fails another takes over."""

import math
from collections.abc import Callable
from dataclasses import replace

from energyopt.engines.choice import Choice, choose_engine
from energyopt.engines.common.decomposition import HANDED_OVER
from energyopt.engines.common.programs import whole_program
from energyopt.engines.common.whole_model import WholeModelEngine
from energyopt.engines.highs.engine import HighsEngine
from energyopt.engines.query import FEASIBLE, Context, Engine, Outcome, Query, Status
from energyopt.errors import EnergyoptError
from energyopt.model.assembly import CompiledCase

_LARGE = 30_000
"""Columns from which the barrier method refutes a relaxation much sooner than the simplex method."""


def answer(
    compiled: CompiledCase,
    choice: Choice,
    query: Query,
    context: Context,
    switched: Callable[[str, str], None],
) -> Outcome:
    """Solve with the chosen engine, then its fallbacks. `switched` hears the next one's name, and why."""
    engine = choice.engine
    outcome = _attempt(compiled, engine, query, context)
    for name in choice.fallbacks:
        is_settled = query.tie_break or (outcome.x is not None and compiled.problem.integer.any())
        has_failed = outcome.status is Status.FAILED or (outcome.status is Status.STALLED and not is_settled)
        if not has_failed or context.clock.expired:
            break
        switched(
            name, f"Engine {engine.name} failed: {outcome.reason or 'it stalled'}. Going on with {name}."
        )
        # A warm start suits only the engine that made it.
        context = replace(
            context, earlier=[replace(each, warm_start={}) for each in (outcome, *context.earlier)]
        )
        engine = choose_engine(compiled.problem, name).engine
        second = replace(_attempt(compiled, engine, query, context), warm_start={})
        outcome = outcome if second.x is None and outcome.x is not None else second
    return outcome


def checked(compiled: CompiledCase, query: Query, outcome: Outcome) -> Outcome:
    """The outcome with its solution tightened, and tested against the whole model."""
    if outcome.x is None:
        return outcome
    problem, x = compiled.problem, compiled.readout.tighten(outcome.x)
    if not (problem.violation(x) <= FEASIBLE and query.allows(problem, x, FEASIBLE)):
        return Outcome(Status.FAILED, reason="its solution does not satisfy the model")
    value = query.cost(problem)(x)
    return replace(outcome, x=x, value=value, bound=min(outcome.bound, value))


def _attempt(compiled: CompiledCase, engine: Engine, query: Query, context: Context) -> Outcome:
    try:
        outcome = checked(compiled, query, engine.solve(query, context))
        is_own_verdict = not isinstance(engine, WholeModelEngine) and outcome.reason != HANDED_OVER
        if outcome.status is Status.INFEASIBLE and is_own_verdict and not query.tie_break:
            return _confirmed(engine, query, context, outcome)
    except (EnergyoptError, MemoryError):
        raise
    except ArithmeticError as error:
        return Outcome(Status.FAILED, reason=str(error))
    except Exception as error:  # A fault in one engine must not take the study down.
        return Outcome(Status.FAILED, reason=f"{type(error).__name__}: {error}")
    return outcome


def _confirmed(engine: Engine, query: Query, context: Context, outcome: Outcome) -> Outcome:
    """Look for any solution by another method. The verdict stands only if that one finds the same."""
    problem, search = engine.problem, Query({}, query.bounds, query.gap, query.limits)
    if engine.name != "barrier" and len(problem.lower) > _LARGE:
        from energyopt.engines.barrier.lp.solver import Accuracy, solve_lp

        if solve_lp(whole_program(problem, search), Accuracy(1.0), context.clock).bound == math.inf:
            return outcome
    second = HighsEngine(problem).solve(search, Context(clock=context.clock))
    if second.x is not None:
        if problem.curves and engine.follows_cost_curves and query.bounds:
            return outcome  # HiGHS sees only the pieces, which can keep a bound that the curves break.
        return Outcome(Status.FAILED, reason="it found the case infeasible, but a solution exists")
    return outcome if second.status is Status.INFEASIBLE else Outcome(second.status, reason=second.reason)
