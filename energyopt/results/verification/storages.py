"""Levels, and the charge and discharge that explain them."""

import numpy as np

from energyopt.results.verification.stored_point import TOLERANCE, Faults, StoredPoint, exceeds, peak


def check_storages(point: StoredPoint) -> Faults:
    hours, levels = point.horizon.durations, point.series("level")
    for name, spec in point.site.storages.items():
        size, level = point.sizes[name], levels[name]
        charge, discharge = -point.flow(name, "charge"), point.flow(name, "discharge")
        start = level[-1] if spec.initial == "cyclic" else spec.initial * size
        kept = np.append(start, level[:-1]) * (1 - spec.loss) ** hours
        added = hours * (charge * spec.charge_efficiency - discharge / spec.discharge_efficiency)
        scale = peak(level, hours * charge, hours * discharge)
        yield from point.equal(
            f"{name} has a level that its flows do not give", level, kept + added, scale, "kWh"
        )
        yield from point.at_most(f"{name} is fuller than its size", level, size, size, "kWh")
        yield from point.at_most(
            f"{name} is below its min_level", -level, -spec.min_level * size, size, "kWh"
        )
        if exceeds(start, level[-1], size):
            yield f"{name} ends {start - level[-1]:.6g} kWh below its initial level"
        if spec.max_rate is not None:
            most = spec.max_rate * size
            yield from point.at_most(
                f"{name} exceeds its max_rate", np.maximum(charge, discharge), most, most
            )


def storage_warnings(point: StoredPoint) -> Faults:
    for name, spec in point.site.storages.items():
        charge, discharge = -point.flow(name, "charge"), point.flow(name, "discharge")
        both = np.minimum(charge, discharge)
        steps = np.flatnonzero(both > TOLERANCE * (1 + peak(charge, discharge)))
        if len(steps) and spec.charge_efficiency * spec.discharge_efficiency < 1:
            yield (
                f"{name} charges and discharges at once {point.when(steps)}, by up to {both.max():.4g} kW, "
                "which burns a surplus in its losses."
            )
