"""Keeping a solver's own printing out of standard output, where `--json` writes."""

import logging
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_STANDARD_OUTPUT = 1
_lock, _undo, _users = threading.Lock(), ExitStack(), 0


@contextmanager
def silence() -> Iterator[None]:
    """Some solvers print before linopy hands them any option. It lasts until the last thread has left."""
    global _users
    with _lock:
        if not _users:
            _mute()
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _undo.close()


def _mute() -> None:
    log = logging.getLogger("linopy")
    _undo.callback(log.setLevel, log.level)
    log.setLevel(logging.CRITICAL)
    sys.stdout.flush()
    kept, nowhere = os.dup(_STANDARD_OUTPUT), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, _STANDARD_OUTPUT)
    os.close(nowhere)
    _undo.callback(os.close, kept)
    _undo.callback(os.dup2, kept, _STANDARD_OUTPUT)
    _undo.callback(sys.stdout.flush)
