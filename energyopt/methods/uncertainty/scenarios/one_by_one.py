"""Running the study's method for each scenario, warm from the case's own solves. It suits every case."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from energyopt.case.resolved import Case
from energyopt.case.structure.indicators import score_matrix
from energyopt.engines.query import Outcome, Status
from energyopt.methods.findings import Findings
from energyopt.methods.fronts.dominance import distinct_front
from energyopt.methods.progress import Progress
from energyopt.methods.reference import with_reference
from energyopt.methods.runner import Runner, Unsolved
from energyopt.methods.uncertainty.scenarios.fronts import Fronts


@dataclass(eq=False)
class OneByOne:
    """Solves scenarios, each as a case of its own."""

    runner: Runner
    method: Callable[[Runner], Findings]
    starts: dict[tuple[str, ...], Outcome] = field(default_factory=dict)
    """A simplex basis, by the indicators that its query optimised."""

    def learn(self, runner: Runner) -> Findings:
        """Run the method on the case itself. Only its bases are kept: cuts would not hold for other data."""
        findings = self.method(runner)
        if runner.choice.engine.name == "highs" and not runner.compiled.problem.integer.any():
            for name in runner.signs:
                best = runner.solve(runner.query(name))
                self.starts[name,] = Outcome(best.status, warm_start=best.warm_start)
        return findings

    def solve(self, case: Case, number: int, fronts: Fronts) -> None:
        """Fill in one scenario. A front with fewer distinct points than were asked for repeats them."""
        runner = replace(
            self.runner.for_case(case),
            jobs=1,
            progress=Progress(),
            journal=None,
            cold_starts=self.starts,
            explains_failures=False,
        )
        try:
            findings = self.method(with_reference(runner))
        except Unsolved as ending:
            fronts.status[number] = ending.status.value
            return
        scores = score_matrix(case.spec, (point.data for point in findings.points))
        front = [findings.points[row] for row in distinct_front(scores)]
        statuses = [each.status for each in (*findings.missing, *front)]
        fronts.status[number] = next(
            (e for e in statuses if not e.is_settled), reduce(Status.and_then, statuses)
        ).value
        for place, row in enumerate(np.linspace(0, len(front) - 1, fronts.points).round().astype(int)):
            data = front[row].data
            for name, values in fronts.indicators.items():
                values[number, place] = data[name]
            fronts.gap[number, place], fronts.size[number, place] = front[row].gap, data["size"]
            fronts.energy[number, place] = data["flow"].to_numpy() @ case.horizon.hours
            fronts.keep_steps(number, place, data)
            if number < len(fronts.flow):
                fronts.flow[number, place] = data["flow"]
