"""Running a sweep: validate everything, solve what is missing, and combine the results."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from energyopt.batch.executors import Executor, LocalProcesses
from energyopt.batch.records import Record, RunStatus
from energyopt.batch.runs import Plan, Run, read_plan
from energyopt.batch.store import Store
from energyopt.batch.summary import run_rows, write_summary
from energyopt.batch.validation import load_run, validate_runs
from energyopt.batch.worker import Task
from energyopt.case.identity import identity_of
from energyopt.engines.clock import available_cores
from energyopt.errors import PARTLY_DONE, EnergyoptError, InputError

_REFRESH_SECONDS = 60.0
"""How often the combined files catch up during a long sweep."""
_LOOK_SECONDS = 5.0
"""How often to look whether a cluster has grown."""

Listener = Callable[[Run, Record, int], None]
"""Hears of each run that ends, and of how many are left."""


class StoppedError(EnergyoptError):
    """A sweep could not go on, as the disk is full or its scheduler is gone."""

    exit_code = PARTLY_DONE


@dataclass(frozen=True)
class SweepState:
    """Where a sweep stands."""

    rows: list[dict[str, Any]]
    """The content of `runs.csv`."""
    kept: int
    """How many runs were done before."""
    warnings: list[str]


def preview_sweep(file: Path, out: Path) -> SweepState:
    """Validate every run, and tell which are done and which are pending. Nothing is written."""
    plan = read_plan(file)
    identities, warnings = validate_runs(plan)
    records = _standing(Store(out), identities)
    return SweepState(run_rows(plan, records), len(plan.runs) - len(_pending(plan, records)), warnings)


def run_sweep(
    file: Path, out: Path, jobs: int | None, scheduler: str | None, listener: Listener
) -> SweepState:
    """Solve the runs that are missing, failed or changed, on `jobs` cores or on a dask cluster."""
    plan, store = read_plan(file), Store(out)
    cores = min(jobs or available_cores(), available_cores())
    with closing(LocalProcesses(min(cores, len(plan.runs)))) as local:
        if scheduler is None and not out.exists():  # Every run is to do, so the libraries can load meanwhile.
            local.warm_up()
        identities, warnings = validate_runs(plan)
        with store.locked():
            records = _standing(store, identities)
            if pending := _pending(plan, records):
                records |= store.adopt({run.name: identities[run.name] for run in pending})
            pending = _pending(plan, records)
            if outdated := sum(store.finished(run.name) is not None for run in pending):
                warnings.append(
                    f"Finished runs that were solved again, since their case, their data or the version "
                    f"of energyopt has changed: {outdated}."
                )
            try:
                if pending:
                    # With fewer runs than cores, each gets several.
                    executor, each = (
                        (_cluster(scheduler, jobs), 1)
                        if scheduler is not None
                        else (local, max(1, cores // len(pending)))
                    )
                    with closing(executor), _keeping_the_rest():
                        _Feeder(plan, store, records, executor, each).solve(pending, listener)
            finally:
                with _keeping_the_rest():
                    write_summary(store, plan, records)
    return SweepState(run_rows(plan, records), len(plan.runs) - len(pending), warnings)


@contextmanager
def _keeping_the_rest() -> Iterator[None]:
    try:
        yield
    except (InputError, OSError) as error:
        raise StoppedError(f"{error}\nFinished runs are kept. Run the sweep again to go on.") from error


def _standing(store: Store, identities: dict[str, str]) -> dict[str, Record]:
    pending = Record(RunStatus.PENDING)
    return {
        name: record if (record := store.finished(name)) and record.identity == identity else pending
        for name, identity in identities.items()
    }


def _pending(plan: Plan, records: dict[str, Record]) -> list[Run]:
    return [run for run in plan.runs if records[run.name].status is RunStatus.PENDING]


def _cluster(scheduler: str, jobs: int | None) -> Executor:
    from energyopt.batch.cluster import Cluster

    return Cluster(scheduler, jobs)


@dataclass
class _Feeder:
    """Keeps an executor busy. Only the cases that are under way are in memory."""

    plan: Plan
    store: Store
    records: dict[str, Record]
    executor: Executor
    cores: int

    def solve(self, runs: list[Run], listener: Listener) -> None:
        for count, (run, record) in enumerate(self._endings(deque(runs)), start=1):
            self.store.end(run.name, record)
            self.records[run.name] = record
            listener(run, record, len(runs) - count)

    def _endings(self, waiting: deque[Run]) -> Iterator[tuple[Run, Record]]:
        under_way: dict[Future[Record], tuple[Run, Task]] = {}
        refresh_at = time.monotonic()
        while waiting or under_way:
            capacity = self.executor.capacity()
            while waiting and len(under_way) < capacity:
                run = waiting.popleft()
                try:
                    task = self._task(run)
                except InputError as error:  # A file has changed since the runs were validated.
                    yield run, Record(RunStatus.FAILED, str(error))
                else:
                    under_way[self.executor.submit(task)] = run, task
            if time.monotonic() >= refresh_at:
                write_summary(self.store, self.plan, self.records)
                refresh_at = time.monotonic() + _REFRESH_SECONDS
            for future in wait(under_way, _LOOK_SECONDS, FIRST_COMPLETED).done:
                run, task = under_way.pop(future)
                yield run, replace(self.executor.record(task, future), identity=identity_of(task.case))

    def _task(self, run: Run) -> Task:
        self.store.begin(run.name, run.description or run.case.name)
        return Task(
            load_run(self.plan, run), self.store.bundle(run.name), self.store.log(run.name), self.cores
        )
