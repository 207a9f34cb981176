"""Which arrays and labels a point must have."""

from collections import Counter

import numpy as np
import xarray as xr

from energyopt.case.resolved import Case
from energyopt.case.structure.indicators import UNMET
from energyopt.case.structure.periods import linked_storages
from energyopt.case.structure.ports import Port, port_coordinates, ports_of
from energyopt.results.verification.stored_point import SERIES, Faults, expected_indicators, labels


def check_layout(case: Case, data: xr.Dataset) -> Faults:
    """Every array is there, with the case's labels and nothing but numbers."""
    case_spec, ports = case.spec, ports_of(case.spec)
    if "time" not in data.variables or not np.array_equal(data.variables["time"], case.horizon.stamps):
        yield "time does not hold the case's steps"
        return
    expected = {
        "technology": list(case_spec.technologies),
        "port": [port.name for port in ports],
        "storage": list(case_spec.storages),
        "unit": [name for name, spec in case_spec.converters.items() if spec.is_committed],
        "linked_storage": linked_storages(case),
        "unmet_load": list(case.most_unmet),
    }
    arrays: dict[str, tuple[str, ...]] = {
        **dict.fromkeys(expected_indicators(case_spec, data), ()),
        "size": ("technology",),
    }
    arrays |= {
        name: axes
        for name, axes in SERIES.items()
        if expected[axes[0]] or name == "flow" or (name in data and name != UNMET)
    }
    faults = [
        fault for name, axes in arrays.items() for fault in _check_array(case, data, name, axes, expected)
    ]
    yield from faults or _check_port_labels(data, ports, port_coordinates(case_spec))


def _check_array(
    case: Case, data: xr.Dataset, name: str, axes: tuple[str, ...], expected: dict[str, list[str]]
) -> Faults:
    array = data.variables.get(name)
    if array is None or set(array.dims) != set(axes) or (axes and axes[0] not in data.variables):
        yield f"{name}({', '.join(axes)}) is missing" if axes else f"{name} is missing"
        return
    for axis in axes[:1]:
        wanted, found = Counter(expected[axis]), Counter(labels(data, axis))
        yield from (f"{name} lacks the {axis} {label}" for label in wanted - found)
        yield from (f"{name} has an extra {axis} {label}" for label in found - wanted)
    if "day" in axes and array.sizes["day"] != np.asarray(case.horizon.day_sequence).size:
        yield f"{name} does not hold the case's days"
    if array.dtype.kind not in "fiu":
        yield f"{name} does not hold numbers"
    elif name != "cost_reduction" and (bad := ~np.isfinite(array.transpose(*axes).to_numpy())).any():
        first = dict(zip(axes, np.argwhere(bad)[0], strict=True))
        which = f" for {labels(data, axes[0])[first[axes[0]]]}" if axes else ""
        when = f" at {case.horizon.clock[first['time']]:%Y-%m-%d %H:%M}" if "time" in axes else ""
        yield f"{name} is not a number{which}{when}"


def _check_port_labels(data: xr.Dataset, ports: list[Port], keys: tuple[str, ...]) -> Faults:
    for key in keys:
        if key not in data.variables or data.variables[key].dims != ("port",):
            yield f"{key}(port) is missing"
            continue
        found = dict(zip(labels(data, "port"), labels(data, key), strict=True))
        for port in ports:
            if found[port.name] != getattr(port, key):
                yield f"{port.name} has the {key} {found[port.name]}, not {getattr(port, key)}"
