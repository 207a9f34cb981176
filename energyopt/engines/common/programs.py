"""Handing matrices to HiGHS."""

from dataclasses import dataclass

import highspy
import numpy as np
from highspy import HighsModelStatus
from scipy.sparse import csr_array, vstack

from energyopt.engines.clock import Clock
from energyopt.engines.query import Query
from energyopt.model.problem import Flags, Floats, Problem

NO_SUB_MIPS: dict[str, float | str] = {
    f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}
"""With few integers, these heuristics of HiGHS solve the whole problem again, and take longer than the proof."""
_SPREAD = 30.0
"""Prices differ by up to this factor. What lies further above the lowest tenth is a penalty."""
_MOVE_PENALTY = 1e-6
"""A small cost on every move along a ray, which keeps out those that gain nothing."""
_BASIS_STATUSES = np.array([highspy.HighsBasisStatus(code) for code in range(5)], dtype=object)


class _OneThread(highspy.Highs):
    """HiGHS refuses `threads` where the caller's own program has already started its workers."""

    def run(self) -> highspy.HighsStatus:
        status = super().run()
        if status == highspy.HighsStatus.kError and self.getModelStatus() == HighsModelStatus.kNotset:
            self.setOptionValue("threads", 0)
            status = super().run()
        return status


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise cost . x + offset, with row_lower <= matrix x <= row_upper and lower <= x <= upper."""

    cost: Floats
    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Flags | None = None
    offset: float = 0.0

    def load(self, **options: float | str) -> highspy.Highs:
        """A silent HiGHS that holds this program. It uses one thread, since --jobs shares out the cores."""
        highs = _OneThread()
        for name, value in {"output_flag": False, "parallel": "off", "threads": 1, **options}.items():
            highs.setOptionValue(name, value)
        matrix = csr_array(self.matrix)
        integer = np.zeros(len(self.cost)) if self.integer is None else self.integer
        status = highs.passModel(
            *(len(self.cost), matrix.shape[0], matrix.nnz),
            *(highspy.MatrixFormat.kRowwise.value, highspy.ObjSense.kMinimize.value, self.offset),
            *(self.cost, self.lower, self.upper, self.row_lower, self.row_upper),
            *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
            integer.astype(np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise ArithmeticError("HiGHS refused the model: some of its numbers are too large")
        return highs


def whole_program(problem: Problem, query: Query) -> Program:
    """The problem with the query's objective. Its rows are followed by the query's bounds.

    HiGHS drops coefficients under 1e-9, and a share in percent has far smaller ones than a cost. So
    the rows of bounds are divided by `typical` of their coefficients.
    """
    cost = query.cost(problem)
    extra = np.zeros((len(query.bounds), len(problem.lower)))
    ranges = np.zeros((len(extra), 2))
    for row, (name, bound) in enumerate(query.bounds.items()):
        indicator = problem.indicators[name]
        scale = typical(indicator.coefficients)
        extra[row], ranges[row] = (
            indicator.coefficients / scale,
            (np.array(bound) - indicator.constant) / scale,
        )
    return Program(
        cost.coefficients,
        vstack([problem.matrix, csr_array(extra)], format="csr") if len(extra) else problem.matrix,
        np.append(problem.row_lower, ranges[:, 0]),
        np.append(problem.row_upper, ranges[:, 1]),
        *query.column_ranges(problem),
        integer=problem.integer,
        offset=cost.constant,
    )


def activity_range(matrix: csr_array, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The least and the most that each row can come to within the columns' bounds."""
    # In scipy 1.15, `matrix.maximum(0)` would share its indices with the matrix.
    rising, falling = matrix.copy(), matrix.copy()
    rising.data, falling.data = np.maximum(matrix.data, 0), np.minimum(matrix.data, 0)
    rising.eliminate_zeros()
    falling.eliminate_zeros()
    return rising @ lower + falling @ upper, rising @ upper + falling @ lower


def typical(coefficients: Floats) -> float:
    """A power of 2 near the usual coefficient. Dividing by it causes no rounding.

    That is the median, unless many are far smaller. Next to a penalty, the real prices would drown in tolerances.
    """
    present = np.abs(coefficients[coefficients != 0])
    if not len(present):
        return 1.0
    low, median = np.quantile(present, 0.1, method="lower"), np.median(present)
    return float(2 ** np.round(np.log2(min(median, _SPREAD * low))))


def run(highs: highspy.Highs, clock: Clock) -> HighsModelStatus:
    """Solve until the clock ends."""
    if clock.expired:
        return HighsModelStatus.kTimeLimit
    highs.setOptionValue("time_limit", highs.getRunTime() + clock.remaining)
    with clock.cancelled.calling(lambda: highs.setOptionValue("time_limit", 0.0)):
        highs.run()
    return highs.getModelStatus()


def improving_ray(program: Program, clock: Clock) -> Floats | None:
    """A direction in which no limit is ever met and the objective falls, if HiGHS finds one. It ignores integers."""
    cost = program.cost / typical(program.cost)
    highs = Program(
        cost + _MOVE_PENALTY * np.isfinite(program.lower),
        program.matrix,
        np.where(np.isinf(program.row_lower), -np.inf, 0),
        np.where(np.isinf(program.row_upper), np.inf, 0),
        -1.0 * np.isinf(program.lower),
        1.0 * np.isinf(program.upper),
    ).load()
    is_found = run(highs, clock) == HighsModelStatus.kOptimal and highs.getObjectiveValue() < -_MOVE_PENALTY
    return solution(highs) if is_found else None


def solution(highs: highspy.Highs) -> Floats:
    return np.array(highs.getSolution().col_value)


def save_basis(highs: highspy.Highs) -> np.ndarray:
    """The statuses of all columns, then of all rows."""
    basis = highs.getBasis()
    return np.array([status.value for status in (*basis.col_status, *basis.row_status)], dtype=np.int8)


def restore_basis(highs: highspy.Highs, saved: np.ndarray) -> None:
    """Start from a saved basis. Rows that were added since are basic; HiGHS repairs any other mismatch."""
    columns, rows = highs.getNumCol(), highs.getNumRow()
    codes = np.full(columns + rows, highspy.HighsBasisStatus.kBasic.value)
    codes[: len(saved)] = saved[: len(codes)]
    basis = highspy.HighsBasis()
    basis.col_status = _BASIS_STATUSES[codes[:columns]].tolist()
    basis.row_status = _BASIS_STATUSES[codes[columns:]].tolist()
    basis.alien = True
    highs.setBasis(basis)
