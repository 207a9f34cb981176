"""Small random sites, for comparing an engine with HiGHS on the whole model."""

import math
from dataclasses import replace

import numpy as np

from energyopt import load_case
from energyopt.engines.clock import Clock
from energyopt.engines.common.decomposition import HANDED_OVER
from energyopt.engines.highs.engine import HighsEngine
from energyopt.engines.query import FEASIBLE, Context, Query, Range, Status
from energyopt.model.assembly import compile_case


class Draw:
    """Draws the parts of a site from one seed."""

    def __init__(self, seed, steps=None):
        self.random = np.random.default_rng(seed)
        self.steps = steps or int(self.random.integers(1, 9))

    def chance(self, probability):
        return bool(self.random.random() < probability)

    def number(self, low, high):
        return round(float(self.random.uniform(low, high)), 3)

    def series(self, low, high, varies=1.0):
        """Half of the lists have few distinct values, which makes ties and degenerate bases."""
        if not self.chance(varies):
            return self.number(low, high)
        values = [self.number(low, high) for _ in range(self.steps if self.chance(0.5) else 2)]
        return [values[i] for i in self.random.integers(len(values), size=self.steps)]

    def sizing(self, most, price, needs_max=False):
        size = {"max": most}
        capex = self.number(0.3 * price, price)
        match int(self.random.integers(7)):
            case 0:
                size = self.number(0.3 * most, most)
            case 1:
                size |= {"min": self.number(0.1 * most, 0.6 * most), "optional": self.chance(0.7)}
            case 2:
                capex = {"fixed": self.number(0, 0.2 * price * most), "per_unit": capex}
            case 3:
                capex = {
                    "points": [[0, 0], [most / 4, capex * most * self.number(0.1, 0.6)], [most, capex * most]]
                }
            case 4 if not needs_max:
                size = {"min": 0}
        return {"size": size, "capex": capex}

    def converter(self, source, output, most, price, switches):
        spec = {"input": source, "output": output, "efficiency": self.series(0.3, 0.6, varies=0.3)}
        if switches and self.chance(0.6):
            curve = [self.number(0.1, 0.25), self.number(0.2, 0.4), self.number(-0.25, 0)]
            spec["efficiency"] = {"part_load": curve, "pieces": int(self.random.integers(1, 5))}
        if switches and self.chance(0.4):
            spec["min_load"] = self.number(0.1, 0.9) if self.chance(0.9) else 1
        return spec | self.sizing(most, price, needs_max=switches)

    def site(self, switches=True):
        """With `switches`, converters may have part load and least loads."""
        heat = {"recovery" if self.chance(0.5) else "efficiency": 0.4, "dump": self.chance(0.7)}
        case = {
            "time": {"steps": self.steps},
            "economics": {"discount_rate": 0.05},
            "demands": {
                "power": {"carrier": "electricity", "profile": self.series(0, 100)},
                "heating": {"carrier": "heat", "profile": self.series(10, 150)},
            },
            "imports": {
                "grid": {
                    "carrier": "electricity",
                    "price": self.series(0.12, 0.35, 0.6),
                    "co2": self.series(0.1, 0.8, 0.3),
                },
                "gas": {"carrier": "gas", "price": self.number(0.02, 0.08), "co2": 0.2},
            },
            "converters": {
                "chp": self.converter("gas", "electricity", 120, 1500, switches)
                | {"byproducts": {"heat": heat}},
                "boiler": self.converter("gas", "heat", 200, 200, switches and self.chance(0.5)),
            },
            "generators": {
                "pv": {
                    "output": "electricity",
                    "availability": self.series(0, 0.6),
                    "curtail": self.chance(0.7),
                }
                | self.sizing(300, 3000, needs_max=True)
            },
        }
        if self.chance(0.3):
            case["imports"]["grid"]["max"] = self.series(20, 120, 0.5)
        if self.chance(0.6):
            pump = {"input": "electricity", "output": "heat", "efficiency": self.series(2, 4, 0.5)}
            case["converters"]["pump"] = pump | self.sizing(100, 900)
        if self.chance(0.7):
            sources = [{}, {"from": ["pv"]}, {"from": ["pv", "chp"]}][self.random.integers(3)]
            case["exports"] = {
                "sale": {"carrier": "electricity", "price": self.series(0, 0.11, 0.3), **sources}
            }
        if self.chance(0.3):
            case["limits"] = {"space": {"sizes": {"pv": 1, "chp": 2}, "max": self.number(150, 500)}}
        return case

    def site_with_storage(self):
        """A site for `benders`: stores tie its steps together, and none has integers."""
        case = self.site(switches=False)
        case["storages"] = {}
        for name, carrier, price in [("battery", "electricity", 400), ("tank", "heat", 50)]:
            keys = {"loss": 0.02, "max_rate": self.number(0.2, 1), "min_level": 0.1, "initial": 0.5}
            keys |= {"charge_efficiency": 0.9, "discharge_efficiency": 0.95}
            chosen = {key: value for key, value in keys.items() if self.chance(0.5)}
            case["storages"][name] = {"carrier": carrier, **chosen, **self.sizing(300, price)}
        if self.chance(0.3):
            case["imports"]["gas"]["yearly_max"] = self.number(2e5, 2e6)
        if self.chance(0.3):
            case["imports"]["grid"]["peak_charge"] = {"price": self.number(20, 200), "per": "year"}
        return case

    def site_with_commitment(self):
        """A site for `barrier`: stores, and a CHP that switches, perhaps as modules or with part load."""
        case = self.site_with_storage()
        chp = case["converters"]["chp"] = self.converter("gas", "electricity", 120, 1500, switches=True)
        chp["byproducts"] = {"heat": {"efficiency": 0.4, "dump": self.chance(0.5)}}
        keys = {"start_cost": self.number(0.1, 5), "min_up": 3, "min_down": 2}
        chp |= {"min_load": 0.5} | {key: value for key, value in keys.items() if self.chance(0.5)}
        if self.chance(0.25):
            chp |= {"size": {"max": 120, "module": 40}, "capex": 600, "efficiency": 0.4}
        if self.chance(0.3):
            case["converters"]["boiler"] |= {"min_load": 0.2, "size": {"max": 200}, "capex": 100}
        return case


def assert_agrees_with_highs(make_engine, case, draw, may_hand_over=False):
    """Solve for the least cost, for another objective, and under bounds between and beyond the two."""
    problem = compile_case(load_case(case)).problem
    engine, answers = make_engine(problem), []

    def compare(query):
        exact = HighsEngine(problem).solve(replace(query, gap=1e-8), Context())
        found = engine.solve(query, Context(answers[::-1] if draw.chance(0.5) else (), Clock.after(60)))
        assert found.status is exact.status or (found.x is not None and exact.x is not None), (
            query,
            found.reason,
        )
        assert may_hand_over or found.reason != HANDED_OVER, query
        if exact.x is not None:
            margin = 1e-6 * (1 + abs(exact.value))
            assert found.status is Status.OPTIMAL, (query, found.gap)
            assert found.bound <= exact.value + margin, f"a false proof: {query}"
            assert exact.bound - margin <= found.value <= exact.value + query.gap * abs(found.value) + margin
            assert problem.violation(found.x) <= FEASIBLE
            assert query.allows(problem, found.x, FEASIBLE)
            answers.append(found)
        return exact.x

    cheapest = compare(Query({"cost": 1}))
    if cheapest is None:
        return
    bounds = {}
    for name, sign in [("co2", 1), ("renewable_share", -1)][:: 1 if draw.chance(0.5) else -1]:
        end = compare(Query({name: sign}))
        if end is not None:
            best, worst = (sign * problem.indicators[name](x) for x in (end, cheapest))
            level = best + (draw.number(0.05, 1) if draw.chance(0.85) else -0.1) * (
                worst - best + 1e-3 * abs(best) + 0.01
            )
            bounds[name] = Range(high=level) if sign > 0 else Range(-level, math.inf)
            compare(Query({"cost": 1}, dict(bounds)))
