"""The `emoo` method (Fazlollahi et al. 2012): NSGA-II picks the units, their largest sizes and a tax.

For each candidate the engine finds the sizes and the dispatch of least cost, tax included. The tax only
steers: it is a weight in the query, and no part of any indicator.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.pm import PM

from energyopt.engines.query import Outcome, Status
from energyopt.methods.designs.candidates import Candidate, Genome
from energyopt.methods.designs.design_space import design_point, units_of
from energyopt.methods.findings import Findings
from energyopt.methods.fronts.dominance import distinct_front
from energyopt.methods.fronts.payoff_table import missing, payoff_table, scores
from energyopt.methods.runner import Runner
from energyopt.methods.tie_breaks import leaves_cost_open
from energyopt.model.problem import Floats

_MUTATION_INDEX = 1.0
"""Polynomial mutation with the usual index of 20 makes small steps, which would hardly ever flip a unit."""


def run(runner: Runner) -> Findings:
    payoff = payoff_table(runner, with_prices=False)  # It only sets the scale of the taxes.
    units = units_of(runner, [end.outcome for end in payoff.ends])
    genome = Genome(runner, payoff, units)
    archive = _Archive(runner, genome)
    for population in _generations(runner, genome, archive):
        archive.keep(population)
        runner.progress.note(archive.summary())
    kept = [outcome.x for outcome in archive.solutions.values() if outcome.x is not None]
    archive.scores_of([genome.unleashed(x) for x in kept])
    findings = Findings(runner.case, [], keep_dominated=True, warnings=list(units.warnings))
    for candidate, outcome in archive.solutions.items():
        taxes = {
            f"tax.{name}": tax for name, tax in zip(list(runner.signs)[1:], candidate.taxes, strict=True)
        }
        unproven = replace(outcome, status=Status.HEURISTIC, bound=-math.inf)
        findings.points.append(design_point(runner, units, unproven, **taxes))
    if not findings.points:
        findings.points = [design_point(runner, units, end.outcome) for end in payoff.ends]
        findings.warnings.append(
            "No candidate was feasible, so these are the ends of the front. Name more in study.emoo.backup."
        )
    if runner.clock.expired:
        findings.missing.append(missing("the later generations", Outcome(Status.TIME_LIMIT)))
    elif archive.unsettled:
        findings.warnings.append(
            f"The engine could not settle {archive.unsettled} candidates, which were passed over."
        )
    return findings


def _generations(runner: Runner, genome: Genome, archive: "_Archive") -> Iterator[list[Candidate]]:
    """Run NSGA-II, and yield the survivors of each generation."""
    settings = runner.study.emoo
    problem = Problem(n_var=max(1, len(genome)), n_obj=len(runner.signs), n_ieq_constr=1, xl=0.0, xu=1.0)
    search = NSGA2(
        settings.population, crossover=UniformCrossover(prob=0.9), mutation=PM(eta=_MUTATION_INDEX)
    )
    search.setup(problem, termination=NoTermination(), seed=runner.study.seed)
    left = settings.evaluations
    while left > 0 and not runner.clock.expired and (offspring := search.ask()) is not None:
        offspring = offspring[:left]
        left -= len(offspring)
        found = archive.scores_of([genome.decode(genes) for genes in offspring.get("X")])
        is_useless = np.isnan(found[:, :1])
        offspring.set(F=np.nan_to_num(found), G=is_useless.astype(float))
        search.tell(infills=offspring)
        yield [genome.decode(genes) for genes in search.pop.get("X")]


class _Archive:
    """The candidates that were solved, and the solutions that are still of interest."""

    def __init__(self, runner: Runner, genome: Genome) -> None:
        self._runner, self._genome = runner, genome
        self._tried: set[Candidate] = set()
        self._seen: set[tuple[str, ...]] = set()
        self._scores: dict[Candidate, Floats] = {}
        self.solutions: dict[Candidate, Outcome] = {}
        self.unsettled = 0

    def scores_of(self, candidates: Sequence[Candidate]) -> Floats:
        """A row for each candidate, of NaN if it is infeasible or only repeats an earlier solution.

        Repeats would otherwise fill the population, since many caps and taxes lead to the same solution.
        """
        found = np.full((len(candidates), len(self._runner.signs)), np.nan)
        new = {each: row for row, each in enumerate(candidates) if each not in self._tried}
        self._tried.update(new)
        for (candidate, row), outcome in zip(
            new.items(), self._runner.map(self._genome.solve, new), strict=True
        ):
            if outcome.x is None:
                self.unsettled += outcome.status is not Status.INFEASIBLE
                continue
            reached = scores(self._runner, outcome)
            ranked = np.append(reached, self._tie_break(outcome.x))
            mark = tuple(f"{score:.7g}" for score in ranked.round(6) + 0.0)
            if mark not in self._seen:
                self._seen.add(mark)
                found[row], self._scores[candidate] = reached, ranked
                self.solutions[candidate] = replace(outcome, warm_start={})
        return found

    def _tie_break(self, x: Floats) -> list[float]:
        """Where no objective is a cost, a cheaper solution with the same scores is no repeat."""
        is_needed = leaves_cost_open(self._runner.study)
        return [self._runner.compiled.problem.indicators["cost"](x)] if is_needed else []

    def keep(self, population: Sequence[Candidate]) -> None:
        """Save memory: let go of the solutions that are neither in the population nor on the front."""
        if held := list(self.solutions):
            front = distinct_front(np.array([self._scores[each] for each in held]))
            wanted = {*population, *(held[row] for row in front)}
            self.solutions = {each: self.solutions[each] for each in held if each in wanted}

    def summary(self) -> str:
        first = self._runner.study.objectives[0]
        best = min((each[0] for each in self._scores.values()), default=math.nan)
        return f"{len(self._tried)} candidates solved, best {first} {self._runner.signs[first] * best:.7g}"
