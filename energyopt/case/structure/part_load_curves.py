"""The true part-load curve, and the load ratios at which its linear pieces meet it."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from energyopt.case.resolved import Case
from energyopt.case.schema.components.converters import Route
from energyopt.case.schema.components.part_load import MeasuredCurve, PartLoad

Values = NDArray[np.float64]

_CANDIDATES = 200
"""Optimal breakpoints are chosen among about this many load ratios."""


def true_input(spec: PartLoad, size: float, output: ArrayLike) -> Values:
    """The input that a unit of this size needs for an output, on the curve itself."""
    ratios = np.asarray(output, dtype=float) / (size or 1)
    if isinstance(spec.part_load, MeasuredCurve):
        loads, efficiencies = np.transpose(spec.part_load.points)
        return size * np.interp(ratios, np.append(0, loads), np.append(0, loads / efficiencies))
    efficiency = np.polynomial.polynomial.polyval(ratios, spec.part_load)
    with np.errstate(divide="ignore"):
        return size * np.divide(ratios, efficiency, out=np.zeros_like(ratios), where=ratios > 0)


def flat_efficiency(case: Case, route: Route) -> Values:
    """A route's efficiency in each step. For a part-load curve it is that at full load."""
    if isinstance(route.efficiency, PartLoad):
        return 1 / true_input(route.efficiency, 1, np.ones(len(case.horizon)))
    return case.values(route.efficiency)


def modelled_efficiencies(case: Case, route: Route, min_load: float) -> Values:
    """The efficiencies that the model can meet: one a step, or on a curve one for each breakpoint."""
    if not isinstance(curve := route.efficiency, PartLoad):
        return case.values(curve)
    if curve.formulation == "grid":
        ratios = np.arange(curve.pieces + 1) / curve.pieces
        ratios = np.concatenate([ratios[:end] / ratios[end - 1] for end in range(2, len(ratios) + 1)])
    else:
        ratios = (candidate_ratios if curve.breakpoints == "optimal" else load_ratios)(curve, min_load)
    return ratios[ratios > 0] / true_input(curve, 1, ratios[ratios > 0])


def load_ratios(spec: PartLoad, min_load: float) -> Values:
    """The breakpoints from 0 to 1, without those that no load of at least `min_load` depends on."""
    if spec.formulation == "constant":
        return np.array([0.0, 1.0])
    if isinstance(spec.part_load, MeasuredCurve) and spec.keeps_measured_points:
        ratios = np.array([0, *(load for load, _ in spec.part_load.points)])
    elif spec.breakpoints == "optimal":
        candidates = candidate_ratios(spec, min_load)
        ratios = np.array(
            _best_breakpoints(tuple(candidates), tuple(true_input(spec, 1, candidates)), spec.pieces)
        )
    else:
        ratios = np.arange(spec.pieces + 1) / spec.pieces
    return np.union1d([0], ratios[ratios >= ratios[ratios <= min_load].max()])


def candidate_ratios(spec: PartLoad, min_load: float) -> Values:
    """A fine grid from `min_load` to 1, which holds the measured points and the even spacing."""
    grid = np.linspace(min_load, 1, spec.pieces * math.ceil(_CANDIDATES / spec.pieces) + 1)
    measured = (
        [load for load, _ in spec.part_load.points] if isinstance(spec.part_load, MeasuredCurve) else []
    )
    return np.unique([min_load, *(load for load in np.round([*grid[1:], *measured], 12) if load > min_load)])


@lru_cache(maxsize=64)
def _best_breakpoints(ratios: tuple[float, ...], inputs: tuple[float, ...], pieces: int) -> tuple[float, ...]:
    """The chords with the least area between them and the curve, found as a shortest path."""
    x, y, count = np.array(ratios), np.array(inputs), len(ratios)
    widths = np.gradient(x) if count > 1 else np.ones(1)
    area = np.where(np.eye(count), 0, np.inf)
    for first in range(count - 1):
        run, rise = x[first + 1 :] - x[first], y[first + 1 :] - y[first]
        area[first, first + 1 :] = np.tril(np.abs(np.outer(rise / run, run) - rise)) @ widths[first + 1 :]
    area = np.round(area, 12)  # Equal paths must tie on every machine, since verification repeats this.
    best, parents = area[0], []
    for _ in range(pieces - 1):
        totals = np.round(best[:, None] + area, 12)
        best = totals.min(axis=0)
        parents.append(totals.argmin(axis=0))
    path = [count - 1]
    for parent in reversed(parents):
        path.append(parent[path[-1]])
    return tuple(x[sorted({0, *path})])
