"""The LPs of an island for a given solution: of each step on its own, and of whole outages."""

from dataclasses import dataclass, replace

import numpy as np
from highspy import HighsModelStatus
from scipy.sparse import csr_array, vstack

from energyopt.engines.common import programs
from energyopt.engines.common.programs import Program
from energyopt.engines.query import Context
from energyopt.model.outages import Island
from energyopt.model.problem import Floats, Indices

_BATCH_ROWS = 4000
"""Independent LPs are solved together, up to about this size. Beyond it the simplex method slows down."""


class OutOfTime(Exception):
    """The clock ended while outages were being checked."""


@dataclass(frozen=True, eq=False)
class Answers:
    """The optima of many small LPs, each with a row here."""

    flows: Floats
    duals: Floats
    """Those of the island's rows. For whole outages, these two have a further axis for the steps."""
    slack: csr_array
    """From the duals: a linear function of (x, 1) that is at least -optimum, and equal to it at this x."""
    stock_duals: Floats


def each_step(
    island: Island, point: Floats, steps: Indices, cost: Floats, upper: Floats, context: Context
) -> Answers:
    """Minimise cost . flows in each of these steps, with the stores' levels and the stocks out of account."""
    given, upper = (
        (island.given @ point).reshape(len(island.values), -1),
        np.broadcast_to(upper, (len(steps), island.width)),
    )

    def solve(batch: Indices) -> tuple[Floats, Floats]:
        program = _program(
            _stacked(island, steps[batch]), given[steps[batch]].ravel(), np.tile(cost, len(batch))
        )
        return _optimum(replace(program, upper=upper[batch].ravel()), context)

    found = context.map(solve, _batches(len(steps), len(island.keys)))
    flows, duals = (np.concatenate(each).reshape(len(steps), -1) for each in zip(*found, strict=True))
    return Answers(flows, duals, _weighted(island, steps[:, None], duals[:, None]), np.empty(0))


def whole_outages(island: Island, point: Floats, starts: Indices, context: Context) -> Answers:
    """The least kWh that are lacking in the outage from each of these starts."""
    given = (island.given @ point).reshape(len(island.values), -1)
    batches = _batches(len(starts), len(island.hours) * (len(island.keys) + len(island.stores)))
    found = context.map(lambda batch: _outages(island, point, given, starts[batch], context), batches)
    flows, duals, stock_duals = (
        np.concatenate([getattr(each, key) for each in found]) for key in ("flows", "duals", "stock_duals")
    )
    return Answers(flows, duals, csr_array(vstack([each.slack for each in found], format="csr")), stock_duals)


def steps_during(island: Island, starts: Indices) -> Indices:
    """By start, the steps of its outage. It runs on around the end of the horizon."""
    return island.steps[(starts[:, None] + np.arange(len(island.hours))) % len(island.steps)]


def _outages(island: Island, point: Floats, given: Floats, starts: Indices, context: Context) -> Answers:
    """level[k] <= level[k-1] retention + h (stored - drawn), and sum(h import[k]) <= stock"""
    steps, hours = steps_during(island, starts), np.tile(island.hours, len(starts))
    cells = np.arange(steps.size)
    columns, is_later, size = cells * island.width, cells % steps.shape[1] > 0, steps.size * island.width
    blocks, sides = [_stacked(island, steps.ravel())], [given[steps].ravel()]
    for store in island.stores:
        spec, kept = store.spec, (1 - store.spec.loss) ** hours
        values = [
            hours * spec.charge_efficiency,
            -hours / spec.discharge_efficiency,
            -np.ones(len(cells)),
            kept[is_later],
        ]
        places = [columns, columns + 1, columns + 2, columns[is_later] + 2 - island.width]
        entries = (
            np.concatenate([cells, cells, cells, cells[is_later]]),
            store.charge + np.concatenate(places),
        )
        blocks.append(csr_array((np.concatenate(values), entries), shape=(len(cells), size)))
        sides.append(np.repeat(store.before[starts] @ point, steps.shape[1]) * kept * ~is_later)
    for flow, stock in island.stocks.values():
        blocks.append(
            csr_array((-hours, (cells // steps.shape[1], columns + flow)), shape=(len(starts), size))
        )
        sides.append(np.full(len(starts), stock))
    cost = np.outer(hours, np.isin(np.arange(island.width), list(island.shortages.values()))).ravel()
    flows, all_duals = _optimum(
        _program(csr_array(vstack(blocks, format="csr")), np.concatenate(sides), cost), context
    )
    own, *others = np.split(all_duals, np.cumsum([len(each) for each in sides])[:-1])
    duals, stock_duals = (
        own.reshape(*steps.shape, -1),
        np.reshape(others[len(island.stores) :], (-1, len(starts))).T,
    )
    slack = _weighted(island, steps, duals)
    for store, carried in zip(island.stores, others, strict=False):
        worth = carried[~is_later] * (1 - store.spec.loss) ** island.hours[0]
        slack = slack + store.before[starts].multiply(worth[:, None])
    stocked = stock_duals @ np.array([stock for _, stock in island.stocks.values()])
    constant = csr_array(
        (stocked, (np.arange(len(starts)), np.full(len(starts), len(point) - 1))), shape=slack.shape
    )
    return Answers(flows.reshape(*steps.shape, -1), duals, csr_array(slack + constant), stock_duals)


def _stacked(island: Island, steps: Indices) -> csr_array:
    """The own flows' coefficients in these steps, as blocks on a diagonal."""
    cells, height = np.arange(len(steps))[:, None], len(island.keys)
    places = (cells * height + island.rows).ravel(), (cells * island.width + island.flows).ravel()
    return csr_array(
        (island.values[steps].ravel(), places), shape=(len(steps) * height, len(steps) * island.width)
    )


def _weighted(island: Island, steps: Indices, duals: Floats) -> csr_array:
    """For each LP, the sum of dual x given over its steps and rows."""
    lp, place, row = np.nonzero(duals)
    weights = duals[lp, place, row], (lp, steps[lp, place] * len(island.keys) + row)
    return csr_array(csr_array(weights, shape=(len(steps), island.given.shape[0])) @ island.given)


def _program(matrix: csr_array, given: Floats, cost: Floats) -> Program:
    return Program(
        cost, matrix, -given, np.full(len(given), np.inf), np.zeros(len(cost)), np.full(len(cost), np.inf)
    )


def _optimum(program: Program, context: Context) -> tuple[Floats, Floats]:
    for presolve in ("off", "on"):
        highs = program.load(presolve=presolve)
        status = programs.run(highs, context.clock)
        if status == HighsModelStatus.kOptimal:
            found = highs.getSolution()
            return np.array(found.col_value), np.maximum(found.row_dual, 0)
        if context.clock.expired:
            raise OutOfTime
    raise ArithmeticError(f"the LP of an outage ended as {status.name}")


def _batches(count: int, rows_each: int) -> list[Indices]:
    return np.array_split(np.arange(count), min(count, -(-count * rows_each // _BATCH_ROWS)))
