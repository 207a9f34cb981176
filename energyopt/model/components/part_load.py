"""An efficiency that depends on the load, for a unit whose size is also a variable.

Input is size x f(output / size), a surface over size and output. Both formulations cover it with triangles,
and put the operating point inside one of them. Each returns the input and the output.
"""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from energyopt.case.schema.components.converters import Converter
from energyopt.case.structure.part_load_curves import load_ratios, true_input
from energyopt.model.builder import Builder
from energyopt.model.terms import Term


def add_adapted_triangles(builder: Builder, name: str, spec: Converter, capacity: Term) -> tuple[Term, Term]:
    """A fan of triangles from the origin, one for each piece of f (Mallégol et al., 2023).

    sum(weight[t, b]) = capacity, output[t] = sum(ratio[b] weight[t, b]), input[t] = sum(f[b] weight[t, b])

    The curve starts at the least load. Unless the capacity itself can be switched off, a first piece holds
    the single point of being off.
    """
    assert spec.curve is not None
    known = load_ratios(spec.curve, spec.min_load)
    running = [spec.min_load, *known[(known > spec.min_load) & ~np.isclose(known, spec.min_load)]]
    off = [0.0] if spec.min_load and not spec.is_committed else []
    ratios = np.array([*off, *running])
    pieces = [[point, point + 1] for point in range(len(off), len(ratios) - 1)] or [[len(off)]]
    weight, active = _add_weights(builder, name, [[0]] * len(off) + pieces, spec.largest_size or 0)
    if off and active is not None:
        builder.switches(name, active[:, 0])
    builder.constrain(f"{name}.capacity", weight.sum() == capacity)
    inputs = np.interp(ratios, known, true_input(spec.curve, 1, known))
    output = (weight * ratios).sum()
    if spec.size_range.module and spec.is_committed:
        # The weights imply these limits, but an engine can only see on one column what so many modules can give.
        on_curve, output = output, builder.variable(f"{name}.output", builder.time)
        builder.constrain(f"{name}.on_curve", output == on_curve)
        builder.constrain(f"{name}.most_output", output <= capacity)
        builder.constrain(f"{name}.min_load", output >= spec.min_load * capacity)
    return (weight * inputs).sum(), output


def add_triangle_grid(builder: Builder, name: str, spec: Converter, size: Term) -> tuple[Term, Term]:
    """A square grid over size and output, each cell cut along its diagonal (D'Ambrosio et al., 2010).

    sum(weight[t, b]) = 1, and size, output[t] and input[t] are the weighted sums of the corners' own.
    Corners with more output than size are left out.
    """
    assert spec.curve is not None
    count = spec.curve.pieces
    corners = [(across, up) for across in range(count + 1) for up in range(across + 1)]
    number = {corner: position for position, corner in enumerate(corners)}
    triangles = [
        [number[across, up], number[third], number[across + 1, up + 1]]
        for across, up in corners[: -count - 1]
        for third in ((across, up + 1), (across + 1, up))
        if third in number
    ]
    sizes, outputs = np.transpose(corners) * (spec.largest_size or 0) / count
    inputs = [true_input(spec.curve, *corner) for corner in zip(sizes, outputs, strict=True)]
    weight, _ = _add_weights(builder, name, triangles, 1)
    builder.constrain(f"{name}.whole_weight", weight.sum() == 1)
    builder.constrain(f"{name}.grid_size", (weight * sizes).sum() == size)
    return (weight * inputs).sum(), (weight * outputs).sum()


def _add_weights(
    builder: Builder, name: str, pieces: list[list[int]], largest: float
) -> tuple[Term, Term | None]:
    """weight[t, b] <= largest x sum(piece[t, p] for each p with the corner b), and sum(piece[t, p]) = 1

    Returns the weights, and the pieces' binaries if there are several.
    """
    owners, corners = np.transpose(
        [(number, corner) for number, piece in enumerate(pieces) for corner in piece]
    )
    points = pd.RangeIndex(corners.max() + 1, name="breakpoint")
    weight = builder.variable(f"{name}.weight", builder.time, points)
    if len(pieces) == 1:
        return weight, None
    active = builder.binary(f"{name}.piece", builder.time, pd.RangeIndex(len(pieces), name="piece"))
    builder.constrain(f"{name}.one_piece", active.sum() == 1)
    near = active.sums(csr_array((np.ones(len(corners)), (corners, owners))))
    builder.constrain(f"{name}.on_piece", weight <= largest * near, builder.time, points)
    return weight, active
