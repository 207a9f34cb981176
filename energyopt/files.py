"""Writing files so that a crash leaves the old content or the new, never a mix."""

import ctypes
import os
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from energyopt.errors import InputError

_CURRENT_FOLDER = -100  # AT_FDCWD of Linux
_EXCHANGE = 2  # RENAME_EXCHANGE of Linux, and RENAME_SWAP of macOS


@contextmanager
def atomic_file(target: Path) -> Iterator[Path]:
    """Yield a draft path with the target's suffix. It becomes `target` if the block ends without error."""
    with _draft_beside(target) as (draft, target):
        yield draft
        _flush(draft)
        draft.replace(target)


@contextmanager
def atomic_folder(target: Path) -> Iterator[Path]:
    """Yield an empty draft folder. It replaces `target`, whole, if the block ends without error."""
    with _draft_beside(target) as (draft, target):
        draft.mkdir()
        yield draft
        for file in draft.rglob("*"):
            if file.is_file():
                _flush(file)
        if target.exists():
            _exchange(draft, target)
        else:
            draft.rename(target)


@contextmanager
def _draft_beside(named: Path) -> Iterator[tuple[Path, Path]]:
    target = named.resolve()
    draft = target.with_name(f".draft-{uuid.uuid4().hex[:12]}{target.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft, target
    except OSError as error:
        raise InputError(f"{named}: cannot be written: {error.strerror or error}.") from error
    finally:
        if os.path.isdir(draft):  # noqa: PTH112 (unlike Path.is_dir, it never raises)
            shutil.rmtree(draft, ignore_errors=True)
        elif os.path.lexists(draft):
            draft.unlink()


def _flush(file: Path) -> None:
    with file.open("rb+") as handle:
        os.fsync(handle.fileno())


def _exchange(draft: Path, target: Path) -> None:
    """Swap two folders: in one step where the system can, else so that the old one survives a failure."""
    if _exchanged_by_system(os.fsencode(draft), os.fsencode(target)):
        return
    previous = target.with_name(f"{target.name}.previous-{uuid.uuid4().hex[:6]}")
    try:
        target.rename(previous)
        draft.rename(target)
    finally:
        if previous.exists():
            previous.rename(draft if target.exists() else target)


def _exchanged_by_system(first: bytes, second: bytes) -> bool:
    if sys.platform == "win32":
        return False
    system = ctypes.CDLL(None)
    if hasattr(system, "renameat2"):
        return bool(system.renameat2(_CURRENT_FOLDER, first, _CURRENT_FOLDER, second, _EXCHANGE) == 0)
    return hasattr(system, "renamex_np") and bool(system.renamex_np(first, second, _EXCHANGE) == 0)
