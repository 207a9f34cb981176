"""Small boiler plants, and their designs enumerated by LPs that share no code with the product."""

import itertools
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

DEMAND = [100, 60, 20]
HOURS = [10, 1000, 3000]


class Boiler(NamedTuple):
    """Costs are for one year, and its fuel is its own."""

    name: str
    least: float
    most: float
    fixed: float
    per_kw: float
    price: float
    co2: float


BOILERS = [
    Boiler("coal", 20, 70, 900, 12, 0.020, 0.37),
    Boiler("oil", 10, 90, 150, 3, 0.071, 0.30),
    Boiler("gas", 15, 100, 400, 6, 0.043, 0.20),
    Boiler("wood", 25, 65, 2100, 31, 0.029, 0.02),
]


def plant(boilers=BOILERS, **study):
    return {
        "time": {"durations": HOURS},
        "economics": {"lifetime": 1},
        "demands": {"district": {"carrier": "heat", "profile": DEMAND}},
        "imports": {
            f"{each.name}_supply": {"carrier": f"{each.name}_fuel", "price": each.price, "co2": each.co2}
            for each in boilers
        },
        "converters": {
            each.name: {
                "input": f"{each.name}_fuel",
                "output": "heat",
                "efficiency": 1,
                "size": {"min": each.least, "max": each.most, "optional": True},
                "capex": {"fixed": each.fixed, "per_unit": each.per_kw},
            }
            for each in boilers
        },
        "study": study,
    }


def enumerate_designs(boilers=BOILERS, most_co2=1e12):
    """The least cost of every feasible design, by its name, cheapest first."""
    subsets = (each for count in range(len(boilers)) for each in itertools.combinations(boilers, count + 1))
    costs = {" + ".join(each.name for each in built): _least_cost(built, most_co2) for built in subsets}
    return dict(sorted(((name, cost) for name, cost in costs.items() if cost), key=lambda item: item[1]))


def _least_cost(built, most_co2):
    """The columns are each boiler's size, then each boiler's output in each step."""
    count, steps = len(built), len(HOURS)
    capacity = np.hstack([-np.repeat(np.eye(count), steps, axis=0), np.eye(count * steps)])
    co2 = np.append(np.zeros(count), np.outer([each.co2 for each in built], HOURS))
    found = linprog(
        np.append([each.per_kw for each in built], np.outer([each.price for each in built], HOURS)),
        A_ub=np.vstack([capacity, co2]),
        b_ub=np.append(np.zeros(count * steps), most_co2),
        A_eq=np.hstack([np.zeros((steps, count)), np.tile(np.eye(steps), count)]),
        b_eq=DEMAND,
        bounds=[(each.least, each.most) for each in built] + [(0, None)] * (count * steps),
    )
    return found.fun + sum(each.fixed for each in built) if found.success else None
