"""Size and dispatch multi-energy systems, with a proven gap.

The public API is what `__all__` lists. It loads on first use, so importing the package is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from energyopt.errors import EnergyoptError, InputError, NoSolutionError, TimeLimitError, VerificationError
from energyopt.version import __version__ as __version__

if TYPE_CHECKING:
    from energyopt.api import load_case, open_results, solve

__all__ = [
    "EnergyoptError",
    "InputError",
    "NoSolutionError",
    "TimeLimitError",
    "VerificationError",
    "load_case",
    "open_results",
    "solve",
]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module("energyopt.api"), name)
    raise AttributeError(f"module 'energyopt' has no attribute {name!r}")
