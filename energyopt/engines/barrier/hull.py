"""The convex-hull relaxation (Balas 1985): each step is a mix of its states, and each state keeps every row.

State k has a share s[k] and its own copy of the step's flows and of the sizes, scaled by that share. The copies
add up to the real columns. A size's copy only has to stay within the size's range, so the relaxation tightens
as branching narrows that range.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import block_diag, csr_array, diags_array, eye_array, hstack, vstack

from energyopt.engines.barrier.switches import Switch
from energyopt.engines.common.programs import Program, activity_range
from energyopt.model.problem import Floats, Indices

_NOISE = 1e-12
"""A coefficient below this share of the terms that it came from is 0."""


@dataclass(frozen=True, eq=False)
class _State:
    """The columns are the copies, each counted from its lower bound, then the shares."""

    switch: Switch
    program: Program
    copies: csr_array
    """What it adds to the switch's `columns`."""
    shares: csr_array
    value: float
    capped: Indices
    """The copies with an upper bound. The rows that keep it come last."""


class Hull:
    """A program's relaxation over the switches, and the way back to its own rows and columns."""

    def __init__(self, program: Program, switches: Sequence[Switch]) -> None:
        self._original = program
        by_switch = [_states(program, switch) for switch in switches]
        self._states = [state for states in by_switch for state in states]
        self._rows = np.delete(np.arange(len(program.row_lower)), np.concatenate([s.rows for s in switches]))
        parts = [state.program for state in self._states]
        width = len(program.cost) + sum(len(part.cost) for part in parts)
        self._expansion, links, sides = _link(program, by_switch, width)
        own = block_diag([csr_array((0, len(program.cost))), *(part.matrix for part in parts)], format="csr")
        is_kept = self._expansion[:, : len(program.cost)].diagonal() != 0
        self.program = Program(
            program.cost @ self._expansion,
            vstack([program.matrix[self._rows] @ self._expansion, own, links], format="csr"),
            np.concatenate([program.row_lower[self._rows], *(part.row_lower for part in parts), sides]),
            np.concatenate([program.row_upper[self._rows], *(part.row_upper for part in parts), sides]),
            np.concatenate([np.where(is_kept, program.lower, 0), *(part.lower for part in parts)]),
            np.concatenate([np.where(is_kept, program.upper, 0), *(part.upper for part in parts)]),
            offset=program.offset,
        )
        self.program.matrix.eliminate_zeros()

    def solution(self, values: Floats) -> Floats:
        return self._expansion @ values

    def duals(self, duals: Floats) -> Floats:
        """Those of the rows that were not copied, which are the ones that tie steps together."""
        found = np.zeros(len(self._original.row_lower))
        found[self._rows] = duals[: len(self._rows)]
        return found

    def slopes(self, values: Floats, duals: Floats) -> Floats:
        """By design column, how fast the bound rises as its lower limit rises, then as its upper limit falls."""
        reduced = np.maximum(self.program.cost - duals @ self.program.matrix, 0)
        slopes, row, column = (
            np.zeros((2, len(self._original.cost))),
            len(self._rows),
            len(self._original.cost),
        )
        for state in self._states:
            switch, (height, width) = state.switch, state.program.matrix.shape
            count, row = len(switch.columns), row + height
            pressure = np.array([reduced[column : column + count], np.zeros(count)])
            pressure[1, state.capped] = np.abs(duals[row - len(state.capped) : row])
            share = values[column + count : column + width][switch.column_place]
            for side in range(2):
                np.add.at(slopes[side], switch.columns, pressure[side] * share * switch.is_design)
            column += width
        return slopes


def _states(program: Program, switch: Switch) -> list[_State]:
    lower, upper = program.lower[switch.columns], program.upper[switch.columns]
    origin = np.where(np.isfinite(lower), lower, 0)
    count, places = len(lower), len(switch.column)
    lowest, highest = activity_range(switch.own, lower, upper)
    capped = np.flatnonzero(np.isfinite(upper))
    caps = hstack(
        [
            eye_array(count, format="csr")[capped],
            _on_shares(origin - upper, switch.column_place, places)[capped],
        ]
    )
    copies = hstack([eye_array(count), _on_shares(origin, switch.column_place, places)], format="csr")
    shares = eye_array(places, count + places, k=count, format="csr")
    least, most = program.lower[switch.column], program.upper[switch.column]
    states = []
    for value in np.arange(least.min(), most.max() + 1):
        row_lower, row_upper = (
            side[switch.rows] - value * switch.on_switch for side in (program.row_lower, program.row_upper)
        )
        needed = np.flatnonzero((lowest < row_lower) | (highest > row_upper))
        has_upper, has_lower = np.isfinite(row_upper), np.isfinite(row_lower)
        side = np.where(has_upper, row_upper, row_lower)
        constant = switch.own @ origin - side
        constant[np.abs(constant) < _NOISE * np.abs(side)] = 0
        rows = hstack([switch.own, _on_shares(constant, switch.row_place, places)], format="csr")[needed]
        part = Program(
            np.zeros(count + places),
            vstack([rows, caps], format="csr"),
            np.append(np.where(row_lower == side, 0, -np.inf)[needed], np.full(len(capped), -np.inf)),
            np.append(np.where(has_upper | ~has_lower, 0, np.inf)[needed], np.zeros(len(capped))),
            np.append(lower - origin, np.zeros(places)),
            np.append(np.full(count, np.inf), np.where((least <= value) & (value <= most), np.inf, 0)),
        )
        states.append(_State(switch, part, copies, shares, value, capped))
    return states


def _on_shares(values: Floats, place: Indices, places: int) -> csr_array:
    return csr_array((values, (np.arange(len(values)), place)), shape=(len(values), places))


def _link(program: Program, by_switch: list[list[_State]], width: int) -> tuple[csr_array, csr_array, Floats]:
    """The original columns in terms of the hull's, and the equations that tie the copies together.

    A step's column is replaced by the sum of its first switch's copies. Any other sum of copies must equal it.
    """
    count = len(program.cost)
    expansion, is_replaced = eye_array(count, width, format="csr"), np.zeros(count, dtype=bool)
    links, sides, first = [], [], count
    for states in by_switch:
        switch = states[0].switch
        sums = hstack([vstack([each.copies, each.value * each.shares]) for each in states])
        shares = hstack([each.shares for each in states])
        placing = eye_array(sums.shape[1], width, k=first, format="csr")
        sums, first = csr_array(sums @ placing), first + sums.shape[1]
        columns = np.append(switch.columns, switch.column)
        is_new = ~is_replaced[columns] & np.append(~switch.is_design, np.ones(len(switch.column), dtype=bool))
        links += [sums[~is_new] - expansion[columns[~is_new]], shares @ placing]
        sides += [np.zeros((~is_new).sum()), np.ones(len(switch.column))]
        is_replaced[columns[is_new]] = True
        stays = np.ones(count)
        stays[columns[is_new]] = 0
        expansion = (
            diags_array(stays) @ expansion + eye_array(count, format="csc")[:, columns[is_new]] @ sums[is_new]
        )
    return csr_array(expansion), vstack(links, format="csr"), np.concatenate(sides)
