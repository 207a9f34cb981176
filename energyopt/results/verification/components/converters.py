"""Inputs, outputs and byproducts of converters."""

import numpy as np

from energyopt.case.schema.components.converters import Converter, Route
from energyopt.case.schema.components.part_load import MeasuredCurve, PartLoad
from energyopt.case.structure.part_load_curves import load_ratios
from energyopt.results.verification.stored_point import Faults, StoredPoint, Values, peak


def check_converters(point: StoredPoint) -> Faults:
    for name, spec in point.spec.converters.items():
        routes = route_flows(point, name)
        consumed, output = -total_flow(point, name, "input"), total_flow(point, name, "output")
        scale, claim = peak(output, consumed), f"{name} takes another input than its efficiency needs"
        if spec.fuels:
            yield from point.equal(claim, output, sum(made for _, _, made in routes), scale)
        else:
            needed = sum(_input(point, name, route, made) for route, _, made in routes)
            yield from point.equal(claim, consumed, needed, scale)
        for carrier, share in spec.auxiliaries.items():
            taken, claim = (
                -point.flow(name, f"auxiliary.{carrier}"),
                f"{name} takes other {carrier} than its auxiliaries need",
            )
            yield from point.equal(claim, taken, output * point.case.values(share), scale)
        for carrier, byproduct in spec.byproducts.items():
            made = np.sum([byproduct_of(point, spec, carrier, *flows) for flows in routes], axis=0)
            used = point.flow(name, f"byproduct.{carrier}")
            yield from point.at_most(f"{name} gives more {carrier} than it makes", used, made, scale)
            if not byproduct.dump:
                yield from point.at_most(f"{name} dumps {carrier}", made, used, scale)


def route_flows(point: StoredPoint, name: str) -> list[tuple[Route, Values, Values]]:
    """Each route with its input and output. On a shared port, its part follows from the other side."""
    spec, found = point.spec.converters[name], []
    for route in spec.routes:
        consumed, made = -point.flow(name, route.input_role), point.flow(name, route.output_role)
        if route.mode and spec.fuels:
            made = consumed * point.case.values(route.mode.efficiency)
        elif route.mode:
            consumed = made / point.case.values(route.mode.efficiency)
        found.append((route, consumed, made))
    return found


def total_flow(point: StoredPoint, name: str, side: str) -> Values:
    """The sum of a converter's input ports, or of its output ports."""
    roles = dict.fromkeys(getattr(route, f"{side}_role") for route in point.spec.converters[name].routes)
    return np.sum([point.flow(name, role) for role in roles], axis=0)


def capacity_on(point: StoredPoint, name: str) -> Values:
    """The kW of a converter that are switched on in each step."""
    spec, size = point.spec.converters[name], point.sizes[name]
    if spec.is_committed:
        return point.series["running"][name] * (spec.size_range.module or size)
    output = total_flow(point, name, "output")
    return size * (np.abs(output) >= spec.min_load * size / 2)


def byproduct_of(
    point: StoredPoint, spec: Converter, carrier: str, route: Route, consumed: Values, made: Values
) -> Values:
    if route.mode and carrier in route.mode.byproducts:
        return consumed * point.case.values(route.mode.byproducts[carrier])
    rule = spec.byproducts[carrier]
    if rule.efficiency is not None:
        return consumed * point.case.values(rule.efficiency)
    return (consumed - made) * (rule.recovery or 0)


def _input(point: StoredPoint, name: str, route: Route, output: Values) -> Values:
    spec, curve = point.spec.converters[name], route.efficiency
    if not isinstance(curve, PartLoad):
        return output / point.case.values(curve)
    if curve.formulation == "constant":
        return output * input_per_size(curve, np.ones(1))
    if curve.formulation == "grid":
        return _on_grid(curve, spec.largest_size or 1, point.sizes[name], output)
    is_even = curve.breakpoints == "even" and not curve.keeps_measured_points
    loads = np.linspace(0, 1, curve.pieces + 1) if is_even else load_ratios(curve, spec.min_load)
    capacity = capacity_on(point, name)
    return capacity * np.interp(
        output / np.where(capacity > 0, capacity, 1), loads, input_per_size(curve, loads)
    )


def input_per_size(curve: PartLoad, loads: Values) -> Values:
    """The true input for each kW of size."""
    if isinstance(curve.part_load, MeasuredCurve):
        points = [(0, 0), *((load, load / efficiency) for load, efficiency in curve.part_load.points)]
        ratios, inputs = np.transpose(points)
        return np.interp(loads, ratios, inputs)
    a, b, c = curve.part_load
    efficiency = a + b * loads + c * loads**2
    return loads / np.where(efficiency > 0, efficiency, 1)


def _on_grid(curve: PartLoad, largest: float, size: float, output: Values) -> Values:
    """The plane through the corners of the triangle that holds each operating point."""
    spacing = largest / curve.pieces
    across = np.clip(size / spacing, 0, curve.pieces)
    up = np.clip(output / spacing, 0, across)
    left = np.minimum(np.floor(across), curve.pieces - 1)
    low = np.minimum(np.floor(up), left)
    is_above = up - low > across - left

    def corner(right: Values | float, higher: Values | float) -> Values:
        return (left + right) * spacing * input_per_size(curve, (low + higher) / np.maximum(left + right, 1))

    far, near = np.maximum(across - left, up - low), np.minimum(across - left, up - low)
    return (
        (1 - far) * corner(0, 0) + (far - near) * corner(1.0 - is_above, 1.0 * is_above) + near * corner(1, 1)
    )
