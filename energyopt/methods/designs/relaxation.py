"""Quick bounds on sets of designs, from the linear relaxation."""

import math
from collections.abc import Mapping
from dataclasses import replace

from highspy import HighsModelStatus

from energyopt.engines.common import programs
from energyopt.engines.query import Query
from energyopt.methods.designs.design_space import Unit, Units
from energyopt.methods.runner import Runner

_MOST_ROWS = 10_000
"""In a larger model, one LP takes longer than a decomposing engine's whole solve."""


class Relaxation:
    """One LP that is kept alive, in which units are switched on and off."""

    def __init__(self, runner: Runner, query: Query, units: Units) -> None:
        self._clock, self._units = runner.clock, units.members
        self._highs = None
        if runner.compiled.problem.matrix.shape[0] > _MOST_ROWS:
            return
        program = programs.whole_program(runner.compiled.problem, query)
        self._scale = programs.typical(program.cost)
        self._highs = replace(
            program, cost=program.cost / self._scale, offset=program.offset / self._scale, integer=None
        ).load()

    def bound(self, decided: Mapping[Unit, bool]) -> float:
        """No design with these decisions has a lower value. Infinity means that there is none."""
        if self._highs is None:
            return -math.inf
        for unit in self._units:
            for column, limit in unit.limits(decided.get(unit)).items():
                self._highs.changeColBounds(column, *limit)
        status = programs.run(self._highs, self._clock)
        if status == HighsModelStatus.kOptimal:
            return float(self._scale * self._highs.getObjectiveValue())
        return math.inf if status == HighsModelStatus.kInfeasible else -math.inf
