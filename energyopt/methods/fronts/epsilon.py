"""The `epsilon` method: the best first objective under each of a grid of epsilon bounds on the others."""

import itertools
import math
from concurrent.futures import Future
from dataclasses import dataclass, replace

import numpy as np

from energyopt.engines.query import Outcome, Query, Status
from energyopt.methods.findings import Findings
from energyopt.methods.fronts.dominance import SAME, distinct_front
from energyopt.methods.fronts.payoff_table import Payoff, missing, payoff_table, scores
from energyopt.methods.fronts.snapping import like_neighbour, on_limits
from energyopt.methods.runner import Runner, result_of
from energyopt.model.problem import Floats


@dataclass(frozen=True, eq=False)
class Cell:
    """A set of epsilon bounds, and the answer under it."""

    label: str
    epsilons: Floats
    outcome: Outcome
    is_new: bool = True
    """False where a looser cell's answer holds here too."""


def run(runner: Runner, augmentation: float = 0.0) -> Findings:
    """With `augmentation`, slack under the epsilon bounds earns up to that share of the first objective."""
    payoff = payoff_table(runner)
    findings, sweep = payoff.findings, _Sweep(runner, payoff, augmentation)
    found = [scores(runner, end.outcome) for end in payoff.ends]
    waiting = grid(payoff, runner.study.points)
    between: list[Cell] = []
    while waiting and (wanted := runner.study.points - len(distinct_front(np.array(found)))) > 0:
        batch, waiting = waiting[:wanted], waiting[wanted:]
        for cell in sweep.solve(batch):
            if cell.outcome.x is None:
                # With three objectives or more, some corners of the grid are out of reach by nature.
                if cell.outcome.status is not Status.INFEASIBLE or len(cell.epsilons) == 1:
                    findings.missing.append(missing(cell.label, cell.outcome))
            elif cell.is_new:
                between.append(cell)
                found.append(scores(runner, cell.outcome))
    neighbour = payoff.ends[0].outcome
    for cell in sorted(between, key=lambda cell: cell.outcome.value):
        neighbour = like_neighbour(runner, cell.outcome, neighbour)
        findings.points.append(runner.point(neighbour, sweep.query(cell.epsilons)))
    return findings


def grid(payoff: Payoff, points: int) -> list[Floats]:
    """Evenly spaced epsilon bounds for all objectives but the first, each as far as can be from those before it.

    Two objectives get exactly `points` less the ends. More get about twice as many levels as they would
    need if every cell gave a point, since many are infeasible or repeat another's answer.
    """
    best, worst = payoff.best[1:], payoff.worst[1:]
    varies = worst - best > SAME * np.maximum(np.abs(best), np.abs(worst))
    if not varies.any():
        return []
    if len(best) == 1:
        levels = np.linspace(0, 1, points)[1:-1]
    else:
        levels = np.linspace(0, 1, 2 * math.ceil(points ** (1 / varies.sum())))[1:]
    places = np.array(list(itertools.product(*(levels if each else [1.0] for each in varies))))
    if not len(places):
        return []
    distance = np.minimum(np.linalg.norm(places, axis=1), np.linalg.norm(1 - places, axis=1)) + SAME
    order = []
    for _ in places:
        order.append(int(distance.argmax()))
        distance = np.minimum(distance, np.linalg.norm(places - places[order[-1]], axis=1))
    return [best + place * (worst - best) for place in places[order]]


class _Sweep:
    """Solves cells in parallel.

    A cell learns from the ends and from the first half of the cells before it, whatever the number of
    cores. That keeps the cores busy, and the results the same with any number of them.
    """

    def __init__(self, runner: Runner, payoff: Payoff, augmentation: float) -> None:
        self.runner, self.payoff = runner, payoff
        self.first, *self.others = runner.signs
        self.spans = np.where(payoff.worst > payoff.best, payoff.worst - payoff.best, np.inf)[1:]
        self.least = max(0.0, payoff.best[0], -payoff.worst[0])
        self.rewards = augmentation * self.least / self.spans / max(1, len(self.others))
        self.cells: list[Future[Cell]] = []

    def query(self, epsilons: Floats) -> Query:
        return self.runner.query(self.first, dict(zip(self.others, epsilons.tolist(), strict=True)))

    def solve(self, batch: list[Floats]) -> list[Cell]:
        done = len(self.cells)
        if len(self.others) == 1:  # The steep end takes the longest, so it must not be left for last.
            batch = sorted(batch, key=lambda each: each[0] > min(other[0] for other in batch))
        with self.runner.pool() as pool:
            for number, epsilons in enumerate(batch):
                known = self.cells[: done + max(0, number - 1) // 2]
                time_share = 1.5 * self.runner.jobs / (len(batch) - number)
                self.cells.append(pool.submit(self._cell, epsilons, known, time_share))
            return [result_of(cell) for cell in self.cells[done:]]

    def _cell(self, epsilons: Floats, futures: list[Future[Cell]], time_share: float) -> Cell:
        runner, known = self.runner, [future.result() for future in futures]
        named = dict(zip(self.others, epsilons.tolist(), strict=True))
        label = ", ".join(
            f"{name} <= {value:.6g}" if runner.signs[name] > 0 else f"{name} >= {-value:.6g}"
            for name, value in named.items()
        )
        for cell in known:
            if (cell.epsilons >= epsilons).all() and self._settles(cell.outcome, epsilons):
                return Cell(label, epsilons, cell.outcome, is_new=False)
        earlier = [
            each for each in (*(cell.outcome for cell in known), *self.payoff.outcomes) if each.x is not None
        ]
        earlier.sort(key=lambda each: float(np.abs((scores(runner, each)[1:] - epsilons) / self.spans).sum()))
        query = self.query(epsilons)
        if not self.rewards.any():
            return Cell(
                label, epsilons, on_limits(runner, runner.solve(query, label, earlier, time_share), earlier)
            )
        rewards = {
            name: runner.signs[name] * reward
            for name, reward in zip(named, self.rewards.tolist(), strict=True)
        }
        # The rewarded terms inflate the value that the engine's gap is relative to.
        inflation = 1 + float(self.rewards @ np.abs(epsilons)) / self.least
        query = replace(query, objective={**query.objective, **rewards}, gap=0.85 * query.gap / inflation)
        outcome = self._without_rewards(runner.solve(query, label, earlier, time_share), epsilons)
        return Cell(label, epsilons, on_limits(runner, outcome, earlier))

    def _settles(self, looser: Outcome, epsilons: Floats) -> bool:
        """Whether the answer under looser epsilon bounds is also the answer under these."""
        if looser.status.is_proven:
            return bool((scores(self.runner, looser)[1:] <= epsilons).all())
        return looser.status is Status.INFEASIBLE

    def _without_rewards(self, outcome: Outcome, epsilons: Floats) -> Outcome:
        """first + rewards . others >= bound and others <= epsilons, so first >= bound - rewards . epsilons"""
        if outcome.x is None:
            return outcome
        value = self.runner.score(self.first, outcome.x)
        return replace(outcome, value=value, bound=min(value, outcome.bound - float(self.rewards @ epsilons)))
