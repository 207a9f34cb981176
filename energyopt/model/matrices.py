"""Reading a linopy model's matrices and labels."""

import linopy
import numpy as np
from scipy.sparse import csr_array
from xarray import DataArray

from energyopt.errors import InputError
from energyopt.model.problem import DESIGN, Indices, Labels, Problem


def read_problem(model: linopy.Model, steps: int) -> Problem:
    """The model's rows and columns. Its indicators are still to be filled in."""
    found = model.matrices
    if (
        found.indicator_A is not None
        or "S" in found.vtypes
        or model.variables.sos
        or (found.var_scaling != 1).any()
    ):
        raise InputError(
            "Own variables and constraints must be plain: linear, unscaled, continuous or integer."
        )
    matrix = csr_array(found.A if found.A is not None else (0, len(found.vlabels)))
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return Problem(
        matrix=matrix,
        row_lower=np.where(found.sense == "<", -np.inf, found.b),
        row_upper=np.where(found.sense == ">", np.inf, found.b),
        lower=found.lb,
        upper=found.ub,
        integer=found.vtypes != "C",
        columns=_labels({name: each.labels for name, each in model.variables.items()}, found.vlabels, model),
        rows=_labels({name: each.labels for name, each in model.constraints.items()}, found.clabels, model),
        indicators={},
        steps=steps,
    )


def _labels(families: dict[str, DataArray], active: Indices, model: linopy.Model) -> Labels:
    """Look up the family, step and slot of each of linopy's active labels."""
    table = np.zeros(
        (3, 1 + max((int(labels.max()) for labels in families.values()), default=0)), dtype=np.int64
    )
    time = model.parameters.indexes["time"]
    slots = 0
    for number, labels in enumerate(families.values()):
        steps = time.get_indexer(labels.indexes["time"]) if "time" in labels.dims else np.array([DESIGN])
        grid = labels.transpose("time", ..., missing_dims="ignore").to_numpy().reshape(len(steps), -1)
        at_step, at_slot = np.nonzero(grid >= 0)
        table[:, grid[at_step, at_slot]] = np.broadcast_arrays(number, steps[at_step], slots + at_slot)
        slots += grid.shape[1]
    return Labels(tuple(families), *table[:, active.astype(np.int64)])
