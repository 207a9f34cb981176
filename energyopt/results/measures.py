"""Measures that every bundle carries: yearly energy, capacity factors, and how converters ran."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.resolved import Case
from energyopt.case.schema.components.part_load import PartLoad
from energyopt.case.structure.indicators import indicators_of
from energyopt.case.structure.part_load_curves import flat_efficiency, true_input
from energyopt.case.structure.ports import port_coordinates
from energyopt.methods.shortfalls import shortfalls
from energyopt.model.problem import Floats
from energyopt.results.runs import Run, Runs

_IDLE = 1e-6
"""An input below this many kW is the solver's rounding of 0, and has no efficiency."""
_QUANTILES = {"min": 0, "lower_quartile": 0.25, "median": 0.5, "upper_quartile": 0.75, "max": 1}


def measure_tables(run: Run) -> dict[str, pd.DataFrame]:
    """The tables `energy`, `efficiency` and `measures`, each only where it has something to say."""
    case, dataset, efficiency = (
        run.case,
        run.dataset,
        run.table(lambda each: _efficiency_table(each.case, each.dataset)),
    )
    front = dataset["pareto"].to_numpy()
    whole = {}
    if len(case.spec.study.objectives) > 1:
        whole["mean_distance"] = mean_distance(objective_values(case, dataset)[front])
    if len(efficiency):
        on_front = efficiency["point"].isin(dataset["point"].to_numpy()[front])
        whole["mean_fuel_error"] = efficiency["fuel_error"][on_front].sum() / front.sum() / len(run.stages)
    tables = {
        "energy": run.table(lambda each: energy_table(each.case, each.dataset)),
        "efficiency": efficiency,
        "measures": pd.DataFrame([whole]),
    }
    return {name: table for name, table in tables.items() if not table.empty}


def unmet_tables(runs: Runs) -> dict[str, pd.DataFrame]:
    """The table `unmet`, if any design leaves demand unmet over the full year: a row for each point and load."""
    year = runs.full_year
    rows = [
        {"point": number, **each._asdict()}
        for number, point in (year.points.items() if year else ())
        for each in shortfalls(runs.paid.case, point)
    ]
    return {"unmet": pd.DataFrame(rows).dropna(axis=1, how="all")} if rows else {}


def pathway_tables(run: Run) -> dict[str, pd.DataFrame]:
    """The table `pathway`, if the case has one: a row for each point and stage."""

    def rows(stage: Run) -> pd.DataFrame:
        data, names = stage.dataset, stage.dataset["technology"].to_numpy()
        assert stage.case.stage is not None
        columns = {"point": data["point"].to_numpy(), "years": len(stage.case.years)}
        columns |= {name: data[name].to_numpy() for name in indicators_of(stage.case.spec)}
        for key, array in (
            ("size", data["size"]),
            ("added", data["added"].sel(bought_in=stage.case.stage.year)),
        ):
            columns |= {f"{key}.{name}": array.sel(technology=name).to_numpy() for name in names}
        return pd.DataFrame(columns)

    return {"pathway": run.table(rows)} if run.case.has_stages else {}


def objective_values(case: Case, dataset: xr.Dataset) -> Floats:
    """A row for each point, and a column for each objective."""
    return np.column_stack([dataset[name].to_numpy() for name in case.spec.study.objectives])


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
    for technology, role, full_load in _full_loads(case):
        size = dataset["size"].sel(technology=technology).to_numpy()
        potential[:, ports.index(f"{technology}.{role}")] = size * (full_load * case.horizon.hours).sum()
    labels = {
        name: np.tile(dataset[name].to_numpy(), len(energy))
        for name in ("port", *port_coordinates(case.spec))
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


def _full_loads(case: Case) -> Iterator[tuple[str, str, Floats | float]]:
    """Each technology's supplying roles, with the kW that a unit of size gives at full load."""
    for name, generator in case.spec.generators.items():
        yield name, "output", case.values(generator.availability)
    for name, converter in case.spec.converters.items():
        yield from ((name, route.output_role, 1.0) for route in converter.routes)
        route, *others = converter.routes
        for carrier, byproduct in () if others else converter.byproducts.items():
            consumed = 1 / flat_efficiency(case, route)
            if byproduct.efficiency is None:
                yield name, f"byproduct.{carrier}", (byproduct.recovery or 0) * (consumed - 1)
            elif route.mode is None:
                yield name, f"byproduct.{carrier}", case.values(byproduct.efficiency) * consumed


def _efficiency_table(case: Case, dataset: xr.Dataset) -> pd.DataFrame:
    """A row for each part-load converter and point."""
    rows = []
    for name, spec in case.spec.converters.items():
        if isinstance(spec.efficiency, PartLoad):
            capacities = dataset["size"].sel(technology=name)
            if spec.is_committed and spec.size_range.module:
                capacities = dataset["running"].sel(unit=name) * spec.size_range.module
            pairs = flows(dataset.sel(port=[f"{name}.input", f"{name}.output"]))
            for point, capacity, (drawn, output) in zip(
                dataset["point"].to_numpy(), capacities.transpose("point", ...).to_numpy(), pairs, strict=True
            ):
                operation = _operation(spec.efficiency, capacity, -drawn, output, case.horizon.hours)
                rows.append({"point": point, "technology": name, **operation})
    return pd.DataFrame(rows, columns=["point", "technology", "running_hours", "fuel_error", *_QUANTILES])


def _operation(
    curve: PartLoad, capacity: Floats, consumed: Floats, output: Floats, hours: Floats
) -> dict[str, float]:
    """fuel_error = sum(hours[t] |input[t] - true input[t]|), and the efficiency's spread while running."""
    runs = (consumed > _IDLE) & (capacity > 0)
    if not runs.any():
        return {"running_hours": 0.0, "fuel_error": 0.0}
    capacity, consumed, output, hours = (
        each[runs] for each in np.broadcast_arrays(capacity, consumed, output, hours)
    )
    error = np.abs(consumed - capacity * true_input(curve, 1, output / capacity)) @ hours
    spread = np.quantile(output / consumed, list(_QUANTILES.values()), weights=hours, method="inverted_cdf")
    return {"running_hours": hours.sum(), "fuel_error": error, **dict(zip(_QUANTILES, spread, strict=True))}
