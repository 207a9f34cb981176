"""What makes two cases the same work."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
import pandas as pd

from energyopt.case.resolved import Case
from energyopt.version import __version__

_DERIVED = ("spec", "warnings", "readings")
"""Fields of a case that follow from the others."""


def identity_of(case: Case) -> str:
    """A text that changes with the resolved case, the content of its data, and the version of energyopt.

    Comments, the order of keys, and the paths and dates of files leave it as it is. Only the order of
    stores that follow the rule counts, since they take turns in it.
    """
    content = {field.name: getattr(case, field.name) for field in fields(case) if field.name not in _DERIVED}
    content["document"] = {key: value for key, value in case.document.items() if key != "series"}
    content["turns"] = [name for name, store in case.spec.storages.items() if store.control == "rule"]
    return digest([__version__, content])


def digest(content: Any) -> str:
    """A hash of plain data, arrays and records."""
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=_plain).encode()).hexdigest()


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, pd.Series):
        return [value.index, value.to_numpy()]
    if isinstance(value, bytes):
        return hashlib.sha256(value).hexdigest()
    array = np.asarray(value)
    if array.dtype == object:
        return [str(each) for each in array.flat]
    return [str(array.dtype), array.shape, array.tobytes()]
