"""What every method works with: the compiled case, an engine, the cores and the clock."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NoReturn, TypeVar

from energyopt.case.derived.stages import stage_costs
from energyopt.case.resolved import Case
from energyopt.case.schema.studies.study import Study
from energyopt.case.structure.indicators import indicators_of
from energyopt.engines.choice import Choice, Purpose, choose_engine
from energyopt.engines.clock import Clock
from energyopt.engines.query import (
    SMALLEST_GAP,
    Context,
    Outcome,
    Query,
    Range,
    Status,
    relative_gap,
)
from energyopt.errors import EnergyoptError, NoSolutionError, TimeLimitError
from energyopt.methods.findings import Point, Solved
from energyopt.methods.journal import Journal, fingerprint
from energyopt.methods.marginal_prices import marginal_prices
from energyopt.methods.outages.rounds import answer_with_outages, answer_with_what_is_possible
from energyopt.methods.progress import Progress, Watch
from energyopt.methods.safeguards import answer
from energyopt.methods.tie_breaks import leaves_cost_open, with_least_free_sizes
from energyopt.model.assembly import CompiledCase, compile_case
from energyopt.model.cost_refinement import with_cost_curves
from energyopt.model.custom import Customizer
from energyopt.model.problem import Floats, Problem

Item = TypeVar("Item")
Answer = TypeVar("Answer")
Score = TypeVar("Score", float, Floats)
_LEAST_MARGIN = 1e-6
"""An engine's margin shrinks with a narrow gap, but not below this."""
_GAP_WITH_CURVES = 0.5
"""The share of the gap that a solve gets where the rest must cover the error of cost pieces."""


class Unsolved(Exception):
    """A query has no solution, and nobody asked why."""

    def __init__(self, status: Status) -> None:
        self.status = status


@dataclass(eq=False)
class Runner:
    """Solves the queries of a method. The model is built when it is first needed."""

    case: Case
    jobs: int = 1
    clock: Clock = field(default_factory=Clock)
    progress: Progress = field(default_factory=Progress)
    journal: Journal | None = None
    customize: Customizer | None = None
    engines_used: set[str] = field(default_factory=set)
    cold_starts: Mapping[tuple[str, ...], Outcome] = field(default_factory=dict)
    """By the indicators in an objective, what a query starts from that has no earlier outcome."""
    explains_failures: bool = True
    """If not, `fail` raises `Unsolved`, and spends no time on a diagnosis."""
    under_way: list[Query] = field(default_factory=list)
    """The queries that share the cores at the moment."""
    reference: Solved | None = None
    """The reference system. It stays for a case on the same data, such as one with fixed sizes."""
    has_given_design: bool = False
    """The sizes come from typical days, and get through only as many starts of an outage as they can."""

    @property
    def study(self) -> Study:
        return self.case.spec.study

    @cached_property
    def compiled(self) -> CompiledCase:
        costs = stage_costs(self.reference.case, self.reference.point.data) if self.reference else ()
        return with_cost_curves(compile_case(self.case, self.customize, costs))

    @cached_property
    def choice(self) -> Choice:
        choice = self._choice_for(self.compiled.problem)
        if choice.engine.name not in self.engines_used:
            self.engines_used.add(choice.engine.name)
            self.progress.note(f"Engine {choice.engine.name}.")
        return choice

    @cached_property
    def signs(self) -> dict[str, float]:
        """For each objective, the factor that makes less better."""
        indicators = indicators_of(self.case.spec)
        return {name: indicators[name].sign for name in self.study.objectives}

    @property
    def relies_on_cost_pieces(self) -> bool:
        """Whether the engine sees a power law only as pieces, which may have to be refined."""
        return bool(self.compiled.problem.curves) and not self.choice.engine.follows_cost_curves

    def for_case(self, case: Case) -> "Runner":
        """A runner for another case, on the same cores and clock."""
        return replace(self, case=case)

    def query(
        self, objective: str | Mapping[str, float], epsilons: Mapping[str, float] | None = None
    ) -> Query:
        """The best of one objective, or the least weighted sum, within the study's bounds.

        `epsilons` bound objectives further. They are in terms of `score`, where less is better.
        """
        bounds = {
            name: Range(
                -math.inf if each.min is None else each.min, math.inf if each.max is None else each.max
            )
            for name, each in self.study.bounds.items()
        }
        bounds |= {name: Range(*ends) for name, ends in self.compiled.stage_bounds.items()}
        for name, epsilon in (epsilons or {}).items():
            limit = Range(high=epsilon) if self.signs[name] > 0 else Range(low=-epsilon)
            bounds[name] = bounds.get(name, Range()) & limit
        weights = {objective: self.signs[objective]} if isinstance(objective, str) else objective
        return Query(
            weights, bounds, self.study.gap * (_GAP_WITH_CURVES if self.relies_on_cost_pieces else 1)
        )

    def score(self, objective: str, x: Floats) -> float:
        """An objective's value, negated if more is better."""
        return self.signs[objective] * self.compiled.problem.indicators[objective](x)

    def just_above(self, score: Score) -> Score:
        """An optimum, eased so that it can serve as an epsilon bound."""
        return score + min(self.choice.engine.margin, max(0.1 * self.study.gap, _LEAST_MARGIN)) * abs(score)

    def solve(
        self, query: Query, label: str | None = None, earlier: Sequence[Outcome] = (), time_share: float = 1.0
    ) -> Outcome:
        """Answer a query, with a solution that was checked against the whole model.

        Progress is shown only if there is a label. A solve may use `time_share` of the time that is left.
        """
        began, _ = time.monotonic(), self.choice
        progress, label = (self.progress, label) if label else (Progress(), "")
        progress.started(label)
        if not earlier and (start := self.cold_starts.get(tuple(query.objective))):
            earlier = [start]
        outcome = self.journal.recall(self._subject, query) if self.journal else None
        if outcome is not None:
            outcome = replace(outcome, reason="resumed")
        else:
            report = Watch(progress, label, query, self.clock)
            context = Context(earlier, self.clock.share(time_share), report, self._cores_each)
            outcome = self._cheapest(query, self._answer(query, context), context)
            if self.journal and not context.clock.expired:
                self.journal.record(self._subject, query, outcome)
        is_unproven_by_choice = query.tie_break and outcome.status is Status.STALLED
        shown = Outcome(Status.HEURISTIC) if is_unproven_by_choice else outcome
        progress.finished(label, shown, time.monotonic() - began)
        if outcome.status is Status.NEAR_OPTIMAL:
            progress.note(
                f"{label}: progress had become slow, so the search stopped. No design is more than "
                f"{100 * outcome.gap:.2g} % better. Set study.gap to ask for a closer proof."
            )
        return replace(outcome, limits=query.limits)

    def point(self, outcome: Outcome, priced_by: Query | None = None) -> Point:
        """The point of an outcome whose objective was the study's first, with prices under a query's bounds."""
        assert outcome.x is not None
        x = with_least_free_sizes(self.compiled, outcome.x, outcome.limits)
        data, first = self.compiled.readout.dataset(x), self.study.objectives[0]
        if priced_by is not None and not self.compiled.islands:
            data.update(marginal_prices(self.compiled, priced_by, x, self.clock))
        if not math.isfinite(outcome.bound):
            return Point(data, outcome.status)
        # The model's cost pieces may lie under a cost curve, while the point has the curve's true cost.
        understated = self.signs[first] * float(data[first]) - self.score(first, outcome.x)
        gap = relative_gap(outcome.value + max(0.0, understated), outcome.bound)
        accepted = self.study.acceptable_gap if outcome.status is Status.NEAR_OPTIMAL else self.study.gap
        falls_short = outcome.status.is_proven and gap > max(accepted, SMALLEST_GAP)
        status = Status.STALLED if falls_short else outcome.status
        return Point(data, status, gap, self.signs[first] * outcome.bound + 0.0)

    def fail(self, query: Query, outcome: Outcome) -> NoReturn:
        """Raise the error that explains why a query has no solution."""
        if not self.explains_failures:
            raise Unsolved(outcome.status)
        if outcome.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            from energyopt.methods.diagnosis import diagnose

            raise NoSolutionError(
                diagnose(self.compiled, query, outcome.status, self.clock, bool(self.compiled.islands))
            )
        if outcome.status is Status.TIME_LIMIT:
            raise TimeLimitError("The time ran out before any solution was found. Raise study.time_limit.")
        cause = outcome.reason or "it could not settle whether one exists"
        raise EnergyoptError(f"Engine {self.choice.engine.name} found no solution: {cause}.")

    def map(self, work: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
        """Do the work for each item, on all cores."""
        with self.pool() as pool:
            return [result_of(future) for future in [pool.submit(work, item) for item in items]]

    @contextmanager
    def pool(self) -> Iterator[ThreadPoolExecutor]:
        """Threads for solves. HiGHS and our compiled kernels release the interpreter's lock."""
        pool = ThreadPoolExecutor(self.jobs)
        try:
            yield pool
        except (KeyboardInterrupt, SystemExit):
            self.clock.cancelled.set()
            raise
        finally:
            pool.shutdown(wait=not self.clock.cancelled.is_set(), cancel_futures=True)

    @cached_property
    def _subject(self) -> str:
        settings = self.study.model_dump_json(exclude={"time_limit"})
        return fingerprint(
            self.compiled.problem, f"{settings}{self.study.acceptable_gap}", self.compiled.islands
        )

    def _choice_for(self, problem: Problem) -> Choice:
        study = self.study
        purpose = Purpose(study.gap, is_repeated=study.chosen_method != "single")
        return choose_engine(problem, study.engine, study.solver, study.solver_options, purpose)

    def _cores_each(self) -> int:
        return max(1, self.jobs // max(1, len(self.under_way)))

    def _answer(self, query: Query, context: Context) -> Outcome:
        def switched(engine: str, why: str) -> None:
            self.engines_used.add(engine)
            self.progress.note(why)

        def solve(compiled: CompiledCase, query: Query, context: Context) -> Outcome:
            is_own = compiled.problem is self.compiled.problem
            return answer(
                compiled,
                self.choice if is_own else self._choice_for(compiled.problem),
                query,
                context,
                switched,
            )

        self.under_way.append(query)
        try:
            acceptable = max(query.acceptable_gap, self.study.acceptable_gap)
            asked = replace(query, acceptable_gap=0.0 if query.tie_break else acceptable)
            if self.compiled.islands:
                rounds = answer_with_what_is_possible if self.has_given_design else answer_with_outages
                outcome = rounds(self.compiled, asked, context, solve)
            else:
                outcome = solve(self.compiled, asked, context)
        finally:
            self.under_way.remove(query)
        # Cost pieces are given a narrower gap to aim for. Whether the true cost is within the study's shows in `point`.
        is_within = self.relies_on_cost_pieces and outcome.gap <= query.gap / _GAP_WITH_CURVES
        return replace(outcome, status=Status.OPTIMAL) if is_within and outcome.x is not None else outcome

    def _cheapest(self, query: Query, outcome: Outcome, context: Context) -> Outcome:
        """Where no objective is a cost: the cheapest solution that is as good as this one in all of them."""
        if outcome.x is None or "cost" in query.objective or not leaves_cost_open(self.study):
            return outcome
        kept = self.query({}, {name: self.just_above(self.score(name, outcome.x)) for name in self.signs})
        bounds = {name: query.bounds.get(name, Range()) & each for name, each in kept.bounds.items()}
        tie = Query({"cost": 1.0}, {**query.bounds, **bounds}, query.gap, query.limits)
        cheapest = self._answer(
            tie, replace(context, earlier=[outcome, *context.earlier], report=lambda *_: None)
        )
        status = outcome.status.and_then(Status.STALLED if cheapest.x is None else cheapest.status)
        if status is not outcome.status:
            outcome = replace(
                outcome, status=status, reason="it is not proven to be the cheapest of its equals"
            )
        if cheapest.x is None:
            return outcome
        value = query.cost(self.compiled.problem)(cheapest.x)
        return replace(outcome, x=cheapest.x, value=value, bound=min(outcome.bound, value))


def result_of(future: Future[Answer]) -> Answer:
    """Wait in short spells. polars, which linopy loads, keeps Ctrl-C from ending an endless wait."""
    while not future.done():
        wait([future], timeout=0.1)
    return future.result()
