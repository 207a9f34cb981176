"""A process that solves one run after another, so that a crash costs only the run that it was on."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from energyopt.batch.records import Record, RunStatus
from energyopt.case.resolved import Case

GRACE = 120.0
"""Seconds beyond twice its time limit after which a run counts as hung. Loading and writing take time too."""
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Task:
    """A case to solve, and where its files go."""

    case: Case
    bundle: Path
    log: Path
    cores: int = 1


class Worker:
    """The process starts with the first task at the latest, and again after it has died."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._is_dismissed = False

    def solve(self, task: Task) -> Record:
        """Wait for the task's record. One thread at a time may call this."""
        process, began = self.start(), time.monotonic()
        assert process.stdin and process.stdout
        allowed = 2 * (task.case.spec.study.time_limit or threading.TIMEOUT_MAX) + GRACE
        alarm = threading.Timer(min(allowed, threading.TIMEOUT_MAX), process.kill)
        alarm.daemon = True
        alarm.start()
        try:
            if self._is_dismissed:
                process.kill()
            pickle.dump((str(task.log), pickle.dumps((task.case, task.bundle, task.cores))), process.stdin)
            process.stdin.flush()
            record: Record = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            seconds = round(time.monotonic() - began, 2)
            code = _end(process)
            if seconds >= allowed:
                return Record(
                    RunStatus.TIME_LIMIT, "It ran far beyond study.time_limit, and was stopped.", seconds
                )
            return Record(RunStatus.CRASHED, _cause_of_death(code), seconds)
        finally:
            alarm.cancel()
        if record.status in (RunStatus.FAILED, RunStatus.OUT_OF_MEMORY):
            _end(process)  # It may be in no state to go on.
        return record

    def dismiss(self) -> None:
        """End the process for good, from any thread."""
        self._is_dismissed = True
        if self._process:
            self._process.kill()
            self._process.wait()

    def start(self) -> "subprocess.Popen[bytes]":
        """The running process."""
        if self._process is None or self._process.poll() is not None:
            self._process = subprocess.Popen(
                # -P keeps the user's own files, such as a `random.py`, from standing in for a library.
                [sys.executable, "-P", "-u", "-m", "energyopt.batch.worker_main"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | _ONE_THREAD | {"PYTHONIOENCODING": "utf-8"},
            )
        return self._process


def _end(process: "subprocess.Popen[bytes]") -> int:
    """Close the process's input, which ends it, and give its exit code."""
    with suppress(OSError), process:
        pass
    return process.wait()


def _cause_of_death(code: int) -> str:
    if code >= 0:  # On Windows it always is.
        return f"Its process ended with code {code}. See its log."
    hint = " Often this means that the memory ran out." if code == -signal.SIGKILL else " See its log."
    return f"Its process was ended by signal {-code} ({signal.strsignal(-code)}).{hint}"
