"""The program of a worker process: pickled tasks on standard input, pickled records on standard output.

It ends the moment that its input closes, which also happens when its parent is killed.
"""

import faulthandler
import gc
import os
import pickle
import queue
import signal
import sys
import threading
from pathlib import Path
from typing import BinaryIO


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    tasks: queue.SimpleQueue[tuple[str, bytes]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(_take_input(), tasks), daemon=True).start()
    faulthandler.enable()

    from energyopt.batch.solving import solve_run

    gc.freeze()  # The libraries' objects never die, so the collector need not walk them in every run.
    while True:
        log, arguments = tasks.get()
        _print_to(log)
        record = solve_run(*pickle.loads(arguments))
        _print_to(os.devnull)  # Windows cannot delete a log that is still open.
        pickle.dump(record, answers)
        answers.flush()


def _take_input() -> BinaryIO:
    """Move the pipe away from standard input.

    On Windows, a library that looks at standard input as it loads would wait for the thread that is reading it.
    """
    source = os.fdopen(os.dup(0), "rb")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return source


def _listen(source: BinaryIO, tasks: "queue.SimpleQueue[tuple[str, bytes]]") -> None:
    try:
        while True:
            tasks.put(pickle.load(source))
    finally:
        os._exit(0)


def _print_to(log: str) -> None:
    """Send everything to the run's log, even what a solver prints as it crashes."""
    descriptor = os.open(log, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o666)
    for stream in (sys.stdout, sys.stderr):
        os.dup2(descriptor, stream.fileno())
    os.close(descriptor)


if __name__ == "__main__":
    serve()
