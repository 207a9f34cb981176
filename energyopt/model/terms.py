"""Linear terms as plain arrays.

Each operation on a labelled expression takes milliseconds to align labels, which would be most of the time for a
small model. All our arrays share one order of steps, so they need no labels.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from energyopt.model.problem import Floats, Indices


@dataclass(frozen=True, eq=False)
class Term:
    """An array of sum(coefficients x[columns]) + constant. Time, if it has it, is its first axis."""

    columns: Indices
    coefficients: Floats
    """These two have one more axis than the constant, for the summands."""
    constant: Floats

    __array_ufunc__ = None  # So that array * term comes here.

    @classmethod
    def of(cls, value: "Term | ArrayLike") -> "Term":
        """A term as it is, or numbers as a term without variables."""
        if isinstance(value, Term):
            return value
        constant = np.asarray(value, dtype=float)
        return cls(np.zeros((*constant.shape, 0), dtype=np.int64), np.zeros((*constant.shape, 0)), constant)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.constant.shape

    @property
    def column(self) -> int:
        """The column of a single variable."""
        return int(self.columns.item())

    def __call__(self, x: Floats) -> Floats:
        return np.sum(self.coefficients * x[..., self.columns], axis=-1) + self.constant

    def __add__(self, other: "Term | ArrayLike") -> "Term":
        other = Term.of(other)
        constant = np.asarray(self.constant + other.constant)
        first, second = self.spread(constant.shape), other.spread(constant.shape)
        return Term(
            np.concatenate([first.columns, second.columns], axis=-1),
            np.concatenate([first.coefficients, second.coefficients], axis=-1),
            constant,
        )

    def __mul__(self, factor: ArrayLike) -> "Term":
        factor = np.asarray(factor, dtype=float)
        constant = np.asarray(self.constant * factor)
        return Term(self.spread(constant.shape).columns, self.coefficients * factor[..., None], constant)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Term":
        return self * -1

    def __sub__(self, other: "Term | ArrayLike") -> "Term":
        return self + -Term.of(other)

    def __rsub__(self, other: ArrayLike) -> "Term":
        return -self + other

    def __truediv__(self, divisor: ArrayLike) -> "Term":
        return self * (1 / np.asarray(divisor, dtype=float))

    def __le__(self, other: "Term | ArrayLike") -> "Rows":
        return Rows(self - other, "<=")

    def __ge__(self, other: "Term | ArrayLike") -> "Rows":
        return Rows(self - other, ">=")

    def __eq__(self, other: "Term | ArrayLike") -> "Rows":  # type: ignore[override]
        return Rows(self - other, "=")

    def __getitem__(self, key: Any) -> "Term":
        whole = (*np.index_exp[key], slice(None))
        return Term(self.columns[whole], self.coefficients[whole], np.asarray(self.constant[key]))

    def spread(self, shape: tuple[int, ...]) -> "Term":
        """The term broadcast to a shape."""
        if self.columns.shape[:-1] == self.coefficients.shape[:-1] == self.constant.shape == shape:
            return self
        whole = (*shape, self.columns.shape[-1])
        columns, coefficients = (
            np.broadcast_to(self.columns, whole),
            np.broadcast_to(self.coefficients, whole),
        )
        return Term(columns, coefficients, np.broadcast_to(self.constant, shape))

    def sum(self) -> "Term":
        """The sum over the last axis."""
        whole = (*self.shape[:-1], self.shape[-1] * self.columns.shape[-1])
        constant = np.asarray(self.constant.sum(axis=-1))
        return Term(self.columns.reshape(whole), self.coefficients.reshape(whole), constant)

    def sums(self, weights: csr_array) -> "Term":
        """A weighted sum over the last axis for each row of the weights."""
        counts = np.diff(weights.indptr)
        present = np.arange(counts.max()) < counts[:, None]
        positions, factors = np.zeros(present.shape, dtype=np.int64), np.zeros(present.shape)
        positions[present], factors[present] = weights.indices, weights.data
        return (self[..., positions] * factors).sum()

    def matrix(self, width: int) -> csr_array:
        """The coefficients, with a row for each cell and `width` columns."""
        starts = np.arange(self.constant.size + 1) * self.columns.shape[-1]
        entries = (self.coefficients.flatten(), self.columns.flatten(), starts)
        matrix = csr_array(entries, shape=(self.constant.size, width))
        matrix.sum_duplicates()
        return matrix


@dataclass(frozen=True, eq=False)
class Rows:
    """A term compared with 0."""

    term: Term
    sign: Literal["<=", ">=", "="]


ZERO = Term.of(0)
