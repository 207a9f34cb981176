"""Setting up the process for a command: a quick start, no threads but those of --jobs, and any console."""

import gc
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_THREAD_POOLS = (
    *("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
    *("OMP_NUM_THREADS", "NUMEXPR_NUM_THREADS", "POLARS_MAX_THREADS"),
)


def keep_libraries_to_one_thread() -> None:
    """Our matrices are too small for their threads, which would only compete with --jobs."""
    for name in _THREAD_POOLS:
        os.environ.setdefault(name, "1")


def tolerate_any_console() -> None:
    """Write a letter that the console lacks as an escape, such as \\u0141."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


@contextmanager
def hidden(*packages: str) -> Iterator[None]:
    """Let packages that are not loaded yet seem to be missing."""
    names = [name for name in packages if name not in sys.modules]
    sys.modules.update(dict.fromkeys(names))  # type: ignore[arg-type]
    try:
        yield
    finally:
        for name in names:
            del sys.modules[name]


@contextmanager
def loading_libraries() -> Iterator[None]:
    """For a block of heavy imports. Their objects never die, so the garbage collector need not walk them."""
    if "xarray" in sys.modules:  # This is not the first command of the process.
        yield
        return
    gc.disable()
    try:
        yield
        if xarray := sys.modules.get("xarray"):
            with hidden("pint"):  # xarray would load it to look for arrays with units. It looks only once.
                xarray.DataArray([0]).to_numpy()
    finally:
        gc.freeze()
        gc.enable()
