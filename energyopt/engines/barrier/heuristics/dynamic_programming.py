"""Dynamic programming over time: when a unit runs, given each step's cost and a grid of one store's level."""

from typing import NamedTuple

import numpy as np

from energyopt.engines.barrier.heuristics.step_costs import StepCosts
from energyopt.engines.common.compiling import entry_point, kernel
from energyopt.model.problem import Floats, Indices

_NEVER = 1e30
"""The cost of ending a cycle in another state than it began in."""


class States(NamedTuple):
    """A state is the number of modules that run, and for how many more steps that may not fall, or not rise."""

    running: Indices
    following: Indices
    """By state and by the number that runs in the next step, the next state, or -1 where that is not allowed."""

    @classmethod
    def of(cls, most: int, min_up: int, min_down: int) -> "States":
        """The first states are those that are free to change, in the order of the number that runs."""
        states = [(count, 0) for count in range(most + 1)]
        states += [(count, wait) for count in range(1, most + 1) for wait in range(1, min_up)]
        states += [(count, -wait) for count in range(most) for wait in range(1, min_down)]
        numbers, following = {state: number for number, state in enumerate(states)}, []
        for count, wait in states:
            fewer = [numbers[each, 1 - min_down] if wait <= 0 else -1 for each in range(count)]
            more = [numbers[each, min_up - 1] if wait >= 0 else -1 for each in range(count + 1, most + 1)]
            following.append([*fewer, numbers[count, wait - np.sign(wait)], *more])
        return cls(np.array([count for count, _ in states]), np.array(following))


class Levels(NamedTuple):
    """A store's levels, on a grid from 0 upwards."""

    points: int
    spacing: float
    retention: Floats
    allowed: Floats
    """The least level in each step, then the most."""
    penalty: float
    """For each unit of level outside that range."""


class Prices(NamedTuple):
    """What comes on top of the steps' costs."""

    running: Floats
    start: Floats
    """Both by step, for each module."""
    impossible: float
    """For a state in which a step has no solution."""


class Cycle(NamedTuple):
    """The steps from `first` up to `end`, and how things stand before them."""

    first: int
    end: int
    running: int
    level: float
    wraps: bool
    """The unit must end as it began."""


def best_schedule(
    costs: StepCosts, states: States, levels: Levels, prices: Prices, cycles: list[Cycle]
) -> tuple[Indices, float]:
    """The number of modules that run in each step, and the cost of that."""
    shape = len(states.running), levels.points
    to_go, work = np.empty((cycles[0].end + 1, *shape)), np.empty(shape)
    schedule, total = np.zeros(len(costs.corners), dtype=np.int64), 0.0
    for cycle in cycles:
        is_cyclic = levels.retention[cycle.first] > 0
        to_go[-1] = (
            levels.penalty * is_cyclic * np.abs(levels.spacing * np.arange(levels.points) - cycle.level)
        )
        to_go[-1, np.arange(len(work)) != cycle.running] += _NEVER * cycle.wraps
        _go_backwards(costs, states, levels, prices, cycle, to_go, work)
        total += _go_forwards(costs, states, levels, prices, cycle, to_go, schedule)
    return schedule, total


@entry_point
def _go_backwards(
    costs: StepCosts,
    states: States,
    levels: Levels,
    prices: Prices,
    cycle: Cycle,
    to_go: Floats,
    work: Floats,
) -> None:
    """Bellman's recursion. `to_go` holds the least cost from the end of each step on, by state and level."""
    for step in range(cycle.end - 1, cycle.first - 1, -1):
        after, before = to_go[step - cycle.first + 1], to_go[step - cycle.first]
        for state in range(len(work)):
            for i in range(levels.points):
                after[state, i] += _outside(levels, step, i * levels.spacing)
            _with_step(costs, levels, prices, step, states.running[state], after[state], before[state])
            for i in range(levels.points):
                work[state, i] = _between(before[state], i * levels.retention[step], 0.0)
        for state in range(len(work)):
            for i in range(levels.points):
                before[state, i] = np.inf
            for count in range(states.following.shape[1]):
                following = states.following[state, count]
                if following >= 0:
                    price = _price(prices, step, states.running[state], count)
                    for i in range(levels.points):
                        before[state, i] = min(before[state, i], price + work[following, i])


@kernel
def _with_step(
    costs: StepCosts, levels: Levels, prices: Prices, step: int, count: int, after: Floats, best: Floats
) -> None:
    """For each level, the least sum of the step's cost and what follows. It lies on a corner or on the grid."""
    corners, points = costs.corners[step, count], levels.points
    gains, values = costs.gains[step, count], costs.costs[step, count]
    for i in range(points):
        best[i] = after[i] + prices.impossible
    for corner in range(corners):
        shift = gains[corner] / levels.spacing
        whole = int(np.floor(shift))
        part, first, end = shift - whole, max(0, -whole), min(points, points - whole - 1)
        if end > first:
            low, high, own = after[first + whole :], after[first + whole + 1 :], best[first:]
            for i in range(end - first):
                own[i] = min(own[i], values[corner] + (1 - part) * low[i] + part * high[i])
        if corner + 1 < corners:
            slope = (values[corner + 1] - values[corner]) / (gains[corner + 1] - gains[corner])
            last = min(points - 1, int(np.floor(gains[corner + 1] / levels.spacing)))
            for move in range(max(whole + 1, 1 - points), last + 1):
                value = values[corner] + slope * (move * levels.spacing - gains[corner])
                reached, own = after[max(0, move) :], best[max(0, -move) :]
                for i in range(points - abs(move)):
                    own[i] = min(own[i], value + reached[i])
        elif corners == 1:
            for i in range(points):
                best[i] = values[0] + after[i]


@entry_point
def _go_forwards(
    costs: StepCosts,
    states: States,
    levels: Levels,
    prices: Prices,
    cycle: Cycle,
    to_go: Floats,
    schedule: Indices,
) -> float:
    """Follow the best decisions with the exact level, and add up what they cost."""
    state, level, total = cycle.running, cycle.level, 0.0
    for step in range(cycle.first, cycle.end):
        kept, now = level * levels.retention[step], state
        best, paid = np.inf, 0.0
        for count in range(states.following.shape[1]):
            following, corners = states.following[now, count], costs.corners[step, count]
            if following < 0:
                continue
            gains, values, corner = costs.gains[step, count], costs.costs[step, count], 0
            for option in range(levels.points + corners):
                gain = (
                    option * levels.spacing - kept
                    if option < levels.points
                    else gains[option - levels.points]
                )
                if option >= levels.points:
                    cost = values[option - levels.points]
                elif corners > 1:
                    while corner + 2 < corners and gain > gains[corner + 1]:
                        corner += 1
                    part = (gain - gains[corner]) / (gains[corner + 1] - gains[corner])
                    cost = values[corner] + part * (values[corner + 1] - values[corner])
                else:
                    cost = prices.impossible
                cost += _price(prices, step, states.running[now], count)
                after = to_go[step - cycle.first + 1, following]
                ahead = _between(after, (kept + gain) / levels.spacing, levels.penalty * levels.spacing)
                if cost + ahead < best:
                    best, paid, state, level = cost + ahead, cost, following, kept + gain
        schedule[step], total = states.running[state], total + paid + _outside(levels, step, level)
        level = min(max(level, 0.0), (levels.points - 1) * levels.spacing)
    return total


@kernel
def _between(values: Floats, place: float, beyond: float) -> float:
    """Linear interpolation on the grid. Each spacing outside it costs `beyond`."""
    inside = min(max(place, 0.0), len(values) - 1.0)
    low = int(inside)
    high = min(low + 1, len(values) - 1)
    return values[low] + (inside - low) * (values[high] - values[low]) + beyond * abs(place - inside)


@kernel
def _outside(levels: Levels, step: int, level: float) -> float:
    return levels.penalty * max(0.0, levels.allowed[0, step] - level, level - levels.allowed[1, step])


@kernel
def _price(prices: Prices, step: int, before: int, count: int) -> float:
    return count * prices.running[step] + max(count - before, 0) * prices.start[step]
