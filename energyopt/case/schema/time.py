"""The `time` section."""

from energyopt.case.schema.base import Spec
from energyopt.case.schema.quantities import Count, Hours


class Time(Spec):
    """The steps to solve, and how often they occur in a year."""

    step: Hours | None = None
    start: str | None = None
    steps: Count | None = None
    durations: list[Hours] | None = None
    repeat: float | None = None
