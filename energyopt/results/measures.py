"""Measures that every bundle carries: yearly energy, capacity factors, and how converters ran."""

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.resolved import Case
from energyopt.case.schema.components import Converter, PartLoad
from energyopt.model.problem import Floats

_IDLE = 1e-6
"""An input below this many kW is the solver's rounding of 0, and has no efficiency."""
_QUANTILES = {"min": 0, "lower_quartile": 0.25, "median": 0.5, "upper_quartile": 0.75, "max": 1}


def measure_tables(case: Case, dataset: xr.Dataset) -> dict[str, pd.DataFrame]:
    """The tables `energy`, `efficiency` and `measures`, each only where it has something to say."""
    efficiency = _efficiency_table(case, dataset)
    front = dataset["pareto"].to_numpy()
    whole = {}
    if len(case.site.study.objectives) > 1:
        whole["mean_distance"] = mean_distance(objective_values(case, dataset)[front])
    if len(efficiency):
        on_front = efficiency["point"].isin(dataset["point"].to_numpy()[front])
        whole["mean_fuel_error"] = efficiency["fuel_error"][on_front].sum() / front.sum()
    tables = {
        "energy": energy_table(case, dataset),
        "efficiency": efficiency,
        "measures": pd.DataFrame([whole]),
    }
    return {name: table for name, table in tables.items() if not table.empty}


def objective_values(case: Case, dataset: xr.Dataset) -> Floats:
    """A row for each point, and a column for each objective."""
    return np.column_stack([dataset[name].to_numpy() for name in case.site.study.objectives])


def mean_distance(values: Floats) -> float:
    """The points' mean distance from the origin, in the objectives' own units."""
    return float(np.linalg.norm(values, axis=1).mean())


def hypervolume(values: Floats, best: Floats, worst: Floats) -> float:
    """The share of the box from `best` to `worst` that the points dominate."""
    import moocore

    scaled = np.clip((values - best) / (worst - best), 0, 1)
    return float(moocore.hypervolume(scaled, ref=np.ones(len(best))))


def energy_table(case: Case, dataset: xr.Dataset) -> pd.DataFrame:
    """Each port's kWh a year, signed like its flow, beside what it could have given at full load."""
    energy = flows(dataset) @ case.horizon.hours
    ports = dataset["port"].to_numpy().tolist()
    potential = np.full_like(energy, np.nan)
    for technology, port, full_load in _full_loads(case, ports):
        size = dataset["size"].sel(technology=technology).to_numpy()
        potential[:, ports.index(port)] = size * (full_load * case.horizon.hours).sum()
    labels = {
        name: np.tile(dataset[name].to_numpy(), len(energy)) for name in ("port", "component", "carrier")
    }
    return pd.DataFrame(
        {
            "point": np.repeat(dataset["point"].to_numpy(), len(ports)),
            **labels,
            "energy": energy.ravel(),
            "potential": potential.ravel(),
            "capacity_factor": (energy / np.where(potential > 0, potential, np.nan)).ravel(),
        }
    )


def flows(dataset: xr.Dataset) -> Floats:
    """kW by point, port and step."""
    return dataset["flow"].transpose("point", "port", "time").to_numpy()


def _full_loads(case: Case, ports: list[str]) -> list[tuple[str, str, Floats | float]]:
    """For each supplying port of a converter or generator, the kW that a unit of size gives at full load."""
    found: list[tuple[str, str, Floats | float]] = [
        (name, f"{name}.output", case.values(spec.availability))
        for name, spec in case.site.generators.items()
    ]
    for name, spec in case.site.converters.items():
        found.append((name, f"{name}.output", 1.0))
        for carrier, byproduct in spec.byproducts.items():
            consumed = 1 / _full_load_efficiency(case, spec)
            if byproduct.efficiency is None:
                made = (byproduct.recovery or 0) * (consumed - 1)
            else:
                made = case.values(byproduct.efficiency) * consumed
            found.append((name, f"{name}.byproduct.{carrier}", made))
    return [each for each in found if each[1] in ports]


def _full_load_efficiency(case: Case, spec: Converter) -> Floats:
    if isinstance(spec.efficiency, PartLoad):
        return _true_efficiency(spec.efficiency, np.ones(1))
    return case.values(spec.efficiency)


def _true_efficiency(curve: PartLoad, ratios: Floats) -> Floats:
    return np.polynomial.polynomial.polyval(ratios, curve.part_load)


def _efficiency_table(case: Case, dataset: xr.Dataset) -> pd.DataFrame:
    """For each part-load converter, its fuel error and its efficiency's spread over the hours that it runs.

    fuel_error = sum(hours[t] |input[t] - output[t] / true efficiency(output[t] / size)|)
    """
    rows, hours = [], case.horizon.hours
    for name, spec in case.site.converters.items():
        if not isinstance(spec.efficiency, PartLoad):
            continue
        sizes = dataset["size"].sel(technology=name).to_numpy()
        pairs = flows(dataset.sel(port=[f"{name}.input", f"{name}.output"]))
        for point, size, (drawn, output) in zip(dataset["point"].to_numpy(), sizes, pairs, strict=True):
            runs = -drawn > _IDLE
            row = {"point": point, "technology": name, "running_hours": hours[runs].sum(), "fuel_error": 0.0}
            if runs.any():
                consumed, made = -drawn[runs], output[runs]
                true = _true_efficiency(spec.efficiency, made / size)
                needed = np.divide(made, true, out=np.zeros_like(made), where=true > 0)
                row["fuel_error"] = np.abs(consumed - needed) @ hours[runs]
                levels = list(_QUANTILES.values())
                spread = np.quantile(made / consumed, levels, weights=hours[runs], method="inverted_cdf")
                row |= dict(zip(_QUANTILES, spread, strict=True))
            rows.append(row)
    return pd.DataFrame(rows, columns=["point", "technology", "running_hours", "fuel_error", *_QUANTILES])
