"""Replacing the bundle in a folder, without harm to it or to anything else that is there."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from energyopt.errors import InputError
from energyopt.files import atomic_file, atomic_folder
from energyopt.results.storing.csv_files import write_csv
from energyopt.results.storing.netcdf_files import read_attribute

RESULT = "result.nc"
FAILURE = "FAILED.txt"
PREVIOUS = "previous"
SCHEDULE = "schedule.csv"
_DERIVED = ("report.html",)
"""Files that other commands make from a bundle, and that would be stale beside a new one."""


def check_writable(folder: Path) -> None:
    """Fail before a long solve, not after it."""
    try:
        nearest = next(each for each in (folder.resolve(), *folder.resolve().parents) if each.exists())
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}.") from error
    if not nearest.is_dir():
        raise InputError(f"{folder}: cannot be written: {nearest} is a file, not a folder.")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"{folder}: cannot be written: no permission for {nearest}.")


@contextmanager
def replacing_bundle(folder: Path) -> Iterator[Path]:
    """Yield an empty folder whose files replace the bundle once the block ends without error.

    A folder that holds only a bundle is swapped in one step. Where it holds other things too, or
    cannot be renamed, the finished files are moved in one after the other, `result.nc` last.
    """
    check_writable(folder)
    stale = _bundle_files(folder)
    if not folder.exists() or (_can_swap(folder) and set(folder.iterdir()) <= set(stale)):
        with atomic_folder(folder) as draft:
            yield draft
        return
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as holder:
        with atomic_folder(Path(holder, "bundle")) as draft:
            yield draft
        files = sorted(Path(holder, "bundle").iterdir(), key=lambda file: file.name == RESULT)
        for file in files:
            file.replace(folder / file.name)
    for file in set(stale) - {folder / file.name for file in files}:
        if file.is_dir():
            shutil.rmtree(file)
        else:
            file.unlink()


def mark_failed(folder: Path, message: str, planned: pd.DataFrame | None = None) -> bool:
    """Move an earlier bundle into `previous`, where it cannot be taken for the failed run's result.

    `planned` is the schedule of a rolling run up to its failure. Returns whether there is an earlier bundle.
    """
    has_bundle = (folder / RESULT).exists()
    if not (has_bundle or (folder / FAILURE).exists() or planned is not None):
        return False
    earlier = [file for file in _bundle_files(folder) if file.name not in (FAILURE, PREVIOUS)]
    has_previous = has_bundle or (folder / PREVIOUS / RESULT).exists()
    lines = [message, *[f"The last finished result is in {PREVIOUS}/."] * has_previous]
    lines += [f"{SCHEDULE} has the steps before the failure."] * (planned is not None)
    with atomic_file(folder / FAILURE) as draft:
        draft.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    for file in earlier:
        if has_bundle:
            (folder / PREVIOUS).mkdir(exist_ok=True)
            file.replace(folder / PREVIOUS / file.name)
        else:
            file.unlink()
    if planned is not None:
        with atomic_file(folder / SCHEDULE) as draft:
            write_csv(planned, draft)
    return has_previous


def has_schedule(folder: Path) -> bool:
    """Whether an earlier run left a schedule there, which someone may follow."""
    return any(each / SCHEDULE in _bundle_files(each) for each in (folder, folder / PREVIOUS))


def _bundle_files(folder: Path) -> list[Path]:
    """What an earlier run left in a folder."""
    names = [FAILURE] if (folder / FAILURE).exists() else []
    if (
        names
        and (folder / PREVIOUS).is_dir()
        and set((folder / PREVIOUS).iterdir()) == set(_bundle_files(folder / PREVIOUS))
    ):
        names.append(PREVIOUS)
    if names and not (folder / RESULT).exists():
        names.append(SCHEDULE)
    if (folder / RESULT).exists():
        try:
            names += [*_DERIVED, *read_attribute(folder / RESULT, "files").split()]
        except (OSError, AttributeError):
            names += ["pareto.csv", "solutions.csv", RESULT]
    return [
        file for name in names if (file := folder / Path(name).name).exists() and file.name == name != ".."
    ]


def _can_swap(folder: Path) -> bool:
    real = folder.resolve()
    return real != Path.cwd() and not os.path.ismount(real) and os.access(real.parent, os.W_OK)
