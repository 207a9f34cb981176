"""Loads, and the parts of them that can be shifted or shed."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from energyopt.case.schema.components.demands import Demand, Shift
from energyopt.case.structure.loads import load_range
from energyopt.case.structure.periods import shift_windows
from energyopt.model.builder import Builder
from energyopt.model.problem import Floats
from energyopt.model.terms import Term


def add_demand(builder: Builder, name: str, spec: Demand) -> None:
    """load[t] = profile[t] + shift[t], and shed[t] <= min(share profile[t], load[t])"""
    profile = builder.values(spec.profile)
    load = Term.of(profile)
    if spec.shift:
        least, most = load_range(builder.case, spec)
        load += _add_shift(builder, name, spec.shift, least - profile, most - profile)
    if name in builder.case.most_unmet:
        load -= builder.unmet(name)
        builder.constrain(f"{name}.unmet", load >= 0, where=np.full(len(profile), bool(spec.shift)))
    builder.draw(name, "demand", spec.carrier, load)
    if spec.shed:
        shed = builder.variable(f"{name}.shed", builder.time, upper=spec.shed.share * profile)
        if (spec.shift and spec.shift.share + spec.shed.share > 1) or name in builder.case.most_unmet:
            builder.constrain(f"{name}.shed", shed <= load)
        builder.supply(name, "shed", spec.carrier, shed)
        builder.account("opex", builder.values(spec.shed.price), shed)


def _add_shift(builder: Builder, name: str, spec: Shift, least: Floats, most: Floats) -> Term:
    """least[t] <= shift[t] <= most[t], and sum(h shift[t]) = 0 over each window"""
    shift = builder.variable(f"{name}.shift", builder.time, lower=least, upper=np.maximum(least, most))
    windows = shift_windows(builder.case.horizon, spec.window)
    moved = shift.sums(csr_array((builder.durations, (windows, np.arange(len(windows))))))
    builder.constrain(f"{name}.shift", moved == 0, pd.RangeIndex(windows[-1] + 1, name="window"))
    return shift
