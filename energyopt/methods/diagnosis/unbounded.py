"""Naming the loop that makes an objective improve without limit."""

from dataclasses import replace

import numpy as np
from highspy import HighsModelStatus

from energyopt.engines.clock import Clock
from energyopt.engines.common import programs
from energyopt.engines.query import Query
from energyopt.methods.diagnosis.keys import Keys
from energyopt.methods.diagnosis.wording import when
from energyopt.model.assembly import CompiledCase
from energyopt.model.problem import DESIGN

_FLOW_PENALTY = 1e-6
"""A small cost on every move, which keeps moves that gain nothing out of the loop."""


def explain_unbounded(compiled: CompiledCase, query: Query, clock: Clock) -> list[str]:
    """Find a direction in which no limit is ever met and the objective improves."""
    problem, case_spec = compiled.problem, compiled.case.spec
    program = programs.whole_program(problem, query)
    rays = replace(
        program,
        cost=program.cost / programs.typical(program.cost) + _FLOW_PENALTY * np.isfinite(program.lower),
        row_lower=np.where(np.isinf(program.row_lower), -np.inf, 0),
        row_upper=np.where(np.isinf(program.row_upper), np.inf, 0),
        lower=-1.0 * np.isinf(program.lower),
        upper=1.0 * np.isinf(program.upper),
        integer=None,
    ).load()
    if programs.run(rays, clock) != HighsModelStatus.kOptimal:
        return []
    moving = np.flatnonzero(np.abs(programs.solution(rays)) > 1e-7)
    families = {problem.columns.families[number] for number in np.unique(problem.columns.family[moving])}
    owners = {Keys(case_spec).split(family)[0] for family in families}
    loop = [
        f"{verb} {name}"
        for verb, section in (
            ("buying from", case_spec.imports),
            ("running", case_spec.technologies),
            ("selling to", case_spec.exports),
        )
        for name in section
        if name in owners
    ]
    steps = np.setdiff1d(problem.columns.step[moving], [DESIGN])
    growing = [family.removesuffix(".size") for family in sorted(families) if family.endswith(".size")]
    lines = [
        f"{' and '.join(query.objective)} improves without limit by {', '.join(loop or sorted(families))}"
        + (f", {when(compiled.case.horizon, steps)}." if len(steps) else ".")
    ]
    if growing:
        return [*lines, f"Give a size.max to {' or '.join(growing)}, or a max to what is bought or sold."]
    return [*lines, "Check that no selling price is above a buying price, or give one of them a max."]
