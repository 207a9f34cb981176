"""A point's arrays by label, and the wording of a discrepancy."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energyopt.case.derived.reference_system import reference_operation
from energyopt.case.horizon import Horizon
from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.sites import Balance
from energyopt.case.structure.billing import Billing, billing
from energyopt.case.structure.indicators import indicators_of
from energyopt.case.structure.ports import Port, ports_by_balance
from energyopt.errors import InputError

Values = NDArray[Any]
Faults = Iterator[str]

TOLERANCE = 1e-6
"""The discrepancy that solvers' tolerances explain, relative to 1 + the size of what is compared."""
SERIES = {
    "flow": ("port", "time"),
    "level": ("storage", "time"),
    "running": ("unit", "time"),
    "day_level": ("linked_storage", "day"),
}


@dataclass(frozen=True, eq=False)
class StoredPoint:
    """The numbers of one point, whose labels are known to fit the case."""

    case: Case
    sizes: dict[str, float]
    series: dict[str, dict[str, Values]]
    """The rows of `flow`, `level` and the like, by their label."""
    indicators: dict[str, float] = field(default_factory=dict)

    @classmethod
    def read(cls, case: Case, data: xr.Dataset) -> "StoredPoint":
        series = {}
        for name, (rows, columns) in SERIES.items():
            if name in data.variables:
                values = data.variables[name].transpose(rows, columns).to_numpy()
                series[name] = dict(zip(labels(data, rows), values, strict=True))
        sizes = dict(zip(labels(data, "technology"), data.variables["size"].to_numpy().tolist(), strict=True))
        indicators = {
            name: float(data.variables[name].to_numpy()) for name in expected_indicators(case.spec, data)
        }
        return cls(case, sizes, series, indicators)

    @classmethod
    def reference(cls, case: Case) -> "StoredPoint":
        """The reference system, as a point in which all that it does not use is idle."""
        if case.spec.reference is None or case.spec.reference.uses is None:
            raise InputError("The case has no reference system with flows. Give reference.uses.")
        operation, idle = reference_operation(case), np.zeros(len(case.horizon))
        series: dict[str, dict[str, Values]] = {
            "flow": defaultdict(lambda: idle, operation.flows),
            "running": defaultdict(lambda: idle, operation.running),
        }
        return cls(case, defaultdict(float, operation.sizes), series)

    @cached_property
    def months(self) -> Billing:
        return billing(self.horizon, "month")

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
