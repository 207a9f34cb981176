"""A case inside a bundle: its text, its steps and its columns, as an xarray dataset.

Bundles outlive releases, so the names here never change, and reading one repeats no check but the schema's.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from energyopt.case.derived.stages import all_slots
from energyopt.case.horizon import Horizon
from energyopt.case.resolved import Case
from energyopt.case.series.pieces import Rows
from energyopt.case.text.document import Document, Place
from energyopt.case.text.spec_reader import read_spec
from energyopt.case.text.yaml_text import dump, parse
from energyopt.errors import InputError
from energyopt.tables.table import HOUR, as_index
from energyopt.tables.timestamps.zones import standard_offset

if TYPE_CHECKING:
    import xarray as xr

_PLACE = Place("the stored case")


def to_dataset(case: Case) -> "xr.Dataset":
    """Everything that `from_dataset` needs, with plain attributes only."""
    import xarray as xr

    horizon, names = case.horizon, list(case.columns)
    dataset = xr.Dataset(
        {
            "hours": ("time", horizon.hours, _about("Hours a year that the step stands for", "h/year")),
            "duration": ("time", horizon.durations, _about("The step's own hours", "h")),
            "clock": ("time", horizon.clock.to_numpy(), {"long_name": "Local time at the step's start"}),
            "position": ("time", horizon.positions, _about("The step's place in the case's lists", "1")),
        },
        coords={"time": ("time", horizon.stamps.to_numpy(), {"long_name": "Start of the step"})},
        attrs={
            "case": dump(dict(case.document)),
            "case_name": case.name,
            "case_warnings": dump(list(case.warnings)),
        },
    )
    if horizon.day_sequence is not None:
        dataset["day_sequence"] = (
            "real_day",
            horizon.day_sequence,
            _about("The typical day of each day", "1"),
        )
    if horizon.real_clock is not None:
        about = {"long_name": "Local time at the start of each step that the typical days stand for"}
        dataset["real_clock"] = ("real_step", horizon.real_clock.to_numpy(), about)
    if horizon.utc_offset is not None:
        dataset.attrs["utc_offset"] = horizon.utc_offset
    if names:
        values = np.array([case.columns[name] for name in names])
        dataset["series"] = (("column", "time"), values, _about("Table columns in use", "see column_unit"))
        known = _column_units(case)
        units = [known.get(name, "") for name in names]
        dataset = dataset.assign_coords(column=names, column_unit=("column", units))
    return dataset.assign(_row_arrays(case.rows)) if case.rows else dataset


def from_dataset(dataset: "xr.Dataset") -> Case:
    """The case that `to_dataset` stored. It reads no other file."""
    try:
        horizon = Horizon(
            stamps=pd.DatetimeIndex(dataset["time"].to_numpy()).as_unit("us"),
            clock=pd.DatetimeIndex(dataset["clock"].to_numpy()).as_unit("us"),
            durations=dataset["duration"].to_numpy().astype(float),
            hours=dataset["hours"].to_numpy().astype(float),
            positions=dataset["position"].to_numpy().astype(np.int64),
            day_sequence=dataset["day_sequence"].to_numpy().astype(np.int64)
            if "day_sequence" in dataset
            else None,
            real_clock=pd.DatetimeIndex(dataset["real_clock"].to_numpy()).as_unit("us")
            if "real_clock" in dataset
            else None,
        )
        data, warnings = (parse(dataset.attrs[key], _PLACE)[0].value for key in ("case", "case_warnings"))
        name, rows = str(dataset.attrs["case_name"]), _rows_in(dataset)
    except KeyError as error:
        raise InputError(f"The bundle does not hold a whole case: {error} is missing.") from None
    columns = {}
    if "series" in dataset:
        values = dataset["series"].transpose("column", "time").to_numpy()
        columns = dict(zip(map(str, dataset["column"].to_numpy()), values, strict=True))
    case_spec = read_spec(Document(data, {(): _PLACE}))
    if "utc_offset" in dataset.attrs:
        horizon = replace(horizon, utc_offset=float(dataset.attrs["utc_offset"]))
    elif case_spec.time.zone and "given_case" not in dataset.attrs:
        horizon = replace(horizon, utc_offset=standard_offset(case_spec.time.zone) / HOUR)
    return Case(name, case_spec, horizon, columns, data, tuple(warnings), rows=rows)


def _row_arrays(rows: Mapping[str, Rows]) -> dict[str, Any]:
    """The columns' rows one after the other, as a contiguous ragged array of the CF conventions."""
    columns, axis = list(rows.values()), "row_column"
    starts = as_index(np.array([each.start for each in columns])).to_numpy()
    counted = _about("How many rows the column has", "1") | {"sample_dimension": "row"}
    return {
        axis: (axis, list(rows)),
        "row_start": (axis, starts, {"long_name": "Start of the column's first row"}),
        "row_duration": (axis, [each.step / HOUR for each in columns], _about("A row's hours", "h")),
        "row_count": (axis, [len(each.values) for each in columns], counted),
        "row_series": (
            "row",
            np.concatenate([each.values for each in columns]),
            _about("Columns that models read, in their tables' own rows", "see column_unit"),
        ),
    }


def _rows_in(dataset: "xr.Dataset") -> dict[str, Rows]:
    if "row_series" not in dataset:
        return {}
    starts = pd.DatetimeIndex(dataset["row_start"].to_numpy()).as_unit("us").asi8
    hours = dataset["row_duration"].to_numpy()
    values = np.split(dataset["row_series"].to_numpy(), np.cumsum(dataset["row_count"].to_numpy())[:-1])
    return {
        str(name): Rows(int(starts[at]), round(hours[at] * HOUR), values[at])
        for at, name in enumerate(dataset["row_column"].to_numpy())
    }


def _column_units(case: Case) -> dict[str, str]:
    slots = [slot for slot in all_slots(case) if isinstance(slot.series, str)]
    return {str(slot.series): slot.unit(case.spec.economics.currency) or "1" for slot in slots}


def _about(meaning: str, unit: str) -> dict[str, str]:
    return {"long_name": meaning, "units": unit}
