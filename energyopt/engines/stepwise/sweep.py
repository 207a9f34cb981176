"""One pass over the steps: each step's cheapest dispatch for a design, and a floor under it for a box of designs."""

import math

from energyopt.engines.common.compiling import entry_point, kernel
from energyopt.engines.stepwise import pool as bases
from energyopt.engines.stepwise import simplex
from energyopt.engines.stepwise.layout import NONE, Answers, Pool, Request, Steps, Work
from energyopt.engines.stepwise.simplex import Lp
from energyopt.model.problem import Floats

_REFACTOR_EVERY = 64
"""Changes of cost after which the bases are inverted afresh, before rounding errors add up."""
_TIE = 1e-12
"""The relative difference below which another pattern is not worth a look."""


@entry_point
def sweep(steps: Steps, request: Request, answers: Answers, pool: Pool, work: Work) -> int:
    """Fill the answers. Returns OPTIMAL, or the status of the first LP that is UNBOUNDED or STUCK."""
    matrix, totals, changes, largest_cost = NONE, NONE, 0, 1.0
    for position, t in enumerate(request.steps):
        is_new = steps.matrix_of[t] != matrix
        if is_new:
            matrix = steps.matrix_of[t]
            _load_matrix(steps, matrix, work)
        if steps.totals_of[t] != totals:
            totals = steps.totals_of[t]
            is_new |= _load_costs(steps, totals, request.weights, work)
        if is_new or pool.filled[0] + len(work.bound) > len(pool.pattern):
            pool.filled[0], changes, largest_cost = 0, changes + 1, _largest(work.cost)
            if changes % _REFACTOR_EVERY == 0:
                for k in range(len(work.bound)):
                    simplex.refactor(_lp_of(work, k), work.scratch)
        _load_rhs(steps, t, request.design, work)
        status = _solve_step(steps, request, answers, position, pool, work, largest_cost)
        answers.floor[position] = answers.value[position]
        if (
            status == simplex.OPTIMAL
            and request.with_box
            and (len(work.bound) > 1 or answers.pattern[position] == NONE)
        ):
            status = _lower_floor(steps, request, answers, position, pool, work, largest_cost)
        if status != simplex.OPTIMAL:
            return status
    return simplex.OPTIMAL


@kernel
def _solve_step(
    steps: Steps,
    request: Request,
    answers: Answers,
    position: int,
    pool: Pool,
    work: Work,
    largest_cost: float,
) -> int:
    """Solve the patterns in the order of their bounds, until none can beat the best."""
    t, best = request.steps[position], math.inf
    answers.pattern[position] = NONE
    bases.price(pool, work.rhs)
    bases.best_by_pattern(pool, pool.priced, request.allowed[t], work)
    for _ in range(len(work.bound)):
        k = _lowest(work.bound, best)
        if k == NONE:
            break
        lp, entry, value, status = _lp_of(work, k), work.entry[k], work.bound[k], simplex.OPTIMAL
        if not bases.fits(pool, entry, lp, work):
            if entry != NONE:
                bases.start_from(pool, entry, lp)
            for r in range(len(lp.rhs)):
                lp.rhs[r] = work.rhs[r] - work.shift[k, r]
            status, value = simplex.solve(
                lp, len(lp.cost), best - work.fixed_cost[k], largest_cost, work.scratch
            )
            if status >= simplex.UNBOUNDED:
                return status
            value += work.fixed_cost[k]
            if (
                status == simplex.INFEASIBLE
                or entry == NONE
                or value > work.bound[k] + 1e3 * _TIE * abs(value)
            ):
                bases.add(pool, k, lp, status, value, largest_cost, work)
        work.bound[k] = math.inf
        if status == simplex.OPTIMAL and value < best:
            best = value
            _record(steps, t, k, lp, work.scratch.duals, answers, position)
    answers.value[position] = best
    return simplex.OPTIMAL


@kernel
def _lower_floor(
    steps: Steps,
    request: Request,
    answers: Answers,
    position: int,
    pool: Pool,
    work: Work,
    largest_cost: float,
) -> int:
    """floor = the least, over the patterns and the designs x in the box, of value(x) - slope . (x - design)

    The pool bounds that for most patterns. The others get an LP in which the design can move.
    """
    t, slope, count = request.steps[position], answers.slope[position], pool.filled[0]
    over_box, drift = pool.over_box, pool.drift
    for entry in range(count):
        over_box[entry] = pool.priced[entry]
    for i in range(len(slope)):
        below, above = request.below[i], request.above[i]
        if steps.link_start[i] < steps.link_start[i + 1] and (below != 0 or above != 0):
            for entry in range(count):
                drift[entry] = -slope[i]
            for link in range(steps.link_start[i], steps.link_start[i + 1]):
                coefficient, duals = steps.link_value[t, link], pool.duals[steps.link_row[link]]
                for entry in range(count):
                    drift[entry] -= coefficient * duals[entry]
            for entry in range(count):
                over_box[entry] += drift[entry] * (below if drift[entry] > 0 else above)
    bases.best_by_pattern(pool, over_box, request.allowed[t], work)
    lp, floor = work.box_lp, answers.value[position]
    for _ in range(len(work.bound)):
        k = _lowest(work.bound, floor)
        if k == NONE:
            break
        work.bound[k] = math.inf
        _load_box_lp(steps, request, t, k, slope, work)
        bases.start_from(pool, work.entry[k], lp)
        status, value = simplex.solve(
            lp, len(lp.cost), floor - work.fixed_cost[k], largest_cost, work.scratch
        )
        if status >= simplex.UNBOUNDED:
            return status
        if status == simplex.OPTIMAL and value + work.fixed_cost[k] < floor:
            floor, answers.rival[position] = value + work.fixed_cost[k], k
    answers.floor[position] = floor
    return simplex.OPTIMAL


@kernel
def _lowest(bounds: Floats, cutoff: float) -> int:
    """The pattern with the lowest bound, if that is below the cutoff."""
    lowest, least = NONE, cutoff - _TIE * abs(cutoff) if cutoff < math.inf else cutoff
    for k in range(len(bounds)):
        if bounds[k] < least:
            lowest, least = k, bounds[k]
    return lowest


@kernel
def _record(steps: Steps, t: int, k: int, lp: Lp, duals: Floats, answers: Answers, position: int) -> None:
    y, totals, coefficients = answers.y[position], answers.totals[position], steps.totals[steps.totals_of[t]]
    answers.pattern[position] = k
    for column in range(len(y)):
        y[column] = steps.lower[k, column]
    for j, column in enumerate(steps.free[k]):
        if column != NONE:
            y[column] = lp.value[len(duals) + j]
    for total in range(len(totals)):
        amount = 0.0
        for column in range(len(y)):
            amount += y[column] * coefficients[total, column]
        totals[total] = amount
    for i in range(answers.slope.shape[1]):
        slope = 0.0
        for link in range(steps.link_start[i], steps.link_start[i + 1]):
            slope -= steps.link_value[t, link] * duals[steps.link_row[link]]
        answers.slope[position, i] = slope


@kernel
def _lp_of(work: Work, k: int) -> Lp:
    lps = work.lps
    return Lp(
        lps.columns[k],
        lps.cost[k],
        lps.lower[k],
        lps.upper[k],
        lps.rhs[k],
        lps.basis[k],
        lps.inverse[k],
        lps.value[k],
    )


@kernel
def _largest(costs: Floats) -> float:
    largest = 0.0
    for cost in costs:
        largest = max(largest, abs(cost))
    return largest if largest > 0 else 1.0


@kernel
def _load_matrix(steps: Steps, kind: int, work: Work) -> None:
    matrix, rows = steps.matrices[kind], len(work.rhs)
    for k in range(len(work.bound)):
        for r in range(rows):
            work.shift[k, r] = 0.0
        for column in range(len(matrix)):
            if steps.lower[k, column] == steps.upper[k, column] != 0:
                for r in range(rows):
                    work.shift[k, r] += steps.lower[k, column] * matrix[column, r]
        for j, column in enumerate(steps.free[k]):
            for r in range(rows):
                work.lps.columns[k, rows + j, r] = matrix[column, r] if column != NONE else 0.0
        simplex.refactor(_lp_of(work, k), work.scratch)


@kernel
def _load_costs(steps: Steps, kind: int, weights: Floats, work: Work) -> bool:
    """Weigh a step's totals into costs. Returns whether they differ from those of the step before."""
    changed, rows = False, len(work.rhs)
    for column in range(len(work.cost)):
        cost = 0.0
        for total in range(len(weights)):
            cost += weights[total] * steps.totals[kind, total, column]
        changed |= cost != work.cost[column]
        work.cost[column] = cost
    for k in range(len(work.bound) if changed else 0):
        work.fixed_cost[k] = 0.0
        for column in range(len(work.cost)):
            if steps.lower[k, column] == steps.upper[k, column]:
                work.fixed_cost[k] += steps.lower[k, column] * work.cost[column]
        for j, column in enumerate(steps.free[k]):
            work.lps.cost[k, rows + j] = work.cost[column] if column != NONE else 0.0
    return changed


@kernel
def _load_rhs(steps: Steps, t: int, design: Floats, work: Work) -> None:
    for r in range(len(work.rhs)):
        work.rhs[r] = steps.rhs[t, r]
    for i in range(len(design)):
        for link in range(steps.link_start[i], steps.link_start[i + 1]):
            work.rhs[steps.link_row[link]] -= steps.link_value[t, link] * design[i]


@kernel
def _load_box_lp(steps: Steps, request: Request, t: int, k: int, slope: Floats, work: Work) -> None:
    """Pattern k's LP, with a further column for each move away from the design."""
    lp, lps, rows, first = work.box_lp, work.lps, len(work.rhs), work.lps.cost.shape[1]
    for r in range(rows):
        lp.rhs[r] = work.rhs[r] - work.shift[k, r]
    for j in range(rows, first):
        lp.cost[j], lp.lower[j], lp.upper[j] = lps.cost[k, j], lps.lower[k, j], lps.upper[k, j]
        for r in range(rows):
            lp.columns[j, r] = lps.columns[k, j, r]
    for i in range(len(slope)):
        j = first + i
        lp.cost[j], lp.lower[j], lp.upper[j], lp.value[j] = -slope[i], request.below[i], request.above[i], 0.0
        for link in range(steps.link_start[i], steps.link_start[i + 1]):
            lp.columns[j, steps.link_row[link]] = steps.link_value[t, link]
