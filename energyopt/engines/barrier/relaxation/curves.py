"""Concave costs as rows: a chord bounds a curve from below over a range, and a tangent from above."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from energyopt.engines.common.programs import Program
from energyopt.model.problem import CostCurve, Floats

_STEP = 1e-6
"""A tangent is the chord over this share of the size."""


def with_chords(program: Program, curves: Sequence[CostCurve]) -> Program:
    """The program with each investment at least its chord over the size's range."""
    return _with_lines(
        program, curves, [(program.lower[each.size], program.upper[each.size]) for each in curves]
    )


def with_tangents(program: Program, curves: Sequence[CostCurve], x: Floats) -> Program:
    """The program in which no investment is understated, and those of x are exact. A size of 0 stays 0."""
    upper, ranges = program.upper.copy(), []
    for curve in curves:
        size = max(float(x[curve.size]), program.lower[curve.size])
        if curve.at(size) <= _STEP * curve.at(upper[curve.size]):
            size = upper[curve.size] = program.lower[curve.size]
        ranges.append((size, size * (1 + _STEP)))
        upper[curve.excess] = np.inf
    return _with_lines(replace(program, upper=upper), curves, ranges)


def _with_lines(
    program: Program, curves: Sequence[CostCurve], ranges: Sequence[tuple[float, float]]
) -> Program:
    """on_pieces(x) + excess - slope size >= intercept"""
    if not curves:
        return program
    rows, intercepts = np.zeros((len(curves), len(program.cost))), []
    for row, curve, (low, high) in zip(rows, curves, ranges, strict=True):
        slope, intercept = curve.chord(low, high)
        row[: len(curve.on_pieces.coefficients)], row[curve.excess] = curve.on_pieces.coefficients, 1
        row[curve.size] -= slope
        intercepts.append(intercept - curve.on_pieces.constant)
    return replace(
        program,
        matrix=vstack([program.matrix, csr_array(rows)], format="csr"),
        row_lower=np.append(program.row_lower, intercepts),
        row_upper=np.append(program.row_upper, np.full(len(curves), np.inf)),
    )
