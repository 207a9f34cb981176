"""Closer pieces for investments that follow a power law.

The curve is concave, so its chords never cost more than it does: a bound that is proven on the pieces holds
for the curve. A solution whose sizes lie on breakpoints costs the same on both.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from energyopt.case.loading import revise
from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import TECHNOLOGY_SECTIONS
from energyopt.case.schema.components.sizing import PowerLawCost, Sized
from energyopt.model.components.sizing import cost_breakpoints


def refine_costs(case: Case, designs: Iterable[Mapping[str, float]], tolerance: float = 1e-7) -> Case:
    """The case with a breakpoint at each size whose investment is understated by more than this share.

    Where there is none, it is the same object.
    """
    designs, changes = list(designs), {}
    for section in TECHNOLOGY_SECTIONS:
        for name, spec in getattr(case.spec, section).items():
            sizes = [design[name] for design in designs]
            if isinstance(spec.capex, PowerLawCost) and (added := _missing(spec, sizes, tolerance)):
                changes[f"{section}.{name}.capex.breakpoints"] = sorted(spec.capex.breakpoints + added)
    return revise(case, changes) if changes else case


def _missing(spec: Sized, sizes: list[float], tolerance: float) -> list[float]:
    known, added = list(cost_breakpoints(spec)), []
    for size in sizes:
        if known[0] < size < known[-1]:
            on_chord = np.interp(size, known, [spec.investment(each) for each in known])
            if on_chord < (1 - tolerance) * spec.investment(size):
                known = sorted([*known, size])
                added.append(float(size))
    return added
