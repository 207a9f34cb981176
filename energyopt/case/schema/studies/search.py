"""The settings for searching among designs, and for testing the chosen ones."""

from typing import Literal, Self

from pydantic import Field, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.studies.distributions import Distribution
from energyopt.case.schema.values.quantities import Count, Name, PositiveFraction

MOST_SOLUTIONS = 10_000
"""That a study may hold at once. So many take several gigabytes with a year of flows each."""
MOST_ROUNDS = 1_000_000
"""Of a search or a sample. So many take days."""


class Designs(Spec):
    """A design is the set of technologies that are built, among those that need not be."""

    least_size: PositiveFraction = 0.05
    """The least size that counts as built, as a fraction of `size.max`, where there is no `size.min`."""
    among: list[Name] | None = Field(None, min_length=1)
    """Only these technologies tell designs apart, and the others are sized freely. `links` stands for all links."""
    per_point: Count = Field(5, le=MOST_SOLUTIONS)
    """How many designs `epsilon-cuts` ranks under each of its epsilon bounds."""
    outer_loop: Literal["bounds", "cuts"] = "bounds"
    """With `cuts`, `epsilon-cuts` sweeps all its bounds, cuts the best design, and repeats that `per_point` times."""


class Emoo(Spec):
    """An evolutionary search for the units, their largest sizes and a tax."""

    population: int = Field(20, ge=4, le=MOST_SOLUTIONS)
    """The number of candidates in a generation."""
    evaluations: Count = Field(300, le=MOST_ROUNDS)
    """How many candidates are tried, over all generations."""
    backup: list[Name] | None = None
    """The technologies that may be added or enlarged when a candidate falls short. By default, all."""


class Uncertainty(Spec):
    """The file that `eopt sensitivity` reads."""

    vary: dict[Name, Distribution] = Field(default_factory=dict)
    """Values for dotted keys of the case."""
    scale: dict[Name, Distribution] = Field(default_factory=dict)
    """Factors on the numbers or series at dotted keys of the case."""
    draws: Count = Field(100, le=MOST_ROUNDS)
    """How many samples to draw."""
    seed: int = Field(0, ge=0)
    """The seed of the draws."""

    @model_validator(mode="after")
    def _has_keys(self) -> Self:
        if not self.vary and not self.scale:
            raise ValueError("needs a key of the case under vary or scale")
        if both := sorted(self.vary.keys() & self.scale.keys()):
            raise ValueError(f"has {both[0]} under both vary and scale")
        return self
