"""The `time.typical_days` block."""

from typing import Literal

from pydantic import Field

from energyopt.case.schema.base import Spec
from energyopt.case.schema.values.quantities import Count, Name


class TypicalDays(Spec):
    """Solve a few weighted days in place of the whole horizon."""

    count: Count
    """How many groups of days k-means forms. The extreme days come on top."""
    by: list[Name] | None = Field(None, min_length=1)
    """The components whose series decide which days are alike. By default, all."""
    extremes: list[Name] | None = None
    """Keep as it is the peak day of a demand or a carrier, a generator's weakest, or that of a store's most drain.

    By default, for every demand and every carrier, both at each site and over all sites.
    """
    storage: Literal["linked", "daily"] = "linked"
    """Whether a level carries over from each real day to the next, or every day ends as it began."""
    full_year: bool = True
    """Dispatch each design over the whole horizon afterwards, and report the error and unmet demand."""
