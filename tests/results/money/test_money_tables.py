"""A load of 10 kW pays 0.1 a kWh. Panels for 13,140 cover half of it, and so save 4,380 a year."""

import numpy as np
import pandas as pd
import pytest

from tests.support import solve

SITE = {
    "time": {"steps": 2},
    "economics": {"discount_rate": 0.1, "horizon": 5, "lifetime": 5},
    "reference": {"uses": ["grid"]},
    "demands": {"shop": {"carrier": "electricity", "profile": 10}},
    "imports": {"grid": {"carrier": "electricity", "price": 0.1, "co2": 0.5}},
    "generators": {"pv": {"output": "electricity", "availability": 0.5, "size": 10, "capex": 1314}},
}
ANNUITY = (1 - 1.1**-5) / 0.1


def economics(**changes):
    return solve(SITE, **changes).tables["economics"].iloc[0]


def present_value(flows, rate):
    return sum(amount / (1 + rate) ** year for year, amount in flows)


def test_paybacks_npv_irr_and_the_cost_of_a_tonne():
    """Three years' savings are worth 10,892 today, and the fourth's 2,992. 43,800 kWh avoid 21.9 t."""
    row, three_years = economics(), 4380 * (1 - 1.1**-3) / 0.1
    expected = {
        "investment": 13_140,
        "yearly_saving": 4380,
        "simple_payback": 3,
        "discounted_payback": 3 + (13_140 - three_years) / (4380 / 1.1**4),
        "npv": 4380 * ANNUITY - 13_140,
        "co2_avoided": 21.9,
        "cost_per_tonne": (13_140 / ANNUITY - 4380) / 21.9,
    }
    assert row[list(expected)].to_dict() == pytest.approx(expected)
    assert (1 - (1 + row["irr"]) ** -5) / row["irr"] == pytest.approx(3)


def test_a_grant_a_renewal_within_a_year_and_a_growing_price():
    """Half the first purchase is refunded. The second is in full after 3.4 years, and 1.8 of its 3.4 are left."""
    changes = {
        "generators__pv__grant": 0.5,
        "generators__pv__lifetime": 3.4,
        "imports__grid__escalation": 0.2,
    }
    results = solve(SITE, **changes)
    purchases = [(0, 6570), (3.4, 13_140), (5, -13_140 * 1.8 / 3.4)]
    bills = [(year, 4380 * 1.2 ** (year - 1)) for year in range(1, 6)]
    flows, row = results.tables["cash_flow"], results.tables["economics"].iloc[0]
    assert flows["year"].tolist() == [0, 1, 2, 3, 3.4, 4, 5]
    assert flows["discounted"].sum() == pytest.approx(present_value(purchases + bills, 0.1))
    assert flows["discounted"].sum() == pytest.approx(results.pareto["npc"].item())
    assert row["npv"] == pytest.approx(present_value(bills, 0.1) - present_value(purchases, 0.1))
    assert present_value(bills, row["irr"]) == pytest.approx(present_value(purchases, row["irr"]))


def test_what_never_pays_back_has_no_payback_and_no_rate_of_return():
    row = economics(generators__pv__fixed_om=500)
    assert row["yearly_saving"] == pytest.approx(-620)
    assert row[["simple_payback", "discounted_payback", "irr"]].isna().all()


def test_building_nothing_has_no_rate_of_return_and_no_cost_of_a_tonne():
    row = economics(generators__pv__size=0)
    assert row["npv"] == 0
    assert row[["irr", "cost_per_tonne"]].isna().all()


def test_a_reference_that_is_only_a_cost_is_paid_each_year():
    row = economics(reference={"cost": 8760})
    assert row["npv"] == pytest.approx(4380 * ANNUITY - 13_140)
    assert np.isnan(row["cost_per_tonne"])


def test_the_reference_system_pays_the_same_tariff():
    """Its peak is 10 kW and the design's 5, at 2 a month. Both pay the standing charge."""
    results = solve(
        SITE, imports__grid__peak_charge={"price": 2, "per": "month"}, imports__grid__standing_charge=60
    )
    charges = ["kwh", "energy_charge", "peak_charge", "standing_charge", "total"]
    assert results.tables["bills"][charges].sum().tolist() == pytest.approx([43_800, 4380, 120, 60, 4560])
    assert results.tables["reference_bills"]["total"].sum() == pytest.approx(8760 + 240 + 60)
    assert results.tables["economics"]["yearly_saving"].item() == pytest.approx(4380 + 120)


@pytest.mark.parametrize(
    ("name", "column"), [("bills", "peak_kw"), ("economics", "irr"), ("cash_flow", "total")]
)
def test_verify_catches_an_edited_table(name, column, eopt, tmp_path):
    solve(SITE, imports={"007": SITE["imports"]["grid"]}, reference__uses=["007"]).save(tmp_path / "out")
    assert eopt("verify", tmp_path / "out").code == 0
    table = pd.read_csv(file := tmp_path / f"out/{name}.csv")
    table.assign(**{column: table[column] * 1.001}).to_csv(file, index=False)
    verdict = eopt("verify", tmp_path / "out")
    assert verdict.code == 1
    assert f"{name}.csv: line 2: {column}" in verdict.err
