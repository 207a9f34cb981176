"""Building and solving the LP of one node."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import block_diag, csc_array, csr_array, hstack, vstack

from energyopt.engines.barrier.lp.certificate import Proof
from energyopt.engines.barrier.lp.propagation import Propagator
from energyopt.engines.barrier.lp.solver import Accuracy, solve_lp
from energyopt.engines.barrier.relaxation.curves import with_chords
from energyopt.engines.barrier.relaxation.cuts import Cuts, separate
from energyopt.engines.barrier.relaxation.cycling import Cycling
from energyopt.engines.barrier.relaxation.probing import (
    Disjunction,
    have_crossed,
    probe_binary,
    probe_switch,
    with_tight_big_ms,
)
from energyopt.engines.barrier.structure import Structure
from energyopt.engines.clock import Clock
from energyopt.engines.common.branching import Box
from energyopt.engines.common.programs import Program
from energyopt.engines.query import relative_gap
from energyopt.model.problem import Floats, Indices

_BINDING = 0.03
"""A cut is passed on to a node's children if its slack is below this share of its terms."""


@dataclass(frozen=True, eq=False)
class Relaxed:
    """A node's LP, solved."""

    box: Box
    """The node's box, narrowed by propagation."""
    x: Floats
    proof: Proof
    """In terms of the query's rows and columns. Its duals lack those of the cuts."""
    cuts: Cuts
    """Those that bind."""
    is_rough: bool
    """Its bound falls short of the LP's optimum by more than the accuracy that a leaf needs."""


@dataclass(frozen=True, eq=False)
class Tightening:
    """What a node's cuts are made from."""

    parent: Relaxed
    binaries: Sequence[int]
    """The columns of the design's binaries that are worth cuts of their own."""
    cyclings: Sequence[Cycling] = ()


class NodeLps:
    """The LPs of one query's nodes."""

    def __init__(self, structure: Structure, program: Program) -> None:
        self._structure, self._program, self._design = structure, program, structure.problem.design
        self._propagator, problem = Propagator(program), structure.problem
        self._is_narrowed = problem.integer | structure.marked(structure.deciding_sizes)
        """The columns whose implied bounds the LP states. On the others they would only be further barriers."""

    def in_box(self, box: Box) -> Program:
        lower, upper = self._program.lower.copy(), self._program.upper.copy()
        lower[self._design], upper[self._design] = box.lower, box.upper
        return replace(self._program, lower=lower, upper=upper)

    def solve(
        self, box: Box, tightening: Tightening | None, accuracy: Accuracy, clock: Clock
    ) -> tuple[float, Relaxed | None]:
        """The bound, and the solution unless there is none. The cuts are those that suit the parent's solution."""
        if clock.expired:
            return -math.inf, None
        program, problem = self.in_box(box), self._structure.problem
        bounds, width = self._propagator.bounds(program.lower, program.upper), len(program.cost)
        if have_crossed(bounds).any():
            return math.inf, None
        bounds[0] = np.minimum(*bounds)
        lower, upper = np.where(self._is_narrowed, bounds, [program.lower, program.upper])
        program = with_chords(
            with_tight_big_ms(replace(program, lower=lower, upper=upper), bounds), problem.curves
        )
        cuts = Cuts.joined([], width)
        if tightening is not None:
            program, cuts = self._with_cuts(program, bounds, tightening)
        answer = solve_lp(program, accuracy, clock)
        if answer.last is None or answer.proof is None or answer.bound == math.inf:
            return answer.bound, None
        x, proof, rows = answer.last[:width], answer.proof, len(self._program.row_lower)
        terms = abs(cuts.matrix) @ np.where(problem.integer, 1, np.abs(x))
        return answer.bound, Relaxed(
            Box(lower[self._design], upper[self._design]),
            x,
            Proof(proof.bound, proof.duals[:rows], proof.reduced[:width], proof.ends[:width]),
            cuts[cuts.limits - cuts.matrix @ x < _BINDING * terms],
            accuracy.is_rough
            and relative_gap(float(program.cost @ answer.last) + program.offset, answer.bound) > accuracy.gap,
        )

    def _with_cuts(self, program: Program, bounds: Floats, tightening: Tightening) -> tuple[Program, Cuts]:
        parent = tightening.parent
        structure, x, width = self._structure, np.clip(parent.x, *bounds), len(parent.x)
        switches = [found for each in structure.switches if (found := probe_switch(structure, bounds, each))]
        for each in switches:
            program = _without_impossible_states(program, each)
            columns = each.columns[each.columns >= 0]
            x[columns] = _within_own_rows(program, x, columns)
        binaries = [
            probe_binary(structure, bounds, each)
            for each in tightening.binaries
            if bounds[0, each] < bounds[1, each]
        ]
        new = [
            cut for each in (*switches, *binaries) for cut in separate(structure, each, x, parent.cuts.keys)
        ]
        cuts = Cuts.joined([*new, parent.cuts], width)
        program = _extended(program, cuts.matrix, cuts.limits, width)
        for cycling in tightening.cyclings:
            levels = bounds[1, cycling.store.level].reshape(self._structure.problem.stages, -1)
            capacity = levels.max(axis=1).repeat(levels.shape[1])
            for each in switches:
                if np.isfinite(capacity).all() and np.array_equal(each.columns, cycling.unit.state):
                    program = _extended(program, *cycling.rows(each, capacity, x), width)
        return program, cuts


def _without_impossible_states(program: Program, switch: Disjunction) -> Program:
    columns, possible = switch.columns[switch.columns >= 0], switch.possible[:, switch.columns >= 0]
    lower, upper = program.lower.copy(), program.upper.copy()
    lower[columns] = np.maximum(lower[columns], possible.argmax(axis=0))
    upper[columns] = np.minimum(upper[columns], len(possible) - 1 - possible[::-1].argmax(axis=0))
    return replace(program, lower=lower, upper=upper)


def _within_own_rows(program: Program, x: Floats, columns: Indices) -> Floats:
    """These columns, moved to where the program's inequalities want them. Cuts need not repeat what those do."""
    entries, activity = csc_array(program.matrix[:, columns]).tocoo(), program.matrix @ x
    is_inequality = program.row_lower[entries.row] < program.row_upper[entries.row]
    row, column, value = entries.row[is_inequality], entries.col[is_inequality], entries.data[is_inequality]
    moves = np.sort(
        (np.array([program.row_lower[row], program.row_upper[row]]) - activity[row]) / value, axis=0
    )
    rise, fall = np.zeros((2, len(columns)))
    np.maximum.at(rise, column, moves[0])
    np.minimum.at(fall, column, moves[1])
    return np.clip(
        x[columns] + np.where(rise > 0, rise, fall), program.lower[columns], program.upper[columns]
    )


def _extended(program: Program, rows: csr_array, limits: Floats, shared: int) -> Program:
    """With rows <= limits. Their columns from `shared` on are new ones, which cost nothing and are not negative."""
    new = np.zeros(rows.shape[1] - shared)
    padded = hstack(
        [rows[:, :shared], csr_array((len(limits), len(program.cost) - shared)), rows[:, shared:]]
    )
    matrix = vstack([block_diag([program.matrix, csr_array((0, len(new)))]), padded], format="csr")
    matrix.eliminate_zeros()
    return Program(
        np.append(program.cost, new),
        matrix,
        np.append(program.row_lower, np.full(len(limits), -np.inf)),
        np.append(program.row_upper, limits),
        np.append(program.lower, new),
        np.append(program.upper, new + np.inf),
        offset=program.offset,
    )
