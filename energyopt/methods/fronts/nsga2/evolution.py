"""pymoo's NSGA-II on one genome."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM

from energyopt.case.schema.studies.nsga2 import Nsga2
from energyopt.engines.clock import Clock
from energyopt.methods.fronts.dominance import distinct_front
from energyopt.methods.fronts.nsga2.genome import Genome
from energyopt.model.problem import Floats


def evolve(genome: Genome, options: Nsga2, seed: list[int], clock: Clock) -> Floats:
    """One plan for each member of the population, from the best first objective to the worst."""
    assert options.population is not None
    genes = genome.anchor[None]
    if genes.size:
        algorithm = NSGA2(
            options.population,
            crossover=SBX(prob=options.crossover_probability, eta=options.crossover_index),
            mutation=PM(prob=options.mutation_probability, eta=options.mutation_index),
            repair=_Feasible(),
            eliminate_duplicates=False,
        )
        whole_seed = int(np.random.SeedSequence(seed).generate_state(1)[0])
        algorithm.setup(_Dispatch(genome), termination=("n_gen", options.generations), seed=whole_seed)
        algorithm.next()
        while algorithm.has_next() and not clock.expired:
            algorithm.next()
        genes = algorithm.pop.get("X")
    plans = genome.plans(genes)
    front = distinct_front(plans @ genome.costs.T)
    return plans[front[np.linspace(0, len(front) - 1, options.population).round().astype(int)]]


class _Dispatch(Problem):
    def __init__(self, genome: Genome) -> None:
        super().__init__(n_var=len(genome.anchor), n_obj=len(genome.costs), xl=0.0, xu=1.0)
        self.genome = genome

    def _evaluate(self, genes: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = self.genome.plans(genes) @ self.genome.costs.T


class _Feasible(Repair):
    def _do(self, problem: _Dispatch, genes: Floats, **kwargs: Any) -> Floats:
        return problem.genome.repaired(genes)
