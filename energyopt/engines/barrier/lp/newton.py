"""Newton steps towards the central path of: minimise c . x with A x = b and 0 <= x <= u."""

from typing import NamedTuple

import numpy as np

from energyopt.engines.barrier.lp.cholesky import Compressed, NormalEquations
from energyopt.engines.barrier.lp.standard_form import StandardForm
from energyopt.engines.common.compiling import entry_point
from energyopt.model.problem import Floats

_PROXIMAL = 1e-10
"""Keeps a column's weight finite."""
_TO_BOUNDARY = 0.95
"""Longer steps leave the sizes badly centred, and cost more iterations than they save."""
_CENTRING, _SHORT_STEP = (0.1, 0.3), 0.15
"""A step aims for at most this share of the present products: the second after a short step."""
_BLOCKED = 0.01
"""A predictor that gets less far than this says little about the second-order error."""
_CORRECTORS = 2
_OUTLIER = 10.0
"""A corrector moves the products x z that are further than this factor from their target."""
_REFINEMENTS, _WELL_CONDITIONED = 3, 1e-3
"""A step is refined at most so often, once mu is below this."""
_SHARE_PER_ENTRY = 0.1
"""A size stands in every step. Unless its barrier term weighs accordingly, it hugs a bound and blocks the steps."""
_FAR_CHEAPER, _LEAST_UNIT = 1e-2, 1e-9
"""The unit follows a mean cost below the first of these, but not beyond the second times where it began."""


class Iterate(NamedTuple):
    """A point, or a direction. `z` and `w` are the duals of the lower and the upper bounds.

    `room` is u - x. Where there is no upper bound it is infinite, and `w` is 0.
    """

    x: Floats
    y: Floats
    z: Floats
    w: Floats
    room: Floats


class Newton:
    """Mehrotra's predictor and corrector (1992), and Gondzio's centrality correctors (1996)."""

    def __init__(self, form: StandardForm, dual_scale: float) -> None:
        """`dual_scale` is the size of the first duals, relative to the mean cost."""
        self._matrix, self._rhs, self._inner = form.matrix, form.rhs, form.order.inner_columns
        self._equations, width = NormalEquations(form.matrix, form.order), len(form.cost)
        self.shares = np.maximum(1.0, _SHARE_PER_ENTRY * np.diff(self._equations.columns.start))
        """Each column's product x z is led to this multiple of mu."""
        self._pairs = float(self.shares @ (1 + np.isfinite(form.upper)))
        self._zeros, self._targets = np.zeros((2, width)), np.empty((2, 2, width))
        self._inverses, self._weights = np.empty((2, width)), np.ones(width)
        self._steps = [Iterate(*_blank(width, len(form.rhs))) for _ in range(2)]
        self.lengths = 1.0, 1.0
        """Those of the latest primal and dual steps."""
        self.unit = float(np.abs(form.cost).mean()) or 1.0
        """The costs and the duals are counted in this unit."""
        self._least_unit = _LEAST_UNIT * self.unit
        self._cost = form.cost / self.unit
        self.residual, self._dual_residual = np.empty(len(form.rhs)), np.empty(width)
        self.mean_cost = 1.0
        """What a column of the present point costs, or earns, on average."""
        self.point = self._start(form, dual_scale)
        self._measure()

    def raise_cost(self, rise: Floats) -> None:
        """The duals of the lower bounds take up the rise, so that the point stays dual feasible."""
        self._cost = self._cost + rise
        self.point.z[:] += rise
        self._measure()

    def step(self, only_feasibility: bool = False) -> None:
        """Move `point` once. A step that leaves the products as they are removes the residuals sooner."""
        point, (step, trial), (targets, corrected) = self.point, self._steps, self._targets
        _weigh(point, self._inverses, self._weights, targets)
        self._equations.factorise(self._weights)
        if only_feasibility:
            goal = self.mu
            _correct(point, step, goal, self.shares, 0.0, targets)
        else:
            primal, dual = self._direction(targets, step)
            reached = _products(point, step, min(primal, 1), min(dual, 1)) / self._pairs
            most = _CENTRING[min(self.lengths) < _SHORT_STEP]
            goal = self.mu * min(max((reached / self.mu) ** 2, 1e-3), most)
            _correct(point, step, goal, self.shares, min(1.0, min(primal, dual) / _BLOCKED), targets)
        primal, dual = self._direction(targets, step)
        for _ in range(_CORRECTORS):
            if min(primal, dual) > 0.8:
                break
            aims = min(1.0, 1.5 * primal + 0.2), min(1.0, 1.5 * dual + 0.2)
            _centre(point, step, *aims, goal, self.shares, targets, corrected)
            lengths = self._direction(corrected, trial)
            if min(lengths[0], 1) + min(lengths[1], 1) < 1.01 * (min(primal, 1) + min(dual, 1)):
                break
            step, trial, targets, corrected, (primal, dual) = trial, step, corrected, targets, lengths
        primal, dual = self._refine(targets, step, trial) or (primal, dual)
        share = _TO_BOUNDARY if min(primal, dual) < 0.95 else 0.99
        self.lengths = min(1.0, share * primal), min(1.0, share * dual)
        _move(point, step, *self.lengths)
        self._measure()
        self._follow_the_cost()

    def _measure(self) -> None:
        columns, point = self._equations.columns, self.point
        self.residual[:] = self._rhs
        products, dual, self.mean_cost = _residuals(
            columns, self._cost, point, self.residual, self._dual_residual
        )
        self.mu = products / self._pairs
        self.complementarity = self.unit * products
        """What the products x z add up to. At a feasible point, that is the distance between value and bound."""
        self.errors = np.array([self.mu, max(self.residual.max(), -self.residual.min()), dual])
        """Mu, and the largest primal and dual residuals."""

    def _direction(self, targets: Floats, step: Iterate) -> tuple[float, float]:
        """The step that removes both residuals, and changes the products by `targets`. Returns its reach."""
        self._solve(self.residual, self._dual_residual, targets, step)
        return _complete(self.point, self._inverses, targets, step)

    def _solve(self, residual: Floats, dual_residual: Floats, targets: Floats, step: Iterate) -> None:
        vector, columns = np.empty(self._equations.size), self._equations.columns
        vector[: len(residual)] = residual
        _gather(columns, self._inner, self._weights, self._inverses, dual_residual, targets, step.x, vector)
        self._equations.solve(vector)
        _spread(columns, self._inner, self._weights, vector, step.x)
        step.y[:] = vector[: len(residual)]

    def _refine(self, targets: Floats, step: Iterate, spare: Iterate) -> tuple[float, float] | None:
        """Iterative refinement: near the optimum, the factor alone leaves too large an error in A dx."""
        if self.mu > _WELL_CONDITIONED:
            return None
        enough, is_changed = max(1e-10, 0.01 * self.errors[1]), False
        error = self.residual - self._matrix @ step.x
        for _ in range(_REFINEMENTS):
            if np.abs(error).max() <= enough:
                break
            self._solve(error, self._zeros[0], self._zeros, spare)
            mended = self._matrix @ spare.x
            share = float(mended @ error) / (float(mended @ mended) or 1.0)
            step.x[:] += share * spare.x
            step.y[:] += share * spare.y
            error, is_changed = error - share * mended, True
        return _complete(self.point, self._inverses, targets, step) if is_changed else None

    def _start(self, form: StandardForm, dual_scale: float) -> Iterate:
        """The least-squares solution, moved well inside its bounds, with duals that centre it."""
        step, upper = self._steps[0], form.upper
        self._inverses[:] = 0
        self._weights[:] = np.minimum(upper, 1) ** 2
        self._equations.factorise(self._weights)
        self._solve(self._rhs, self._zeros[0], self._zeros, step)
        margin, products = np.minimum(1, upper / 2), dual_scale * self.shares
        x = np.clip(step.x, margin, upper - margin)
        z = products / x + np.maximum(self._cost, 0)
        w = products / (upper - x) + np.maximum(-self._cost, 0) * np.isfinite(upper)
        return Iterate(x, np.zeros(len(self._rhs)), z, w, upper - x)

    def _follow_the_cost(self) -> None:
        """Shrink the unit once the point costs far less. A penalty that is never paid would set it too high."""
        mean = max(self.mean_cost, self.mu)
        if mean < _FAR_CHEAPER and self.unit * mean > self._least_unit:
            self.unit, self._cost = self.unit * mean, self._cost / mean
            for duals in (self.point.y, self.point.z, self.point.w):
                duals /= mean
            self._measure()


def _blank(columns: int, rows: int) -> tuple[Floats, ...]:
    x, z, w = np.zeros((3, columns))
    return x, np.zeros(rows), z, w, x


@entry_point
def _residuals(
    columns: Compressed, cost: Floats, point: Iterate, residual: Floats, dual_residual: Floats
) -> tuple[float, float, float]:
    """Take A x from `residual`, and fill in the dual one. Returns the products, its worst, and the mean cost."""
    x, y, z, w, room = point
    products, worst, gross = 0.0, 0.0, 0.0
    for j in range(len(x)):
        left = cost[j] - z[j] + w[j]
        for entry in range(columns.start[j], columns.start[j + 1]):
            left -= columns.value[entry] * y[columns.indices[entry]]
            residual[columns.indices[entry]] -= columns.value[entry] * x[j]
        dual_residual[j], worst = left, max(worst, abs(left))
        products += x[j] * z[j] + min(room[j], 1e300) * w[j]
        gross += abs(cost[j]) * x[j]
    return products, worst, gross / len(x)


@entry_point
def _weigh(point: Iterate, inverses: Floats, weights: Floats, targets: Floats) -> None:
    """Each column's weight, and the predictor's targets, which would bring all products to 0."""
    x, z, w, room = point.x, point.z, point.w, point.room
    for j in range(len(x)):
        inverses[0, j], inverses[1, j] = 1 / x[j], 1 / room[j]
        weights[j] = 1 / (z[j] * inverses[0, j] + w[j] * inverses[1, j] + _PROXIMAL)
        targets[0, j], targets[1, j] = -x[j] * z[j], -room[j] * w[j] if w[j] > 0 else 0.0


@entry_point
def _gather(
    columns: Compressed,
    inner: int,
    weights: Floats,
    inverses: Floats,
    dual_residual: Floats,
    targets: Floats,
    pull: Floats,
    vector: Floats,
) -> None:
    """Eliminate the inner columns from the right side. `pull` keeps what `_spread` needs of them."""
    for j in range(len(pull)):
        pull[j] = dual_residual[j] - targets[0, j] * inverses[0, j] + targets[1, j] * inverses[1, j]
    for j in range(inner):
        weighted = weights[j] * pull[j]
        for entry in range(columns.start[j], columns.start[j + 1]):
            vector[columns.indices[entry]] += weighted * columns.value[entry]
    for j in range(inner, len(pull)):
        vector[len(vector) - len(pull) + j] = pull[j]


@entry_point
def _spread(columns: Compressed, inner: int, weights: Floats, vector: Floats, dx: Floats) -> None:
    for j in range(inner):
        total = -dx[j]
        for entry in range(columns.start[j], columns.start[j + 1]):
            total += vector[columns.indices[entry]] * columns.value[entry]
        dx[j] = weights[j] * total
    for j in range(inner, len(dx)):
        dx[j] = vector[len(vector) - len(dx) + j]


@entry_point
def _complete(point: Iterate, inverses: Floats, targets: Floats, step: Iterate) -> tuple[float, float]:
    """Fill in the steps of the bounds' duals. Returns how far the primal and the dual can go."""
    dx, dz, dw, z, w = step.x, step.z, step.w, point.z, point.w
    primal, dual = 0.5, 0.5
    for j in range(len(dx)):
        dz[j] = (targets[0, j] - z[j] * dx[j]) * inverses[0, j]
        dw[j] = (targets[1, j] + w[j] * dx[j]) * inverses[1, j]
        primal = max(primal, max(-dx[j] * inverses[0, j], dx[j] * inverses[1, j]))
        if -dz[j] > dual * z[j]:
            dual = -dz[j] / z[j]
        if -dw[j] > dual * w[j]:
            dual = -dw[j] / w[j]
    return 1 / primal, 1 / dual


@entry_point
def _products(point: Iterate, step: Iterate, primal: float, dual: float) -> float:
    """The sum of x z and room w after a step."""
    below, above = 0.0, 0.0
    for j in range(len(point.x)):
        move = primal * step.x[j]
        below += (point.x[j] + move) * (point.z[j] + dual * step.z[j])
        above += (min(point.room[j], 1e300) - move) * (point.w[j] + dual * step.w[j])
    return below + above


@entry_point
def _correct(
    point: Iterate, step: Iterate, goal: float, shares: Floats, share: float, targets: Floats
) -> None:
    """Aim for products of `goal`, and allow for a share of the predictor's second-order error."""
    for j in range(len(point.x)):
        targets[0, j] += goal * shares[j] - share * step.x[j] * step.z[j]
        targets[1, j] += goal * shares[j] + share * step.x[j] * step.w[j] if point.w[j] > 0 else 0.0


@entry_point
def _centre(
    point: Iterate,
    step: Iterate,
    primal: float,
    dual: float,
    goal: float,
    shares: Floats,
    targets: Floats,
    corrected: Floats,
) -> None:
    """Change the targets so that a longer step would leave no product far from the goal."""
    for j in range(len(point.x)):
        least, most = goal * shares[j] / _OUTLIER, goal * shares[j] * _OUTLIER
        move = primal * step.x[j]
        below = (point.x[j] + move) * (point.z[j] + dual * step.z[j])
        above = (point.room[j] - move) * (point.w[j] + dual * step.w[j]) if point.w[j] > 0 else least
        corrected[0, j] = targets[0, j] + max(min(max(below, least), most) - below, -most)
        corrected[1, j] = targets[1, j] + max(min(max(above, least), most) - above, -most)


@entry_point
def _move(point: Iterate, step: Iterate, primal: float, dual: float) -> None:
    for j in range(len(point.x)):
        point.x[j] += primal * step.x[j]
        point.room[j] -= primal * step.x[j]
        point.z[j] += dual * step.z[j]
        point.w[j] += dual * step.w[j]
    for i in range(len(point.y)):
        point.y[i] += dual * step.y[i]
