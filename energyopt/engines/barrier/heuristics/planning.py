"""Scheduling all units in turn, and varying the sizes that a schedule depends on."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from energyopt.engines.barrier.heuristics.scheduling import Reference, Schedule, Scheduler
from energyopt.engines.barrier.lp.propagation import Propagator
from energyopt.engines.barrier.stakes import Stakes
from energyopt.engines.barrier.structure import Structure
from energyopt.engines.clock import Clock
from energyopt.engines.common.programs import Program
from energyopt.model.problem import Commitment, Floats

_UNIT_STRIDE, _STORE_STRIDE, _CONFLICT_STRIDE = 1.1, 1.35, 1.07
"""The factors by which the sizes are varied: a unit's, its store's, and one that rules out some of its states."""
_MOST_STRIDES, _MOST_CONFLICTS = 6, 2


class Planner:
    """Decides the states of a problem's units."""

    def __init__(self, structure: Structure, clock: Clock) -> None:
        self._structure, self._clock = structure, clock
        self._schedulers = cache(self._make_schedulers)

    def plan(self, reference: Reference, varies_sizes: bool = False) -> tuple[Program, Floats]:
        """The reference's program with each unit's states held, and the design that they are meant for."""
        program, design, stakes = reference.program, reference.stakes.x, reference.stakes
        lower, upper = program.lower.copy(), program.upper.copy()
        units = self._structure.problem.commitments
        for unit in sorted(units, key=lambda each: -(stakes.worth * design)[list(each.sizes)].sum()):
            if self._clock.expired:
                break
            reference = replace(reference, program=replace(program, lower=lower, upper=upper))
            options = [
                (each, found)
                for each in self._schedulers(unit)
                if (found := each.schedule(reference, design))
            ]
            if not options:
                continue
            # Each takes the other stores to be boundless, so the highest cost tells which store matters most.
            scheduler, schedule = max(options, key=lambda each: each[1].extra_cost)
            if varies_sizes:
                schedule, design = self._with_better_sizes(scheduler, reference, schedule, design)
            states = unit.state[schedule.is_possible]
            lower[states] = upper[states] = np.clip(
                schedule.running[schedule.is_possible], lower[states], upper[states]
            )
        return replace(program, lower=lower, upper=upper), design

    def _make_schedulers(self, unit: Commitment) -> list[Scheduler]:
        stores = self._structure.stores_near(unit)
        return [Scheduler(self._structure, unit, each) for each in stores] or [
            Scheduler(self._structure, unit, None)
        ]

    def _with_better_sizes(
        self, scheduler: Scheduler, reference: Reference, schedule: Schedule, design: Floats
    ) -> tuple[Schedule, Floats]:
        """A coordinate search. With a schedule held, an LP can hardly move these sizes."""
        stakes, program = reference.stakes, reference.program
        ranges = Propagator(program).bounds(program.lower, program.upper)
        worst = np.argsort(-stakes.conflicts)[: min(_MOST_CONFLICTS, np.count_nonzero(stakes.conflicts))]
        strides = dict.fromkeys(worst.tolist(), _CONFLICT_STRIDE) | dict.fromkeys(
            scheduler.unit.sizes, _UNIT_STRIDE
        )
        strides |= dict.fromkeys(scheduler.store.sizes if scheduler.store else (), _STORE_STRIDE)
        sizes, base = list(strides), design
        for column, stride in reversed(strides.items()):
            follows = self._followers(column, stakes)
            for factor in (stride, 1 / stride):
                first = design
                for _ in range(_MOST_STRIDES):
                    size = np.clip(factor * design[column], *ranges[:, column])
                    if (
                        not design[column] > 0
                        or math.isclose(size, design[column], rel_tol=0.01)
                        or self._clock.expired
                    ):
                        break
                    trial = np.where(follows, design * size / design[column], design)
                    found = scheduler.schedule(reference, trial, schedule.cap_prices)
                    investment = float(stakes.worth[sizes] @ (trial - base)[sizes])
                    if found is None or found.extra_cost + investment >= schedule.extra_cost:
                        break
                    schedule, design = found._replace(extra_cost=found.extra_cost + investment), trial
                if design is not first:
                    break
        if design is not base and any(schedule.cap_prices):
            schedule = scheduler.schedule(reference, design) or schedule
        return schedule, design

    def _followers(self, column: int, stakes: Stakes) -> np.ndarray:
        """A size, and the columns that only pass it on, such as a store's greatest rate."""
        structure, is_own = self._structure, self._structure.marked([column])
        rows = structure.is_design_row & (structure.magnitudes @ is_own > 0)
        return is_own | (
            (rows @ structure.magnitudes > 0) & (stakes.program.cost == 0) & ~structure.problem.integer
        )
