"""What a design is: the set of units that are built, each at a real size."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from energyopt.case.schema.components.storages import StoragePower
from energyopt.engines.query import FEASIBLE, Outcome, Range
from energyopt.methods.findings import Point
from energyopt.methods.runner import Runner
from energyopt.model.problem import Floats

_TOKEN = 0.01
"""A `size.min` below this, 10 W for a converter, only stands for "above 0"."""
_NO_SIZE = 1e-6
"""A size below this is the solver's rounding of 0."""


@dataclass(frozen=True)
class Unit:
    """A technology that may be left out. If it is built, its size is from `least` to `most`."""

    name: str
    column: int
    least: float
    most: float
    switch: int | None = None
    """The column of the model's binary that says whether it is built, if there is one."""
    is_assumed: bool = False
    """The case gives no least size, so the model alone would allow smaller ones."""

    def limits(self, built: bool | None) -> dict[int, Range]:
        """The ranges of its columns when it is built, left out, or undecided."""
        low, high = float(built is True), float(built is not False)
        switched = {} if self.switch is None else {self.switch: Range(low, high)}
        return {self.column: Range(low * self.least, self.most if high else 0.0), **switched}

    def is_built(self, x: Floats) -> bool:
        return bool(x[self.column] > _NO_SIZE)

    def is_token(self, x: Floats) -> bool:
        return self.is_assumed and self.is_built(x) and x[self.column] < self.least * (1 - FEASIBLE)


@dataclass(frozen=True)
class Units:
    """The units of a case, and what a reader should know about how they were chosen."""

    members: Sequence[Unit]
    warnings: Sequence[str]

    def describe(self, x: Floats) -> str:
        """The name of a solution's design."""
        return " + ".join(unit.name for unit in self.members if unit.is_built(x)) or "none"


def units_of(runner: Runner, optima: Sequence[Outcome]) -> Units:
    """Every technology whose size may be 0 and has a limit, or those of them in `study.designs.among`.

    Where the case gives no least size, it is `study.designs.least_size` of the largest. It is lowered to
    the size in any of the `optima`, so that this rule never excludes them.
    """
    problem, readout = runner.compiled.problem, runner.compiled.readout
    members, unlimited = [], []
    for name in runner.case.spec.design_technologies:
        spec = runner.case.spec.technologies[name]
        column, switch = readout.size_columns[name], readout.built_columns.get(name)
        least, most = spec.least_size, float(problem.upper[column])
        if problem.lower[column] > 0 or most == 0 or isinstance(spec, StoragePower):
            continue
        if least >= min(_TOKEN, most):
            members.append(Unit(name, column, least, most, switch))
        elif math.isfinite(most):
            sizes = [float(each.x[column]) for each in optima if each.x is not None]
            usual = runner.study.designs.least_size * most
            least = max(least, min([usual, *(size for size in sizes if size >= _TOKEN)]))
            members.append(Unit(name, column, least, most, switch, is_assumed=True))
        else:
            unlimited.append(name)
    return Units(members, _warnings(members, unlimited))


def design_point(runner: Runner, units: Units, outcome: Outcome, **details: float) -> Point:
    """An outcome's point, with the name of its design as a further column."""
    assert outcome.x is not None
    return replace(runner.point(outcome), details={"design": units.describe(outcome.x), **details})


def _warnings(members: Sequence[Unit], unlimited: Sequence[str]) -> list[str]:
    found = []
    if assumed := [f"{unit.name} {unit.least:.6g}" for unit in members if unit.is_assumed]:
        found.append(
            f"Without a real size.min, a unit is built at this size or more: {', '.join(assumed)}."
            " Set size.min with size.optional, or study.designs.least_size."
        )
    if unlimited:
        found.append(f"Without size.min or size.max, these are free in every design: {', '.join(unlimited)}.")
    return found
