"""Which engine solves a problem. Each is imported only when it is tried, since numba is slow to load."""

from dataclasses import dataclass, replace

from energyopt.case.schema.studies.study import EngineName
from energyopt.engines.common.blocks import find_blocks
from energyopt.engines.common.split import master_columns
from energyopt.engines.common.whole_model import (
    HOPELESS_BIG_M,
    Options,
    refuse_huge_limits,
    relative_big_m,
)
from energyopt.engines.highs.engine import HighsEngine
from energyopt.engines.query import WIDE_GAP, DoesNotFit, Engine
from energyopt.errors import InputError
from energyopt.model.problem import DESIGN, Indices, Problem

_FEW_INTEGERS = 150
"""With no more integers in its steps than this, HiGHS closes the gap of a whole model in about a second."""
_FEW_COLUMNS = 10_000
"""An LP with no more columns than this takes HiGHS a fraction of a second."""
_FEW_CHOICES = 8
"""With more integers than this in the design, HiGHS solves the dispatch at so many nodes that it must be tiny."""
_FEW_STEPS = 1000
"""Up to here, HiGHS's branch and bound beats ours: its LPs are quick, and it branches on the steps' integers."""
_FEW_BRANCHES = 3
"""With no more integers than this in the design, solving the whole LP for each branch is the quickest."""
_MANY_PIECES = 12
"""With more integers than this in the design, a close proof takes `barrier` dozens of nodes."""
_FEW_SIZES = 20
"""The decompositions' rounds grow with the design columns that the dispatch depends on. Beyond this many they crawl."""
_FALLBACKS: dict[str, tuple[EngineName, ...]] = {
    "stepwise": ("barrier", "highs"),
    "benders": ("barrier", "highs"),
    "barrier": ("highs",),
    "highs": ("barrier",),
}


@dataclass(frozen=True)
class Purpose:
    """What an engine will be asked."""

    gap: float = 1e-4
    is_repeated: bool = False
    """Many queries will follow each other, as along a front."""


@dataclass(frozen=True)
class Choice:
    """An engine, and why it was chosen."""

    engine: Engine
    reason: str
    fallbacks: tuple[EngineName, ...] = ()
    """The engines to try in turn if that one fails. Each of them fits every problem."""


def choose_engine(
    problem: Problem,
    name: EngineName,
    solver: str = "highs",
    options: Options | None = None,
    purpose: Purpose | None = None,
) -> Choice:
    """The engine of that name, or for `auto` the one that suits the problem's structure and size.

    Another solver than HiGHS, or a solver with options, gets the whole model, and nothing takes over from it.
    """
    refuse_huge_limits(problem, in_design_only=True)
    if solver != "highs":
        from energyopt.engines.other_solvers.engine import OtherSolverEngine

        return Choice(
            OtherSolverEngine(problem, solver, options or {}), "study.solver hands it the whole model"
        )
    if options:
        return Choice(HighsEngine(problem, options), "study.solver_options are for the whole model")
    if name == "auto":
        choice = _by_structure(problem, purpose or Purpose())
        return replace(choice, fallbacks=_FALLBACKS[choice.engine.name])
    try:
        return Choice(_make(problem, name), "study.engine asks for it")
    except DoesNotFit as misfit:
        raise InputError(
            f"study.engine: {name} does not fit this case, since {misfit}. Use auto."
        ) from misfit


def _by_structure(problem: Problem, purpose: Purpose) -> Choice:
    in_steps = int((problem.integer & (problem.columns.step != DESIGN)).sum())
    in_design = int(problem.integer.sum()) - in_steps
    has_many_choices = not in_steps and in_design > _FEW_CHOICES
    is_sound = relative_big_m(problem) <= HOPELESS_BIG_M
    if (
        is_sound
        and in_steps <= _FEW_INTEGERS
        and len(problem.lower) <= _FEW_COLUMNS / (10 if has_many_choices else 1)
    ):
        return Choice(HighsEngine(problem), "the model is small enough to solve whole")
    is_short, sizes = problem.steps <= _FEW_STEPS, len(_linked_design(problem))
    reason = f"the steps depend on {sizes} sizes and peaks"
    if in_steps or not is_sound or sizes <= (_FEW_SIZES if is_short else 2 * _FEW_SIZES):
        try:
            return Choice(_make(problem, "stepwise"), "the steps are independent once the sizes are fixed")
        except DoesNotFit as misfit:
            reason = str(misfit)
    if in_steps and is_short:
        from energyopt.engines.local_search.engine import StartedHighsEngine

        return Choice(
            StartedHighsEngine(problem), f"{reason}, and the horizon is short enough to solve whole"
        )
    if not in_steps and (in_design > _FEW_BRANCHES or problem.curves or not is_sound):
        if is_sound and not is_short and find_blocks(problem):
            return Choice(_make(problem, "barrier"), f"{reason}, and each billing period has its own choices")
        if (sizes <= _FEW_SIZES and (is_short or _cuts_will_pay(problem, purpose))) or not is_sound:
            return Choice(
                _make(problem, "benders"), f"{reason}, and all integers are in a design of few sizes"
            )
        if is_short:
            return Choice(HighsEngine(problem), f"{reason}, and the horizon is short enough to solve whole")
    return Choice(_make(problem, "barrier"), f"the model is large, and {reason}")


def _cuts_will_pay(problem: Problem, purpose: Purpose) -> bool:
    """Whether Benders' many small LPs beat the few whole ones of `barrier`, which is so where that needs many nodes.

    An integer that the steps depend on, such as a connection, makes Benders' cuts steep and weak.
    """
    has_many_nodes = purpose.is_repeated or problem.integer.sum() > _MANY_PIECES
    return bool(
        purpose.gap < WIDE_GAP and has_many_nodes and not problem.integer[_linked_design(problem)].any()
    )


def _linked_design(problem: Problem) -> Indices:
    """The design columns that the steps depend on. A store's level on each day is left out, being no choice."""
    is_linked = ((problem.rows.step != DESIGN) @ abs(problem.matrix) > 0) & (problem.lower < problem.upper)
    columns = master_columns(problem)
    return columns[is_linked[columns]]


def _make(problem: Problem, name: EngineName) -> Engine:
    if name == "stepwise":
        from energyopt.engines.stepwise.engine import StepwiseEngine

        return StepwiseEngine(problem)
    if name == "benders":
        from energyopt.engines.benders.engine import BendersEngine

        return BendersEngine(problem)
    if name == "barrier":
        from energyopt.engines.barrier.engine import BarrierEngine

        return BarrierEngine(problem)
    if name == "local-search":
        from energyopt.engines.local_search.engine import LocalSearchEngine

        return LocalSearchEngine(problem)
    return HighsEngine(problem)
