"""Solving runs on a dask cluster. A case travels with its data, and its bundle travels back."""

import logging
import tempfile
import threading
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from energyopt.batch.records import Record, RunStatus
from energyopt.batch.worker import Task, Worker
from energyopt.case.resolved import Case
from energyopt.errors import InputError
from energyopt.results.storing.folder import replacing_bundle
from energyopt.version import __version__

CONNECT_SECONDS = 20.0
_LEAST_WAITING = 16
"""Tasks that wait even if there is no worker yet, so that an adaptive cluster sees a reason to grow."""
_of_this_thread = threading.local()


@dataclass(frozen=True)
class _Parcel:
    """What comes back from a cluster's worker."""

    record: Record
    log: bytes = b""
    files: dict[str, bytes] | None = None


class Cluster:
    """Each thread of each dask worker solves one run at a time, on one core."""

    def __init__(self, address: str, most_at_once: int | None) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs dask: install energyopt with its `cluster` extra.") from None
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # We word its failures ourselves.
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"--scheduler: no dask scheduler answers at {address}: {error}") from None
        self._address, self._most_at_once = address, most_at_once
        self._futures = self._client.get_executor(pure=False)

    def capacity(self) -> int:
        try:
            return self._most_at_once or max(_LEAST_WAITING, 2 * sum(self._client.nthreads().values()))
        except (OSError, RuntimeError, AttributeError) as error:
            raise self._lost() from error

    def submit(self, task: Task) -> Future[Any]:
        if self._client.status != "running":
            raise self._lost()
        future: Future[Any] = self._futures.submit(_solve_here, task.case, __version__)
        return future

    def record(self, task: Task, finished: Future[Any]) -> Record:
        from distributed import KilledWorker

        try:
            parcel: _Parcel = finished.result()
        except CancelledError as error:
            raise self._lost() from error
        except KilledWorker:
            return Record(RunStatus.CRASHED, "Each of the cluster's workers that took it died.")
        except Exception as error:
            return Record(RunStatus.FAILED, f"On the cluster: {type(error).__name__}: {error}")
        if parcel.files:
            with replacing_bundle(task.bundle) as draft:
                for name, content in parcel.files.items():
                    (draft / Path(name).name).write_bytes(content)
        with task.log.open("ab") as log:
            log.write(parcel.log)
        return parcel.record

    def close(self) -> None:
        self._client.close()

    def _lost(self) -> InputError:
        return InputError(f"The scheduler at {self._address} is gone.")


def _solve_here(case: Case, version: str) -> _Parcel:
    """Run on a dask worker. The solve has a process of its own there too, so it cannot take dask down."""
    if version != __version__:
        reason = f"The cluster has energyopt {__version__}, and the sweep has {version}."
        return _Parcel(Record(RunStatus.FAILED, reason))
    if not hasattr(_of_this_thread, "worker"):
        _of_this_thread.worker = Worker()
    with tempfile.TemporaryDirectory(prefix="energyopt-", ignore_cleanup_errors=True) as folder:
        task = Task(case, Path(folder, "bundle"), Path(folder, "log"))
        task.log.touch()
        record = _of_this_thread.worker.solve(task)
        files = {name: (task.bundle / name).read_bytes() for name in record.files}
        return _Parcel(record, task.log.read_bytes(), files)
