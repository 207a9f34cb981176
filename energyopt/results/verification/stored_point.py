"""A point's arrays by label, and the wording of a discrepancy."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energyopt.case.horizon import Horizon
from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.sites import Balance
from energyopt.case.structure.indicators import UNMET, indicators_of
from energyopt.case.structure.ports import Port, ports_by_balance

Values = NDArray[Any]
Faults = Iterator[str]

TOLERANCE = 1e-6
"""The discrepancy that solvers' tolerances explain, relative to 1 + the size of what is compared."""
SERIES = {
    "flow": ("port", "time"),
    "level": ("storage", "time"),
    "running": ("unit", "time"),
    "day_level": ("linked_storage", "day"),
    UNMET: ("unmet_load", "time"),
}


@dataclass(frozen=True, eq=False)
class StoredPoint:
    """The numbers of one point, whose labels are known to fit the case."""

    case: Case
    sizes: dict[str, float]
    series: dict[str, dict[str, Values]]
    """The rows of `flow`, `level` and the like, by their label."""
    indicators: dict[str, float] = field(default_factory=dict)
    reference_cost: float | None = None
    """The yearly cost of the reference system, where that is at hand."""
    added: dict[str, Values] = field(default_factory=dict)
    """For a stage of a pathway: by technology, what each of all the stages buys."""

    @classmethod
    def read(cls, case: Case, data: xr.Dataset, reference_cost: float | None = None) -> "StoredPoint":
        series = {}
        for name, (rows, columns) in SERIES.items():
            if name in data.variables and data.variables[name].ndim:
                values = data.variables[name].transpose(rows, columns).to_numpy()
                series[name] = dict(zip(labels(data, rows), values, strict=True))
        sizes = dict(zip(labels(data, "technology"), data.variables["size"].to_numpy().tolist(), strict=True))
        indicators = {
            name: float(data.variables[name].to_numpy()) for name in expected_indicators(case.spec, data)
        }
        bought = data.variables["added"].transpose("technology", "bought_in").to_numpy() if case.stage else ()
        return cls(case, sizes, series, indicators, reference_cost, dict(zip(sizes, bought, strict=False)))

    @cached_property
    def ports(self) -> dict[Balance, list[Port]]:
        return ports_by_balance(self.spec)

    @property
    def spec(self) -> CaseSpec:
        return self.case.spec

    @property
    def horizon(self) -> Horizon:
        return self.case.horizon

    def by_cycle(self, values: Values) -> Values:
        """A row for each stretch of steps that wraps around: the horizon, or each typical day."""
        days = self.horizon.day_sequence
        return values.reshape(1 if days is None else days.max() + 1, -1)

    def before(self, values: Values, initial: float | None = None) -> Values:
        """Each step's predecessor. For a cycle's first step it is the initial value, or else its last."""
        earlier = np.roll(self.by_cycle(values), 1, axis=1)
        if initial is not None:
            earlier[:, 0] = initial
        return earlier.ravel()

    def flow(self, component: str, role: str) -> Values:
        """kW, positive into the carrier's balance."""
        return self.series["flow"][f"{component}.{role}"]

    def unmet(self, load: str) -> Values:
        """The kW of a demand or a drain that go unmet. Only a check over the full year has any."""
        return self.series.get(UNMET, {}).get(load, np.zeros(len(self.horizon)))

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
        first = f"at {self.horizon.clock[steps[0]]:%Y-%m-%d %H:%M}"
        return first if len(steps) == 1 else f"in {len(steps)} steps, first {first}"


def expected_indicators(case_spec: CaseSpec, data: xr.Dataset) -> list[str]:
    """The case's indicators. An older bundle may lack `self_sufficiency`, unless its case names it."""
    named = {*case_spec.indicators, *case_spec.study.objectives, *case_spec.study.bounds}
    return [
        name
        for name in indicators_of(case_spec)
        if name != "self_sufficiency" or name in named or name in data
    ]


def labels(data: xr.Dataset, coordinate: str) -> list[str]:
    return [str(label) for label in data.variables[coordinate].to_numpy()]


def peak(*arrays: Values) -> float:
    """The largest magnitude in the arrays."""
    return max((float(np.abs(array).max(initial=0)) for array in arrays), default=0.0)


def exceeds(value: float, limit: float, scale: float = 0) -> bool:
    return value - limit > TOLERANCE * (1 + max(scale, abs(value), abs(limit)))
