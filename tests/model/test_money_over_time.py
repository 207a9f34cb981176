"""Prices that grow, grants, and what exists already."""

import pytest
from pytest import approx

from energyopt.case.derived.fixed_sizes import with_sizes
from energyopt.results.verification import payments
from tests.model.tiny import DUMP, GRID, solve_as_it_is, sun, tiny, with_engine
from tests.support import best, solve


def test_payments_grow_but_the_co2_price_does_not():
    """The bill of 150 doubles and the sale of 8 halves, while CO2 stays at 5. Years are worth 0.8 and 0.64."""
    grid = {
        **GRID,
        "co2": 0.5,
        "peak_charge": {"price": 2, "per": "year"},
        "standing_charge": 30,
        "escalation": 1,
    }
    row = best(
        tiny(
            [10, 0],
            economics={"horizon": 2, "discount_rate": 0.25, "co2_price": 1},
            imports={"grid": grid},
            exports={"sale": {**DUMP, "price": 2, "escalation": "-50 %"}},
            generators={"pv": sun([0, 4])},
        )
    )
    assert (row["cost"], row["npc"]) == approx((147, 147 * 0.8 + (300 - 4 + 5) * 0.64))


@pytest.mark.parametrize(("escalation", "size"), [(0, 0), (0.5, 10)])
def test_growing_prices_change_the_design_for_npc(escalation, size):
    """A kW at 22 saves 10 + 10, or 10 + 15."""
    sections = {"economics": {"horizon": 2, "lifetime": 2}, "study": {"objectives": ["npc"]}}
    case = tiny(
        [10],
        imports={"grid": {**GRID, "escalation": escalation}},
        generators={"pv": sun(1, {}, capex=22)},
        **sections,
    )
    assert best(case)["size.pv"] == approx(size)


@pytest.mark.parametrize(
    ("lifetime", "flows"),
    [
        (4, {(0, "investment"): 60, (3, "remaining value"): -15}),
        (2, {(0, "investment"): 60, (2, "renewal"): 100, (3, "remaining value"): -50}),
    ],
)
def test_a_grant_refunds_the_first_purchase_only(lifetime, flows):
    economics = {"horizon": 3, "discount_rate": 0.1, "lifetime": lifetime}
    results = solve(tiny([0], economics=economics, generators={"pv": sun(1, 10, capex=10, grant="40 %")}))
    table, row = payments(results.case, results.dataset.isel(point=0)), results.pareto.iloc[0]
    assert table.set_index(["year", "kind"])["amount"].to_dict() == approx(flows)
    assert row["npc"] == approx(sum(amount / 1.1**year for (year, _), amount in flows.items()))
    assert row["capex"] == approx(60 * 0.1 / (1 - 1.1**-lifetime))


@pytest.mark.parametrize(
    ("keys", "size", "capex"),
    [
        ({"capex": 2}, 50, 40),
        ({"capex": 20}, 30, 0),
        ({"capex": 20, "size": 40}, 40, 200),
        ({"capex": {"fixed": 100, "per_unit": 2}, "size": {"max": 90}}, 50, 140),
        ({"capex": {"fixed": 150, "per_unit": 2}, "size": {"max": 90}}, 30, 0),
        ({"capex": 2, "size": {"min": 70, "max": 90, "optional": True}}, 70, 80),
        ({"capex": 5, "size": {"min": 70, "max": 90, "optional": True}}, 30, 0),
        ({"capex": 2, "size": {"max": 90, "module": 15}}, 60, 60),
        ({"capex": {"points": [[0, 0], [10, 50], [20, 60]]}}, 50, 60),
    ],
)
def test_only_what_is_added_is_paid_for(keys, size, capex):
    """30 kW exist for a load of 50, and each further kW saves 9. Fixed O&M of 0.1 is paid on all."""
    keys = {"size": {}, "existing": 30, "fixed_om": 0.1, "embodied_co2": 3, **keys}
    results = solve(with_engine([50], {"economics": {"horizon": 2}}, **keys))
    row, opex = results.pareto.iloc[0], 500 - 9 * min(size, 50) + 0.1 * size
    expected = [size, capex, opex, 3 * (size - 30), 2 * (capex + opex)]
    assert row[["size.engine", "capex", "opex", "co2", "npc"]].tolist() == approx(expected)
    assert float(solve_as_it_is(with_sizes(results.case, {"engine": size}))["cost"]) == approx(capex + opex)


def test_an_existing_unit_runs_without_an_addition():
    case = with_engine(
        [20, 5],
        size={"min": 70, "max": 90, "optional": True},
        existing=30,
        capex=9,
        min_load=0.5,
        start_cost=1,
    )
    assert best(case)["cost"] == approx(20 + 1 + 50)


def test_the_reference_keeps_what_exists_and_gets_its_grant():
    """The panels stay, at 10 for their upkeep. Both burn 40, and add 10."""
    sections = {
        "reference": {"uses": ["engine", "gas"]},
        "economics": {"co2_price": 1},
        "generators": {"pv": sun(1, 10, existing=10, capex=99, fixed_om=1, embodied_co2=5)},
    }
    row = best(with_engine([50], sections, size={}, existing=30, capex=2, grant=0.5))
    assert row["cost_reduction"] == approx(0)
    assert row["cost"] == approx(60)
