"""Primal recovery: a mix of the designs that were dispatched, which meets the coupling constraints.

The dispatch LP only prices those constraints, so each solution lies above or below them. Rows are linear, so
any mix of solutions keeps them.
"""

from collections.abc import Sequence

import numpy as np
from highspy import HighsModelStatus
from scipy.sparse import csr_array

from energyopt.engines.benders.subproblem import Evaluation
from energyopt.engines.common import programs
from energyopt.engines.common.programs import Program
from energyopt.model.problem import Floats

_NO_SHARE = 1e-9


def cheapest_mix(found: Sequence[Evaluation]) -> tuple[Floats, Floats] | None:
    """The mixed solution and its multipliers. Its design's integers and cost curves are still to be set."""
    costs, excesses = np.array([each.cost for each in found]), np.array([each.excess for each in found]).T
    units = np.abs(excesses).max(axis=1, keepdims=True) + 1e-30
    matrix, room = csr_array(np.vstack([excesses / units, np.ones(len(found))])), np.zeros(len(excesses))
    sides = np.append(room - np.inf, 1), np.append(room, 1)
    highs = Program(costs - costs.min(), matrix, *sides, 0 * costs, 0 * costs + 1).load(
        presolve="off", primal_feasibility_tolerance=1e-10
    )
    highs.run()
    if highs.getModelStatus() != HighsModelStatus.kOptimal:
        return None
    shares = programs.solution(highs)
    used = np.flatnonzero(shares > _NO_SHARE)
    x = shares[used] / shares[used].sum() @ np.array([found[each].x for each in used.tolist()])
    return x, np.abs(np.array(highs.getSolution().row_dual)[:-1]) / units.ravel()
