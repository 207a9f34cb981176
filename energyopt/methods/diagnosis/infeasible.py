"""Saying what cannot be met: a bound, a shared limit, or a carrier's balance."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from highspy import HighsModelStatus

from energyopt.engines.choice import choose_engine
from energyopt.engines.clock import Clock
from energyopt.engines.common import programs
from energyopt.engines.query import Context, Outcome, Query, Range, Status
from energyopt.methods.diagnosis.elastic import IMBALANCE, with_slack
from energyopt.methods.diagnosis.wording import amount, when
from energyopt.model.assembly import CompiledCase
from energyopt.model.problem import DESIGN, Floats, Problem

_NOTICEABLE = 1e-6
_BALANCE = "balance."
_SHARED_LIMIT = "limits."
_NAMED_RULES = (
    "min_load",
    "min_level",
    "yearly_max",
    "final_level",
    "charge_rate",
    "discharge_rate",
    "ramp",
    "min_up",
    "min_down",
)
"""Rows that stand for a key of the case, and so tell a planner what to change."""


def explain_infeasible(compiled: CompiledCase, query: Query, clock: Clock) -> list[str]:
    """The first of these that applies: sizes that do not fit, balances that break, bounds out of reach."""
    problem = compiled.problem
    if crowded := list(_crowded_limits(problem)):
        return crowded
    rows = np.flatnonzero(np.char.startswith(problem.rows.families, _BALANCE)[problem.rows.family])
    elastic = with_slack(problem, rows, compiled.case.horizon.durations[problem.rows.step[rows]])
    closest = Query({IMBALANCE: 1}, limits=query.limits)
    outcome = _solve(elastic, closest, clock)
    if outcome.status is Status.INFEASIBLE:
        return ["the technologies' own limits contradict each other, whatever is supplied or demanded."]
    if outcome.x is None:
        return []
    short, surplus = outcome.x[len(problem.lower) :].reshape(2, -1)
    lines = []
    for family in np.unique(problem.rows.family[rows]):
        carrier = problem.rows.families[family].removeprefix(_BALANCE)
        for verb, slack in (("falls short", short), ("is in surplus", surplus)):
            broken = (problem.rows.family[rows] == family) & (slack > _NOTICEABLE)
            if broken.any():
                steps = when(compiled.case.horizon, problem.rows.step[rows[broken]])
                lines.append(f"{carrier} {verb} {steps}, by up to {amount(slack[broken].max())} kW.")
    if not lines or (query.bounds and outcome.bound <= _NOTICEABLE):
        return _bounds_out_of_reach(problem, query, clock)
    if surplus.max() > _NOTICEABLE:
        lines.append("A surplus needs a way out: an export, curtail or dump.")
    return [*lines, *_binding_limits(compiled, elastic, closest, outcome.x, clock)]


def _solve(problem: Problem, query: Query, clock: Clock) -> Outcome:
    return choose_engine(problem, "auto").engine.solve(query, Context(clock=clock.share(0.6)))


def _crowded_limits(problem: Problem) -> Iterator[str]:
    for family in (name for name in problem.rows.families if name.startswith(_SHARED_LIMIT)):
        for row in problem.rows.of(family):
            entries = problem.matrix[[row]].tocoo()
            least = entries.data @ np.where(
                entries.data > 0, problem.lower[entries.col], problem.upper[entries.col]
            )
            if least > problem.row_upper[row] + _NOTICEABLE:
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


def _binding_limits(
    compiled: CompiledCase, elastic: Problem, query: Query, x: Floats, clock: Clock
) -> list[str]:
    """The limits with a dual value: easing any of them would reduce the imbalance."""
    program = programs.whole_program(elastic, query)
    is_held = elastic.integer & (elastic.columns.step != DESIGN)
    lower, upper = (np.where(is_held, x, side) for side in (program.lower, program.upper))
    highs = replace(program, lower=lower, upper=upper, integer=None).load()
    if programs.run(highs, clock) != HighsModelStatus.kOptimal:
        return []
    found, case_spec = highs.getSolution(), compiled.case.spec
    row_duals, reduced = np.array(found.row_dual[: len(elastic.row_lower)]), np.array(found.col_dual)
    rows = [
        elastic.rows.families[each]
        for each in np.unique(elastic.rows.family[np.abs(row_duals) > _NOTICEABLE])
    ]
    capped = {
        elastic.columns.name(int(column)) for column in np.flatnonzero((reduced < -_NOTICEABLE) & ~is_held)
    }
    sizes, others = [], [name for name in rows if name.startswith(_SHARED_LIMIT)]
    for name, column in compiled.readout.size_columns.items():
        own = [family.removeprefix(f"{name}.") for family in rows if family.startswith(f"{name}.")]
        size, least, most = found.col_value[column], elastic.lower[column], elastic.upper[column]
        if own or abs(reduced[column]) > _NOTICEABLE:
            if math.isclose(size, most):
                sizes.append(f"{name} ({'fixed at' if least == most else 'max'} {most:g})")
            elif least > 0 and math.isclose(size, least):
                sizes.append(f"{name} (min {least:g})")
        others += [f"{name}.{rule}" for rule in own if rule.startswith(_NAMED_RULES)]
        if "on_piece" in own and case_spec.converters[name].min_load:
            others.append(f"{name}.min_load")
    for name in (*case_spec.imports, *case_spec.exports):
        others += [f"{name}.max"] if capped & {f"{name}.import", f"{name}.export"} else []
        others += [f"{name}.yearly_max"] if f"{name}.yearly_max" in rows else []
    lines = [f"At their size limit then: {', '.join(sizes)}."] if sizes else []
    return lines + ([f"Other limits that bind: {', '.join(dict.fromkeys(others))}."] if others else [])
