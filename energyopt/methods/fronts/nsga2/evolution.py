"""NSGA-II (Deb et al. 2002) on one genome, from pymoo's operators and moocore's ranks.

The loop works on plain arrays. pymoo's own keeps an object for each individual, which takes most of the
time with the small populations and many generations of a dispatch.
"""

import moocore
import numpy as np
from pymoo.operators.crossover.sbx import cross_sbx
from pymoo.operators.mutation.pm import mut_pm
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance

from energyopt.case.schema.studies.nsga2 import Nsga2
from energyopt.engines.clock import Clock
from energyopt.methods.fronts.dominance import distinct_front
from energyopt.methods.fronts.nsga2.genome import Genome
from energyopt.model.problem import Floats, Indices


def evolve(genome: Genome, options: Nsga2, seed: list[int], clock: Clock) -> Floats:
    """One plan for each member of the population, from the best first objective to the worst."""
    assert options.population is not None
    genes = genome.anchor[None]
    if genes.size:
        genes = _last_generation(genome, options, options.population, np.random.default_rng(seed), clock)
    plans = genome.plans(genes)
    front = distinct_front(plans @ genome.costs.T)
    return plans[front[np.linspace(0, len(front) - 1, options.population).round().astype(int)]]


def _last_generation(
    genome: Genome, options: Nsga2, size: int, random: np.random.Generator, clock: Clock
) -> Floats:
    """The population is kept fittest first."""
    count = len(genome.anchor)
    genes, scores = np.empty((0, count)), np.empty((0, len(genome.costs)))
    children = random.random((size, count))
    for _ in range(options.generations):
        children = genome.repaired(children)
        genes = np.vstack([genes, children])
        scores = np.vstack([scores, genome.plans(children) @ genome.costs.T])
        kept = _fittest(scores, size)
        genes, scores = genes[kept], scores[kept]
        if clock.expired:
            break
        children = _children(genes, options, random)
    return genes


def _fittest(scores: Floats, size: int) -> Indices:
    """By the rank of their front, and within a front the least crowded first."""
    ranks = moocore.pareto_rank(scores) if scores.shape[1] > 1 else scores[:, 0]
    room = np.zeros(len(scores))
    for rank in np.unique(np.sort(ranks)[:size]):
        front = ranks == rank
        room[front] = calc_crowding_distance(scores[front])
    return np.lexsort((-room, ranks))[:size]


def _children(genes: Floats, options: Nsga2, random: np.random.Generator) -> Floats:
    """Binary tournaments, simulated binary crossover, and polynomial mutation of about one gene."""
    size, count = genes.shape
    pairs, low, high = (size + 1) // 2, np.zeros(count), np.ones(count)
    parents = genes[random.integers(size, size=(2, 2, pairs)).min(axis=0)]
    half = np.full((pairs, 1), 0.5)
    mixing = half * (random.random((pairs, 1)) < options.crossover_probability)
    index = np.full((pairs, 1), options.crossover_index)
    with np.errstate(invalid="ignore"):  # pymoo works out both of its cases for each gene, and drops one.
        children = cross_sbx(parents, low, high, index, mixing, half, random_state=random).reshape(-1, count)
    rates = min(0.5, 1 / count) * (random.random(size) < options.mutation_probability)
    return mut_pm(
        children[:size], low, high, np.full(size, options.mutation_index), rates, False, random_state=random
    )
