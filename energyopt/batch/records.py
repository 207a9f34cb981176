"""How a run ended."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any


class RunStatus(StrEnum):
    """The `status` column of `runs.csv`. Anything but `done` is tried again by the next sweep."""

    DONE = "done"
    PARTIAL = "partial"
    """It has a bundle, but a point is missing, leaves demand unmet, or is not proven within the gap."""
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    TIME_LIMIT = "time_limit"
    OUT_OF_MEMORY = "out_of_memory"
    CRASHED = "crashed"
    """Its process died."""
    FAILED = "failed"
    PENDING = "pending"


@dataclass(frozen=True, slots=True)
class Record:
    """All that a sweep's tables need to know of a run."""

    status: RunStatus
    reason: str = ""
    seconds: float | None = None
    identity: str = ""
    front: dict[str, list[Any]] = field(default_factory=dict)
    """The columns of its `pareto.csv`, and the paybacks, `npv` and `irr` of its `economics.csv`."""
    objectives: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    """The unit of each indicator and size among those columns."""
    files: dict[str, int] = field(default_factory=dict)
    """The bytes in each file of its bundle."""
