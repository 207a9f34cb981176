"""Running the study's method for each scenario, warm from the case's own solves. It suits every case."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import NoReturn

import numpy as np

from energyopt.case.resolved import Case
from energyopt.engines.query import Outcome, Query, Status
from energyopt.methods.dominance import distinct_front
from energyopt.methods.findings import Findings
from energyopt.methods.progress import Progress
from energyopt.methods.runner import Runner
from energyopt.methods.scenarios.fronts import Fronts

Bases = dict[tuple[str, ...], np.ndarray]
"""A simplex basis, by the indicators that its query optimised."""


@dataclass(eq=False)
class OneByOne:
    """Solves scenarios, each as a case of its own."""

    runner: Runner
    method: Callable[[Runner], Findings]
    bases: Bases = field(default_factory=dict)

    def learn(self, runner: Runner) -> Findings:
        """Run the method on the case itself. Only its bases are kept: cuts would not hold for other data."""
        findings = self.method(runner)
        if runner.choice.engine.name == "highs" and not runner.compiled.problem.integer.any():
            lessons = {(name,): runner.solve(runner.query(name)).lessons for name in runner.signs}
            self.bases = {names: each["basis"] for names, each in lessons.items() if "basis" in each}
        return findings

    def solve(self, case: Case, number: int, fronts: Fronts) -> None:
        """Fill in one scenario. A front with fewer distinct points than were asked for repeats them."""
        quiet = replace(self.runner.for_case(case), jobs=1, progress=Progress(), journal=None)
        runner = _ScenarioRunner(
            **{each.name: getattr(quiet, each.name) for each in fields(quiet)}, bases=self.bases
        )
        try:
            findings = self.method(runner)
        except _NoFront as ending:
            fronts.status[number] = ending.status.value
            return
        scores = [
            [sign * float(point.data[name]) for name, sign in runner.signs.items()]
            for point in findings.points
        ]
        front = [findings.points[row] for row in distinct_front(np.array(scores))]
        statuses = [each.status for each in (*findings.missing, *front)]
        unsettled = (each for each in statuses if each not in (Status.OPTIMAL, Status.HEURISTIC))
        fronts.status[number] = next(unsettled, statuses[0]).value
        for place, row in enumerate(np.linspace(0, len(front) - 1, fronts.points).round().astype(int)):
            data = front[row].data
            for name, values in fronts.indicators.items():
                values[number, place] = data[name]
            fronts.gap[number, place], fronts.size[number, place] = front[row].gap, data["size"]
            fronts.energy[number, place] = data["flow"].to_numpy() @ case.horizon.hours
            if number < len(fronts.flow):
                fronts.flow[number, place] = data["flow"]


class _NoFront(Exception):
    def __init__(self, status: Status) -> None:
        self.status = status


@dataclass(eq=False)
class _ScenarioRunner(Runner):
    """Starts from the case's own bases, and spends no time on explaining a failure."""

    bases: Bases = field(default_factory=dict)

    def solve(
        self, query: Query, label: str | None = None, earlier: Sequence[Outcome] = (), time_share: float = 1.0
    ) -> Outcome:
        if not earlier and (basis := self.bases.get(tuple(query.objective))) is not None:
            earlier = [Outcome(Status.OPTIMAL, lessons={"basis": basis})]
        return super().solve(query, label, earlier, time_share)

    def fail(self, query: Query, outcome: Outcome) -> NoReturn:
        raise _NoFront(outcome.status)
