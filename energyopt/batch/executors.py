"""Where runs are solved, and the local default."""

import queue
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol

from energyopt.batch.records import Record
from energyopt.batch.worker import Task, Worker


class Executor(Protocol):
    """Solves tasks, and leaves each one's bundle and log where the task says."""

    def capacity(self) -> int:
        """How many tasks should be under way or waiting now."""

    def submit(self, task: Task) -> Future[Record]:
        """Start a task, or queue it."""

    def record(self, task: Task, finished: Future[Record]) -> Record:
        """How a task ended. Its files are in place afterwards."""

    def close(self) -> None:
        """Stop whatever is still under way."""


class LocalProcesses:
    """A worker process for each run that is solved at once."""

    def __init__(self, count: int) -> None:
        self._workers = [Worker() for _ in range(count)]
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(count)

    def warm_up(self) -> None:
        """Start the processes ahead of their first task."""
        for worker in self._workers:
            worker.start()

    def capacity(self) -> int:
        """One task waits, so that no worker does."""
        return len(self._workers) + 1

    def submit(self, task: Task) -> Future[Record]:
        return self._threads.submit(self._solve, task)

    def record(self, task: Task, finished: Future[Record]) -> Record:
        return finished.result()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.dismiss()
        self._threads.shutdown()

    def _solve(self, task: Task) -> Record:
        worker = self._idle.get()
        try:
            return worker.solve(task)
        finally:
            self._idle.put(worker)
