"""Rounding a relaxed design: whole integers that keep the design's own rows, with sizes that move little."""

from dataclasses import replace

import numpy as np
from highspy import HighsModelStatus
from scipy.sparse import block_array, eye_array

from energyopt.engines.barrier.stakes import Stakes
from energyopt.engines.barrier.structure import Structure
from energyopt.engines.common import programs
from energyopt.engines.common.programs import Program
from energyopt.model.problem import Floats, Indices

_THRIFTY, _GENEROUS = 1.5, 100.0
"""The values of `shrinking` for rounding a design to about the nearest, and upwards."""
_NOISE = 0.01
"""The interior-point method leaves this share of the gap in flows that should be 0."""


def rounded_design(stakes: Stakes, allowance: float, is_thrifty: bool) -> Floats | None:
    """A node's solution with its design rounded. A thrifty design leaves out what turns over less than it costs.

    `allowance` is the gap in units of the objective.
    """
    structure, program, x = stakes.structure, stakes.program, stakes.x
    lower, upper = program.lower.copy(), program.upper.copy()
    for column, money in stakes.turnover.items():
        if (
            is_thrifty
            and not program.cost[column]
            and not structure.is_timed[structure.ruled_out[column]].all()
        ):
            continue  # It only stands for a least size, so the size decides.
        is_used = money > _NOISE * allowance + is_thrifty * stakes.worth[column] * (1 - x[column])
        lower[column] = upper[column] = np.clip(
            is_used or x[column] > 1 - _NOISE, lower[column], upper[column]
        )
    shrinking = _THRIFTY if is_thrifty else _GENEROUS
    found = nearest_design(structure, replace(program, lower=lower, upper=upper), x, shrinking)
    return nearest_design(structure, program, x, shrinking) if found is None else found


def nearest_design(
    structure: Structure, program: Program, x: Floats, shrinking: float = _GENEROUS
) -> Floats | None:
    """x with the nearest design within the program's bounds, and the cheapest of those. Costs lie on their curves.

    It counts as far to lower a size by 1 as to raise it by `shrinking`.
    """
    problem, design = structure.problem, structure.problem.design
    x = np.clip(x, program.lower, program.upper)
    if problem.integer[design].any():
        held, own = np.flatnonzero(structure.is_linked[design]), structure.is_design_row
        sizes, moves = x[design[held]], eye_array(len(held))
        picked, lower, upper = (
            eye_array(len(design), format="csr")[held],
            program.lower[design],
            program.upper[design],
        )
        highs = Program(
            np.concatenate(
                [
                    program.cost[design] / (1e3 * _dearest(program, design[held])),
                    np.repeat([1, shrinking], len(held)),
                ]
            ),
            block_array(
                [[problem.matrix[own][:, design], None, None], [picked, -moves, moves]], format="csr"
            ),
            np.append(problem.row_lower[own], sizes),
            np.append(problem.row_upper[own], sizes),
            np.append(lower, np.zeros(2 * len(held))),
            np.append(upper, np.full(2 * len(held), np.inf)),
            np.append(problem.integer[design], np.zeros(2 * len(held), dtype=bool)),
        ).load(mip_feasibility_tolerance=1e-9, mip_rel_gap=0, **programs.NO_SUB_MIPS)
        highs.run()
        if highs.getModelStatus() != HighsModelStatus.kOptimal:
            return None
        found = programs.solution(highs)[: len(design)]
        x[design] = np.clip(np.where(problem.integer[design], np.round(found), found), lower, upper)
    return problem.on_curves(x)


def _dearest(program: Program, columns: Indices) -> float:
    return float(np.abs(program.cost[columns]).max(initial=0)) or 1.0
