"""The `study.nsga2` block."""

from pydantic import Field

from energyopt.case.schema.base import Spec
from energyopt.case.schema.studies.search import MOST_ROUNDS, MOST_SOLUTIONS
from energyopt.case.schema.values.quantities import Count, Fraction, Ratio


class Nsga2(Spec):
    """The genetic search over the dispatch."""

    population: int | None = Field(None, ge=2, le=MOST_SOLUTIONS)
    """How many plans evolve together. By default `study.points`."""
    generations: Count = Field(200, le=MOST_ROUNDS)
    """How often they are replaced."""
    crossover_probability: Fraction = 0.9
    """That two parents are mixed, by simulated binary crossover."""
    crossover_index: Ratio = 15
    """The higher, the closer children are to their parents."""
    mutation_probability: Fraction = 0.9
    """That a child is mutated, on average in one variable."""
    mutation_index: Ratio = 20
    """The higher, the smaller a mutation."""
