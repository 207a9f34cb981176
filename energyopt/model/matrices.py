"""Reading a linopy model's matrices and labels."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import linopy
import numpy as np
from linopy import LinearExpression, Variable
from scipy.sparse import coo_array, csr_array
from xarray import DataArray

from energyopt.errors import InputError
from energyopt.model.builder import Term
from energyopt.model.problem import DESIGN, Floats, Indices, Labels, Linear, Problem


@dataclass(frozen=True, eq=False)
class Affine:
    """An array of expressions: matrix x + constant."""

    matrix: csr_array
    constant: Floats

    def __call__(self, x: Floats) -> Floats:
        return (self.matrix @ x).reshape(self.constant.shape) + self.constant


def read_problem(model: linopy.Model, indicators: Mapping[str, Iterable[Term]], steps: int) -> Problem:
    """The model's rows and columns, with each indicator as the sum of its terms."""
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
        indicators={name: _sum_of(model, terms) for name, terms in indicators.items()},
        steps=steps,
    )


def read_affine(model: linopy.Model, term: Term) -> Affine:
    """A term as a function of the problem's columns. Time, if it has that label, is its first axis."""
    index = model.variables.label_index
    if not isinstance(term, LinearExpression | Variable):
        values = np.asarray(term, dtype=float)
        return Affine(csr_array((values.size, index.n_active_vars)), values)
    data = (1 * term).data.transpose("time", ..., "_term", missing_dims="ignore")
    labels, coefficients = (data[key].to_numpy().reshape(data.const.size, -1) for key in ("vars", "coeffs"))
    rows, terms = np.nonzero((labels >= 0) & (coefficients != 0))
    entries = (coefficients[rows, terms].astype(float), (rows, index.label_to_pos[labels[rows, terms]]))
    matrix = coo_array(entries, shape=(data.const.size, index.n_active_vars)).tocsr()
    return Affine(matrix, data.const.to_numpy().astype(float))


def _sum_of(model: linopy.Model, terms: Iterable[Term]) -> Linear:
    parts = [read_affine(model, term) for term in terms]
    nothing = np.zeros(model.variables.label_index.n_active_vars)
    coefficients = sum((part.matrix.sum(axis=0) for part in parts), start=nothing)
    return Linear(coefficients, float(sum(part.constant.sum() for part in parts)))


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
