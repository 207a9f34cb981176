"""Saying what cannot be met: a bound, a shared limit, or a carrier's balance."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from energyopt.case.horizon import Horizon
from energyopt.case.resolved import Case
from energyopt.case.schema.studies.study import EngineName
from energyopt.case.structure.ports import ports_by_balance
from energyopt.engines.choice import choose_engine
from energyopt.engines.clock import Clock
from energyopt.engines.query import Context, Outcome, Query, Range, Status
from energyopt.methods.diagnosis.causes import Causes, binding_limits, conflicting_keys
from energyopt.methods.diagnosis.elastic import IMBALANCE, NOTICEABLE, with_slack
from energyopt.methods.diagnosis.excerpts import first_failing_excerpt
from energyopt.methods.diagnosis.keys import BALANCE, SHARED_LIMIT, Keys, balance_rows
from energyopt.methods.diagnosis.wording import amount, keys_with_times, when
from energyopt.model.assembly import CompiledCase
from energyopt.model.problem import DESIGN, Floats, Problem

_SHARE_FOR_SWITCHING = 0.1
"""Of the time, for the least imbalance of a year with starts and stops. Its proof could take hours."""


def explain_infeasible(compiled: CompiledCase, query: Query, clock: Clock) -> list[str]:
    """The first of these that applies: sizes that do not fit, balances that break, bounds out of reach."""
    horizon = compiled.case.horizon
    if crowded := list(_crowded_limits(compiled.problem)):
        return crowded
    lower, upper = query.column_ranges(compiled.problem)
    whole = Keys(compiled.case.spec).without_charges(replace(compiled.problem, lower=lower, upper=upper))
    part = first_failing_excerpt(whole, clock.share(0.3))
    examined, is_slow = part or whole, _has_linked_choices(whole)
    elastic, outcome = _least_imbalance(
        examined, horizon, "highs" if part else "auto", clock.share(_SHARE_FOR_SWITCHING if is_slow else 0.5)
    )
    if outcome.status is Status.INFEASIBLE:
        keys = keys_with_times(compiled.case, conflicting_keys(compiled, elastic, clock))
        return [f"these limits cannot be kept, whatever is supplied or demanded: {keys or 'the sizes'}."]
    lines = [] if outcome.x is None else list(_imbalances(examined, compiled.case, outcome.x))
    if query.bounds and not part and not (lines and outcome.bound > NOTICEABLE):
        return _bounds_out_of_reach(compiled.problem, query, clock)
    causes = Causes() if outcome.x is None else binding_limits(compiled, elastic, outcome.x, clock.share(0.3))
    if outcome.x is None or examined.integer.any():
        with suppress(ArithmeticError):  # HiGHS refuses a huge size.max, where another engine did not.
            causes.keys |= conflicting_keys(compiled, examined, clock.share(0.5))
    if part:
        overall = None if is_slow else _least_imbalance(whole, horizon, "auto", clock.share(0.05))[1]
        if overall and overall.status is Status.OPTIMAL and overall.x is not None:
            lines = list(_imbalances(whole, compiled.case, overall.x))
        else:
            lines.append("These are the first days that fail. Later ones may fail too.")
    if any("is in surplus" in line for line in lines):
        lines.append("A surplus needs a way out: an export, curtail or dump.")
    if causes.sizes:
        lines.append(f"At their size limit then: {', '.join(causes.sizes)}.")
    if causes.keys:
        lines.append(f"Limits that stand in the way: {keys_with_times(compiled.case, causes.keys)}.")
    return lines


def _has_linked_choices(problem: Problem) -> bool:
    """There are yes-or-no choices in the steps, and rows that tie one step to another."""
    entries = problem.matrix.tocoo()
    step = problem.columns.step[entries.col]
    is_link = (step != DESIGN) & (step != problem.rows.step[entries.row])
    return bool(is_link.any() and (problem.columns.step[problem.integer] != DESIGN).any())


def _least_imbalance(
    problem: Problem, horizon: Horizon, engine: EngineName, clock: Clock
) -> tuple[Problem, Outcome]:
    rows = balance_rows(problem)
    elastic = with_slack(problem, rows, horizon.durations[problem.rows.step[rows] % len(horizon)])
    return elastic, choose_engine(elastic, engine).engine.solve(Query({IMBALANCE: 1}), Context(clock=clock))


def _imbalances(problem: Problem, case: Case, x: Floats) -> Iterator[str]:
    rows, balances = balance_rows(problem), {each.name: each for each in ports_by_balance(case.spec)}
    short, surplus = x[len(problem.lower) :].reshape(2, -1)
    for family in np.unique(problem.rows.family[rows]):
        name = problem.rows.families[family].removeprefix(BALANCE)
        for verb, slack in (("falls short", short), ("is in surplus", surplus)):
            broken = (problem.rows.family[rows] == family) & (slack > NOTICEABLE)
            if broken.any():
                steps = when(case, problem.rows.step[rows[broken]])
                yield f"{balances.get(name, name)} {verb} {steps}, by up to {amount(slack[broken].max())} kW."


def _solve(problem: Problem, query: Query, clock: Clock) -> Outcome:
    return choose_engine(problem, "auto").engine.solve(query, Context(clock=clock.share(0.6)))


def _crowded_limits(problem: Problem) -> Iterator[str]:
    for family in (name for name in problem.rows.families if name.startswith(SHARED_LIMIT)):
        for row in problem.rows.of(family):
            entries = problem.matrix[[row]].tocoo()
            least = entries.data @ np.where(
                entries.data > 0, problem.lower[entries.col], problem.upper[entries.col]
            )
            if least > problem.row_upper[row] + NOTICEABLE:
                yield f"{family} allows {amount(problem.row_upper[row])}, but the least sizes take {amount(least)}."


def _bounds_out_of_reach(problem: Problem, query: Query, clock: Clock) -> list[str]:
    """What each bounded indicator can reach alone; if each can be kept alone, what it reaches under the others."""
    for together in (False, True):
        lines = []
        for name, bound in query.bounds.items():
            others = {key: each for key, each in query.bounds.items() if together and key != name}
            for sign, limit, side, extreme in (
                (1, bound.high, "at most", "least"),
                (-1, bound.low, "at least", "most"),
            ):
                if math.isinf(limit):
                    continue
                outcome = _solve(
                    problem, replace(query, objective={name: sign}, bounds=others, tie_break=False), clock
                )
                if outcome.x is not None and not Range(high=sign * limit).holds(outcome.value):
                    scope = f" within the bounds on {' and '.join(others)}" if others else ""
                    reached = f"the {extreme} that can be reached{scope} is {sign * outcome.value + 0.0:,.7g}"
                    lines.append(f"{name} must be {side} {limit:,.10g}, but {reached}.")
        if lines:
            return lines
    return [f"the bounds on {', '.join(query.bounds)} cannot be kept together."] if query.bounds else []
