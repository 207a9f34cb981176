"""The best that a network can do in an outage, as linear programs."""

from collections.abc import Mapping

import numpy as np
from scipy.sparse import block_array, csr_array, diags_array, eye_array, kron

from energyopt.errors import VerificationError
from energyopt.results.verification.outages.network import Network
from energyopt.results.verification.stored_point import StoredPoint, Values

_PENALTY = 1e4
"""What a kWh that is lacking counts, against one that is taken from a store."""
_BATCH = 6000
"""The flows that are solved for at once."""


def best_steps(point: StoredPoint, network: Network) -> tuple[Values, Values]:
    """For each step: the kW that are lacking even with endless stores, and the most kW that those then gain."""
    every, gains = (
        np.arange(len(point.horizon)),
        np.array([_gain(point, flow.owner, flow.role) for flow in network.flows]),
    )
    short, gain = [], []
    for steps in np.array_split(every, 1 + len(every) * len(gains) // _BATCH):
        rows, sides, upper = _within_steps(network, steps)
        cost = np.append(-gains, np.full(len(network.loads), _PENALTY)).repeat(len(steps))
        flows = _solved(cost, block_array(rows), sides, upper).reshape(-1, len(steps))
        short.append(flows[len(gains) :].sum(axis=0))
        gain.append(gains @ flows[: len(gains)])
    return np.concatenate(short), np.concatenate(gain)


def best_outages(
    point: StoredPoint,
    network: Network,
    stock: Mapping[str, float],
    steps: Values,
    hours: Values,
    before: dict[str, Values],
) -> tuple[Values, dict[str, Values]]:
    """For each row of steps: the least kWh that are lacking, and the least that it then takes of each level before."""
    lacking, taken = np.zeros(len(steps)), np.zeros((len(before), len(steps)))
    plain = Network(network.loads, [flow for flow in network.flows if flow.owner not in {*before, *stock}])
    doubtful = np.flatnonzero((best_steps(point, plain)[0] > 0)[steps].any(axis=1))
    count = min(len(doubtful), 1 + len(doubtful) * len(hours) * len(network.flows) // _BATCH)
    for batch in np.array_split(doubtful, count) if count else ():
        own = {name: levels[batch] for name, levels in before.items()}
        lacking[batch], taken[:, batch] = _outages(point, network, stock, steps[batch], hours, own)
    return lacking, dict(zip(before, taken, strict=True))


def _outages(
    point: StoredPoint,
    network: Network,
    stock: Mapping[str, float],
    steps: Values,
    hours: Values,
    before: dict[str, Values],
) -> tuple[Values, Values]:
    """After the flows and the shortages come two more blocks of columns for each store: its levels, and its first."""
    count, length = steps.shape
    rows, sides, upper = _within_steps(network, steps.ravel())
    flows, each, lengths = network.flows, eye_array(count), np.tile(hours, count)
    rows = [[*row, *[None] * 2 * len(before)] for row in rows]
    first_level = len(flows) + len(network.loads)
    cost = [np.zeros(len(flows) * steps.size), np.tile(_PENALTY * lengths, len(network.loads))]
    for number, (name, levels) in enumerate(before.items()):
        spec, row = point.spec.storages[name], list[csr_array | None]([None] * len(rows[0]))
        kept = (1 - spec.loss) ** hours
        for place in (place for place, flow in enumerate(flows) if flow.owner == name):
            row[place] = diags_array(lengths * _gain(point, name, flows[place].role))
        row[first_level + 2 * number] = kron(
            each, diags_array(kept[1:], offsets=-1, shape=(length, length)) - eye_array(length)
        )
        row[first_level + 2 * number + 1] = kron(each, csr_array(kept[0] * np.eye(length, 1)))
        rows.append(row)
        sides = np.append(sides, np.zeros(steps.size))
        upper = np.concatenate([upper, np.full(steps.size, point.sizes[name] * spec.kwh_per_size), levels])
        cost += [np.zeros(steps.size), np.ones(count)]
    for place in (place for place, flow in enumerate(flows) if flow.owner in stock):
        rows.append(
            [
                kron(each, csr_array(-hours[None])) if column == place else None
                for column in range(len(rows[0]))
            ]
        )
        sides = np.append(sides, np.full(count, -stock[flows[place].owner]))
    found = _solved(np.concatenate(cost), block_array(rows), sides, upper)
    short = found[len(flows) * steps.size : first_level * steps.size].reshape(-1, count, length).sum(axis=0)
    return short @ hours, found[first_level * steps.size :].reshape(len(before), steps.size + count)[
        :, steps.size :
    ]


def _within_steps(network: Network, steps: Values) -> tuple[list[list[csr_array | None]], Values, Values]:
    """Blocks of rows that are at least their sides, and upper bounds. The columns are the flows, then the shortages."""
    flows, one = network.flows, eye_array(len(steps))
    rows = [
        [
            diags_array(flow.gives[balance][steps] if balance in flow.gives else np.zeros(len(steps)))
            for flow in flows
        ]
        + [one if other == balance else None for other in network.loads]
        for balance in network.loads
    ]
    sides, routes = (
        [load[steps] for load in network.loads.values()],
        [flow for flow in flows if flow.role == "route"],
    )
    for owner in dict.fromkeys(flow.owner for flow in routes):
        if len(own := [flow for flow in routes if flow.owner == owner]) > 1:
            rows.append([-one if flow in own else None for flow in flows] + [None] * len(network.loads))
            sides.append(-own[0].most[steps])
    upper = [flow.most[steps] for flow in flows] + [load[steps] for load in network.loads.values()]
    return rows, np.concatenate(sides), np.concatenate(upper)


def _gain(point: StoredPoint, owner: str, role: str) -> float:
    """What a kW of a flow adds to its store's level."""
    if role not in ("charge", "discharge"):
        return 0.0
    spec = point.spec.storages[owner]
    return spec.charge_efficiency if role == "charge" else -1 / spec.discharge_efficiency


def _solved(cost: Values, matrix: csr_array, sides: Values, upper: Values) -> Values:
    from scipy.optimize import Bounds, LinearConstraint, milp

    for presolve in (False, True):
        found = milp(
            cost,
            bounds=Bounds(0, upper),
            constraints=LinearConstraint(matrix, sides),
            options={"presolve": presolve},
        )
        if found.success:
            return np.asarray(found.x)
    raise VerificationError(f"An outage could not be played through: {found.message}")
