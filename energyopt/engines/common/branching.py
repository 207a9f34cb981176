"""What every branch and bound here shares: boxes of designs, the open nodes, and when a bound is enough."""

import heapq
import itertools
import math
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from energyopt.engines.query import NEGLIGIBLE, SMALLEST_GAP
from energyopt.model.problem import Floats

Node = TypeVar("Node")


@dataclass(frozen=True, eq=False)
class Box:
    """A range for each design column."""

    lower: Floats
    upper: Floats

    @property
    def width(self) -> Floats:
        return self.upper - self.lower

    def contains(self, other: "Box") -> bool:
        return bool((self.lower <= other.lower).all() and (other.upper <= self.upper).all())

    def nearest(self, design: Floats) -> Floats:
        return np.clip(design, self.lower, self.upper)

    def within(self, column: int | np.ndarray, low: float | Floats, high: float | Floats) -> "Box":
        """The box with another range for a column, or for several."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[column], upper[column] = low, high
        return Box(lower, upper)

    def split(self, column: int, value: float, is_integer: bool = False) -> tuple["Box", "Box"]:
        """The parts below and above a value. An integer's parts leave out what lies between two whole numbers."""
        below = min(math.floor(value), self.upper[column] - 1) if is_integer else value
        return (
            self.within(column, self.lower[column], below),
            self.within(column, below + is_integer, self.upper[column]),
        )


class OpenNodes(Generic[Node]):
    """The nodes that are still to be searched, least bound first. Among equals the newest comes first."""

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Node]] = []
        self._numbers = itertools.count()

    def __len__(self) -> int:
        return len(self._heap)

    @property
    def bound(self) -> float:
        """The least bound, or infinity if no node is left."""
        return self._heap[0][0] if self._heap else math.inf

    @property
    def first(self) -> Node:
        return self._heap[0][-1]

    def push(self, bound: float, node: Node) -> None:
        heapq.heappush(self._heap, (bound, -next(self._numbers), node))

    def pop(self) -> Node:
        return heapq.heappop(self._heap)[-1]


def allowance(value: float, gap: float) -> float:
    """How far below a solution's value a bound may lie, and still prove the gap with a little room for rounding."""
    return max(0.99 * max(gap, SMALLEST_GAP) * abs(value), 0.5 * NEGLIGIBLE) if math.isfinite(value) else 0.0


def cutoff(value: float, gap: float) -> float:
    """The bound from which a node cannot hold a solution that beats this value by more than the gap."""
    return value - allowance(value, gap)
