"""Tax, credits and write-offs. Panels for 1,000 stand beside a load that pays 100 a year, at a rate of 10 %."""

import pytest
from pytest import approx

import energyopt
from energyopt.errors import InputError
from tests.model.tiny import with_engine
from tests.support import best, solve

SITE = {
    "time": {"steps": 1, "repeat": 1},
    "economics": {"discount_rate": 0.1, "horizon": 4, "lifetime": 4, "tax_rate": 0.25},
    "demands": {"shop": {"carrier": "power", "profile": 1}},
    "imports": {"grid": {"carrier": "power", "price": 100}},
    "generators": {"pv": {"output": "power", "availability": 0, "size": 1, "capex": 1000}},
    "study": {"objectives": ["npc"]},
}


def worth(*amounts):
    """The present value of an amount at the end of each year."""
    return sum(amount / 1.1**year for year, amount in enumerate(amounts, start=1))


BILLS = worth(75, 75, 75, 75)


def test_the_formula_of_reopt():
    """1,600 less a credit of 26 % and a write-off of 87 % at a tax of 26 %, both after a year at 8.3 %."""
    keys = {
        "capex": 1600,
        "tax_credit": 0.26,
        "depreciation": {"schedule": "macrs-5", "bonus": 1, "basis": 0.87},
    }
    economics = {"discount_rate": 0.083, "tax_rate": 0.26, "horizon": 25, "lifetime": 25}
    row = best(
        SITE, economics=economics, imports__grid__price=0, generators__pv=SITE["generators"]["pv"] | keys
    )
    assert row["npc"] == approx(881.70, abs=0.005)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, 1000 - worth(62.5, 62.5, 62.5, 62.5)),
        ({"depreciation": 2.5}, 1000 - worth(100, 100, 50)),
        ({"depreciation": [0.6, 0, 0.4]}, 1000 - worth(150, 0, 100)),
        # What is not yet written off when it goes is deducted then.
        ({"depreciation": "macrs-5"}, 1000 - 250 * worth(0.2, 0.32, 0.192, 0.288)),
        ({"depreciation": {"schedule": 2, "bonus": 0.5, "basis": 0.8}}, 1000 - 200 * worth(0.75, 0.25)),
        # The credit and the write-offs are of what was paid.
        ({"grant": 0.2, "tax_credit": 0.3, "depreciation": 1}, 800 - worth(240 + 200)),
        # Half is left at the horizon. It is taxed, and is on the books at the same value.
        ({"lifetime": 8}, 1000 - worth(31.25, 31.25, 31.25, 31.25 + 500)),
        ({"lifetime": 8, "depreciation": 1}, 1000 - worth(250, 0, 0, 375)),
        # The renewal gets no credit, is written off whole, and has two thirds left.
        (
            {"lifetime": 3, "tax_credit": 0.1, "depreciation": {"schedule": 1, "basis": 0.5}},
            1000 - worth(100 + 125, 0, -1000, 250 + 500),
        ),
        ({"size": 2, "existing": 1}, 1000 - worth(62.5, 62.5, 62.5, 62.5)),
    ],
)
def test_what_a_purchase_costs_after_tax(keys, expected):
    row = best(SITE, generators__pv=SITE["generators"]["pv"] | keys)
    assert row["npc"] == approx(expected + BILLS)
    assert row["opex"] == approx(100)


def test_om_escalation_grows_upkeep_but_not_fuel():
    """In the first year, fixed O&M is 100, variable O&M 20, a start 5 and an hour's running 3. Gas costs 10."""
    keys = {"fixed_om": 1, "variable_om": 2, "start_cost": 5, "running_cost": 3, "min_load": 0.05}
    case = with_engine([10, 0], {"economics": {"horizon": 2, "om_escalation": 0.5}}, **keys)
    assert best(case, imports__grid__max=0)[["cost", "npc"]].tolist() == approx([138, 128 * 2.5 + 20])


def test_a_credit_can_tip_the_design():
    """Panels for 300 save 4 x 75 after tax, worth 238, and their write-offs are worth 59."""
    panels = {"output": "power", "availability": 1, "size": {"max": 1}, "capex": 300}
    assert best(SITE, generators__pv=panels)["size.pv"] == 0
    assert best(SITE, generators__pv=panels | {"tax_credit": 0.02})["size.pv"] == approx(1)


@pytest.mark.parametrize("reference", [{"builds": []}, {"cost": 100}])
def test_the_cash_flow_shows_each_part(reference):
    """Of 400, a credit returns 40 and the write-off 100. The other 260 come back at 75 a year."""
    keys = {"availability": 1, "capex": 400, "tax_credit": 0.1, "depreciation": 1, "lifetime": 8}
    results = solve(SITE, reference=reference, generators__pv=SITE["generators"]["pv"] | keys)
    flows, row = results.tables["cash_flow"], results.tables["economics"].iloc[0]
    assert flows["tax_credit"].tolist() == [0, -40, 0, 0, 0]
    assert flows["write_offs"].tolist() == [0, -100, 0, 0, 0]
    assert flows.iloc[-1][["remaining_value", "closing_tax"]].tolist() == [-200, 50]
    assert flows["reference"].tolist() == approx([0, 75, 75, 75, 75])
    assert row[["yearly_saving", "simple_payback"]].tolist() == approx([100, 260 / 75])
    assert row["npv"] == approx(worth(215, 75, 75, 225) - 400)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"economics.horizon": None, "study": None}, "tax_rate has no effect without economics.horizon"),
        ({"generators.pv.depreciation": [0.5, 0.4]}, "add up to 0.9"),
        ({"generators.pv.depreciation": "macrs-6"}, "Did you mean macrs"),
        (
            {"generators.pv.capex": 0, "generators.pv.tax_credit": 0.3},
            "tax_credit has no effect without capex",
        ),
        ({"economics.tax_rate": 26}, "Did you mean 0.26"),
    ],
)
def test_faults(changes, message):
    with pytest.raises(InputError, match=message):
        energyopt.load_case(SITE, changes)
