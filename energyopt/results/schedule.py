"""The table `schedule.csv` of a rolling run."""

import pandas as pd
import xarray as xr

from energyopt.case.resolved import Case
from energyopt.results.runs import Run
from energyopt.results.storing.folder import SCHEDULE

_IDLE = 1e-6


def schedule_tables(run: Run) -> dict[str, pd.DataFrame]:
    is_rolling = run.case.spec.study.method == "rolling"
    return {SCHEDULE.removesuffix(".csv"): schedule(run.case, run.points[0])} if is_rolling else {}


def schedule(case: Case, point: xr.Dataset) -> pd.DataFrame:
    """A row for each step that the point has: its local time, each port's kW, each level, and the units that run."""
    columns: dict[str, object] = {"time": case.horizon.local_times()[: point.sizes["time"]]}
    rows = {
        heading.format(label): row
        for array, axis, heading in (
            ("flow", "port", "{}"),
            ("level", "storage", "{}.level"),
            ("running", "unit", "{}.running"),
        )
        if array in point
        for label, row in zip(
            point[axis].to_numpy(), point[array].transpose(axis, "time").to_numpy(), strict=True
        )
    }
    for name, spec in case.spec.converters.items():
        output = sum(rows[f"{name}.{role}"] for role in {route.output_role for route in spec.routes})
        running = rows.pop(f"{name}.running", output > _IDLE * (1 + (spec.largest_size or 0)))
        rows[f"{name}.running"] = (1.0 * running).round().astype(int)
    return pd.DataFrame(columns | rows)
