"""How the inner loops are compiled."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
"""Without numba's runtime a function cannot allocate, but passing it arrays costs no reference counting."""
_INNER: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
"""A call would copy every field of every array that it is given, which halves the speed."""


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return cast(Function, njit(**_OPTIONS, **_INNER)(function))


def entry_point(function: Function) -> Function:
    """Compile a kernel for calls from Python, and keep its machine code on disk where that is possible.

    numba notices only changes to the function's own file. Naming the cache after all of the
    package's source keeps old machine code from outliving a change to a kernel that it calls.
    """
    sources = b"".join(
        file.read_bytes()
        for file in sorted(Path(function.__code__.co_filename).parent.glob("*.py"))
        if b"@kernel" in file.read_bytes()
    )
    function.__qualname__ += f"_{hashlib.sha256(sources).hexdigest()[:8]}"
    try:
        return cast(Function, njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder for the cache is writable.
        return cast(Function, njit(**_OPTIONS)(function))
