"""Clean designs: within the gap, sizes go onto their limits, and a point takes its neighbour's design.

A search stops at any design within the gap. Left alone, a front has units of a few watts, and sizes that jitter.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from energyopt.engines.common.decomposition import Decomposition
from energyopt.engines.query import Outcome, Range, Status, relative_gap
from energyopt.methods.runner import Runner
from energyopt.methods.tie_breaks import leaves_cost_open
from energyopt.model.problem import Floats

_NEAR = 2e-3
"""A size may go onto a limit that lies within this share of its range."""
_CHEAP = 20.0
"""A size goes onto a limit only if the investment in between costs no more than this many gaps."""
_SIMILAR = 0.015
"""Two designs are similar if their investments differ, unit by unit, by this share of the total."""
_LEAST_ROOM = 0.2
"""The smallest share of the gap to which a point is proven again, to make room for a clean design."""
_ROUNDING = 1e-9
_TIME_SHARE = 0.3


def on_limits(runner: Runner, outcome: Outcome, earlier: Sequence[Outcome] = ()) -> Outcome:
    """The outcome with each size that is near a limit put on it, if the gap allows that."""
    if outcome.x is None or not _is_worth_it(runner):
        return outcome
    x, problem, snapped = outcome.x, runner.compiled.problem, {}
    columns = runner.compiled.readout.size_columns
    allowance = _CHEAP * runner.study.gap * abs(problem.indicators["cost"](x))
    for name, column in columns.items():
        low, high = problem.lower[column], problem.upper[column]
        near = _NEAR * (high - low if high < math.inf else x[list(columns.values())].max())
        for limit in (low, high):
            if abs(x[column] - limit) <= near and _cost_between(runner, name, x[column], limit) <= allowance:
                snapped[column] = limit
                break
    if all(math.isclose(x[column], limit, rel_tol=_ROUNDING) for column, limit in snapped.items()):
        return outcome
    held = {column: x[column] for column in columns.values()}
    found = None if runner.choice.engine.ends_in_an_lp else _with_sizes(runner, outcome, held | snapped)
    found = found or _with_sizes(runner, outcome, snapped)
    if found is None:
        return outcome
    query = runner.query(runner.study.objectives[0], _other_scores(runner, x))
    room = query.gap - relative_gap(found.value, outcome.value)
    is_worth_proving = outcome.status is Status.OPTIMAL and room >= _LEAST_ROOM * query.gap
    if is_worth_proving and not _is_within_gap(runner, found, outcome):
        # The clean design is near enough to the best, but the bound is too loose to show it.
        tighter = runner.solve(replace(query, gap=room), None, [outcome, *earlier], _TIME_SHARE)
        found = replace(found, bound=max(found.bound, min(tighter.bound, found.value)))
    return found if _is_within_gap(runner, found, outcome) else outcome


def like_neighbour(runner: Runner, outcome: Outcome, neighbour: Outcome) -> Outcome:
    """The outcome with its neighbour's design, if that is similar and the gap allows it."""
    if (
        outcome.x is None
        or neighbour.x is None
        or not _is_worth_it(runner)
        or runner.choice.engine.ends_in_an_lp
    ):
        return outcome
    x, other, columns = outcome.x, neighbour.x, runner.compiled.readout.size_columns
    difference = sum(
        _cost_between(runner, name, x[column], other[column]) for name, column in columns.items()
    )
    if not 0 < difference <= _SIMILAR * runner.compiled.problem.indicators["capex"](x):
        return outcome
    found = _with_sizes(runner, outcome, {column: other[column] for column in columns.values()})
    return found if found and _is_within_gap(runner, found, outcome) else outcome


def _is_worth_it(runner: Runner) -> bool:
    """A whole-model solve ends on a vertex, which is clean. Without a cost objective, the gap allows anything."""
    return isinstance(runner.choice.engine, Decomposition) and not leaves_cost_open(runner.study)


def _cost_between(runner: Runner, name: str, size: float, other: float) -> float:
    """The difference in investment between two sizes of a technology, as money a year."""
    spec = runner.compiled.readout.specs[name]
    one, two = (spec.investment(each) if each > spec.existing else 0 for each in (size, other))
    return runner.compiled.readout.investment_weights[name]["cost"] * abs(one - two)


def _with_sizes(runner: Runner, outcome: Outcome, sizes: dict[int, float]) -> Outcome | None:
    """A solution with these sizes that is no worse in the other objectives, with the outcome's bound."""
    assert outcome.x is not None
    query = runner.query(runner.study.objectives[0], _other_scores(runner, outcome.x))
    limits = {column: Range(size, size) for column, size in sizes.items()}
    found = runner.solve(replace(query, limits=limits, tie_break=True), None, [outcome], _TIME_SHARE)
    if found.x is None:
        return None
    return replace(outcome, x=found.x, value=found.value, bound=min(outcome.bound, found.value))


def _other_scores(runner: Runner, x: Floats) -> dict[str, float]:
    return {name: runner.score(name, x) for name in runner.study.objectives[1:]}


def _is_within_gap(runner: Runner, found: Outcome, outcome: Outcome) -> bool:
    return found.value <= outcome.value or found.gap <= runner.query({}).gap
