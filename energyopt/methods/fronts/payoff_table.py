"""The end points of a front: each objective at its best, with ties broken by the others in turn."""

import math
from dataclasses import dataclass, replace

import numpy as np

from energyopt.engines.query import Outcome, Query, Status
from energyopt.methods.findings import Findings, Missing
from energyopt.methods.fronts.snapping import on_limits
from energyopt.methods.runner import Runner
from energyopt.model.problem import Floats

_END_TIME_SHARE = 0.4
"""Under a time limit, a solve at an end leaves the rest of the time to the other points."""


@dataclass(frozen=True, eq=False)
class End:
    """An end point. Its outcome's value and bound are those of the study's first objective."""

    label: str
    query: Query
    """The query that optimised the first objective, or that failed."""
    outcome: Outcome
    stages: list[Outcome]


@dataclass(frozen=True, eq=False)
class Payoff:
    """The ends that were found, and the range of each objective's score between them."""

    ends: list[End]
    findings: Findings
    best: Floats
    worst: Floats

    @property
    def outcomes(self) -> list[Outcome]:
        return [stage for end in self.ends for stage in end.stages]


def lexicographic(runner: Runner, leading: str, time_share: float = 1.0) -> End:
    """Optimise `leading`, then each other objective without giving up what was reached."""
    first = runner.study.objectives[0]
    label = f"best {leading}"
    main = query = runner.query(leading)
    stages = [runner.solve(query, label, time_share=time_share)]
    x = stages[0].x
    if x is None:
        return End(label, query, stages[0], stages)
    status, bound = stages[0].status, stages[0].bound if leading == first else -math.inf
    epsilons = {leading: runner.just_above(stages[0].value)}
    for name in (name for name in runner.signs if name != leading):
        query = replace(runner.query(name, epsilons), tie_break=name != first)
        main = query if name == first else main
        stage = runner.solve(query, f"{label}, then {name}", stages[::-1], time_share)
        if stage.status is Status.UNBOUNDED:
            runner.fail(query, stage)
        stages.append(stage)
        x = x if stage.x is None else stage.x
        if name == first:
            bound = -math.inf if stage.x is None else stage.bound
            status = status.and_then(Status.STALLED if stage.x is None else stage.status)
        epsilons[name] = runner.just_above(runner.score(name, x))
    value = runner.score(first, x)
    return End(label, main, on_limits(runner, Outcome(status, x, value, min(bound, value))), stages)


def payoff_table(runner: Runner, with_prices: bool = True) -> Payoff:
    """Find every objective's end. The study fails if none exists, or if an objective has no optimum."""
    names = list(runner.signs)[: runner.study.points]
    _ = runner.choice  # Build the model once, before the threads need it.
    share = _END_TIME_SHARE if len(names) > 1 else 1.0
    ends = runner.map(lambda name: lexicographic(runner, name, share), names)
    found = [end for end in ends if end.outcome.x is not None]
    for end in ends:
        if not found or end.outcome.status is Status.UNBOUNDED:
            runner.fail(end.query, end.outcome)
    findings = Findings(
        runner.case, [runner.point(end.outcome, end.query if with_prices else None) for end in found]
    )
    findings.missing += [missing(end.label, end.outcome) for end in ends if end.outcome.x is None]
    table = np.array([scores(runner, end.outcome) for end in found])
    return Payoff(found, findings, table.min(axis=0), table.max(axis=0))


def scores(runner: Runner, outcome: Outcome) -> Floats:
    """Every objective's score in an outcome's solution."""
    assert outcome.x is not None
    return np.array([runner.score(name, outcome.x) for name in runner.signs])


def missing(label: str, outcome: Outcome) -> Missing:
    """The record of a point that must exist, and was not found."""
    reasons = {
        Status.TIME_LIMIT: "the time ran out",
        Status.INFEASIBLE: "the engine wrongly found it infeasible",
    }
    return Missing(
        label, outcome.status, reasons.get(outcome.status) or outcome.reason or "the engine stalled"
    )
