"""Technologies that keep a carrier for later."""

import numpy as np
from linopy import Constraint, Variable

from energyopt.case.schema.components import Storage
from energyopt.model.builder import Builder, Expression
from energyopt.model.sizing import add_size


def add_storage(builder: Builder, name: str, spec: Storage) -> None:
    """min_level size <= level[t] <= size, and charge[t], discharge[t] <= max_rate size"""
    size = add_size(builder, name, spec)
    level, charge, discharge = (
        builder.step_variable(f"{name}.{key}") for key in ("level", "charge", "discharge")
    )
    stored = spec.charge_efficiency * charge - discharge / spec.discharge_efficiency
    builder.constrain(f"{name}.carry", _carry_level(builder, spec, level, stored, size))
    builder.constrain(f"{name}.capacity", level - size <= 0)
    if spec.min_level > 0:
        builder.constrain(f"{name}.min_level", level - spec.min_level * size >= 0)
    if spec.initial != "cyclic":
        builder.constrain(f"{name}.final_level", level.isel(time=[-1]) - spec.initial * size >= 0)
    if spec.max_rate is not None:
        builder.constrain(f"{name}.charge_rate", charge - spec.max_rate * size <= 0)
        builder.constrain(f"{name}.discharge_rate", discharge - spec.max_rate * size <= 0)
    builder.draw(name, "charge", spec.carrier, charge)
    builder.supply(name, "discharge", spec.carrier, discharge)
    builder.reports["level"].terms[name] = level


def _carry_level(
    builder: Builder, spec: Storage, level: Variable, stored: Expression, size: Variable
) -> Constraint:
    """level[t] = level[t-1] (1 - loss)^h + h (eta_c charge[t] - discharge[t] / eta_d)"""
    before: Expression = level.roll(time=1)
    if spec.initial != "cyclic":
        is_first = builder.over_time(1.0 * (np.arange(len(builder.time)) == 0))
        before = before * (1 - is_first) + size * (spec.initial * is_first)
    return level - before * (1 - spec.loss) ** builder.durations - stored * builder.durations == 0
