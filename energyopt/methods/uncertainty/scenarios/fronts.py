"""What is kept of each scenario's front, and its summary."""

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.derived.sampling import Sampler
from energyopt.case.indicators import indicators_of
from energyopt.engines.query import Status
from energyopt.errors import InputError
from energyopt.methods.findings import Findings, Missing

MOST_VALUES = 250_000_000
"""What the scenarios' results may hold, which is 2 GB."""
_QUANTILES = {"min": 0.0, "p5": 0.05, "p50": 0.5, "p95": 0.95, "max": 1.0}
_SERVED = (Status.OPTIMAL, Status.HEURISTIC)


class Fronts:
    """Arrays by scenario and point, NaN until they are filled. Threads fill different scenarios."""

    def __init__(self, sampler: Sampler, findings: Findings) -> None:
        self._sampler, self._example = sampler, findings.points[0].data
        spec, study, sizes = sampler.spec, sampler.case.spec.study, self._example.sizes
        self._indicators = indicators_of(sampler.case.spec)
        self.points = 1 if study.chosen_method == "single" else study.points
        shape, kept = (spec.count, self.points), min(spec.keep_flows, spec.count)
        totals = spec.count * (len(self._indicators) + sizes["technology"] + sizes["port"])
        if self.points * (totals + kept * sizes["port"] * sizes["time"]) > MOST_VALUES:
            raise InputError("scenarios: the results would take over 2 GB. Lower count or keep_flows.")
        self.status = np.full(spec.count, Status.TIME_LIMIT.value, dtype=object)
        self.indicators = {name: np.full(shape, np.nan) for name in self._indicators}
        self.gap = np.full(shape, np.nan)
        self.size = np.full((*shape, sizes["technology"]), np.nan)
        self.energy = np.full((*shape, sizes["port"]), np.nan)
        self.flow = np.full((kept, self.points, sizes["port"], sizes["time"]), np.nan)

    def add_to(self, findings: Findings) -> None:
        """Hand over the arrays and their summary, and say which scenarios have no proven front."""
        findings.datasets["scenarios"], findings.tables["scenario_summary"] = self._dataset(), self._summary()
        for status in dict.fromkeys(map(Status, self.status)):
            if status not in _SERVED:
                numbers = np.flatnonzero(self.status == status.value)
                label = f"{len(numbers)} of {len(self.status)} scenarios (first: number {numbers[0]})"
                reason = (
                    "the demand cannot be served"
                    if status is Status.INFEASIBLE
                    else f"the solve ended as {status}"
                )
                findings.missing.append(Missing(label, status, reason))

    def _dataset(self) -> xr.Dataset:
        by_point, draws, example = ("scenario", "point"), self._sampler.draws, self._example
        arrays: dict[str, tuple[object, ...]] = {
            "status": ("scenario", self.status.astype(str)),
            "gap": (by_point, self.gap, {"units": "1"}),
            **{name: (by_point, values, example[name].attrs) for name, values in self.indicators.items()},
            "size": ((*by_point, "technology"), self.size, example["size"].attrs),
            "energy": ((*by_point, "port"), self.energy, {"units": "kWh/year"}),
        }
        coords = {name: example[name] for name in ("technology", "size_unit", "port", "component", "carrier")}
        dataset = xr.Dataset(
            arrays, {"scenario": np.arange(len(self.status)), "point": np.arange(self.points), **coords}
        )
        if draws:
            dataset["draw"] = xr.DataArray(list(draws.values()), {"key": list(draws)}, ("key", "scenario")).T
        if len(self.flow):
            dims = ("kept_scenario", "point", "port", "time")
            dataset["flow"] = xr.DataArray(self.flow, {"time": example["time"]}, dims, attrs={"units": "kW"})
        return dataset

    def _summary(self) -> pd.DataFrame:
        """Statistics over the scenarios that were served, for each point and quantity."""
        quantities = dict(self.indicators)
        for prefix, labels, values in (("size", "technology", self.size), ("energy", "port", self.energy)):
            names = self._example[labels].to_numpy()
            quantities |= {f"{prefix}.{name}": values[:, :, place] for place, name in enumerate(names)}
        is_served = ~np.isnan(self.indicators["cost"][:, 0])
        values = pd.DataFrame(np.hstack([each[is_served] for each in quantities.values()]))
        table = values.quantile(list(_QUANTILES.values())).T.set_axis(list(_QUANTILES), axis=1)
        table = pd.DataFrame({"served": len(values), "mean": values.mean(), "std": values.std()}).join(table)
        rows = pd.MultiIndex.from_product([quantities, range(self.points)], names=["quantity", "point"])
        return table.set_axis(rows).reset_index()
