"""A program's matrices as a linopy model."""

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from scipy.sparse import csr_array, hstack

from energyopt.engines.common.programs import Program
from energyopt.model.problem import Floats


def to_linopy(program: Program, folder: str) -> tuple[linopy.Model, np.ndarray]:
    """The model, and the label that each column has in it.

    A further column is fixed at 1. It carries the objective's constant, which linopy does not allow but a
    relative gap depends on, and gives a term to each row that has none.
    """
    model = linopy.Model(solver_dir=folder)
    lower, upper = np.append(program.lower, 1), np.append(program.upper, 1)
    integer = np.append(
        np.zeros(len(program.cost), bool) if program.integer is None else program.integer, False
    )
    labels = np.empty(len(lower), dtype=int)
    for is_integer in np.unique(integer).tolist():
        columns = np.flatnonzero(integer == is_integer)
        axis = pd.Index(columns, name="integers" if is_integer else "reals")
        least, most = (xr.DataArray(each[columns], [axis]) for each in (lower, upper))
        labels[columns] = model.add_variables(least, most, integer=is_integer).labels.to_numpy()

    is_empty = abs(program.matrix).sum(axis=1) == 0
    matrix = csr_array(hstack([program.matrix, csr_array(1.0 * is_empty[:, None])]))
    low, high = program.row_lower + is_empty, program.row_upper + is_empty
    for sign, side, applies in (("=", low, low == high), (">=", low, low != high), ("<=", high, low != high)):
        rows = np.flatnonzero(applies & np.isfinite(side))
        _add_rows(model, matrix[rows], labels, sign, side[rows])
    model.add_objective(_expression(model, np.append(program.cost, program.offset), labels))
    return model, labels[:-1]


def _add_rows(model: linopy.Model, matrix: csr_array, labels: np.ndarray, sign: str, side: Floats) -> None:
    """linopy pads rows to the longest of their block, so each block has rows of about one length."""
    lengths = np.diff(matrix.indptr)
    blocks = np.ceil(np.log2(lengths) / 2)
    for block in np.unique(blocks):
        rows = np.flatnonzero(blocks == block)
        part, is_term = matrix[rows], np.arange(lengths[rows].max()) < lengths[rows, None]
        coefficients, variables = np.zeros(is_term.shape), np.full(is_term.shape, -1)
        coefficients[is_term], variables[is_term] = part.data, labels[part.indices]
        model.add_constraints(
            _expression(model, coefficients, variables), sign, xr.DataArray(side[rows], dims="row")
        )


def _expression(model: linopy.Model, coefficients: Floats, labels: np.ndarray) -> linopy.LinearExpression:
    axes = ("row", "_term")[-labels.ndim :]
    return linopy.LinearExpression(
        xr.Dataset({"coeffs": (axes, coefficients), "vars": (axes, labels)}), model
    )
