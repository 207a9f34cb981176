"""Pydantic's errors as faults that name a key."""

from typing import Any

from pydantic import BaseModel, ValidationError

from energyopt.case.document import Fault


def faults_of(error: ValidationError, data: Any, spec: type[BaseModel]) -> list[Fault]:
    """One fault for each mistake."""
    return [(tuple(map(str, item["loc"])), f": {item['msg']}") for item in error.errors()]
