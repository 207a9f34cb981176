"""The `rolling` method: a fixed design run window by window, and compared with perfect foresight."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from energyopt.case.derived.rolling_start import from_a_known_start
from energyopt.case.resolved import Case
from energyopt.case.structure.periods import SAME_TIME, elapsed
from energyopt.engines.choice import choose_engine
from energyopt.engines.query import FEASIBLE, Context, Outcome, Query, Range, Status, relative_gap
from energyopt.errors import EnergyoptError, NoSolutionError, TimeLimitError
from energyopt.methods.diagnosis import diagnose
from energyopt.methods.findings import Findings, Point
from energyopt.methods.operation.windows import Window, Windows
from energyopt.methods.reference import unproven, with_reference
from energyopt.methods.runner import Runner
from energyopt.methods.safeguards import checked
from energyopt.model.builder import Envelope
from energyopt.model.problem import DESIGN, Floats

_MONEY = ("cost", "opex", "npc", "cost_reduction")
_PLAN, _COST = "plan", "cost"
"""A window's indicators: the first objective less the worth of what is left in store, and the cost, to break ties."""
_TIME_SHARE = 4.0
"""Under a time limit, a window may take this many times its even share of what is left."""
_SAME = 1e-7
"""The relative loss in the objective that breaking a tie may cause."""


@dataclass(eq=False)
class UnfinishedSchedule(Exception):
    """A window has no solution. The steps before it have one."""

    error: EnergyoptError
    case: Case
    data: xr.Dataset
    """A point's arrays over the steps that were planned."""


def run(given: Runner) -> Findings:
    runner = with_reference(given.for_case(from_a_known_start(given.case)))
    began, first = time.monotonic(), runner.study.objectives[0]
    query = runner.query(first)
    runner.progress.started("rolling")
    rolled = checked(runner.compiled, query, Outcome(Status.HEURISTIC, _schedule(runner)))
    if rolled.x is None:
        raise EnergyoptError("The joined schedule does not satisfy the model, which is a fault of energyopt.")
    ended = time.monotonic()
    runner.progress.finished("rolling", rolled, ended - began)
    best = runner.solve(query, "perfect foresight", [rolled])
    data, sign = runner.compiled.readout.dataset(rolled.x), runner.signs[first]
    bound, perfect = min(best.bound, rolled.value), sign * min(best.value, rolled.value)
    details = {"perfect_foresight": perfect, **_saving_kept(runner, float(data[first]), perfect)}
    point = Point(data, Status.HEURISTIC, details={**details})
    if np.isfinite(bound):
        point = replace(point, gap=relative_gap(rolled.value, bound), bound=sign * bound + 0.0)
    warnings = list(_left_out(given.case, data))
    if not best.status.is_settled:
        warnings.append(
            f"Perfect foresight was not solved within study.gap ({best.status}), so it may be worth more than is shown."
        )
    return Findings(
        runner.case,
        [point],
        unproven(runner.reference),
        warnings=warnings,
        reference=runner.reference,
        attributes={"bound_seconds": time.monotonic() - ended},
    )


def _schedule(runner: Runner) -> Floats:
    """Solve each window, and keep its first steps."""
    compiled, edges = runner.compiled, _edges(runner.case)
    problem, lower = compiled.problem, compiled.problem.lower.copy()
    for name in (name for name in problem.columns.families if name.endswith(".connected")):
        lower[problem.columns.of(name)] = 1  # No single window can save a standing charge.
    windows, objectives = Windows(problem, lower, problem.upper), _objectives(runner)
    worth = _worth_in_store(runner, objectives[_PLAN])
    # A loose count of starts would use up run times and max_starts.
    counts = [
        each
        for each in compiled.builder.envelopes
        if isinstance(each, Envelope) and problem.columns.step[each.variable.columns.flat[0]] != DESIGN
    ]
    for number, (first, kept, end) in enumerate(edges):
        window = windows.window(first, end, objectives)
        for levels, value in worth:
            window.problem.indicators[_PLAN].coefficients[window.columns == levels[end - 1]] -= value[end - 1]
        outcome = _solved(runner, window, _TIME_SHARE / (len(edges) - number + _TIME_SHARE))
        if outcome.x is None:
            data = compiled.readout.dataset(windows.solution()).isel(time=slice(first))
            raise UnfinishedSchedule(_failure(runner, window, first, outcome), runner.case, data)
        windows.take(window, np.clip(outcome.x, window.problem.lower, window.problem.upper), kept)
        for each in counts:
            Envelope(each.variable[first:kept], [term[first:kept] for term in each.terms]).lower(windows.x)
        windows.close(first, kept)
    return windows.solution()


def _edges(case: Case) -> list[list[int]]:
    """For each window: its first step, the first that is not kept, and the first that is out of sight."""
    spec, begins = case.spec.study.rolling, elapsed(case.horizon)
    firsts = np.flatnonzero(np.diff((begins + SAME_TIME) // spec.every, prepend=-1))
    kept = np.append(firsts[1:], len(begins))
    ends = np.maximum(np.searchsorted(begins, begins[firsts] + spec.foresight - SAME_TIME), kept)
    return list(np.column_stack([firsts, kept, ends]).tolist())


def _objectives(runner: Runner) -> dict[str, Floats]:
    first, indicators = runner.study.objectives[0], runner.compiled.problem.indicators
    found = {_PLAN: runner.signs[first] * indicators[first].coefficients}
    return found if first in _MONEY else found | {_COST: indicators["cost"].coefficients}


def _worth_in_store(runner: Runner, objective: Floats) -> list[tuple[np.ndarray, Floats]]:
    """For each store with a value: its level's columns, and what a kWh after each step counts in the objective."""
    problem, horizon, weight = runner.compiled.problem, runner.case.horizon, 1.0
    money = problem.indicators["opex"].coefficients * (problem.columns.step != DESIGN)
    if runner.study.objectives[0] in _MONEY and money.any():
        weight = float(objective @ money / (money @ money))
    return [
        (problem.columns.of(f"{name}.level"), value * weight * horizon.hours / horizon.durations)
        for name, value in runner.study.rolling.values.items()
    ]


def _solved(runner: Runner, window: Window, time_share: float) -> Outcome:
    study = runner.study
    engine = choose_engine(window.problem, "highs", study.solver, study.solver_options).engine
    runner.engines_used.add(engine.name)
    query = Query({_PLAN: 1.0}, gap=study.gap, acceptable_gap=study.acceptable_gap)
    outcome = engine.solve(query, Context(clock=runner.clock.share(time_share)))
    if outcome.x is None and outcome.status is Status.TIME_LIMIT:
        outcome = engine.solve(query, Context(clock=runner.clock))
    if outcome.x is not None and _COST in window.problem.indicators:
        kept = {_PLAN: Range(high=outcome.value + _SAME * (1 + abs(outcome.value)))}
        cheapest = engine.solve(
            replace(query, objective={_COST: 1.0}, bounds=kept),
            Context([replace(outcome, warm_start={})], runner.clock.share(time_share)),
        )
        return outcome if cheapest.x is None else cheapest
    return outcome


def _failure(runner: Runner, window: Window, first: int, outcome: Outcome) -> EnergyoptError:
    place = f"the window from {runner.case.horizon.clock[first]:%Y-%m-%d %H:%M}"
    if outcome.status is Status.TIME_LIMIT:
        return TimeLimitError(f"The time ran out in {place}. Raise study.time_limit.")
    if outcome.status not in (Status.INFEASIBLE, Status.UNBOUNDED):
        return EnergyoptError(f"No solution was found for {place}: {outcome.reason or outcome.status}.")
    part = replace(runner.compiled, problem=window.problem)
    kind, _, cause = diagnose(part, Query({_PLAN: 1.0}), outcome.status, runner.clock).partition(": ")
    advice = (
        "\n  If earlier windows could prepare for it, raise study.rolling.foresight, or give a store a value."
    )
    return NoSolutionError(
        f"{kind}: in {place}, {cause}{advice * (first > 0 and outcome.status is Status.INFEASIBLE)}"
    )


def _saving_kept(runner: Runner, rolled: float, perfect: float) -> dict[str, float]:
    """The percentage of what perfect foresight saves against the reference system, if it saves anything."""
    name, stated = runner.study.objectives[0], runner.case.spec.reference
    if name == "cost_reduction":
        before = 0.0
    elif runner.reference and name in runner.reference.point.data:
        before = float(runner.reference.point.data[name])
    elif stated and stated.cost and name == "cost":
        before = stated.cost
    else:
        return {}
    is_saving = runner.signs[name] * (before - perfect) > FEASIBLE * (1 + abs(before))
    return {"saving_kept": 100 * (before - rolled) / (before - perfect)} if is_saving else {}


def _left_out(case: Case, data: xr.Dataset) -> Iterator[str]:
    if case.spec.scenarios:
        yield "A rolling run takes the case's own series, so its scenarios were left out."
    for name in case.spec.required_outages:
        yield f"A rolling run holds no reserve for outages.{name}. It only measures how often that is survived."
    for name, bound in case.spec.study.bounds.items():
        value = float(data[name])
        if not Range(
            -np.inf if bound.min is None else bound.min, np.inf if bound.max is None else bound.max
        ).holds(value, FEASIBLE):
            yield f"{name} comes to {value:,.7g}, outside study.bounds.{name}, which no single window can keep."
