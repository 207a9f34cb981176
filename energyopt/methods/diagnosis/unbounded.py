"""Naming the loop that makes an objective improve without limit."""

import numpy as np

from energyopt.engines.clock import Clock
from energyopt.engines.common import programs
from energyopt.engines.query import Query
from energyopt.methods.diagnosis.keys import Keys
from energyopt.methods.diagnosis.wording import when
from energyopt.model.assembly import CompiledCase
from energyopt.model.problem import DESIGN


def explain_unbounded(compiled: CompiledCase, query: Query, clock: Clock) -> list[str]:
    """Find a direction in which no limit is ever met and the objective improves."""
    problem, case_spec = compiled.problem, compiled.case.spec
    ray = programs.improving_ray(programs.whole_program(problem, query), clock)
    if ray is None:
        return []
    moving = np.flatnonzero(np.abs(ray) > 1e-7)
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
    growing = dict.fromkeys(
        name for stage in compiled.stages for name, size in stage.sizes.items() if size.column in moving
    )
    lines = [
        f"{' and '.join(query.objective)} improves without limit by {', '.join(loop or sorted(families))}"
        + (f", {when(compiled.case, steps)}." if len(steps) else ".")
    ]
    if growing:
        return [*lines, f"Give a size.max to {' or '.join(growing)}, or a max to what is bought or sold."]
    return [*lines, "Check that no selling price is above a buying price, or give one of them a max."]
