"""Which engine solves a problem. Each is imported only when it is tried, since numba is slow to load."""

from dataclasses import dataclass

from energyopt.case.schema.study import EngineName
from energyopt.engines.highs import HighsEngine
from energyopt.engines.query import DoesNotFit, Engine
from energyopt.errors import InputError
from energyopt.model.problem import DESIGN, Problem

_FEW_INTEGERS = 150
"""With no more integers in its steps than this, HiGHS closes the gap of a whole model in about a second."""
_FEW_COLUMNS = 10_000
"""An LP with no more columns than this takes HiGHS a fraction of a second."""


@dataclass(frozen=True)
class Choice:
    engine: Engine
    reason: str


def choose_engine(problem: Problem, name: EngineName) -> Choice:
    """The engine of that name, or for `auto` the one that suits the problem's structure and size."""
    if name == "auto":
        return _by_structure(problem)
    try:
        return Choice(_make(problem, name), "study.engine asks for it")
    except DoesNotFit as misfit:
        raise InputError(
            f"study.engine: {name} does not fit this case, since {misfit}. Use auto."
        ) from misfit


def _by_structure(problem: Problem) -> Choice:
    integers = int((problem.integer & (problem.columns.step != DESIGN)).sum())
    if integers <= _FEW_INTEGERS and len(problem.lower) <= _FEW_COLUMNS:
        return Choice(HighsEngine(problem), "the model is small enough to solve whole")
    try:
        return Choice(_make(problem, "stepwise"), "the steps are independent once the sizes are fixed")
    except DoesNotFit as misfit:
        reason = f"stepwise does not fit, since {misfit}"
    from energyopt.engines.local_search import StartedHighsEngine

    return Choice(StartedHighsEngine(problem), reason)


def _make(problem: Problem, name: EngineName) -> Engine:
    if name == "stepwise":
        from energyopt.engines.stepwise.engine import StepwiseEngine

        return StepwiseEngine(problem)
    if name == "local-search":
        from energyopt.engines.local_search import LocalSearchEngine

        return LocalSearchEngine(problem)
    return HighsEngine(problem)
