"""What a kWh costs where it is used, and how much of its electricity a site makes itself."""

from collections import defaultdict

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.case.resolved import Case
from energyopt.case.schema.sites import Balance, flat_path
from energyopt.case.structure.ports import Port, ports_of
from energyopt.results.verification import cost_breakdown

_LEAK = 1e-9
"""Money that goes round a loop without any demand must leave it somehow."""
_NO_ENERGY = 1e-6
_ELECTRICITY = ("electricity", "power")


def unit_costs(case: Case, point: xr.Dataset) -> pd.DataFrame:
    """A row for each site and carrier with a demand: its `kwh` and `cost` in a year, and the cost `per_kwh`.

    Each carrier at a site bears the costs of its imports, generators and stores, less its sales. It passes them on to
    its users in proportion to their kWh. A converter or a link adds its own costs, and passes all on to what it gives,
    again by kWh. What reaches no demand is in a last row, whose carrier is empty, so the rows add up to `cost`.
    """
    case_spec, energy = case.spec, _energies(case, point)
    nodes = {
        each: number
        for number, each in enumerate(
            dict.fromkeys([*(port.balance for port in energy), *case_spec.converters, *case_spec.links])
        )
    }
    passed, served, home = np.zeros((len(nodes), len(nodes))), np.zeros(len(nodes)), dict[str, int]()
    for port, kwh in energy.items():
        balance, own = nodes[port.balance], nodes.get(port.component)
        home[port.component] = balance if own is None else own
        if own is not None:  # What stands idle still belongs to the carriers that it could give.
            passed[(balance, own) if port.sign > 0 else (own, balance)] += kwh + _LEAK * (port.sign > 0)
        elif port.role in ("demand", "shed"):
            served[balance] -= port.sign * kwh
    for name, store in case_spec.storages.items():
        served[home[name]] += case.values(store.drain) @ case.horizon.hours
    direct = np.zeros(len(nodes))
    for (name, _), money in cost_breakdown(case, point).items():
        direct[home[flat_path(case_spec.technology_paths[name])[1] if name not in home else name]] += money
    used = (passed.sum(axis=0) + served) * (1 + _LEAK) + _LEAK**2
    costs = np.linalg.solve(np.eye(len(nodes)) - passed / used, direct) * served / used
    rows = [
        (*each, served[n], costs[n])
        for each, n in nodes.items()
        if isinstance(each, Balance) and served[n] > _NO_ENERGY
    ]
    if abs(rest := direct.sum() - costs.sum()) > 1e-5 * np.abs(direct).sum():
        rows.append(("", "", np.nan, rest))
    table = pd.DataFrame(rows, columns=["site", "carrier", "kwh", "cost"])
    return table.assign(per_kwh=table["cost"] / table["kwh"])


def own_supply(case: Case, point: xr.Dataset) -> dict[str, tuple[float, float]]:
    """By carrier, its self-sufficiency and its self-consumption in percent, as the solar trade defines them.

    The first is the share of the consumption that is not bought, and the second the share of the own generation that is
    not sold. Consumption includes that of heat pumps and cars, but not the losses of stores. They are given for
    electricity, and for any other carrier that has both an import and a generator.
    """
    case_spec, sums = case.spec, defaultdict[tuple[str, str], float](float)
    for port, kwh in _energies(case, point).items():
        if port.component not in case_spec.storages and port.component not in case_spec.links:
            kind = (
                port.role
                if port.role in ("import", "export")
                else "made"
                if port.sign > 0 and port.role != "shed"
                else "used"
            )
            sums[port.carrier, kind] += -kwh if port.role == "shed" else kwh
    for store in case_spec.storages.values():
        sums[store.carrier, "used"] += float(case.values(store.drain) @ case.horizon.hours)
    generated = {each.output for each in case_spec.generators.values()} & {
        each.carrier for each in case_spec.imports.values()
    }
    return {
        carrier: (
            100 * max(0, 1 - sums[carrier, "import"] / used),
            100 * max(0, 1 - sums[carrier, "export"] / made),
        )
        for carrier in sorted({*generated, *_ELECTRICITY})
        if min(used := sums[carrier, "used"], made := sums[carrier, "made"]) > _NO_ENERGY
    }


def _energies(case: Case, point: xr.Dataset) -> dict[Port, float]:
    """Each port's kWh a year, without its sign."""
    yearly = dict(
        zip(
            point["port"].to_numpy(),
            point["flow"].transpose("port", "time").to_numpy() @ case.horizon.hours,
            strict=True,
        )
    )
    return {port: max(0.0, port.sign * yearly[port.name]) for port in ports_of(case.spec)}
