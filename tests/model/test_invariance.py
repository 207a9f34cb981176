"""Features in combination: ways of stating the same site that must not change its cost or its payback.

Each seed draws a site with a tariff, tax, existing plant and a reference. A *week* of it repeats, in steps of six
hours.
"""

import copy

import numpy as np
import pytest
from pytest import approx

from tests.support import solve

SEEDS = range(3)


def site(seed):
    """Its series depend on the hour alone, and its gap is so small that figures can be compared."""
    random = np.random.default_rng(seed)

    def daily(low, high):
        return {"by_hour": {hour: round(random.uniform(low, high), 3) for hour in (0, 6, 12, 18)}}

    def some(**keys):
        return {key: value for key, value in keys.items() if random.random() < 0.6}

    return {
        "time": {"start": "2023-01-01", "step": 6, "steps": 28},
        "economics": {
            "discount_rate": 0.05,
            "horizon": 15,
            **some(tax_rate=0.25, om_escalation=0.02, co2_price=0.1),
        },
        "reference": {"builds": ["boiler"]},
        "demands": {
            "lights": {"carrier": "power", "profile": daily(20, 80)},
            "rooms": {"carrier": "heat", "profile": daily(30, 150)},
        },
        "imports": {
            "gas": {
                "carrier": "gas",
                "price": 0.08,
                "co2": 0.2,
                **some(standing_charge=500, escalation=0.03),
            },
            "grid": {
                "carrier": "power",
                "price": daily(0.12, 0.35),
                "peak_charge": {"per": "month", "price": 9, **some(ratchet={"share": 0.8})},
                **some(
                    tiers={"per": "month", "blocks": [{"up_to": 9000, "price": 0}, {"price": 0.03}]},
                    minimum_charge={"amount": 3000, "per": "month"},
                    standing_charge=300,
                ),
            },
        },
        "exports": {"sale": {"carrier": "power", "price": 0.05, "meter": "grid", **some(net="year")}},
        "converters": {
            "boiler": {
                "input": "gas",
                "output": "heat",
                "efficiency": 0.9,
                "size": {"max": 300},
                "capex": 120,
                **some(existing=60, fixed_om=4),
            },
            "pump": {
                "input": "power",
                "output": "heat",
                "efficiency": daily(2.5, 4),
                "size": {"max": 200},
                "capex": 800,
                **some(grant=0.3, lifetime=12),
            },
        },
        "generators": {
            "pv": {
                "output": "power",
                "availability": {"by_hour": {0: 0, 6: 0.25, 18: 0}},
                "size": {"max": 400},
                "capex": 1100,
                **some(existing=30, tax_credit=0.3),
            }
        },
        "storages": {
            "battery": {
                "carrier": "power",
                "size": {"max": 400},
                "capex": 250,
                "charge_efficiency": 0.9,
                "max_rate": 0.1,
                **some(existing=40, variable_om=0.01),
            }
        },
        "study": {"objectives": ["npc"], "gap": 1e-8, "engine": "highs", "marginal_prices": False},
    }


def figures(case, **changes):
    results = solve(case, **changes)
    row, reference = results.pareto.iloc[0], float(results.datasets["reference"]["npc"][0])
    return np.array([row["cost"], row["npc"], reference, results.tables["economics"]["npv"][0]])


def same(found):
    return approx(found, rel=1e-5, abs=0.5)


@pytest.mark.parametrize("seed", SEEDS)
def test_halved_steps_typical_days_and_another_start(seed):
    """Every day is a copy of the first, so one typical day is exact, and so is the check over the full year."""
    case, expected = site(seed), figures(site(seed))
    assert figures(case, time__step=3, time__steps=56) == same(expected)
    assert figures(case, time__typical_days={"count": 1}) == same(expected)
    assert figures(case, time__start="2023-07-29 12:00", time__zone="America/New_York") == same(expected)


@pytest.mark.parametrize("seed", SEEDS[:2])
def test_the_same_year_from_another_start_and_in_another_zone(seed):
    """In steps of a day, with a load that follows the months. No start is in a leap year."""
    case = site(seed)
    case["time"] = {"step": 24, "steps": 365}
    case["demands"]["lights"]["profile"] = {"by_month": {"jan": 70, "apr": 30, "jul": 55, "dec": 90}}
    del case["storages"]
    expected = figures(case, time__start="2022-01-01")
    for start, zone in (("2021-09-01", "UTC"), ("2022-05-17", "Asia/Tokyo"), ("2021-12-31", "UTC-5")):
        assert figures(case, time__start=start, time__zone=zone) == same(expected)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_site_split_in_two_by_free_links(seed):
    case = site(seed)
    expected, demands = figures(case), case.pop("demands")
    plant = {key: case.pop(key) for key in ("imports", "exports", "converters", "generators", "storages")}
    case["sites"] = {"plant": plant, "house": {"demands": demands}}
    case["links"] = {
        each: {"carrier": each, "between": ["plant", "house"], "size": 1000} for each in ("power", "heat")
    }
    assert figures(case) == same(expected)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_design_that_equals_its_reference_saves_nothing(seed):
    results = solve(site(seed), reference__builds=["boiler", "pump", "pv", "battery"], study__gap=1e-4)
    row = results.tables["economics"].iloc[0]
    assert row[["extra_investment", "yearly_saving", "npv"]].tolist() == [0, 0, 0]
    assert row[["simple_payback", "discounted_payback", "irr"]].isna().all()


MONEY = ("price", "capex", "fixed_om", "variable_om", "standing_charge", "amount", "co2_price")
AMOUNTS = ("profile", "max", "existing", "up_to", "standing_charge", "amount")


def scaled(block, keys, factor, is_inside=False):
    if isinstance(block, dict):
        return {key: scaled(each, keys, factor, is_inside or key in keys) for key, each in block.items()}
    if isinstance(block, list):
        return [scaled(each, keys, factor, is_inside) for each in block]
    return block * factor if is_inside else copy.copy(block)


@pytest.mark.parametrize("seed", SEEDS)
def test_other_units_and_scales(seed):
    """In yen and not in euros, and for a site that is a thousand times as large, or a hundredth."""
    case, expected = site(seed), figures(site(seed))
    for keys, factor in ((MONEY, 160), (AMOUNTS, 1000), (AMOUNTS, 0.01)):
        assert figures(scaled(case, keys, factor)) / factor == same(expected)
    assert figures(case, imports__gas__price="80 EUR/MWh", converters__pump__capex="0.8 MEUR/MW") == same(
        expected
    )
