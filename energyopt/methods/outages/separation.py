"""The cuts that a solution breaks: rows that every design keeps which gets through its outages.

What is lacking in an outage is convex in the sizes and in the levels before it, so its tangent gives such a row.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, vstack

from energyopt.engines.query import Context
from energyopt.methods.outages.island_lps import each_step, steps_during, whole_outages
from energyopt.model.outages import Island
from energyopt.model.problem import Flags, Floats, Indices

_LACKING = 2e-6
"""The share of the load that may be lacking. It is more than engines may leave, and less than `verify` allows."""
_LEAST_RETENTION = 1e-6


@dataclass(frozen=True, eq=False)
class Shortfall:
    """How a solution fares in the outages of one island."""

    lacking: Floats
    """About how many kWh are lacking, by start. It is 0 for those that are survived."""
    cuts: csr_array
    """cuts . (x, 1) >= 0"""


def shortfall(island: Island, x: Floats, context: Context) -> Shortfall:
    point = np.append(x, 1.0)
    if not len(island.starts):
        return Shortfall(np.zeros(0), csr_array((0, len(point))))
    if len(island.stores) > 1 or island.stocks:
        return _by_whole_outages(island, point, context)
    return _step_by_step(island, point, context)


def with_full_stores(island: Island) -> Island:
    return replace(island, stores=[replace(store, before=store.fullest) for store in island.stores])


def _by_whole_outages(island: Island, point: Floats, context: Context) -> Shortfall:
    """An LP for each start, but for those whose steps need neither stores nor stocks."""
    upper, during = np.full(island.width, np.inf), steps_during(island, island.starts)
    upper[[store.charge + 1 for store in island.stores] + [flow for flow, _ in island.stocks.values()]] = 0
    is_short = _power_lacking(island, point, np.unique(during), upper, context)[0] > 0
    doubtful, lacking = np.flatnonzero(is_short[during].any(axis=1)), np.zeros(len(island.starts))
    if not len(doubtful):
        return Shortfall(lacking, csr_array((0, len(point))))
    slack = whole_outages(island, point, island.starts[doubtful], context).slack
    lacking[doubtful] = -slack @ point
    lacking *= lacking > _LACKING * (1 + island.load[during] @ island.hours)
    return Shortfall(lacking, slack[np.flatnonzero(lacking[doubtful])])


def _step_by_step(island: Island, point: Floats, context: Context) -> Shortfall:
    """With at most one store and no stock, each step has a best use: the one that leaves most in the store."""
    during = steps_during(island, island.starts)
    steps = np.unique(during)
    power, cuts, upper = _power_lacking(island, point, steps, np.full(island.width, np.inf), context)
    lacking = power[during] @ island.hours
    if not island.stores:
        return Shortfall(lacking, cuts)
    (store,), cost = island.stores, np.zeros(island.width)
    cost[store.charge : store.charge + 2] = -store.spec.charge_efficiency, 1 / store.spec.discharge_efficiency
    gain = each_step(island, point, steps, cost, upper, context).slack
    columns = np.union1d(gain.indices, [len(point) - 1])
    first, most = _levels_needed(
        island, gain[:, columns].toarray(), np.searchsorted(steps, during), point[columns]
    )
    spread = csr_array(
        (np.ones(len(columns)), (np.arange(len(columns)), columns)), shape=(len(columns), len(point))
    )
    found, allowed = [cuts], _LACKING * (1 + island.load[during] @ island.hours)
    for held, needed in (
        (store.before[island.starts], first),
        (store.capacity[np.zeros(len(during), dtype=int)], most),
    ):
        slack = csr_array(held - csr_array(needed) @ spread)
        short = -slack @ point
        is_short: Flags = short > allowed + _LACKING * needed @ point[columns]
        lacking = np.maximum(lacking, short * is_short)
        found.append(slack[np.flatnonzero(is_short)])
    return Shortfall(lacking, csr_array(vstack(found, format="csr")))


def _power_lacking(
    island: Island, point: Floats, steps: Indices, upper: Floats, context: Context
) -> tuple[Floats, csr_array, Floats]:
    """The kW that each step lacks even with endless stores, their cuts, and bounds that allow just those kW."""
    is_shortage = np.isin(np.arange(island.width), list(island.shortages.values()))
    found, lacking = (
        each_step(island, point, steps, is_shortage.astype(float), upper, context),
        np.zeros(len(island.load)),
    )
    lacking[steps] = -found.slack @ point
    lacking *= lacking > _LACKING * (1 + island.load)
    allowed = np.where(is_shortage, np.maximum(found.flows, 0) * (1 + 1e-9), np.inf)
    return lacking, found.slack[np.flatnonzero(lacking[steps])], allowed


def _levels_needed(island: Island, gain: Floats, during: Indices, values: Floats) -> tuple[Floats, Floats]:
    """need[k] = max(0, (need[k+1] - h gain[k]) / retention), back from 0 at the outage's end.

    Returns the need at each start, and the highest after it, as linear functions like `gain`.
    """
    need = most = np.zeros((len(during), len(values)))
    for hours, steps in zip(island.hours[::-1], during.T[::-1], strict=True):
        most = np.where((need @ values > most @ values)[:, None], need, most)
        need = (need - hours * gain[steps]) / max((1 - island.stores[0].spec.loss) ** hours, _LEAST_RETENTION)
        need *= (need @ values > 0)[:, None]
    return need, most
