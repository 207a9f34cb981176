"""Work on several cores, with results that do not depend on how many there are."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any, TypeVar

Result = TypeVar("Result")
DEPTH = 3
"""How many tasks are given out at a time. More would keep more cores busy, on choices made with older knowledge."""


@dataclass
class _Task:
    work: Callable[[], Any]
    handle: Callable[[Any], None]
    future: Future | None = None


class Pipeline:
    """Results are handled in the order in which their tasks were given, however long each takes."""

    def __init__(self, pool: ThreadPoolExecutor, cores: Callable[[], int]) -> None:
        self._pool, self._cores, self._tasks = pool, cores, deque[_Task]()

    def __len__(self) -> int:
        return len(self._tasks)

    def add(self, work: Callable[[], Result], handle: Callable[[Result], None]) -> None:
        self._tasks.append(_Task(work, handle))

    def handle_next(self) -> None:
        """Wait for the oldest task, and meanwhile give each free core the next one."""
        oldest = self._tasks[0]
        while oldest.future is None or not oldest.future.done():
            running = [each.future for each in self._tasks if each.future and not each.future.done()]
            for task in self._tasks:
                if task.future is None and len(running) < self._cores():
                    task.future = self._pool.submit(task.work)
                    running.append(task.future)
            wait(running, return_when=FIRST_COMPLETED)
        self._tasks.popleft().handle(oldest.future.result())
