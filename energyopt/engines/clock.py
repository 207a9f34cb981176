"""How much work may be done: the time that is left, and the cores."""

import math
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

_paused = 0.0
"""Seconds that count against no deadline."""


def now() -> float:
    return time.monotonic() - _paused


@contextmanager
def paused() -> Iterator[None]:
    """Give every clock back the time that this block takes. Only one thread at a time may be inside it."""
    global _paused
    began = time.monotonic()
    try:
        yield
    finally:
        _paused += time.monotonic() - began


class Cancellation(threading.Event):
    """A switch that ends all work, also that of a solver which looks at no clock of ours."""

    def __init__(self) -> None:
        super().__init__()
        self._listeners: list[Callable[[], object]] = []

    def set(self) -> None:
        super().set()
        for listener in list(self._listeners):
            listener()

    @contextmanager
    def calling(self, listener: Callable[[], object]) -> Iterator[None]:
        self._listeners.append(listener)
        try:
            yield
        finally:
            self._listeners.remove(listener)


@dataclass(frozen=True)
class Clock:
    """A deadline, and a switch that ends all work at once."""

    deadline: float = math.inf
    cancelled: Cancellation = field(default_factory=Cancellation)

    @classmethod
    def after(cls, seconds: float | None) -> "Clock":
        return cls() if seconds is None else cls(now() + seconds)

    @property
    def remaining(self) -> float:
        return 0.0 if self.cancelled.is_set() else max(0.0, self.deadline - now())

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    def share(self, fraction: float) -> "Clock":
        """A clock that ends after a fraction of the time that is left."""
        return replace(self, deadline=now() + min(1.0, fraction) * self.remaining)


@contextmanager
def cancelling_on_interrupt(clock: Clock, interrupted: threading.Event) -> Iterator[None]:
    """A first Ctrl-C ends the clock, so that the searches return what they have. A second interrupts as usual."""
    is_ours = threading.current_thread() is threading.main_thread()
    if not is_ours or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def cancel(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        interrupted.set()
        clock.cancelled.set()

    signal.signal(signal.SIGINT, cancel)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def available_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
