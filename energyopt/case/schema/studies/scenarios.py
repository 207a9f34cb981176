"""The `scenarios` section."""

from typing import Literal

from pydantic import Field

from energyopt.case.schema.base import Spec
from energyopt.case.schema.studies.distributions import Distribution
from energyopt.case.schema.values.quantities import Count, Name

MOST_SCENARIOS = 1_000_000
_MOST_GROUPS = 10_000


class Scenarios(Spec):
    """Uncertain years, sampled from the history in the case's tables."""

    count: Count = Field(le=MOST_SCENARIOS)
    """How many."""
    vary: list[Name] | None = None
    """The components whose series follow a Markov chain. By default, all demands and generators."""
    bins: Count = Field(50, le=_MOST_GROUPS)
    """How many states each hour's range of values is split into."""
    distribution: Literal["empirical", "fitted"] = "empirical"
    """Whether an hour's values are those of the history, or come from a beta distribution fitted to them."""
    correlated: bool = False
    """Sample the series together, from the days that they all cover, so that they keep their correlation."""
    draws: dict[Name, Distribution] = Field(default_factory=dict)
    """A value for each scenario, by the dotted key of a series. One that varies is scaled to that mean."""
    keep_flows: int = Field(0, ge=0)
    """Store the hourly flows of this many scenarios, from the first on. Yearly totals are kept for all."""
    two_stage: Count | None = Field(None, le=_MOST_GROUPS)
    """Choose one design for all scenarios, which are reduced to this many, plus those of peak demand."""
