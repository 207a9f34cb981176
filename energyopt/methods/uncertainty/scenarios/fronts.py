"""What is kept of each scenario's front, and its summary."""

from collections.abc import Iterator, Mapping

import numpy as np
import xarray as xr

from energyopt.case.derived.sampling import Sampler
from energyopt.case.structure.indicators import indicators_of
from energyopt.case.structure.ports import port_coordinates
from energyopt.engines.query import Status
from energyopt.errors import InputError
from energyopt.methods.findings import Findings, Missing
from energyopt.methods.uncertainty.scenarios.picking import picked
from energyopt.methods.uncertainty.summary import scenario_summary
from energyopt.model.problem import Floats, Indices

MOST_VALUES = 250_000_000
"""What the scenarios' results may hold, which is 2 GB."""
_NOT_CHECKED = ("size", "price", "bound_price")
_SERVED = tuple(each for each in Status if each.is_settled)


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
        self.checked = np.unique([0, spec.count - 1])
        """The scenarios that are kept whole, so that `verify` can check every equation of theirs."""
        self._steps = {
            str(name): np.full((len(self.checked), self.points, *each.shape), np.nan)
            for name, each in self._example.items()
            if each.ndim and name not in _NOT_CHECKED
        }

    def keep_steps(self, number: int, point: int, data: xr.Dataset) -> None:
        """Keep the flows, levels and states of a point, if its scenario is among the checked."""
        for name, values in self._steps.items():
            values[self.checked == number, point] = data[name].to_numpy()

    def part(self, numbers: Indices) -> dict[str, np.ndarray]:
        """All that is known of some scenarios, for `put`."""
        arrays = {name: values[rows] for name, values, rows in self._arrays(numbers)}
        return arrays | {"status": self.status[numbers].astype(str)}

    def put(self, numbers: Indices, part: Mapping[str, np.ndarray]) -> None:
        self.status[numbers] = part["status"].tolist()
        for name, values, rows in self._arrays(numbers):
            values[rows] = part[name]

    def _arrays(self, numbers: Indices) -> Iterator[tuple[str, Floats, np.ndarray]]:
        """Each array of numbers, with the rows that these scenarios have in it."""
        yield from ((name, getattr(self, name), numbers) for name in ("gap", "size", "energy"))
        yield from ((f"indicator.{name}", values, numbers) for name, values in self.indicators.items())
        yield "flow", self.flow, numbers[numbers < len(self.flow)]
        for name, values in self._steps.items():
            yield f"checked.{name}", values, np.isin(self.checked, numbers)

    def add_to(self, findings: Findings) -> None:
        """Hand over the arrays and their summary, and say which scenarios have no proven front."""
        findings.datasets |= {"scenarios": self._dataset(), "scenario_checks": self._checks()}
        findings.tables["scenario_summary"] = scenario_summary(findings.datasets["scenarios"])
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
        labels = ("technology", "size_unit", "port", *port_coordinates(self._sampler.case.spec))
        coords = {name: example[name] for name in labels}
        dataset = xr.Dataset(
            arrays, {"scenario": np.arange(len(self.status)), "point": np.arange(self.points), **coords}
        )
        if draws:
            dataset["draw"] = xr.DataArray(list(draws.values()), {"key": list(draws)}, ("key", "scenario")).T
        if len(self.flow):
            dims = ("kept_scenario", "point", "port", "time")
            dataset["flow"] = xr.DataArray(self.flow, {"time": example["time"]}, dims, attrs={"units": "kW"})
        return dataset

    def _checks(self) -> xr.Dataset:
        """The scenarios that are kept whole and have numbers, with their series."""
        is_served = ~np.isnan(self.indicators["cost"][self.checked, 0])
        numbers = self.checked[is_served]
        series = picked(self._sampler, self.checked).values
        by_key = np.reshape(
            list(series.values()), (len(series), len(self.checked), len(self._sampler.case.horizon))
        )
        example = self._example[list(self._steps)]
        arrays = {
            name: (("scenario", "point", *example[name].dims), values[is_served], example[name].attrs)
            for name, values in self._steps.items()
        }
        arrays["series"] = (("scenario", "series_key", "time"), by_key.swapaxes(0, 1)[is_served], {})
        keys = np.array([".".join(path) for path in series], dtype=str)
        labels = {"scenario": numbers, "point": np.arange(self.points), "series_key": keys}
        return xr.Dataset(arrays, {**example.coords, **labels})
