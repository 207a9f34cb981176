"""A case's least cost by PyPSA, for one site with stores, a monthly peak charge and units that switch."""

import logging
import math
import time
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
import pypsa
import xarray as xr

from energyopt import load_case
from energyopt.case.derived.stages import stages_of
from energyopt.case.schema.components.converters import Converter
from energyopt.case.schema.components.storages import Storage
from energyopt.model.purchases import present_cost


class Peer(NamedTuple):
    cost: float
    gap: float
    seconds: float


def network(case):
    """Generators whose output may be sold feed a bus of their own."""
    spec, values, n = case.spec, case.values, pypsa.Network()
    n.set_snapshots(range(len(case.horizon)))
    n.snapshot_weightings.loc[:, :] = case.horizon.durations[:, None]
    n.add("Bus", ["electricity", "heat", "gas", "solar"])
    n.add("Link", "own_use", bus0="solar", bus1="electricity", p_nom=1e5)

    def sizing(each, output_per_unit=1):
        rate, years = spec.economics.discount_rate, each.lifetime or spec.economics.lifetime
        return {
            "p_nom_extendable": True,
            "p_nom_max": each.size.max / output_per_unit,
            "capital_cost": each.capex * rate / (1 - (1 + rate) ** -years) * output_per_unit,
        }

    for name, each in spec.demands.items():
        n.add("Load", name, bus=each.carrier, p_set=values(each.profile))
    for name, each in spec.imports.items():
        n.add("Generator", name, bus=each.carrier, p_nom=1e5, marginal_cost=values(each.price))
    for name, each in spec.exports.items():
        bus = "solar" if each.sources else each.carrier
        n.add("Generator", name, bus=bus, p_nom=1e5, p_min_pu=-1, p_max_pu=0, marginal_cost=each.price)
    for name, each in spec.generators.items():
        n.add("Generator", name, bus="solar", p_max_pu=values(each.availability), **sizing(each))
    for name, each in spec.converters.items():
        efficiency = values(each.efficiency)
        keys = sizing(each, efficiency.max()) | {"marginal_cost": values(each.variable_om) * efficiency}
        if efficiency.min() < efficiency.max():  # PyPSA sizes a link by its input, and we by its output.
            keys |= sizing(each) | {"p_max_pu": 1 / efficiency}
        for carrier, byproduct in each.byproducts.items():
            keys |= {"bus2": carrier, "efficiency2": byproduct.efficiency}
        if each.min_load:
            keys |= {"committable": True, "p_min_pu": each.min_load, "start_up_cost": each.start_cost}
            keys |= {"min_up_time": int(each.min_up)}
        n.add("Link", name, bus0=each.input, bus1=each.output, efficiency=efficiency, **keys)
    for name, each in spec.storages.items():
        n.add(
            "StorageUnit",
            name,
            bus=each.carrier,
            max_hours=1 / each.max_rate,
            efficiency_store=each.charge_efficiency,
            efficiency_dispatch=each.discharge_efficiency,
            standing_loss=each.loss,
            cyclic_state_of_charge=True,
            **sizing(each, 1 / each.max_rate),
        )
    return n


def pypsa_least_cost(file, gap, seconds):
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    case, began = load_case(file), time.perf_counter()
    model = network(case).optimize.create_model(include_objective_constant=False)
    months = xr.DataArray(case.horizon.clock.month, coords={"snapshot": range(len(case.horizon))})
    for name, each in case.spec.imports.items():
        for charge in each.peak_charges.values():
            peak = model.add_variables(0, coords={"month": sorted(set(months.data))}, name=f"{name}-peak")
            bought = model["Generator-p"].sel(name=name, drop=True)
            model.add_constraints(bought - peak.sel(month=months).to_linexpr().drop_vars("month") <= 0)
            model.add_objective(model.objective.expression + charge.price * peak.sum(), overwrite=True)
    model.solve("highs", io_api="direct", output_flag=False, mip_rel_gap=gap, time_limit=float(seconds))
    info, is_mixed = model.solver_model.getInfo(), len(model.binaries) + len(model.integers) > 0
    is_found = info.primal_solution_status == 2
    reached = info.mip_gap if is_mixed else 0 if model.termination_condition == "optimal" else math.inf
    return Peer(info.objective_function_value if is_found else math.inf, reached, time.perf_counter() - began)


def pypsa_rolling(file, days):
    """The running cost of a fixed design by PyPSA's rolling horizon, 36 hours ahead every 24, for the first days."""
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    n, began = network(load_case(file)), time.perf_counter()
    for table in (n.generators, n.links, n.storage_units):
        table.loc[table["p_nom_extendable"], "p_nom"] = table["p_nom_max"]
        table["p_nom_extendable"] = False
    n.storage_units["cyclic_state_of_charge"] = False
    n.optimize.optimize_with_rolling_horizon(
        n.snapshots[: 24 * days],
        horizon=36,
        overlap=12,
        io_api="direct",
        output_flag=False,
        include_objective_constant=False,
    )
    return Peer(float(n.statistics.opex().sum()), 0, time.perf_counter() - began)


def pypsa_least_npc(file, seconds):
    """A pathway, with an asset for each technology and stage. It is given our stages' values and purchase prices."""
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    case, began = load_case(file), time.perf_counter()
    stages, years, economics = stages_of(case), case.spec.pathway.years, case.spec.economics
    n, steps = pypsa.Network(), len(case.horizon)
    n.set_snapshots(pd.MultiIndex.from_product([years, range(steps)]))
    n.investment_periods = years
    n.snapshot_weightings["objective"] = np.tile(case.horizon.hours, len(years))
    worth = [economics.present_value(each.years) for each in stages]
    n.investment_period_weightings["objective"] = worth
    n.add("Bus", ["electricity", "heat", "gas"])

    def series(values_of):
        return pd.Series(np.concatenate([values_of(each) for each in stages]), n.snapshots)

    for name, each in case.spec.demands.items():
        n.add("Load", name, bus=each.carrier, p_set=series(lambda _, each=each: case.values(each.profile)))
    for name, each in case.spec.imports.items():
        price = series(
            lambda s, name=name: (
                s.values(s.spec.imports[name].price)
                + s.spec.economics.co2_price * s.values(s.spec.imports[name].co2)
            )
        )
        n.add("Generator", name, bus=each.carrier, p_nom=1e5, marginal_cost=price)
    for name, each in case.spec.exports.items():
        n.add(
            "Generator", name, bus=each.carrier, p_nom=1e5, p_min_pu=-1, p_max_pu=0, marginal_cost=each.price
        )
    for name, spec in case.spec.technologies.items():
        for number, stage in enumerate(stages):
            offer = stage.stage.offers[number][name]
            life = offer.lifetime or economics.lifetime
            served = [k for k in range(number, len(years)) if years[k] < years[number] + life]
            held = stages[served[-1]].years.stop - stage.years.start
            paid = (
                offer.capex
                * present_cost(economics, offer, held)
                / (1 + economics.discount_rate) ** stage.years.start
            )
            keys = {"p_nom_extendable": True, "build_year": years[number], "lifetime": life}
            _add_asset(n, case, f"{name} {years[number]}", spec, paid / sum(worth[k] for k in served), **keys)
        if standing := [
            year for year, each in zip(years, stages, strict=True) if each.spec.technologies[name].existing
        ]:
            keys = {"p_nom": spec.existing, "build_year": years[0], "lifetime": standing[-1] - years[0] + 1}
            _add_asset(n, case, f"{name} existing", spec, 0, **keys)
    model = n.optimize.create_model(multi_investment_periods=True, include_objective_constant=False)
    for name, spec in case.spec.technologies.items():
        kind = (
            "Link"
            if name in case.spec.converters
            else "Generator"
            if name in case.spec.generators
            else "StorageUnit"
        )
        for stage, year in zip(stages, years, strict=True):
            own = stage.spec.technologies[name]
            assets = [
                f"{name} {bought}"
                for bought in years
                if bought <= year < bought + (own.lifetime or economics.lifetime)
            ]
            most = (spec.size.max - own.existing) * getattr(spec, "max_rate", 1)
            model.add_constraints(model[f"{kind}-p_nom"].sel(name=assets).sum() <= most)
    model.solve("highs", io_api="direct", output_flag=False, time_limit=float(seconds))
    gap = 0 if model.termination_condition == "optimal" else math.inf
    return Peer(model.solver_model.getInfo().objective_function_value, gap, time.perf_counter() - began)


def _add_asset(n, case, name, spec, yearly_cost, **keys):
    def series(values):
        return pd.Series(np.tile(case.values(values), len(n.investment_periods)), n.snapshots)

    if isinstance(spec, Converter):
        efficiency = series(spec.efficiency)
        for carrier, byproduct in spec.byproducts.items():
            keys |= {"bus2": carrier, "efficiency2": byproduct.efficiency}
        keys |= {
            "efficiency": efficiency,
            "p_max_pu": 1 / efficiency,
            "marginal_cost": spec.variable_om * efficiency,
        }
        n.add("Link", name, bus0=spec.input, bus1=spec.output, capital_cost=yearly_cost, **keys)
    elif isinstance(spec, Storage):
        keys |= {"max_hours": 1 / spec.max_rate, "standing_loss": spec.loss}
        keys |= {"cyclic_state_of_charge": True, "cyclic_state_of_charge_per_period": True}
        n.add("StorageUnit", name, bus=spec.carrier, capital_cost=yearly_cost / spec.max_rate, **keys)
    else:
        n.add(
            "Generator",
            name,
            bus=spec.output,
            p_max_pu=series(spec.availability),
            capital_cost=yearly_cost,
            **keys,
        )
