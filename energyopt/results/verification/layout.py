"""Which arrays and labels a point must have."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import xarray as xr

from energyopt.case.indicators import indicators_of
from energyopt.case.resolved import Case
from energyopt.case.schema.site import Site
from energyopt.results.verification.stored_point import Faults, labels


@dataclass(frozen=True)
class Port:
    component: str
    role: str
    carrier: str
    sign: int
    """1 if it feeds the carrier, -1 if it draws on it."""

    @property
    def name(self) -> str:
        return f"{self.component}.{self.role}"


def ports_of(site: Site) -> list[Port]:
    ports = [Port(name, "demand", spec.carrier, -1) for name, spec in site.demands.items()]
    ports += [Port(name, "import", spec.carrier, 1) for name, spec in site.imports.items()]
    ports += [Port(name, "export", spec.carrier, -1) for name, spec in site.exports.items()]
    ports += [Port(name, "output", spec.output, 1) for name, spec in site.generators.items()]
    for name, converter in site.converters.items():
        ports += [Port(name, "input", converter.input, -1), Port(name, "output", converter.output, 1)]
        ports += [Port(name, f"byproduct.{carrier}", carrier, 1) for carrier in converter.byproducts]
    for name, storage in site.storages.items():
        ports += [Port(name, "charge", storage.carrier, -1), Port(name, "discharge", storage.carrier, 1)]
    return ports


def check_layout(case: Case, data: xr.Dataset) -> Faults:
    """Every array is there, with the case's labels and nothing but numbers."""
    site, ports = case.site, ports_of(case.site)
    arrays: dict[str, dict[str, list[str] | None]] = {
        **{name: {} for name in indicators_of(site)},
        "size": {"technology": list(site.technologies)},
        "flow": {"port": [port.name for port in ports], "time": None},
        "level": {"storage": list(site.storages), "time": None},
    }
    if "time" not in data.variables or not np.array_equal(data.variables["time"], case.horizon.stamps):
        yield "time does not hold the case's steps"
        return
    faults = [fault for name, axes in arrays.items() for fault in _check_array(case, data, name, axes)]
    yield from faults or _check_port_labels(data, ports)


def _check_array(case: Case, data: xr.Dataset, name: str, axes: dict[str, list[str] | None]) -> Faults:
    array = data.variables.get(name)
    if array is None or set(array.dims) != set(axes) or not all(axis in data.variables for axis in axes):
        yield f"{name}({', '.join(axes)}) is missing"
        return
    for axis, expected in axes.items():
        if expected is not None:
            wanted, found = Counter(expected), Counter(labels(data, axis))
            yield from (f"{name} lacks the {axis} {label}" for label in wanted - found)
            yield from (f"{name} has an extra {axis} {label}" for label in found - wanted)
    if array.dtype.kind not in "fiu":
        yield f"{name} does not hold numbers"
    elif (bad := ~np.isfinite(array.to_numpy())).any():
        first = zip(map(str, array.dims), np.argwhere(bad)[0], strict=True)
        place = [
            f"{case.horizon.stamps[at]:%Y-%m-%d %H:%M}" if axis == "time" else labels(data, axis)[at]
            for axis, at in first
        ]
        yield f"{name} is not a number" + (f" at {', '.join(place)}" if place else "")


def _check_port_labels(data: xr.Dataset, ports: list[Port]) -> Faults:
    for key in ("component", "carrier"):
        if key not in data.variables or data.variables[key].dims != ("port",):
            yield f"{key}(port) is missing"
            continue
        found = dict(zip(labels(data, "port"), labels(data, key), strict=True))
        for port in ports:
            if found[port.name] != getattr(port, key):
                yield f"{port.name} has the {key} {found[port.name]}, not {getattr(port, key)}"
