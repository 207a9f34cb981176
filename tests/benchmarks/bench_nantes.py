"""The ten-point front of the Nantes year, against PyPSA on the easier LP with a constant efficiency.

    python tests/benchmarks/bench_nantes.py [CASE ...]

Ours is the whole process, from start to verified bundle. PyPSA's time covers only building and solving.
"""

import logging
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

from energyopt import load_case
from tests.benchmarks.measuring import Targets, solve
from tests.support import ROOT, SHARED

EFFICIENCY = 0.3


def network(case):
    """The same site. PV and the CHP's heat have buses of their own, for the export's `from` and the dump."""
    site, n = case.spec, pypsa.Network()
    rate, years = site.economics.discount_rate, site.economics.lifetime
    n.set_snapshots(range(len(case.horizon)))
    n.add("Bus", ["electricity", "heat", "gas", "solar", "exhaust"])
    for name, demand in site.demands.items():
        n.add("Load", name, bus=demand.carrier, p_set=case.values(demand.profile))
    for name, supply in site.imports.items():
        n.add("Generator", name, bus=supply.carrier, p_nom=1e6, marginal_cost=case.values(supply.price))
    (sale,) = site.exports.values()
    n.add(
        "Generator",
        ["sale", "dump"],
        bus=["solar", "exhaust"],
        p_nom=1e6,
        p_min_pu=-1,
        p_max_pu=0,
        marginal_cost=[sale.price, 0],
    )
    n.add("Link", ["own_use", "recovery"], bus0=["solar", "exhaust"], bus1=["electricity", "heat"], p_nom=1e6)

    def sizing(spec, output_per_input=1):
        yearly = spec.capex * rate / (1 - (1 + rate) ** -years) + spec.fixed_om
        limits = {
            "p_nom_min": spec.size.min / output_per_input,
            "p_nom_max": spec.size.max / output_per_input,
        }
        costs = {
            "capital_cost": yearly * output_per_input,
            "marginal_cost": spec.variable_om * output_per_input,
        }
        return {"p_nom_extendable": True, **limits, **costs}

    for name, spec in site.converters.items():
        efficiency = EFFICIENCY if spec.byproducts else spec.efficiency
        heat = (
            {"bus2": "exhaust", "efficiency2": spec.byproducts["heat"].recovery * (1 - efficiency)}
            if spec.byproducts
            else {}
        )
        n.add(
            "Link",
            name,
            bus0=spec.input,
            bus1=spec.output,
            efficiency=efficiency,
            **heat,
            **sizing(spec, efficiency),
        )
    for name, spec in site.generators.items():
        available, bus = case.values(spec.availability), "solar" if name in sale.sources else spec.output
        n.add(
            "Generator",
            name,
            bus=bus,
            p_max_pu=available,
            p_min_pu=0 if spec.curtail else available,
            **sizing(spec),
        )
    return n


def pypsa_front(case):
    """Least cost, most renewable share, and least cost at each further level. The model is built once."""
    n, names = network(case), list(case.spec.generators)
    model = n.optimize.create_model(include_objective_constant=False)
    (roof,) = case.spec.limits.values()
    model.add_constraints(model["Generator-p_nom"].sel(name=names).sum() <= roof.max, name="roof")
    demand = sum(case.values(each.profile).sum() for each in case.spec.demands.values())
    kept, cost = model["Generator-p"].sel(name=[*names, "sale"]).sum(), model.objective.expression

    def optimum(objective):
        model.add_objective(objective, overwrite=True)
        assert model.solve("highs", io_api="direct", output_flag=False)[1] == "optimal"
        return float(cost.solution), float(kept.solution)

    points, most = [optimum(cost)], optimum(-kept)[1] * (1 - 1e-7)
    for level in np.linspace(points[0][1], most, case.spec.study.points)[1:]:
        model.add_constraints(kept >= level, name="share")
        points.append(optimum(cost))
        model.remove_constraints("share")
    return [(value, 100 * energy / demand) for value, energy in points]


def against_pypsa(file, targets):
    ours, case = solve(file), load_case(file)
    print(f"{file.parent.name}/{file.name}: {ours.seconds:.1f} s", flush=True)
    targets.front(ours, 10, gigabytes=1.5)
    began = time.perf_counter()
    points = pypsa_front(case)
    seconds = time.perf_counter() - began
    print(f"PyPSA {pypsa.__version__}: {seconds:.1f} s, {seconds / ours.seconds:.1f} times as long")
    targets.check("our time / PyPSA's", ours.seconds / seconds, 1 / 6)
    cost, share = points[len(points) // 2]
    same_lp = solve(
        file,
        f"converters.chp.efficiency={EFFICIENCY}",
        f"study={{bounds: {{renewable_share: {{min: {share}}}}}}}",
    )
    targets.check(
        "our relative difference from PyPSA on its LP", abs(same_lp.front["cost"][0] / cost - 1), 1e-4
    )


def ten_times_the_steps(file, targets):
    """Ten generated years that each differ a little, so that no step repeats another."""
    year = pd.read_csv(ROOT / "data/nantes/hourly.csv").drop(columns="time")
    years = pd.concat([year] * 10) * np.random.default_rng(0).normal(1, 0.01, (10 * len(year), year.shape[1]))
    with tempfile.TemporaryDirectory() as folder:
        years.to_csv(f"{folder}/years.csv", index=False)
        short, long = solve(file), solve(file, f"series.site={folder}/years.csv")
    print(f"87,600 steps: {long.seconds:.1f} s and {long.gigabytes:.2f} GB")
    targets.front(long, 10, gigabytes=12 * short.gigabytes)
    targets.check("time for ten times the steps / time for one year", long.seconds / short.seconds, 12)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    own, targets = ROOT / "configs/nantes.yaml", Targets()
    solve(own, "time.steps=200")  # The first run after installing compiles the engine.
    ten_times_the_steps(own, targets)
    for file in map(Path, sys.argv[1:] or [SHARED / "cases/nantes.yaml", own]):
        if file.exists():
            against_pypsa(file, targets)
    sys.exit(targets.missed)
