"""Which engine solves a problem. Each is imported only when it is tried, since numba is slow to load."""

from dataclasses import dataclass

from energyopt.case.schema.studies.study import EngineName
from energyopt.engines.highs.engine import HOPELESS_LEVERAGE, HighsEngine, big_m_leverage
from energyopt.engines.query import DoesNotFit, Engine
from energyopt.errors import InputError
from energyopt.model.problem import DESIGN, Problem

_FEW_INTEGERS = 150
"""With no more integers in its steps than this, HiGHS closes the gap of a whole model in about a second."""
_FEW_COLUMNS = 10_000
"""An LP with no more columns than this takes HiGHS a fraction of a second."""
_FEW_CHOICES = 8
"""With more integers than this in the design, HiGHS solves the dispatch at so many nodes that it must be tiny."""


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
    has_many_choices = not integers and problem.integer.sum() > _FEW_CHOICES
    is_sound = big_m_leverage(problem) <= HOPELESS_LEVERAGE
    if (
        is_sound
        and integers <= _FEW_INTEGERS
        and len(problem.lower) <= _FEW_COLUMNS / (10 if has_many_choices else 1)
    ):
        return Choice(HighsEngine(problem), "the model is small enough to solve whole")
    try:
        return Choice(_make(problem, "stepwise"), "the steps are independent once the sizes are fixed")
    except DoesNotFit as misfit:
        reason = f"stepwise does not fit, since {misfit}"
    if integers:
        from energyopt.engines.local_search.engine import StartedHighsEngine

        return Choice(StartedHighsEngine(problem), f"{reason}, and benders needs steps without integers")
    if (problem.lower == problem.upper)[problem.design].all():
        return Choice(HighsEngine(problem), f"{reason}, and with every size fixed the model is one LP")
    return Choice(_make(problem, "benders"), f"all integers are in the design; {reason}")


def _make(problem: Problem, name: EngineName) -> Engine:
    if name == "stepwise":
        from energyopt.engines.stepwise.engine import StepwiseEngine

        return StepwiseEngine(problem)
    if name == "benders":
        from energyopt.engines.benders.engine import BendersEngine

        return BendersEngine(problem)
    if name == "local-search":
        from energyopt.engines.local_search.engine import LocalSearchEngine

        return LocalSearchEngine(problem)
    return HighsEngine(problem)
