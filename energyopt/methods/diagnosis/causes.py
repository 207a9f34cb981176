"""The keys and the sizes that stand in the way of a solution.

Dual values name the limits on flows. They say nothing of yes-or-no choices, such as a unit's starts, and there are
none where the limits contradict each other. There a deletion filter (Chinneck, 2008) lifts one key after another.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass, field, replace

import numpy as np
from highspy import HighsModelStatus

from energyopt.engines.clock import Clock
from energyopt.engines.common import programs
from energyopt.engines.query import Query
from energyopt.methods.diagnosis.elastic import IMBALANCE, NOTICEABLE
from energyopt.methods.diagnosis.excerpts import is_infeasible
from energyopt.methods.diagnosis.keys import Keys, Rule
from energyopt.methods.marginal_prices import held_lp
from energyopt.model.assembly import CompiledCase
from energyopt.model.problem import DESIGN, Floats, Problem

_MOST_STEPS_SEARCHED = 500
"""In a longer problem, the search for a key's step would take too long."""


@dataclass
class Causes:
    """What a planner could change."""

    keys: dict[str, int] = field(default_factory=dict)
    """Each key with the first step in which it matters, or DESIGN."""
    sizes: list[str] = field(default_factory=list)
    """Such as `boiler (max 100)`."""


def binding_limits(compiled: CompiledCase, elastic: Problem, x: Floats, clock: Clock) -> Causes:
    """The limits with a dual value, once the choices in each step are held: easing one reduces the imbalance."""
    program = programs.whole_program(elastic, Query({IMBALANCE: 1}))
    is_held = elastic.integer & (elastic.columns.step != DESIGN)
    highs = held_lp(program, is_held, x).load()
    if programs.run(highs, clock) != HighsModelStatus.kOptimal:
        return Causes()
    found, keys, causes = highs.getSolution(), Keys(compiled.case.spec), Causes()
    values, reduced = np.array(found.col_value), np.array(found.col_dual)
    rows = np.abs(found.row_dual) > NOTICEABLE
    columns = ((reduced < -NOTICEABLE) | ((reduced > NOTICEABLE) & (elastic.lower < 0))) & ~is_held
    for rule in keys.rules(elastic):
        binding = rule.where(rows, columns)
        if len(binding.rows) or len(binding.columns):
            causes.keys[rule.key] = int(next(iter(binding.steps(elastic)), DESIGN))
    involved = {keys.split(elastic.rows.families[each])[0] for each in np.unique(elastic.rows.family[rows])}
    for name, position in _sizes(compiled).items():
        columns = elastic.columns.of(compiled.builder.families.name_of(position))
        if not len(columns):  # A window of a rolling run has the fixed sizes as constants.
            if name in involved:
                causes.sizes.append(f"{name} (fixed at {compiled.readout.specs[name].largest_size or 0:g})")
            continue
        column = columns[0]
        size, least, most = values[column], elastic.lower[column], elastic.upper[column]
        if name in involved or abs(reduced[column]) > NOTICEABLE:
            if math.isclose(size, most):
                causes.sizes.append(f"{name} ({'fixed at' if least == most else 'max'} {most:g})")
            elif least > 0 and math.isclose(size, least):
                causes.sizes.append(f"{name} (min {least:g})")
    return causes


def _sizes(compiled: CompiledCase) -> dict[str, int]:
    """The column of each size by its name.

    A pathway has one for each stage, and for each purchase that `max_added` limits.
    """
    if compiled.plan is None:
        return compiled.readout.size_columns
    found = {}
    for each in compiled.plan.purchases:
        found[f"{each.technology} in {each.stage.year}"] = (
            compiled.stages[each.stage.number].sizes[each.technology].column
        )
        if each.offer.max_added is not None:
            found[f"{each.technology}.max_added in {each.stage.year}"] = compiled.readout.size_columns[
                each.name
            ]
    return found


def conflicting_keys(compiled: CompiledCase, problem: Problem, clock: Clock) -> dict[str, int]:
    """Keys that together leave an infeasible problem no solution, and none of which can be left out."""
    rules, needed = Keys(compiled.case.spec).rules(problem), []
    relaxed = replace(problem, integer=np.zeros_like(problem.integer))
    if problem.integer.any() and is_infeasible(relaxed, clock.share(0.2)):
        problem = relaxed
    for number, rule in enumerate(rules):
        lifted = rule.lifted_from(problem)
        if is_infeasible(lifted, clock.share(1 / (len(rules) - number + 1))):
            problem = lifted
        else:
            needed.append(rule)
    return {} if clock.expired else {rule.key: _first_step(problem, rule, clock) for rule in needed}


def _first_step(problem: Problem, rule: Rule, clock: Clock) -> int:
    """The first step up to which the rule must hold for the conflict to arise."""
    steps = rule.steps(problem)
    if not 0 < len(steps) <= _MOST_STEPS_SEARCHED:
        return DESIGN

    def conflicts(last: int) -> bool:
        later = rule.where(problem.rows.step > last, problem.columns.step > last)
        return is_infeasible(later.lifted_from(problem), clock.share(0.2))

    return int(steps[bisect_left(steps[:-1], True, key=conflicts)])
