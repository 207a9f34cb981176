"""Finished solves, kept on disk so that an interrupted study goes on where it stopped.

Methods and engines are deterministic. A study that is run again therefore asks the same queries, finds
their answers here, and reaches the same result as one that was never interrupted.
"""

import hashlib
import time
import zipfile
from pathlib import Path

import numpy as np

from energyopt import __version__
from energyopt.engines.query import Outcome, Query, Status
from energyopt.files import atomic_file
from energyopt.model.problem import Problem

_QUICK = 1.0
"""Seconds at the start of a study whose solves are not saved: they are cheaper to repeat."""
_LESSON = "lesson."


class Journal:
    """A folder with one file for each finished query."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._opened = time.monotonic()

    def recall(self, subject: str, query: Query) -> Outcome | None:
        try:
            with np.load(self._file(subject, query)) as saved:
                lessons = {key.removeprefix(_LESSON): saved[key] for key in saved if key.startswith(_LESSON)}
                status, value, bound = (
                    Status(str(saved["status"])),
                    float(saved["value"]),
                    float(saved["bound"]),
                )
                return Outcome(status, saved.get("x"), value, bound, lessons)
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None

    def record(self, subject: str, query: Query, outcome: Outcome) -> None:
        if outcome.status in (Status.TIME_LIMIT, Status.FAILED) or time.monotonic() - self._opened < _QUICK:
            return
        arrays = {_LESSON + key: array for key, array in outcome.lessons.items()}
        if outcome.x is not None:
            arrays["x"] = outcome.x
        with atomic_file(self._file(subject, query)) as draft:
            np.savez(
                draft,
                allow_pickle=False,
                status=outcome.status.value,
                value=outcome.value,
                bound=outcome.bound,
                **arrays,
            )

    def _file(self, subject: str, query: Query) -> Path:
        return self.folder / f"{hashlib.sha256(f'{subject}{query}'.encode()).hexdigest()[:32]}.npz"


def fingerprint(problem: Problem, settings: str) -> str:
    """A text that changes with anything that could change an answer."""
    digest = hashlib.sha256(f"{__version__}{settings}".encode())
    matrix = problem.matrix
    arrays = [matrix.data, matrix.indices, matrix.indptr, problem.row_lower, problem.row_upper]
    arrays += [problem.lower, problem.upper, problem.integer]
    arrays += [np.append(each.coefficients, each.constant) for each in problem.indicators.values()]
    for array in arrays:
        digest.update(array.tobytes())
    return digest.hexdigest()
