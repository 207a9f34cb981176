"""Billing periods for any start, length, zone and repeat. The model and `verify` each have their own calendar."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import energyopt
from energyopt.case.derived.typical_days import reduced
from energyopt.case.structure.billing import billing
from energyopt.results.verification.money.calendar import periods_of
from tests.model.tiny import cost
from tests.support import solve

BY_DAY = {"by_hour": {0: 10, 8: 100, 18: 10}}


def works(time, profile=BY_DAY, **keys):
    demands = {"works": {"carrier": "power", "profile": profile}}
    return {"time": time, "demands": demands, "imports": {"grid": {"carrier": "power", **keys}}}


@pytest.mark.parametrize("charge", [{"per": "year", "price": 120}, {"per": "month", "price": 10}])
@pytest.mark.parametrize("start", ["2023-01-01", "2023-03-15"])
@pytest.mark.parametrize("steps", [372, 373, 4380, 4381, 4400, 8761])
def test_a_peak_of_every_day_costs_the_same_for_any_length(charge, start, steps):
    """A closing midnight must not count as a bill of its own."""
    case = works({"start": start, "step": 2, "steps": steps}, peak_charge=charge)
    assert cost(case) == approx(12_000, rel=3e-3 if steps < 4000 else 3e-4)


def test_a_closing_midnight_leaves_a_ratchet_its_december():
    charge = {"per": "month", "price": 1, "ratchet": {"share": 1}}
    case = works({"step": 4, "steps": 2191}, {"by_month": {"jan": 10, "dec": 100}}, peak_charge=charge)
    assert cost(case) == approx(1200)


def test_two_years_that_occur_once_have_24_bills():
    case = works(
        {"step": 24, "steps": 730, "start": "2021-01-01", "repeat": 1},
        100,
        peak_charge={"per": "month", "price": 1},
    )
    assert cost(case) == approx(2400)


def test_a_month_in_two_parts_is_named_after_the_longer():
    time = {"start": "2022-12-31 18:00", "step": 6, "steps": 1460, "zone": "America/New_York"}
    periods = solve(works(time, price=0.1)).tables["bills"]["period"]
    assert periods.tolist() == [f"2023-{month:02}" for month in range(1, 13)]


def test_typical_days_are_billed_by_the_summer_clock():
    """A day's last step lies on the next day then, so June must not get July's peak: 10 x (100 + 11 x 20)."""
    time = {"start": "2023-01-01", "steps": 8760, "zone": "Europe/Berlin", "typical_days": {"count": 4}}
    profile = {"by_month": {"jan": 20, "jul": 100, "aug": 20}}
    assert cost(works(time, profile, peak_charge={"per": "month", "price": 10})) == approx(3200)


def test_one_month_pays_one_standing_charge():
    """744 for energy and 30 for the month are topped up to 900."""
    keys = {"price": 0.1, "standing_charge": 360, "minimum_charge": {"amount": 900, "per": "month"}}
    bill = solve(works({"start": "2023-03-01", "step": 24, "steps": 31, "repeat": 1}, 10, **keys)).tables[
        "bills"
    ]
    assert bill.loc[0, ["standing_charge", "total"]].tolist() == approx([30, 900])


def house(sale, panels, **keys):
    pv = {"output": "power", "size": panels, "availability": {"by_hour": {0: 0, 6: 1, 18: 0}}}
    exports = {"sale": {"carrier": "power", "meter": "grid", **sale}}
    return works({"step": 6, "steps": 4}, 1, **keys) | {"generators": {"pv": pv}, "exports": exports}


@pytest.mark.parametrize(("per", "amount"), [("month", 25), ("year", 300)])
def test_net_credits_count_towards_the_minimum_charge(per, amount):
    case = house({"price": 0.2, "net": "month"}, 2, price=0.2, minimum_charge={"amount": amount, "per": per})
    assert cost(case) == approx(300)


def test_a_meter_that_only_sells_keeps_its_connection():
    """A battery would save 0.02 a kWh and cost 0.11. So the house buys 12 kWh a day, and sells 108."""
    case = house({"price": 0.08}, 10, price=0.1, standing_charge=600) | {"economics": {"lifetime": 10}}
    battery = {"carrier": "power", "capex": 400, "size": {"max": 50}}
    assert cost(case | {"storages": {"battery": battery}}) == approx(600 + 438 - 3153.6)


@given(
    start=st.sampled_from(
        ["2023-01-01", "2023-03-26 01:00", "2022-12-31 19:00", "2024-02-29", "2023-10-15 07:30"]
    ),
    step=st.sampled_from([1, 3, 24, 100]),
    days=st.sampled_from([1, 7, 31, 32, 59, 200, 365, 366, 380, 548, 730]),
    repeat=st.sampled_from([None, 1, 2, 0.5, 52]),
    zone=st.sampled_from([None, "Europe/Berlin", "Australia/Sydney"]),
    is_reduced=st.booleans(),
    per=st.sampled_from(["month", "year"]),
)
def test_the_two_calendars_agree(start, step, days, repeat, zone, is_reduced, per):
    time = {"start": start, "step": step, "steps": max(24 * days // step, 1), "repeat": repeat, "zone": zone}
    time["typical_days"] = {"count": 1} if is_reduced and step <= 24 else None
    when = {"by_weekday": {"mon": {"by_hour": {9: 1, 17: 0}}, "sat": 0}}
    case = works(
        {key: each for key, each in time.items() if each},
        1,
        peak_charge={"per": per, "price": 1, "when": when},
    )
    case = reduced(energyopt.load_case(case))
    ours, theirs, when = (
        billing(case.horizon, per),
        periods_of(case, per),
        case.spec.imports["grid"].peak_charge.when,
    )
    assert ours.labels == theirs.labels
    np.testing.assert_allclose([ours.weights, ours.counts], [theirs.weights, theirs.counts], rtol=1e-7)
    assert abs(ours.hours(case, when) - theirs.hours(when)).max() < 1e-6
    assert theirs.hours().sum() == approx(case.horizon.hours.sum())
