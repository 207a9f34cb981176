"""How much work may be done: the time that is left, and the cores."""

import math
import os
import threading
import time
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Clock:
    """A deadline, and a switch that ends all work at once."""

    deadline: float = math.inf
    cancelled: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def after(cls, seconds: float | None) -> "Clock":
        return cls() if seconds is None else cls(time.monotonic() + seconds)

    @property
    def remaining(self) -> float:
        return 0.0 if self.cancelled.is_set() else max(0.0, self.deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    def share(self, fraction: float) -> "Clock":
        """A clock that ends after a fraction of the time that is left."""
        return replace(self, deadline=time.monotonic() + min(1.0, fraction) * self.remaining)


def available_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
