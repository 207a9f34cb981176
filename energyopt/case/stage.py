"""A stage's place in its pathway."""

from collections.abc import Mapping
from dataclasses import dataclass

from energyopt.case.schema.components.sizing import Sized
from energyopt.case.schema.studies.study import Bound


@dataclass(frozen=True, eq=False)
class Stage:
    """What the case of one stage needs to know of the whole pathway."""

    number: int
    first_year: int
    """The calendar year in which the pathway starts."""
    spans: tuple[range, ...]
    """For every stage, its years, counted from the first."""
    offers: tuple[Mapping[str, Sized], ...]
    """For every stage, each technology with its keys as they are then, on which it can be bought."""
    bounds: Mapping[str, Bound]
    """The bounds that are given `by_year`, which hold for this stage alone."""
    budget: float | None

    @property
    def years(self) -> range:
        return self.spans[self.number]

    @property
    def year(self) -> int:
        """The calendar year in which it starts."""
        return self.first_year + self.years.start

    @property
    def weight(self) -> float:
        """Its share of the pathway's years."""
        return len(self.years) / self.spans[-1].stop
