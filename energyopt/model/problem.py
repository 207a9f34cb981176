"""A model as plain matrices and labels: all that an engine gets to see."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, hstack

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]

DESIGN = -1
"""The step of a column or row that has no time label."""


@dataclass(frozen=True, eq=False)
class Labels:
    """Where the columns, or the rows, of a matrix come from."""

    families: tuple[str, ...]
    """The names of the variables or constraints, such as `chp.size` or `balance.heat`."""
    family: Indices
    step: Indices
    slot: Indices
    """The same number for the same family and labels in every step."""

    def of(self, family: str) -> Indices:
        """The positions of one family, in the order of its labels."""
        return np.flatnonzero(self.family == self.families.index(family))

    def at(self, positions: Indices | Flags) -> "Labels":
        """The labels of some of the positions."""
        return Labels(self.families, self.family[positions], self.step[positions], self.slot[positions])

    @staticmethod
    def of_design(families: Sequence[str]) -> "Labels":
        """One position without a step for each family."""
        numbers = np.arange(len(families))
        return Labels(tuple(families), numbers, np.full(len(families), DESIGN), numbers)

    def followed_by(self, more: "Labels") -> "Labels":
        """These, and then those of further families."""
        return Labels(
            (*self.families, *more.families),
            np.append(self.family, len(self.families) + more.family),
            np.append(self.step, more.step),
            np.append(self.slot, self.slot.max(initial=-1) + 1 + more.slot),
        )

    def name(self, position: int) -> str:
        return self.families[self.family[position]]


@dataclass(frozen=True, eq=False)
class Linear:
    """coefficients . x + constant"""

    coefficients: Floats
    constant: float = 0.0

    def __call__(self, x: Floats) -> float:
        return float(self.coefficients @ x + self.constant)


@dataclass(frozen=True, eq=False)
class CostCurve:
    """A concave investment that the matrix has only as chords: on_pieces(x) + x[excess] = at(x[size]).

    An engine that ignores this solves a relaxation, in which the excess is 0.
    """

    size: int
    excess: int
    on_pieces: Linear
    choices: Indices
    """The integers that only choose among the pieces."""
    at: Callable[[float], float]

    def understated(self, x: Floats) -> float:
        """How far the pieces lie under the curve."""
        return self.at(max(float(x[self.size]), 0.0)) - self.on_pieces(x)

    def chord(self, low: float, high: float) -> tuple[float, float]:
        """The slope and the intercept of the line through the curve at two sizes. It is level if they are one."""
        slope = (self.at(high) - self.at(low)) / (high - low) if high - low > 1e-10 * high else 0.0
        return slope, self.at(low) - slope * low


@dataclass(frozen=True, eq=False)
class Commitment:
    """The integers that switch a unit on and off. The rows say all of this too: it only guides a search."""

    state: Indices
    """The column of each step, such as the number of modules that run."""
    sizes: tuple[int, ...]
    """The column of its size, in each of the problem's stages."""
    cycle: int
    """The number of steps after which time wraps around: the horizon's, or a typical day's."""
    start: Indices | None = None
    """The columns that count the starts in each step, if any do."""
    min_up: int = 1
    min_down: int = 1
    """Both in steps."""
    initial: str = "cyclic"
    """The state before the first step: cyclic, on or off."""


@dataclass(frozen=True, eq=False)
class Problem:
    """row_lower <= matrix x <= row_upper, lower <= x <= upper, and indicators that are linear in x."""

    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    columns: Labels
    rows: Labels
    indicators: dict[str, Linear]
    steps: int
    curves: tuple[CostCurve, ...] = ()
    commitments: tuple[Commitment, ...] = ()
    stages: int = 1
    """The steps are those of so many stages, one after the other, each of which has its own sizes."""

    @cached_property
    def design(self) -> Indices:
        """The columns without a time label: sizes, and choices that hold for the whole horizon."""
        return np.flatnonzero(self.columns.step == DESIGN)

    @cached_property
    def _magnitudes(self) -> csr_array:
        matrix = self.matrix
        return csr_array((np.abs(matrix.data), matrix.indices, matrix.indptr), shape=matrix.shape)

    def with_columns(
        self, entries: csr_array, labels: Labels, upper: Floats, weights: Mapping[str, Floats]
    ) -> "Problem":
        """With further columns from 0 to `upper`. `weights` has what they add to any indicator, new or old."""
        zeros, nothing = np.zeros(len(upper)), Linear(np.zeros(len(self.lower)))
        return replace(
            self,
            matrix=csr_array(hstack([self.matrix, entries], format="csr")),
            lower=np.append(self.lower, zeros),
            upper=np.append(self.upper, upper),
            integer=np.append(self.integer, zeros.astype(bool)),
            columns=self.columns.followed_by(labels),
            indicators={
                name: Linear(np.append(each.coefficients, weights.get(name, zeros)), each.constant)
                for name, each in (dict.fromkeys(weights, nothing) | self.indicators).items()
            },
        )

    def on_curves(self, x: Floats) -> Floats:
        """A copy of x in which each investment has its true cost."""
        x = x.copy()
        for curve in self.curves:
            x[curve.excess] = max(0.0, curve.understated(x))
        return x

    def violation(self, x: Floats) -> float:
        """How far x is from feasible: the worst excess over a limit, relative to the terms involved."""
        activity = self.matrix @ x
        rows = np.maximum(self.row_lower - activity, activity - self.row_upper)
        columns = np.maximum(self.lower - x, x - self.upper)
        excess = (
            rows / (1 + self._magnitudes @ np.abs(x)),
            columns / (1 + np.abs(x)),
            np.abs(x - np.round(x))[self.integer],
        )
        return float(np.max(np.concatenate(excess), initial=0))
