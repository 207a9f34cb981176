"""A point's arrays by label, and the wording of a discrepancy."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energyopt.case.resolved import Case

Values = NDArray[np.float64]
Faults = Iterator[str]

TOLERANCE = 1e-6
"""The discrepancy that solvers' tolerances explain, relative to 1 + the size of what is compared."""


class StoredPoint:
    """The numbers of one point, whose labels are known to fit the case."""

    def __init__(self, case: Case, data: xr.Dataset) -> None:
        self.case, self.site, self.horizon = case, case.site, case.horizon
        self.data = data
        self.sizes = dict(zip(labels(data, "technology"), data["size"].to_numpy().tolist(), strict=True))
        self._flows = self.series("flow")

    def series(self, name: str) -> dict[str, Values]:
        """The rows of an array over time, by their label."""
        array = self.data.variables[name].transpose(..., "time")
        return dict(zip(labels(self.data, str(array.dims[0])), array.to_numpy(), strict=True))

    def flow(self, component: str, role: str) -> Values:
        """kW, positive into the carrier's balance."""
        return self._flows[f"{component}.{role}"]

    def yearly(self, power: Values) -> float:
        return float(power @ self.horizon.hours)

    def at_most(
        self, claim: str, value: Values, limit: Values | float, scale: float, unit: str = "kW"
    ) -> Faults:
        """Make the claim if the value exceeds the limit in any step, and say when and by how much."""
        excess = value - limit
        steps = np.flatnonzero(~(excess <= TOLERANCE * (1 + scale)))
        if len(steps):
            yield f"{claim} {self.when(steps)}, by up to {excess[steps].max():.6g} {unit}".rstrip()

    def equal(
        self, claim: str, value: Values, expected: Values | float, scale: float, unit: str = "kW"
    ) -> Faults:
        return self.at_most(claim, np.abs(value - expected), 0, scale, unit)

    def when(self, steps: NDArray[np.intp]) -> str:
        first = f"at {self.horizon.stamps[steps[0]]:%Y-%m-%d %H:%M}"
        return first if len(steps) == 1 else f"in {len(steps)} steps, first {first}"


def labels(data: xr.Dataset, coordinate: str) -> list[str]:
    return [str(label) for label in data.variables[coordinate].to_numpy()]


def peak(*arrays: Values) -> float:
    """The largest magnitude in the arrays."""
    return max((float(np.abs(array).max(initial=0)) for array in arrays), default=0.0)


def exceeds(value: float, limit: float, scale: float = 0) -> bool:
    return value - limit > TOLERANCE * (1 + max(scale, abs(value), abs(limit)))
