"""The `nsga2` method: a genetic search over the dispatch, as a yardstick for the exact methods.

Days that nothing ties together evolve on their own, and their plans are added up rank by rank.
"""

import numpy as np

from energyopt.engines.common.programs import whole_program
from energyopt.engines.query import FEASIBLE, Outcome, Query, Status
from energyopt.errors import EnergyoptError, InputError
from energyopt.methods.findings import Findings, Point
from energyopt.methods.fronts.dominance import distinct_front
from energyopt.methods.fronts.nsga2.evolution import evolve
from energyopt.methods.fronts.nsga2.genome import Genome, independent_parts
from energyopt.methods.runner import Runner
from energyopt.model.problem import Floats

_SEARCH_TIME_SHARE = 0.8
"""Under a time limit, the rest is for measuring the distance from the exact front."""


def run(runner: Runner) -> Findings:
    problem, study = runner.compiled.problem, runner.study
    if problem.integer.any():
        choice = problem.columns.name(int(problem.integer.argmax()))
        raise InputError(
            f"study.method nsga2 varies continuous flows, but {choice} is a yes-or-no choice. "
            "Use epsilon, or emoo for a genetic search over designs."
        )
    query = runner.query(study.objectives[0])
    if (exact := runner.solve(query, "check that a plan exists")).x is None:
        runner.fail(query, exact)
    plans, is_finished = _search(runner, query)
    for plan in plans:
        if not (problem.violation(plan) <= FEASIBLE and query.allows(problem, plan, FEASIBLE)):
            raise EnergyoptError("nsga2 returned a plan that does not satisfy the model.")
    scores = np.array([[runner.score(name, plan) for name in runner.signs] for plan in plans])
    status = Status.HEURISTIC if is_finished else Status.TIME_LIMIT
    points = runner.map(lambda row: _measured(runner, plans[row], status, exact), distinct_front(scores))
    return Findings(runner.case, points)


def _search(runner: Runner, query: Query) -> tuple[list[Floats], bool]:
    problem, study = runner.compiled.problem, runner.study
    program, durations = whole_program(problem, query), runner.case.horizon.durations
    costs = np.array([runner.query(name).cost(problem).coefficients for name in runner.signs])
    days = ((np.cumsum(durations) - durations / 2) // 24).astype(np.int64)[problem.columns.step]
    population = study.nsga2.population or max(2, study.points)
    options = study.nsga2.model_copy(update={"population": population})
    plans = np.tile(np.where(program.lower == program.upper, program.lower, 0), (population, 1))
    parts, clock = independent_parts(program, days), runner.clock.share(_SEARCH_TIME_SHARE)
    is_finished = True
    for number, columns in enumerate(parts):
        genome, share = Genome(program, columns, costs), clock.share(1 / (len(parts) - number))
        plans[:, columns] = evolve(genome, options, [study.seed, number], share)
        is_finished &= not share.expired
    return [runner.compiled.readout.tighten(plan) for plan in plans], is_finished


def _measured(runner: Runner, plan: Floats, status: Status, earlier: Outcome) -> Point:
    """The plan's point. Its bound is the exact front's first objective, where the others are no worse."""
    first, *others = runner.signs
    scores = {name: runner.score(name, plan) for name in runner.signs}
    margin = runner.choice.engine.margin
    epsilons = {name: scores[name] + margin * abs(scores[name]) for name in others}
    exact = runner.solve(runner.query(first, epsilons), earlier=[earlier])
    bound = -np.inf if exact.x is None else min(exact.bound, scores[first])
    return runner.point(Outcome(status, plan, scores[first], bound))
