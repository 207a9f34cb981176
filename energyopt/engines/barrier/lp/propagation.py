"""Bound propagation: the limits on each column that the rows and the other columns' limits imply."""

import numpy as np
from scipy.sparse import csr_array

from energyopt.engines.barrier.lp.cholesky import Compressed
from energyopt.engines.common.compiling import entry_point
from energyopt.engines.common.programs import Program
from energyopt.model.problem import Flags, Floats

_PASSES = 3
"""Each goes through the rows forwards and backwards. Limits around a loop would shrink for ever."""
_ROUNDING = 1e-14
"""Each new limit is eased by this share of the terms that it was worked out from."""
_WHOLE = 1e-6


class Propagator:
    """Propagates any bounds through some rows of a program."""

    def __init__(self, program: Program, rows: Flags | None = None, is_held: Flags | None = None) -> None:
        """Columns that are held keep their bounds."""
        self._is_held = np.zeros(len(program.cost), bool) if is_held is None else is_held
        kept = slice(None) if rows is None else rows
        self._matrix = Compressed.of(csr_array(program.matrix if rows is None else program.matrix[rows]))
        self._sides = np.array([program.row_lower[kept], program.row_upper[kept]])
        self._integer = np.zeros(len(program.cost), bool) if program.integer is None else program.integer

    def bounds(self, lower: Floats, upper: Floats) -> Floats:
        """The implied lower bounds, then the upper ones. They cross where the rows cannot be kept."""
        bounds = np.array([lower, upper], dtype=float)
        _propagate(self._matrix, self._sides, self._integer, self._is_held, bounds)
        return bounds


@entry_point
def _propagate(matrix: Compressed, sides: Floats, integer: Flags, is_held: Flags, bounds: Floats) -> None:
    """Read each side of a row as sum(a x) <= limit. No term exceeds the limit less the least of the others."""
    height = sides.shape[1]
    for turn in range(2 * _PASSES):
        has_changed = False
        for number in range(height):
            row = height - 1 - number if turn % 2 else number
            for side in range(2):
                sign = 2.0 * side - 1.0
                limit = sign * sides[side, row]
                if limit == np.inf:
                    continue
                least, size, endless = 0.0, abs(limit), 0
                for entry in range(matrix.start[row], matrix.start[row + 1]):
                    value = sign * matrix.value[entry]
                    term = value * bounds[int(value < 0), matrix.indices[entry]] if value else 0.0
                    if term == -np.inf:
                        endless += 1
                    else:
                        least, size = least + term, size + abs(term)
                if endless > 1:
                    continue
                for entry in range(matrix.start[row], matrix.start[row + 1]):
                    value, column = sign * matrix.value[entry], matrix.indices[entry]
                    term = value * bounds[int(value < 0), column]
                    if not value or is_held[column] or (endless and term > -np.inf):
                        continue
                    room = limit - least + (0.0 if endless else term) + _ROUNDING * size
                    # In terms of the column with its sign turned, so that the new limit is an upper one.
                    most, turned = room / abs(value), 1.0 if value > 0 else -1.0
                    if integer[column]:
                        most = np.floor(most + _WHOLE)
                    end = 1 if value > 0 else 0
                    old = turned * bounds[end, column]
                    if most < old:
                        bounds[end, column] = turned * most
                        has_changed |= old - most > _WHOLE * abs(most)
        if not has_changed:
            return
