"""How the inner loops are compiled."""

import hashlib
import logging
import os
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba import njit
from numba.core import event

from energyopt.engines.clock import paused

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
"""Without numba's runtime a function cannot allocate, but passing it arrays costs no reference counting."""
_INNER: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
"""A call would copy every field of every array that it is given, which halves the speed."""


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return cast(Function, njit(**_OPTIONS, **_INNER)(function))


def entry_point(function: Function) -> Function:
    """Compile a kernel for calls from Python, on its first call, and keep its machine code on disk.

    numba notices only changes to the function's own file. Naming the cache after all of the
    package's kernels keeps old machine code from outliving a change to one that it calls.
    """
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename).parent)}"
    compiled, is_ready = _with_cache(function), False

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal is_ready
        if not is_ready:
            _load(compiled, tuple(map(numba.typeof, arguments)))
            is_ready = True
        return compiled(*arguments)

    return cast(Function, call)


@cache
def _digest(folder: Path) -> str:
    sources = (file.read_bytes() for file in sorted(folder.glob("*.py")))
    return hashlib.sha256(b"".join(each for each in sources if b"@kernel" in each)).hexdigest()[:8]


def _with_cache(function: Function) -> Any:
    """numba tries the package's folder, then the user's cache. A private temporary folder is our last resort."""
    with suppress(RuntimeError):
        return njit(cache=True, **_OPTIONS)(function)
    config: Any = numba.config
    given = config.CACHE_DIR
    with suppress(RuntimeError, OSError, AttributeError):
        folder = Path(tempfile.gettempdir(), f"energyopt-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        if (found := folder.lstat()).st_uid == os.getuid() and not found.st_mode & 0o077:
            try:
                config.CACHE_DIR = str(folder)
                return njit(cache=True, **_OPTIONS)(function)
            finally:
                config.CACHE_DIR = given
    return njit(**_OPTIONS)(function)


def _load(compiled: Any, signature: tuple[Any, ...]) -> None:
    """From the cache, or else by compiling, which counts against no time limit."""
    with _LOADING, paused(), event.install_listener("numba:compile", _ANNOUNCER):
        try:
            compiled.compile(signature)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                compiled.recompile()  # This empties the cache.
            try:
                compiled.compile(signature)
            except OSError:  # The cache cannot be written, but the machine code is in memory.
                compiled.compile(signature)


class _Announcer(event.Listener):
    has_spoken = False

    def on_start(self, _: event.Event) -> None:
        if not self.has_spoken:
            self.has_spoken = True
            logging.getLogger("energyopt").info(
                "Compiling the engine. This is needed once, and does not count against the time limit."
            )

    def on_end(self, _: event.Event) -> None: ...


_ANNOUNCER, _LOADING = _Announcer(), threading.Lock()
