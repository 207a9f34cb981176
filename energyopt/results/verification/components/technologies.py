"""Sizes and generators."""

import math

from energyopt.results.verification.stored_point import Faults, StoredPoint, exceeds, peak


def check_sizes(point: StoredPoint) -> Faults:
    for name, spec in point.spec.technologies.items():
        size, allowed = point.sizes[name], spec.size_range
        if exceeds(allowed.min, size) and not (allowed.optional and size == spec.existing):
            yield f"{name} has a size of {size:.9g}, below its least of {allowed.min:g}"
        elif exceeds(spec.existing, size):
            yield f"{name} has a size of {size:.9g}, below the {spec.existing:g} that exist"
        if spec.largest_size is not None and exceeds(size, spec.largest_size):
            yield f"{name} has a size of {size:.9g}, above its largest of {spec.largest_size:g}"
        if allowed.module and exceeds(abs(math.remainder(size, allowed.module)), 0, size):
            yield f"{name} has a size of {size:.9g}, which is not a whole number of {allowed.module:g}"
    for name, limit in point.spec.limits.items():
        terms = [share * point.sizes[technology] for technology, share in limit.sizes.items()]
        if exceeds(sum(terms), limit.max, max(map(abs, terms))):
            yield f"the sizes take {sum(terms):.9g} of {name}, above its max of {limit.max:g}"


def check_generators(point: StoredPoint) -> Faults:
    for name, spec in point.spec.generators.items():
        output, available = (
            point.flow(name, "output"),
            point.case.values(spec.availability) * point.sizes[name],
        )
        yield from point.at_most(f"{name} gives more than is available", output, available, peak(available))
        if not spec.curtail:
            yield from point.at_most(f"{name} is curtailed", available, output, peak(available))
