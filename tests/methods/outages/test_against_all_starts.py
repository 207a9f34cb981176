"""The cuts must give the optimum of the model that states every start at once, written here in linopy."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import energyopt

STEPS, STEP = 12, 2.0


def random_case(seed):
    """Power and heat, coupled by a heat pump and a CHP unit. Odd seeds have a tank beside the battery."""
    random = np.random.default_rng(seed)

    def series(low, high):
        return random.uniform(low, high, STEPS).tolist()

    chp = {
        "input": "diesel",
        "output": "power",
        "efficiency": 0.3,
        "byproducts": {"heat": {"efficiency": 0.5, "dump": True}},
    }
    chp |= {"size": {"max": 60}, "capex": 3000, "availability": series(0.5, 1)} | (
        {"min_load": 0.5, "start_cost": 1} if seed % 4 == 2 else {}
    )
    stores = {
        "battery": {
            "carrier": "power",
            "capex": 300,
            "size": {"max": 3000},
            "max_rate": 0.2,
            "loss": 0.01,
            "min_level": 0.1,
        }
    }
    stores["battery"] |= {"charge_efficiency": 0.9, "discharge_efficiency": 0.95} | (
        {"initial": 0.8} if seed % 5 == 4 else {}
    )
    if seed % 2:
        stores["tank"] = {
            "carrier": "heat",
            "capex": 30,
            "size": {"max": 5000},
            "max_rate": 0.4,
            "loss": 0.03,
        }
    outage = {
        "lose": ["grid"],
        "hours": float(random.choice([3, 8, 13, 30])),
        "serve": {"lights": 0.7, "rooms": 0.5},
    }
    outage |= ({"stock": {"fuel": 200}} if seed % 3 == 0 else {}) | (
        {"when": [1, 0, 0] * 4} if seed % 3 == 1 else {}
    )
    return {
        "time": {"steps": STEPS, "step": STEP},
        "demands": {
            "lights": {"carrier": "power", "profile": series(20, 80)},
            "rooms": {"carrier": "heat", "profile": series(0, 150)},
        },
        "imports": {
            "grid": {"carrier": "power", "price": series(0.05, 0.4)},
            "fuel": {"carrier": "diesel", "price": 0.15, "max": 120},
        },
        "converters": {
            "chp": chp,
            "pump": {"input": "power", "output": "heat", "efficiency": series(2, 4), "capex": 500},
        },
        "generators": {
            "pv": {
                "output": "power",
                "availability": np.maximum(series(-0.4, 0.6), 0).tolist(),
                "capex": 1500,
                "size": {"max": 200},
            }
        },
        "storages": stores,
        "outages": {"storm": outage},
        "study": {"gap": 1e-7},
    }


def every_start(case):
    outage = case["outages"]["storm"]
    starts = pd.Index(np.flatnonzero(outage.get("when", [1] * STEPS)), name="start")
    lengths = np.diff(np.append(np.arange(0, outage["hours"], STEP), outage["hours"]))
    axes = [starts, pd.RangeIndex(len(lengths), name="lag")]
    hours = xr.DataArray(lengths, axes[1:])

    def during(values):
        return xr.DataArray(np.array(values)[np.add.outer(*(axis.to_numpy() for axis in axes)) % STEPS], axes)

    def add(site):
        model, size = site.model, site.size
        chp, pump = (model.add_variables(0, coords=axes, name=f"own_{name}") for name in ("chp", "pump"))
        model.add_constraints(chp - size("chp") * during(case["converters"]["chp"]["availability"]) <= 0)
        model.add_constraints(chp / 0.3 <= 120)
        model.add_constraints(pump - size("pump") <= 0)
        if "stock" in outage:
            model.add_constraints((chp / 0.3 * hours).sum("lag") <= 200)
        net = {
            "power": chp
            + size("pv") * during(case["generators"]["pv"]["availability"])
            - pump / during(case["converters"]["pump"]["efficiency"]),
            "heat": chp * 0.5 / 0.3 + pump,
        }
        for name, store in case["storages"].items():
            charge, discharge, level, before = (
                model.add_variables(0, coords=axes, name=f"own_{name}_{number}") for number in range(4)
            )
            normal = model.variables[f"{name}.level"]
            for start in starts:
                first = (
                    store["initial"] * size(name)
                    if start == 0 and "initial" in store
                    else normal.isel(time=start - 1, drop=True)
                )
                model.add_constraints(before.sel(start=start, lag=0, drop=True) - first <= 0)
            for lag in range(1, len(lengths)):
                model.add_constraints(before.sel(lag=lag, drop=True) - level.sel(lag=lag - 1, drop=True) <= 0)
            gain = charge * store.get("charge_efficiency", 1) - discharge / store.get(
                "discharge_efficiency", 1
            )
            model.add_constraints(level - before * (1 - store["loss"]) ** hours - gain * hours <= 0)
            for flow, share in ((level, 1), (charge, store["max_rate"]), (discharge, store["max_rate"])):
                model.add_constraints(flow - share * size(name) <= 0)
            net[store["carrier"]] += discharge - charge
        for name, share in outage["serve"].items():
            demand = case["demands"][name]
            model.add_constraints(net[demand["carrier"]] >= share * during(demand["profile"]))

    return add


@pytest.mark.parametrize("seed", range(6))
def test_the_same_least_cost(seed):
    case = random_case(seed)
    whole = energyopt.solve(
        energyopt.load_case(case, {"outages.storm.required": False}), customize=every_start(case)
    )
    ours = energyopt.solve(energyopt.load_case(case)).pareto.iloc[0]
    assert ours["cost"] == pytest.approx(whole.pareto["cost"].item(), rel=1e-5)
    assert ours["survived.storm"] == whole.pareto["survived.storm"].item() == 100
