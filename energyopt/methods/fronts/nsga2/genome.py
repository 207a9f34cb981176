"""Genes from 0 to 1 for a linear program, such that every plan keeps every constraint.

Random flows never balance, so only the real choices are genes:
1. A row with one variable is that variable's bound.
2. A variable that is in one equation only, such as a purchase, fills what the others leave, in merit order.
3. Each equation that is left gives one variable in terms of the others.
4. Genes that break an inequality are drawn back towards a feasible anchor.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import lstsq, qr
from scipy.sparse import csr_array, diags_array, hstack
from scipy.sparse.csgraph import connected_components

from energyopt.engines.common import programs
from energyopt.engines.common.programs import Program
from energyopt.errors import InputError
from energyopt.model.problem import Floats, Indices

MOST_COLUMNS = 2000
"""The matrices are dense, and a genetic search is lost long before this size."""
_ZERO = 1e-9
"""A coefficient or a range below this is rounding."""
_DEPTH = 0.05
"""How far inside each inequality the anchor should be, as a share of what the genes can move it by."""
_NARROWING_ROUNDS = 10


def independent_parts(program: Program, days: Indices) -> list[Indices]:
    """The free columns, split by day wherever no row ties days together."""
    free = np.flatnonzero(program.lower < program.upper)
    by_day = csr_array((np.ones(len(free)), (np.arange(len(free)), days[free])), (len(free), days.max() + 1))
    touched = abs(program.matrix[:, free]) @ by_day
    part = connected_components(touched.T @ touched)[1][days[free]]
    if (largest := np.bincount(part, minlength=1).max()) > MOST_COLUMNS:
        raise InputError(
            f"study.method nsga2 searches at most {MOST_COLUMNS} flows at once, but storage, free sizes or "
            f"bounds tie {largest} together. Use time.typical_days with storage: daily, and fixed sizes."
        )
    return [free[part == each] for each in np.unique(part)]


@dataclass(frozen=True, eq=False)
class _Fills:
    """Columns that close an equation between them, with an entry for each, in the order in which they are used."""

    columns: Indices
    rows: Indices
    least: Floats
    width: Floats
    """The range of the column's term in its row."""
    spare: Floats
    """The row's total, less its least terms and the widths of the columns before this one."""


class Genome:
    """The genes of some of a program's columns, which no row ties to any other free column."""

    def __init__(self, program: Program, columns: Indices, costs: Floats) -> None:
        self.costs = costs[:, columns]
        """For each objective, its coefficients."""
        part = _with_simple_bounds(_restricted(program, columns))
        self._fills = fills = _fills(part, self.costs)
        self._filled_rows = part.matrix.toarray()[fills.rows]
        self._factors = self._filled_rows[np.arange(len(fills.rows)), fills.columns]
        self._origin, self._directions, self._rows, self._limits = _in_genes(_without(part, self._fills))
        self.anchor = _inner_point(self._rows, self._limits)
        """Genes that are feasible."""
        linked = csr_array(self._rows != 0)
        self._group = connected_components(linked.T @ linked)[1]
        self._row_group = self._group[np.abs(self._rows).argmax(axis=1)] if len(self._rows) else self._group

    def repaired(self, genes: Floats) -> Floats:
        """Shorten the way from the anchor until it is feasible, for each linked group of genes on its own."""
        if not len(self._rows):
            return genes
        moves = genes - self.anchor
        used, room = moves @ self._rows.T, np.maximum(0, self._limits - self._rows @ self.anchor)
        plans, rows = np.nonzero(used > room + _ZERO)
        shares = np.ones((len(genes), len(self.anchor)))
        np.minimum.at(shares, (plans, self._row_group[rows]), room[rows] / used[plans, rows])
        return self.anchor + moves * shares[:, self._group]

    def plans(self, genes: Floats) -> Floats:
        """The values of the columns, for each row of feasible genes."""
        plans, fills = self._origin + genes @ self._directions.T, self._fills
        left = fills.spare - plans @ self._filled_rows.T
        plans[:, fills.columns] = (fills.least + left.clip(0, fills.width)) / self._factors
        return plans


def _restricted(program: Program, columns: Indices) -> Program:
    """These columns and their rows. The fixed columns move to the right-hand side."""
    fixed = program.matrix @ np.where(program.lower == program.upper, program.lower, 0)
    matrix = program.matrix[:, columns]
    rows = np.flatnonzero(np.diff(matrix.indptr))
    least, most = (program.row_lower - fixed)[rows], (program.row_upper - fixed)[rows]
    return Program(
        program.cost[columns], matrix[rows], least, most, program.lower[columns], program.upper[columns]
    )


def _with_simple_bounds(part: Program) -> Program:
    """Turn rows of one column into bounds, and make every bound finite.

    A column without a limit gets one at which its term outweighs all the bounded ones in each of its rows.
    """
    lower, upper, matrix = part.lower.copy(), part.upper.copy(), part.matrix
    is_simple = np.diff(matrix.indptr) == 1
    for row in np.flatnonzero(is_simple):
        column, factor = matrix.indices[matrix.indptr[row]], matrix.data[matrix.indptr[row]]
        least, most = sorted((part.row_lower[row] / factor, part.row_upper[row] / factor))
        lower[column], upper[column] = max(lower[column], least), min(upper[column], most)
    sizes, terms = abs(matrix).toarray(), _finite_size(part.row_lower, part.row_upper)
    reach = _finite_size(lower, upper)
    is_open = np.isinf(upper - lower)
    for _ in range(2):  # The second round reaches the fuel of a unit whose own size has no limit.
        others = (terms + sizes @ reach)[:, None] - sizes * reach
        needed = np.divide(others, sizes, out=np.zeros_like(sizes), where=sizes > 0).max(axis=0, initial=0)
        reach = np.where(is_open, np.maximum(reach, needed), reach)
    lower, upper = np.maximum(lower, -reach), np.minimum(upper, reach)
    rows = np.flatnonzero(~is_simple)
    return Program(part.cost, matrix[rows], part.row_lower[rows], part.row_upper[rows], lower, upper)


def _finite_size(lower: Floats, upper: Floats) -> Floats:
    return np.nan_to_num(np.abs([lower, upper]), posinf=0).max(axis=0)


def _fills(part: Program, costs: Floats) -> _Fills:
    """A column on whose rank in the merit order the objectives disagree is left to the search."""
    matrix, entries = part.matrix.toarray(), [np.empty((5, 0))]
    is_single = np.count_nonzero(matrix, axis=0) == 1
    for row in np.flatnonzero(part.row_lower == part.row_upper).tolist():
        candidates = np.flatnonzero(is_single & (matrix[row] != 0)).tolist()
        prices = {column: costs[:, column] / matrix[row, column] for column in candidates}
        columns: list[int] = []
        for column in sorted(prices, key=lambda column: prices[column].tolist()):
            if not columns or (prices[column] >= prices[columns[-1]]).all():
                columns.append(column)
        least, most = np.sort(
            matrix[row, columns] * np.array([part.lower[columns], part.upper[columns]]), axis=0
        )
        width = most - least
        spare = part.row_lower[row] - least.sum() - (np.cumsum(width) - width)
        entries.append(np.array([columns, [row] * len(columns), least, width, spare]))
    filling, rows, *terms = np.hstack(entries)
    return _Fills(filling.astype(np.int64), rows.astype(np.int64), *terms)


def _without(part: Program, fills: _Fills) -> Program:
    """Hold the filling columns at 0, and widen their rows by what they can give."""
    least, width = (np.bincount(fills.rows, each, len(part.row_lower)) for each in (fills.least, fills.width))
    lower, upper = part.lower.copy(), part.upper.copy()
    lower[fills.columns] = upper[fills.columns] = 0
    return replace(
        part,
        row_lower=part.row_lower - least - width,
        row_upper=part.row_upper - least,
        lower=lower,
        upper=upper,
    )


def _in_genes(part: Program) -> tuple[Floats, Floats, Floats, Floats]:
    """x = origin + directions genes, which is feasible if rows genes <= limits. Returns those four."""
    matrix, count = part.matrix.toarray(), len(part.lower)
    is_equation = part.row_upper - part.row_lower <= _ZERO
    origin, directions = part.lower.copy(), np.diag(part.upper - part.lower)
    is_gene = part.upper - part.lower > _ZERO
    if (equations := matrix[is_equation] * is_gene).any():
        triangle, order = qr(equations, mode="r", pivoting=True)
        dependent = order[: np.count_nonzero(np.abs(np.diag(triangle)) > _ZERO)]
        is_gene[dependent] = False
        excess = np.column_stack(
            [matrix[is_equation] @ origin - part.row_lower[is_equation], equations @ directions]
        )
        correction = lstsq(equations[:, dependent], excess)[0]
        origin[dependent] -= correction[:, 0]
        directions[dependent] -= correction[:, 1:]
    directions = directions[:, is_gene]
    ranged = np.vstack([matrix[~is_equation], np.eye(count)])
    sides = np.concatenate(
        [part.row_upper[~is_equation], part.upper, -part.row_lower[~is_equation], -part.lower]
    )
    ranged = np.vstack([ranged, -ranged])
    rows, limits = ranged @ directions, sides - ranged @ origin
    rows[np.abs(rows) < _ZERO] = 0
    low, high = _narrowed(rows, limits)
    width = np.where(high - low > _ZERO, high - low, 0)
    origin, limits = origin + directions @ low, limits - rows @ low
    directions, rows = (directions * width)[:, width > 0], (rows * width)[:, width > 0]
    binds = rows.clip(min=0).sum(axis=1) > limits + _ZERO
    binds &= rows.any(axis=1)
    return origin, directions, rows[binds], limits[binds]


def _narrowed(rows: Floats, limits: Floats) -> tuple[Floats, Floats]:
    """The range within 0 to 1 that each gene can take, as far as each row on its own shows."""
    low, high = np.zeros(rows.shape[1]), np.ones(rows.shape[1])
    row, gene = np.nonzero(rows * np.isfinite(limits)[:, None])
    factor = rows[row, gene]
    for _ in range(_NARROWING_ROUNDS):
        least = factor * np.where(factor > 0, low[gene], high[gene])
        edge = (limits[row] - np.bincount(row, least, len(rows))[row] + least) / factor
        np.minimum.at(high, gene[factor > 0], np.maximum(edge, low[gene])[factor > 0])
        np.maximum.at(low, gene[factor < 0], np.minimum(edge, high[gene])[factor < 0])
    return low, high


def _inner_point(rows: Floats, limits: Floats) -> Floats:
    """Feasible genes that keep clear of as many inequalities as they can."""
    count = rows.shape[1]
    if not len(rows):
        return np.full(count, 0.5)
    program = Program(
        cost=np.append(np.zeros(count), -np.ones(len(rows))),
        matrix=hstack([csr_array(rows), diags_array(np.abs(rows).sum(axis=1))], format="csr"),
        row_lower=np.full(len(rows), -np.inf),
        row_upper=limits,
        lower=np.zeros(count + len(rows)),
        upper=np.append(np.ones(count), np.full(len(rows), _DEPTH)),
    )
    highs = program.load()
    highs.run()
    return programs.solution(highs)[:count]
