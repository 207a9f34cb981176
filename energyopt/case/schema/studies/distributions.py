"""Uncertain values of case keys, and seeded draws from them."""

import math
import zlib
from collections.abc import Mapping
from statistics import NormalDist
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from energyopt.case.schema.base import Spec

_KINDS = ("uniform", "log_uniform", "triangular", "normal", "beta", "choice")
_EDGE = 1e-15
"""How far a share stays from 0 and 1, where a normal distribution has no finite value."""


class Distribution(Spec):
    """How likely each value of a key is. Its numbers are plain: kW, kWh, hours, kg and currency."""

    uniform: tuple[float, float] | None = None
    """Low and high."""
    log_uniform: tuple[float, float] | None = None
    """Low and high, for a value whose order of magnitude is uncertain."""
    triangular: tuple[float, float, float] | None = None
    """Low, most likely and high."""
    normal: tuple[float, float] | None = None
    """Mean and standard deviation."""
    beta: tuple[float, float, float, float] | None = None
    """The two shapes alpha and beta, then low and high."""
    choice: list[Any] | None = Field(None, min_length=1)
    """Values that are equally likely."""
    min: float | None = None
    """Where `normal` is cut off below."""
    max: float | None = None
    """Where `normal` is cut off above."""

    @model_validator(mode="after")
    def _is_one_distribution(self) -> Self:
        if sum(getattr(self, kind) is not None for kind in _KINDS) != 1:
            raise ValueError(f"a distribution needs exactly one of {', '.join(_KINDS)}")
        ends = self.uniform or self.log_uniform or self.triangular or (self.beta or ())[2:]
        if ends and (list(ends) != sorted(ends) or ends[0] == ends[-1]):
            raise ValueError("its numbers must rise from low to high")
        if self.log_uniform and self.log_uniform[0] <= 0:
            raise ValueError("log_uniform needs numbers above 0")
        if self.beta and min(self.beta[:2]) <= 0:
            raise ValueError("beta needs two shapes above 0")
        if self.normal is None and (self.min is not None or self.max is not None):
            raise ValueError("min and max apply only to normal")
        if self.normal and (self.normal[1] <= 0 or self._kept_shares()[1] - self._kept_shares()[0] < 1e-9):
            raise ValueError("normal needs a standard deviation above 0, and likely values from min to max")
        return self

    def quantile(self, share: float) -> Any:
        """The value that this share of all values lies below."""
        if self.uniform:
            return self.uniform[0] + share * (self.uniform[1] - self.uniform[0])
        if self.log_uniform:
            return self.log_uniform[0] * (self.log_uniform[1] / self.log_uniform[0]) ** share
        if self.triangular:
            low, mode, high = self.triangular
            if share * (high - low) < mode - low:
                return low + math.sqrt(share * (high - low) * (mode - low))
            return high - math.sqrt((1 - share) * (high - low) * (high - mode))
        if self.normal:
            first, last = self._kept_shares()
            return NormalDist(*self.normal).inv_cdf(
                min(max(first + share * (last - first), _EDGE), 1 - _EDGE)
            )
        if self.beta:
            from scipy.special import betaincinv

            alpha, beta, low, high = self.beta
            return low + (high - low) * float(betaincinv(alpha, beta, share))
        assert self.choice
        return self.choice[min(int(share * len(self.choice)), len(self.choice) - 1)]

    def _kept_shares(self) -> tuple[float, float]:
        assert self.normal
        below = NormalDist(*self.normal).cdf
        return 0.0 if self.min is None else below(self.min), 1.0 if self.max is None else below(self.max)


def draw(
    distributions: Mapping[str, Distribution], count: int, seed: int, latin: bool = False
) -> dict[str, list[Any]]:
    """Independent values for each key. In a Latin hypercube, each of `count` equally likely ranges has one.

    Each key has a random stream of its own, so adding a key leaves the others' values as they were.
    """
    values = {}
    for key, distribution in distributions.items():
        random = np.random.default_rng([seed, zlib.crc32(key.encode())])
        shares = random.random(count)
        if latin:
            shares = (random.permutation(count) + shares) / count
        values[key] = [distribution.quantile(share) for share in shares.tolist()]
    return values
