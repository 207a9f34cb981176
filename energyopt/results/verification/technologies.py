"""Sizes, converters and generators."""

import numpy as np

from energyopt.case.schema.components import Converter, PartLoad
from energyopt.results.verification.stored_point import Faults, StoredPoint, Values, exceeds, peak


def check_sizes(point: StoredPoint) -> Faults:
    for name, spec in point.site.technologies.items():
        size, allowed = point.sizes[name], spec.size_range
        if exceeds(allowed.min, size) and not (allowed.optional and size == 0):
            yield f"{name} has a size of {size:.9g}, below its least of {allowed.min:g}"
        if spec.largest_size is not None and exceeds(size, spec.largest_size):
            yield f"{name} has a size of {size:.9g}, above its largest of {spec.largest_size:g}"
    for name, limit in point.site.limits.items():
        terms = [share * point.sizes[technology] for technology, share in limit.sizes.items()]
        if exceeds(sum(terms), limit.max, max(map(abs, terms))):
            yield f"the sizes take {sum(terms):.9g} of {name}, above its max of {limit.max:g}"


def check_generators(point: StoredPoint) -> Faults:
    for name, spec in point.site.generators.items():
        output, available = (
            point.flow(name, "output"),
            point.case.values(spec.availability) * point.sizes[name],
        )
        yield from point.at_most(f"{name} gives more than is available", output, available, peak(available))
        if not spec.curtail:
            yield from point.at_most(f"{name} is curtailed", available, output, peak(available))


def check_converters(point: StoredPoint) -> Faults:
    for name, spec in point.site.converters.items():
        size, output, consumed = point.sizes[name], point.flow(name, "output"), -point.flow(name, "input")
        scale = peak(output, consumed)
        yield from point.at_most(f"{name} exceeds its size", output, size, size)
        too_low = np.minimum(output, spec.min_load * size - output)
        yield from point.at_most(f"{name} runs below its min_load", too_low, 0, size)
        needed = _input(point, spec, size, output)
        yield from point.equal(
            f"{name} takes another input than its efficiency needs", consumed, needed, scale
        )
        for carrier, byproduct in spec.byproducts.items():
            if byproduct.efficiency is not None:
                made = point.case.values(byproduct.efficiency) * consumed
            else:
                made = (byproduct.recovery or 0) * (consumed - output)
            used = point.flow(name, f"byproduct.{carrier}")
            yield from point.at_most(f"{name} gives more {carrier} than it makes", used, made, scale)
            if not byproduct.dump:
                yield from point.at_most(f"{name} dumps {carrier}", made, used, scale)


def _input(point: StoredPoint, spec: Converter, size: float, output: Values) -> Values:
    if not isinstance(spec.efficiency, PartLoad):
        return output / point.case.values(spec.efficiency)
    if size <= 0:
        return np.zeros_like(output)
    a, b, c = spec.efficiency.part_load
    loads = np.arange(1, spec.efficiency.pieces + 1) / spec.efficiency.pieces
    return size * np.interp(output / size, [0, *loads], [0, *(loads / (a + b * loads + c * loads**2))])
