"""Tie-breaks: what no objective decides is decided by cost, and a size that costs nothing is the least that serves."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from highspy import HighsModelStatus

from energyopt.case.schema.components.sizing import Sized
from energyopt.case.schema.studies.study import Study
from energyopt.case.structure.indicators import indicators_of
from energyopt.engines.clock import Clock
from energyopt.engines.common import programs
from energyopt.engines.query import FEASIBLE, Query, Range
from energyopt.model.assembly import CompiledCase
from energyopt.model.problem import DESIGN, Floats

_TOTAL_COSTS = {"cost", "npc", "cost_reduction"}
_ROUNDING = 1e-10


def leaves_cost_open(study: Study) -> bool:
    """Whether two solutions can tie on every objective, and differ in cost."""
    objectives = set(study.objectives)
    return objectives.isdisjoint(_TOTAL_COSTS) and not objectives >= {"capex", "opex"}


def with_least_free_sizes(compiled: CompiledCase, x: Floats, limits: Mapping[int, Range]) -> Floats:
    """The same flows, with each size that costs nothing as small as they allow. No indicator gets worse."""
    problem, columns = compiled.problem, compiled.readout.size_columns
    if compiled.islands:  # The flows of normal operation do not show what an outage needs.
        return x
    free = [
        columns[name]
        for name, spec in compiled.readout.specs.items()
        if x[columns[name]] > problem.lower[columns[name]] and _is_free(spec, x[columns[name]])
    ]
    if not free:
        return x
    is_free = np.isin(np.arange(len(x)), free)
    is_held = problem.integer & (problem.columns.step != DESIGN)
    is_held[np.setdiff1d(list(columns.values()), free)] = True
    for port in (port for stage in compiled.stages for port in stage.ports):
        timed = port.flow.columns[problem.columns.step[port.flow.columns] != DESIGN]
        is_held[timed] = True
    program = programs.whole_program(problem, Query({}, _no_worse(compiled, x), limits=limits))
    activity = program.matrix @ x  # What the solver's tolerance let pass stays allowed.
    highs = replace(
        program,
        cost=is_free.astype(float),
        row_lower=np.minimum(program.row_lower, activity),
        row_upper=np.maximum(program.row_upper, activity),
        lower=np.where(is_held, x, program.lower),
        upper=np.where(is_held | is_free, x, program.upper),
    ).load(mip_feasibility_tolerance=1e-9)
    if programs.run(highs, Clock()) != HighsModelStatus.kOptimal:
        return x
    least = programs.solution(highs)
    least = compiled.readout.tighten(np.where(problem.integer, np.round(least), least))
    return least if problem.violation(least) <= FEASIBLE and least[free].sum() < x[free].sum() else x


def _is_free(spec: Sized, size: float) -> bool:
    """Whether a slightly smaller size would cost the same."""
    return not spec.fixed_om and spec.investment(size) == spec.investment(0.999 * size)


def _no_worse(compiled: CompiledCase, x: Floats) -> dict[str, Range]:
    study, bounds = compiled.case.spec.study, {}
    for name in dict.fromkeys(["cost", *study.objectives, *study.bounds]):
        value = compiled.problem.indicators[name](x)
        margin, bound = _ROUNDING * (1 + abs(value)), study.bounds.get(name)
        is_min = indicators_of(compiled.case.spec)[name].sign > 0
        low = value - margin if not is_min or (bound and bound.min is not None) else -np.inf
        high = value + margin if is_min or (bound and bound.max is not None) else np.inf
        bounds[name] = Range(low, high)
    for name, (low, high) in compiled.stage_bounds.items():
        value = compiled.problem.indicators[name](x)
        bounds[name] = Range(min(low, value), max(high, value))
    return bounds
