"""Districts: how long they take, and how that grows with the sites.

    python tests/benchmarks/bench_district.py [PART ...] [--buildings N ...] [--steps N] [--set KEY=VALUE]

    same      district.yaml as it is, and rewritten with sites and links
    pypsa     the rewritten case beside PyPSA, whose time covers only building and solving, up to 3 times ours
    optional  the rewritten case with six optional pipes, each with a fixed cost
    building  building the model of generated districts, without solving
    hourly    generated districts of 3, 6, 12 and 24 buildings over the hourly year
    days      a generated district of 60 buildings on typical days

Without a part, all are run. With --steps, only so many hours are solved, and the targets are not judged.
"""

import argparse
import logging
import sys
import tempfile
import time
import warnings
from functools import cache
from pathlib import Path

import numpy as np
import yaml

from energyopt import load_case
from energyopt.model.assembly import compile_case
from energyopt.profiles.synthesis.recipe import Recipe
from energyopt.profiles.synthesis.table import generate
from tests.benchmarks.measuring import Targets, solve, unit_seconds
from tests.support import ROOT, SHARED

ORIGINAL = SHARED / "cases/district.yaml"
LEAST_COST = 774_461.5
FIXED_COST = 80_000
"""Of each optional pipe: 5,900 a year. On typical days, one pipe after the other saves 10,200, 6,800, 12,000, 4,900,
5,000 and 1,500 a year. So three pay, and networks of four and five are close behind.
"""
STREET = 6
"""The generated buildings stand in streets of so many, each with a heat main from the plant."""


def with_sites(fixed=0):
    """district.yaml, in which the last digit of a carrier tells the building.

    Its pipes are converters, which are sized on what arrives. A link is sized on what enters.
    """
    flat = yaml.safe_load(ORIGINAL.read_text())
    sites, links = {}, {}
    for section in ("demands", "imports", "exports", "converters", "generators", "storages"):
        for name, block in flat.pop(section).items():
            ends = [block[key] for key in ("carrier", "input", "output") if key in block]
            places = [f"house{end[-1]}" if end[-1] in "123456" else "plant" for end in ends]
            if places[0] == places[-1]:
                plain = {
                    key: block[key].rstrip("0123456")
                    for key in ("carrier", "input", "output")
                    if key in block
                }
                sites.setdefault(places[0], {}).setdefault(section, {})[name.rstrip("0123456")] = (
                    block | plain
                )
                continue
            share = block["efficiency"]
            links[name] = {
                "carrier": "heat",
                "between": places,
                "two_way": False,
                "efficiency": share,
                "size": {"max": block["size"]["max"] / share},
                "capex": {"fixed": fixed, "per_unit": block["capex"] * share},
            }
    tables = {name: str((ORIGINAL.parent / path).resolve()) for name, path in flat["series"].items()}
    return flat | {"series": tables, "sites": sites, "links": links}


def generated(count, folder):
    """Buildings with a heat pump, PV and a tank each, like those of district.yaml. Their loads are generated."""
    recipe = yaml.safe_load((ROOT / "energyopt/presentation/starter/school/recipe.yaml").read_text())
    power, heat = (recipe["columns"].pop(name) for name in ("electricity", "heat"))
    plant = {
        "imports": {"gas": {"carrier": "gas", "price": 0.08}, "wood": {"carrier": "wood", "price": 0.045}},
        "converters": {
            "gas_boiler": {
                "input": "gas",
                "output": "heat",
                "efficiency": 0.9,
                "capex": 100,
                "size": {"max": 500 * count},
            },
            "wood_boiler": {
                "input": "wood",
                "output": "heat",
                "efficiency": 0.82,
                "capex": 600,
                "size": {"max": 500 * count},
            },
        },
        "storages": {
            "tank": {
                "carrier": "heat",
                "capex": 15,
                "loss": 0.003,
                "max_rate": 0.3,
                "size": {"max": 3000 * count},
            }
        },
    }
    cop = {"model": "heat_pump", "source": "s.temperature", "sink": 55, "carnot_fraction": 0.42}
    sun = {"model": "pv", "irradiance": "s.irradiance", "efficiency": 0.18}
    building = {
        "imports": {"grid": {"carrier": "power", "price": {"by_hour": {7: 0.26, 20: 0.16}}}},
        "exports": {"sale": {"carrier": "power", "price": 0.06}},
        "converters": {
            "heat_pump": {
                "input": "power",
                "output": "heat",
                "efficiency": cop,
                "capex": 700,
                "size": {"max": 500},
            }
        },
        "generators": {
            "pv": {"output": "power", "availability": sun, "capex": 220, "size": {"max": 800, "unit": "m2"}}
        },
        "storages": {
            "tank": {"carrier": "heat", "capex": 30, "loss": 0.005, "max_rate": 0.5, "size": {"max": 2000}}
        },
    }
    sites, links = {"plant": plant}, {}
    for number, (power_scale, heat_scale, dearness) in enumerate(
        np.random.default_rng(0).uniform(0.5, 1.5, (count, 3)).tolist()
    ):
        name, loads = f"house{number}", {"power": (power, power_scale), "heat": (heat, heat_scale)}
        for carrier, (column, scale) in loads.items():
            recipe["columns"][f"{carrier}{number}"] = column | {
                "total": scale * column["total"],
                "noise": 0.1,
            }
        sites[name] = building | {
            "demands": {each: {"carrier": each, "profile": f"s.{each}{number}"} for each in loads}
        }
        between = [f"house{number - 1}" if number % STREET else "plant", name]
        links[f"pipe{number}"] = {
            "carrier": "heat",
            "between": between,
            "two_way": False,
            "efficiency": 0.98,
            "capex": 50 * dearness,
            "size": {"max": 3000},
        }
    table = Path(folder, f"generated{count}.csv")
    generate(Recipe(**recipe)).round(2).to_csv(table, index_label="time")
    case = {"series": {"s": str(table)}, "economics": {"discount_rate": 0.04}, "study": {"gap": 0.001}}
    return case | {"sites": sites, "links": links}


def pypsa_cost(case, seconds):
    """The least cost of the same district, or None if the time runs out."""
    import pypsa

    spec, n = case.spec, pypsa.Network()
    rate, years = spec.economics.discount_rate, spec.economics.lifetime
    n.set_snapshots(range(len(case.horizon)))
    n.snapshot_weightings["objective"] = case.horizon.hours

    def bus(site, carrier):
        if (name := f"{site}.{carrier}") not in n.buses.index:
            n.add("Bus", name)
        return name

    def at(name, carrier):
        return bus(spec.site_of(name), carrier)

    def sizing(each, per_size=1):
        yearly = each.investment(1) * rate / (1 - (1 + rate) ** -years)
        return {
            "p_nom_extendable": True,
            "p_nom_max": each.largest_size * per_size,
            "capital_cost": yearly / per_size,
        }

    for name, each in spec.demands.items():
        n.add("Load", name, bus=at(name, each.carrier), p_set=case.values(each.profile))
    for section, limits in ((spec.imports, {}), (spec.exports, {"p_min_pu": -1, "p_max_pu": 0})):
        for name, each in section.items():
            n.add(
                "Generator",
                name,
                bus=at(name, each.carrier),
                p_nom=1e6,
                marginal_cost=case.values(each.price),
                **limits,
            )
    for name, each in spec.generators.items():
        n.add(
            "Generator",
            name,
            bus=at(name, each.output),
            p_max_pu=case.values(each.availability),
            **sizing(each),
        )
    for (
        name,
        each,
    ) in spec.converters.items():  # PyPSA sizes the input, and p_max_pu moves that to the output.
        ends, efficiency = (
            {"bus0": at(name, each.input), "bus1": at(name, each.output)},
            case.values(each.efficiency),
        )
        n.add("Link", name, efficiency=efficiency, p_max_pu=1 / efficiency, **ends, **sizing(each))
    for name, each in spec.links.items():
        first, second = (bus(site, each.carrier) for site in each.between)
        n.add("Link", name, bus0=first, bus1=second, efficiency=each.efficiency, **sizing(each))
    for name, each in spec.storages.items():
        keys = {"max_hours": 1 / each.max_rate, "standing_loss": each.loss, "cyclic_state_of_charge": True}
        n.add("StorageUnit", name, bus=at(name, each.carrier), **keys, **sizing(each, each.max_rate))
    options = {"output_flag": False, "time_limit": float(seconds)}
    ending = n.optimize(solver_name="highs", io_api="direct", include_objective_constant=False, **options)[1]
    return n.objective if ending == "optimal" else None


class Bench:
    def __init__(self, folder, options):
        self.folder, self.buildings, self.targets = folder, options.buildings, Targets()
        self.is_judged, self.unit = not options.steps, cache(unit_seconds)
        self.settings = [*options.set, *([f"time.steps={options.steps}"] if options.steps else [])]

    def run(self, label, case, *settings):
        if isinstance(case, dict):
            text, case = yaml.safe_dump(case, sort_keys=False), Path(self.folder, "case.yaml")
            case.write_text(text)
        run = solve(case, *settings, *self.settings)
        found = (
            "no solution"
            if run.front is None
            else "cost {cost:,.1f}, gap {gap:.3%}".format(**run.front.iloc[0])
        )
        print(f"{label}: {run.seconds:.1f} s, {run.gigabytes:.2f} GB, {found}", flush=True)
        return run

    def check(self, what, value, most):
        if self.is_judged:
            self.targets.check(what, value, most)

    def check_time(self, run, gap, units):
        self.check("gap", np.inf if run.front is None else run.front["gap"][0], gap)
        if self.is_judged:
            self.check("time in U", run.seconds / self.unit(), units)

    def same(self):
        before, after = self.run("Carriers as sites", ORIGINAL), self.run("Sites and links", with_sites())
        self.check(
            "relative distance from the known cost", abs(after.front["cost"][0] / LEAST_COST - 1), 1e-4
        )
        self.check("its time / the original's, with a tenth for noise", after.seconds / before.seconds, 1.1)

    def pypsa(self):
        ours, case = self.run("Sites and links", with_sites()), load_case(with_sites(), self.settings)
        began = time.perf_counter()
        cost = pypsa_cost(case, max(60, 3 * ours.seconds))
        seconds = time.perf_counter() - began
        if cost is None:
            print(f"PyPSA: no optimum after {seconds:.1f} s, {seconds / ours.seconds:.1f} times as long")
            return
        print(f"PyPSA: {seconds:.1f} s, {seconds / ours.seconds:.1f} times as long, cost {cost:,.1f}")
        self.targets.check("our relative difference from PyPSA", abs(ours.front["cost"][0] / cost - 1), 1e-4)

    def optional(self):
        run = self.run("Six optional pipes", with_sites(FIXED_COST), "study.gap=0.005")
        if run.front is not None:
            print(run.front.filter(like="size.pipe").round().to_string(index=False))
        self.check_time(run, gap=0.005, units=4)

    def building(self):
        each = []
        for count in [1, *(self.buildings or [3, 6, 12, 24, 60])]:  # The first loads the libraries.
            data, began = generated(count, self.folder), time.process_time()
            case = load_case(data, self.settings)
            read = time.process_time()
            rows, columns = compile_case(case).problem.matrix.shape
            built = time.process_time() - read
            each.append(built / count)
            print(
                f"{count} buildings: read in {read - began:.2f} s of CPU, {rows:,} rows "
                f"and {columns:,} columns in {built:.2f} s"
            )
        self.check("building time for each site, largest district / smallest", each[-1] / each[1], 1.5)

    def hourly(self):
        for count in self.buildings or [3, 6, 12, 24]:
            run = self.run(f"{count} buildings, hourly", generated(count, self.folder))
            if count == 24:
                self.check_time(run, gap=0.001, units=12)
                self.check("peak memory in GB", run.gigabytes, 8)

    def days(self):
        groups = 12 if self.is_judged else 2
        days = f"time.typical_days={{count: {groups}, extremes: [heat], storage: daily, full_year: false}}"
        for count in self.buildings or [60]:
            self.run(f"{count} buildings, typical days", generated(count, self.folder), days)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    shared, own = ["same", "pypsa", "optional"], ["building", "hourly", "days"]
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--buildings", nargs="+", type=int)
    parser.add_argument("--steps", type=int)
    parser.add_argument("--set", action="append", default=[])
    options = parser.parse_args()
    if unknown := set(options.parts) - {*shared, *own}:
        parser.error(f"there is no part {unknown.pop()}")
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(folder, options)
        for part in options.parts or shared + own:
            if part in shared and not ORIGINAL.exists():
                print(f"Skipped {part}: the benchmark data is not here.")
            else:
                getattr(bench, part)()
    sys.exit(bench.targets.missed)
