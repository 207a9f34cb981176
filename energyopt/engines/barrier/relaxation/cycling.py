"""Rows that make a unit pay for the starts that it needs to cycle through a store.

A relaxation can run a unit at a steady fraction of `on`, and pass its surplus to the fraction that is off without
ever starting. A real unit must stop once the store is full. With held[t] standing for level[t] x on[t]:

    held[t] <= capacity on[t]
    held[t] >= retention held[t-1] - capacity stop[t] + gain[t] on[t]

The capacity is the most that the node's box allows. The store's gain is written in terms of the other flows of its
balance, and each product of a flow with on[t] is bounded by the flow's limits in the two states.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, hstack, vstack

from energyopt.engines.barrier.relaxation.probing import NOISE, Disjunction, probe_switch
from energyopt.engines.barrier.structure import Store, Structure
from energyopt.engines.common.programs import Program
from energyopt.model.problem import DESIGN, Commitment, Floats, Indices

_NEAR_CAP = 0.2
"""Starts are near their cap if it leaves room for less than this share more."""


@dataclass(frozen=True, eq=False)
class Cycling:
    """A unit that counts its starts, and a store on a balance that it feeds or draws on."""

    unit: Commitment
    store: Store
    gain: csr_array
    constant: Floats
    """The store gains gain x + constant in each step."""
    caps: Indices
    """The rows that cap the unit's starts."""

    def matters(self, program: Program, x: Floats, money: float) -> bool:
        """Whether a solution's starts cost this much, or come near to their cap."""
        assert self.unit.start is not None
        tight = x.copy()
        tight[self.unit.start] = starts = np.maximum(
            np.diff(x[self.unit.state], prepend=x[self.unit.state[-1]]), 0
        )
        caps = program.matrix[self.caps]
        is_capped = program.row_upper[self.caps] - caps @ tight < _NEAR_CAP * (
            caps[:, self.unit.start] @ starts
        )
        return bool(is_capped.any() or program.cost[self.unit.start] @ starts > money)

    def rows(self, disjunction: Disjunction, capacity: Floats, x: Floats) -> tuple[csr_array, Floats]:
        """Over the problem's columns and then `held`, as matrix <= limits. The bounds are chosen to suit x."""
        unit, steps, entries = self.unit, len(self.constant), self.gain.tocoo()
        assert unit.start is not None
        off, on = entries.data * disjunction.bounds[:, :, entries.col]
        most_off, least_on, share = (
            off.max(axis=0),
            on.min(axis=0),
            np.clip(x[unit.state], 0.02, 0.98)[entries.row],
        )
        with np.errstate(invalid="ignore"):
            is_kept = entries.data * x[entries.col] - (1 - share) * most_off >= share * least_on - NOISE
        is_kept &= np.isfinite(most_off)
        on_state = self.constant + np.bincount(entries.row, np.where(is_kept, most_off, least_on), steps)
        limits = np.bincount(entries.row, np.where(is_kept, most_off, 0), steps).astype(float)
        flows = csr_array(
            (entries.data[is_kept], (entries.row[is_kept], entries.col[is_kept])), shape=entries.shape
        )
        # The first step of a cycle has no step before it here, and so gets no row.
        later = np.flatnonzero((np.arange(steps) % unit.cycle > 0) & np.isfinite(on_state))
        picks, held = eye_array(len(x), format="csr"), eye_array(steps, format="csr")
        state, stop = (
            picks[unit.state],
            picks[unit.start[later]] - picks[unit.state[later]] + picks[unit.state[later - 1]],
        )
        carried = hstack(
            [
                flows[later]
                + diags_array(on_state[later]) @ state[later]
                - diags_array(capacity[later]) @ stop,
                diags_array(self.store.retention[later]) @ held[later - 1] - held[later],
            ]
        )
        matrix = vstack([carried, hstack([-diags_array(capacity) @ state, held])], format="csr")
        matrix.data[np.abs(matrix.data) < NOISE] = 0
        matrix.eliminate_zeros()
        return matrix, np.append(np.where(np.abs(limits) < NOISE, 0, limits)[later], np.zeros(steps))


def find_cyclings(structure: Structure) -> list[Cycling]:
    """For single units, not for modules."""
    problem, found = structure.problem, []
    for unit in problem.commitments:
        if unit.start is not None and problem.upper[unit.state].max() == 1:
            states = probe_switch(structure, np.array([problem.lower, problem.upper]), unit.state)
            found += [
                _cycling(structure, unit, each, states) for each in structure.stores_near(unit) if states
            ]
    return [each for each in found if each]


def _cycling(
    structure: Structure, unit: Commitment, store: Store, disjunction: Disjunction
) -> Cycling | None:
    """None unless the store charges from one balance, in which the unit has a flow too."""
    problem, matrix = structure.problem, structure.problem.matrix
    if unit.start is None or not store.sizes:
        return None
    is_later = np.arange(problem.steps) % unit.cycle > 0
    follows = structure.foreign[store.rows, np.roll(store.level, 1)][is_later].all()
    if not (follows and ((store.retention >= 0) & (store.retention <= 1)).all()):
        return None
    per_level = diags_array(1 / matrix[store.rows, store.level])
    gain = csr_array(-(per_level @ matrix[store.rows]) @ diags_array(1.0 * ~structure.marked(store.level)))
    gain.eliminate_zeros()
    entries = gain.tocoo()
    is_charge = (entries.data > 0) & structure.is_timed[entries.col]
    charge = entries.col[is_charge]
    is_balance = structure.is_local & (problem.row_lower == problem.row_upper)
    balances = np.flatnonzero(is_balance & (structure.magnitudes @ structure.marked(charge) > 0))
    if not len(balances) == len(charge) == problem.steps:
        return None
    if not (structure.magnitudes[balances] @ disjunction.is_gated).any():
        return None
    factors = entries.data[is_charge] / matrix[balances, charge]
    gain = csr_array(gain - diags_array(factors) @ matrix[balances])
    gain.data[np.abs(gain.data) < NOISE * np.abs(factors).min()] = 0
    gain.eliminate_zeros()
    constant = per_level @ problem.row_lower[store.rows] + factors * problem.row_lower[balances]
    is_cap = (problem.rows.step == DESIGN) & (structure.magnitudes @ structure.marked(unit.start) > 0)
    return Cycling(unit, store, gain, constant, np.flatnonzero(is_cap))
