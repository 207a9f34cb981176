"""A second interior-point method, PIQP (Schwan et al. 2023), for an LP on which ours stalls.

It is slower, and cannot be stopped but by a limit on its iterations. Its answer is checked like our own.
"""

import numpy as np
from scipy.sparse import csc_matrix

from energyopt.engines.barrier.lp.standard_form import StandardForm
from energyopt.model.problem import Floats

_TOLERANCE = 1e-10
"""Tighter than the certificate's, which its duals must pass."""


def solve_by_piqp(form: StandardForm, iterations: int) -> tuple[Floats, Floats]:
    """PIQP's last x and y for the standard form, whether or not it converged."""
    import piqp

    solver, costs = piqp.SparseSolver(), np.abs(form.cost[form.cost != 0])
    unit = float(np.quantile(costs, 0.1)) if len(costs) else 1.0
    settings = solver.settings
    settings.max_iter, settings.eps_abs, settings.eps_rel = iterations, _TOLERANCE, _TOLERANCE
    width = len(form.cost)
    solver.setup(
        csc_matrix((width, width)),
        form.cost / unit,
        A=csc_matrix(form.matrix),
        b=form.rhs,
        x_l=np.zeros(width),
        x_u=form.upper,
    )
    solver.solve()
    return np.clip(np.nan_to_num(solver.result.x), 0, form.upper), -unit * np.nan_to_num(solver.result.y)
