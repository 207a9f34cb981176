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
    """The family, step and slot of each of linopy's active labels. It numbers a family's grid in one run."""
    time, slots = model.parameters.indexes["time"], 0
    end = max((int(labels.data.max(initial=0)) + labels.size for labels in families.values()), default=0)
    table = np.zeros((3, end), dtype=np.int64)
    for number, labels in enumerate(families.values()):
        grid = labels.to_numpy()
        if grid.max(initial=-1) < 0:
            continue
        start = int(grid.max() - grid.argmax())
        family, step, slot = (row[start : start + grid.size].reshape(grid.shape) for row in table)
        steps = np.array(DESIGN)
        if "time" in labels.dims:
            step, slot = (np.moveaxis(each, labels.dims.index("time"), -1) for each in (step, slot))
            own = labels.indexes["time"]
            steps = np.arange(len(time)) if own.equals(time) else time.get_indexer(own)
        width = grid.size // steps.size
        family[...], step[...] = number, steps
        slot[...] = slots + np.arange(width).reshape((*slot.shape[:-1], 1) if steps.ndim else slot.shape)
        if "time" in labels.dims and "year" in labels.coords and "year" in model.parameters.indexes:
            stage = labels["year"].copy(data=np.searchsorted(model.parameters["year"], labels["year"]))
            table[1, start : start + grid.size] += (
                len(time) * stage.broadcast_like(labels).transpose(*labels.dims).data.ravel()
            )
        slots += width
    is_complete = len(active) and active[-1] == len(active) - 1
    return Labels(tuple(families), *(row[: len(active)] if is_complete else row[active] for row in table))
