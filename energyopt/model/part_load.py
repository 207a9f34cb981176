"""An efficiency that depends on the load, for a unit whose size is also a variable.

Input is size x f(output / size). With f linear between breakpoints, that surface is a fan of
triangles from the origin, one for each piece: the adapted triangles of Mallégol et al. (2023).
"""

import numpy as np
import pandas as pd
from linopy import LinearExpression
from xarray import DataArray

from energyopt.case.schema.components import PartLoad
from energyopt.model.builder import Builder
from energyopt.model.problem import Flags, Floats


def add_part_load(
    builder: Builder, name: str, spec: PartLoad, min_load: float
) -> tuple[LinearExpression, LinearExpression]:
    """Spread the size over the two ends of one piece, and return the input and the output.

    sum(weight[t, b]) = size, output[t] = sum(ratio[b] weight[t, b]), input[t] = sum(f[b] weight[t, b]),
    weight[t, b] <= largest x sum(active[t, p] for the pieces p that end in b), sum(active[t, p]) = 1
    """
    ratios, inputs, ends = _breakpoints(spec, min_load)
    points = pd.RangeIndex(len(ratios), name="breakpoint")
    pieces = pd.RangeIndex(ends.shape[1], name="piece")
    size = builder.sizes[name]
    weight = builder.step_variable(f"{name}.weight", points)
    builder.constrain(f"{name}.capacity", weight.sum("breakpoint") - size == 0)
    if len(pieces) > 1:
        active = builder.step_binary(f"{name}.piece", pieces)
        builder.constrain(f"{name}.one_piece", active.sum("piece") == 1)
        # A breakpoint ends one piece or two. Picking them by label keeps the rows sparse.
        first, last = ends.argmax(axis=1), len(pieces) - 1 - ends[:, ::-1].argmax(axis=1)
        before, after = (
            active.isel(piece=DataArray(side, coords=[points])).to_linexpr().drop_vars("piece")
            for side in (first, last)
        )
        near = before + after * DataArray(1.0 * (first != last), coords=[points])
        builder.constrain(f"{name}.on_piece", weight - float(size.upper) * near <= 0)
    consumed, output = (
        (weight * DataArray(at, coords=[points])).sum("breakpoint") for at in (inputs, ratios)
    )
    return consumed, output


def _breakpoints(spec: PartLoad, min_load: float) -> tuple[Floats, Floats, Flags]:
    """The load ratios, the input per unit of size at each, and which ones end which piece.

    With a least load the curve starts there, and the first piece is the single point of being off.
    """
    ratios = np.linspace(0, 1, spec.pieces + 1)
    inputs = np.append(0, ratios[1:] / np.polynomial.polynomial.polyval(ratios[1:], spec.part_load))
    if min_load > 0:
        kept = np.array([0, min_load, *ratios[(ratios > min_load) & ~np.isclose(ratios, min_load)]])
        ratios, inputs = kept, np.interp(kept, ratios, inputs)
    pieces = max(len(ratios) - 1, 2 if min_load > 0 else 1)
    ends = np.eye(len(ratios), pieces, dtype=bool) | np.eye(len(ratios), pieces, -1, dtype=bool)
    ends[1, 0] = min_load == 0
    return ratios, inputs, ends
