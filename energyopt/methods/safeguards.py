"""No engine is trusted: solutions are checked, "infeasible" is confirmed, and if one fails another takes over."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from itertools import count

from energyopt.engines.choice import Choice, choose_engine
from energyopt.engines.clock import Clock
from energyopt.engines.common.decomposition import HANDED_OVER, Decomposition
from energyopt.engines.common.programs import whole_program
from energyopt.engines.common.whole_model import WholeModelEngine
from energyopt.engines.highs.engine import HighsEngine
from energyopt.engines.query import FEASIBLE, Context, Engine, Outcome, Query, Status, relative_gap
from energyopt.errors import EnergyoptError
from energyopt.model.assembly import CompiledCase

_MILESTONES = ((60, 0.03), (300, 0.005))
"""After so many rounds, `stepwise` and `benders` must be within such a gap, or `barrier` takes over."""
_WITHIN_REACH = 0.003
"""`barrier` can be expected to prove this gap. For a narrower one, a slow start is no reason to hand over to it."""
_LARGE = 30_000
"""Columns from which the simplex method is far slower than the interior-point method."""


def answer(
    compiled: CompiledCase,
    choice: Choice,
    query: Query,
    context: Context,
    switched: Callable[[str, str], None],
) -> Outcome:
    """Solve with the chosen engine, then its fallbacks. `switched` hears the next one's name, and why."""
    engine = choice.engine
    is_on_trial = "barrier" in choice.fallbacks and isinstance(engine, Decomposition) and not engine.is_small
    is_on_trial &= not context.earlier and max(query.gap, query.acceptable_gap) >= _WITHIN_REACH
    with _on_trial(context) if is_on_trial else nullcontext(context) as first:
        outcome = _attempt(compiled, engine, query, first)
    if outcome.status is Status.TIME_LIMIT and not context.clock.expired and is_on_trial:
        outcome = replace(outcome, status=Status.STALLED, reason="it was too slow")
    for name in choice.fallbacks:
        if context.clock.expired or not _may_do_better(name, engine, query, context, outcome):
            break
        has_stalled = outcome.status is Status.STALLED and math.isfinite(outcome.gap)
        ending = (
            f"stalled at a gap of {100 * outcome.gap:.3g} %"
            if has_stalled
            else f"failed: {outcome.reason or 'it stalled'}"
        )
        switched(name, f"Engine {engine.name} {ending}. Going on with {name}.")
        # A warm start suits only the engine that made it.
        earlier = [replace(each, warm_start={}) for each in (outcome, *context.earlier)]
        context = replace(context, earlier=earlier, report=_knowing(outcome, context.report))
        engine = choose_engine(compiled.problem, name).engine
        second = replace(_attempt(compiled, engine, query, context), warm_start={})
        outcome = second if outcome.x is None else _joined(choice.engine, query, context, outcome, second)
    return outcome


def _knowing(outcome: Outcome, report: Callable[[float, float], None]) -> Callable[[float, float], None]:
    """A report of the next engine's progress that keeps what the last one has found and proven."""
    if outcome.x is None:
        return report
    return lambda value, bound: report(min(value, outcome.value), max(bound, outcome.bound))


@contextmanager
def _on_trial(context: Context) -> Iterator[Context]:
    """A context whose clock stops if the engine is still far from a proof after many rounds, or half of the time."""
    clock, halfway, rounds = Clock(context.clock.deadline), context.clock.share(0.5), count(1)

    def report(value: float, bound: float) -> None:
        context.report(value, bound)
        done = max(next(rounds), _MILESTONES[0][0] * halfway.expired)
        if any(done >= most and relative_gap(value, bound) > gap for most, gap in _MILESTONES):
            clock.cancelled.set()

    with context.clock.cancelled.calling(clock.cancelled.set):
        if context.clock.cancelled.is_set():
            clock.cancelled.set()
        yield replace(context, clock=clock, report=report)


def _may_do_better(name: str, last: Engine, query: Query, context: Context, outcome: Outcome) -> bool:
    """Whether the next engine gets a turn. Without a time limit, HiGHS would never end a large search of ours."""
    if outcome.status is not Status.STALLED:
        return outcome.status is Status.FAILED
    problem = last.problem
    is_endless = name == "highs" and problem.integer.any() and len(problem.lower) > _LARGE
    return not query.tie_break and not (
        is_endless and outcome.x is not None and context.clock.deadline == math.inf
    )


def _joined(chosen: Engine, query: Query, context: Context, first: Outcome, second: Outcome) -> Outcome:
    """The better solution and the better bound of two engines. The first has a solution."""
    problem = chosen.problem
    found = [each.x for each in (second, first) if each.x is not None]
    if chosen.follows_cost_curves:
        found = [x for x in map(problem.on_curves, found) if query.allows(problem, x, FEASIBLE)]
    if not found or second.status is Status.UNBOUNDED:
        return second
    bound = first.bound if second.x is None else max(first.bound, second.bound)
    return chosen.conclude(query, min(found, key=query.cost(problem)), bound, context.clock)


def checked(compiled: CompiledCase, query: Query, outcome: Outcome) -> Outcome:
    """The outcome with its solution tightened, and tested against the whole model."""
    if outcome.x is None:
        return outcome
    problem, x = compiled.problem, compiled.readout.tighten(outcome.x)
    if not (problem.violation(x) <= FEASIBLE and query.allows(problem, x, FEASIBLE)):
        return Outcome(Status.FAILED, reason="its solution does not satisfy the model")
    value = query.cost(problem)(x)
    outcome = replace(outcome, x=x, value=value, bound=min(outcome.bound, value))
    # Under a large penalty, what tolerances let through can be worth more than the gap.
    is_lost = outcome.status is Status.OPTIMAL and outcome.gap > query.gap + FEASIBLE
    return replace(outcome, status=Status.STALLED) if is_lost else outcome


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
