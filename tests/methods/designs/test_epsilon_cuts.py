"""`epsilon-cuts` with the cuts in the outer loop, against that loop written out over all designs."""

import math

import pytest

from tests.methods.plants import enumerate_designs, plant
from tests.support import solve

STUDY = {"method": "epsilon-cuts", "objectives": ["cost", "co2"], "points": 4, "gap": 0}


def pairs(solutions):
    return {(row.design, round(row.cost, 1)) for row in solutions.itertuples()}


@pytest.mark.parametrize("rounds", [1, 6, 40])
def test_the_papers_order_equals_its_loop_and_is_part_of_the_other_order(rounds):
    """Each round takes the cheapest design that is left under each bound, and then cuts the cheapest of all."""
    ranked = solve(plant(**STUDY, designs={"per_point": rounds})).solutions
    results = solve(plant(**STUDY, designs={"per_point": rounds, "outer_loop": "cuts"}))
    bounds = [math.inf, *ranked["limit.co2"].dropna().unique()]
    rankings = [enumerate_designs(most_co2=min(bound, 1e12)) for bound in bounds]
    expected, cut = set(), []
    for _ in range(rounds):
        sweep = [
            [(name, round(cost, 1)) for name, cost in each.items() if name not in cut] for each in rankings
        ]
        expected |= {left[0] for left in sweep if left}
        cut += [name for name, _ in sweep[0][:1]]
    assert pairs(results.solutions) == expected
    assert expected <= pairs(ranked)
    assert results.complete
