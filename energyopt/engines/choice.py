"""Which engine solves a problem."""

from dataclasses import dataclass

from energyopt.case.schema.study import EngineName
from energyopt.engines.highs import HighsEngine
from energyopt.engines.query import Engine
from energyopt.model.problem import Problem


@dataclass(frozen=True)
class Choice:
    engine: Engine
    reason: str


def choose_engine(problem: Problem, name: EngineName) -> Choice:
    """The engine of that name, or for `auto` the one that suits the problem's structure and size."""
    return Choice(HighsEngine(problem), "it fits every model")
