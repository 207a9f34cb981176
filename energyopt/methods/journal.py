"""Finished solves, kept on disk so that an interrupted study goes on where it stopped.

Methods and engines are deterministic. A study that is run again therefore asks the same queries, finds
their answers here, and reaches the same result as one that was never interrupted.
"""

import hashlib
import shutil
import time
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from energyopt.engines.query import Outcome, Query, Status
from energyopt.files import atomic_file
from energyopt.model.outages import Island
from energyopt.model.problem import Problem
from energyopt.version import __version__

_QUICK = 1.0
"""Seconds at the start of a study whose solves are not saved: they are cheaper to repeat."""
_WARM_START = "warm_start."
_RELEASE = "release"
"""The file that names the version of energyopt that wrote the folder."""


class Journal:
    """A folder with one file for each finished query."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._opened = time.monotonic()

    def drop_if_foreign(self) -> bool:
        """Remove what another version left, whose answers may be to another model. Tells whether there was any."""
        with suppress(OSError):
            if (self.folder / _RELEASE).read_bytes() == __version__.encode():
                return False
        is_foreign = any(self.folder.glob("*.npz"))
        if is_foreign:
            shutil.rmtree(self.folder, ignore_errors=True)
        return is_foreign

    def recall(self, subject: str, query: Query) -> Outcome | None:
        try:
            with np.load(self._file(subject, query)) as saved:
                warm_start = {
                    key.removeprefix(_WARM_START): saved[key] for key in saved if key.startswith(_WARM_START)
                }
                status, value, bound = (
                    Status(str(saved["status"])),
                    float(saved["value"]),
                    float(saved["bound"]),
                )
                return Outcome(status, saved.get("x"), value, bound, warm_start)
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None

    def record(self, subject: str, query: Query, outcome: Outcome) -> None:
        """Only what is finished is kept. A tie-break is finished without a proof."""
        is_unfinished = outcome.status in (Status.TIME_LIMIT, Status.FAILED)
        is_unfinished |= outcome.status is Status.STALLED and not query.tie_break
        if is_unfinished or time.monotonic() - self._opened < _QUICK:
            return
        arrays = {_WARM_START + key: array for key, array in outcome.warm_start.items()}
        if outcome.x is not None:
            arrays["x"] = outcome.x
        if not (self.folder / _RELEASE).exists():
            with atomic_file(self.folder / _RELEASE) as draft:
                draft.write_text(__version__, encoding="utf-8")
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


def fingerprint(problem: Problem, settings: str, islands: Sequence[Island] = ()) -> str:
    """A text that changes with anything that could change an answer."""
    digest = hashlib.sha256(f"{__version__}{settings}".encode())
    matrix = problem.matrix
    arrays = [matrix.data, matrix.indices, matrix.indptr, problem.row_lower, problem.row_upper]
    arrays += [problem.lower, problem.upper, problem.integer]
    arrays += [np.append(each.coefficients, each.constant) for each in problem.indicators.values()]
    for each in islands:
        stores = [
            (store.spec.loss, store.spec.charge_efficiency, store.spec.discharge_efficiency)
            for store in each.stores
        ]
        arrays += [each.starts, each.steps, each.hours, each.values, each.given.data, each.given.indices]
        arrays += [np.array(stores), np.array(list(each.stocks.values()))]
    for array in arrays:
        digest.update(array.tobytes())
    return digest.hexdigest()
