"""Peak charges, tiers, standing and minimum charges, each against a bill worked out by hand."""

import numpy as np
import pytest
from pytest import approx

import energyopt
from energyopt.model.assembly import compile_case
from energyopt.results.verification import bill_table
from tests.model.tiny import ENGINE, GAS, cost, on_days, solve_as_it_is, sun, tiny
from tests.support import best, solve

MONTH_HOURS = [24 * days for days in (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)]
MONTHS = {"durations": MONTH_HOURS}
AFTERNOON = {"by_hour": {0: 0, 12: 1, 18: 0}}


def billed(load, time=None, sections=None, **keys):
    """A case whose grid has these keys and, unless they give one, no price."""
    sections = dict(sections or {})
    imports = {"grid": {"carrier": "power", **keys}, **sections.pop("imports", {})}
    return tiny(load, time={"repeat": None, **time} if time else {}, imports=imports, **sections)


def monthly(price=1, **keys):
    return {"price": price, "per": "month", **keys}


def tiers(first, up_to, last, per="month", **keys):
    return {"per": per, "blocks": [{"up_to": up_to, "price": first}, {"price": last}], **keys}


def integers(case):
    return int(compile_case(energyopt.load_case(case)).problem.integer.sum())


@pytest.mark.parametrize(
    ("time", "load", "peaks"),
    [
        ({"durations": [2160, 2184, 2208, 2208]}, 10, 120),
        ({"durations": [2160, 2184, 2208, 2208], "zone": "Europe/Paris"}, [1, 0, 0, 0], 4),
        ({"durations": [1000, 7760]}, [7, 1], 2 * 7 + 10),
        ({"start": "2023-01-30", "step": 24, "steps": 7}, [100] + [10] * 6, 1200),
        ({"start": "2023-01-23", "step": 24, "steps": 7}, [100] + [10] * 6, 1200),
        ({"start": "2023-01-20", "step": 24, "steps": 31}, [100] + [10] * 30, 1200),
        ({"start": "2023-01-30", "step": 24, "steps": 7, "repeat": 1}, [100] + [10] * 6, 110),
        ({"start": "2019-01-01 06:00", "step": 12, "steps": 730}, [1] * 729 + [5], 2 * 5 + 10),
    ],
)
def test_a_step_counts_in_every_month_that_it_covers(time, load, peaks):
    """In Paris the first 2160 hours end at 01:00 on 1 April. A year from 06:00 ends in its first January."""
    assert cost(billed(load, time, peak_charge=monthly())) == approx(peaks)


@pytest.mark.parametrize("step", [0.25, 2])
def test_stacked_charges_see_their_own_steps(step):
    """50 kW in the morning and 20 in the afternoon: 12 x (8 x 50 + 15 x 20) + 3 x 50."""
    charges = [monthly(8), monthly(15, when=AFTERNOON), {"price": 3, "per": "year"}]
    case = billed(
        {"by_hour": {0: 50, 12: 20}}, {"step": step, "steps": round(24 / step)}, peak_charge=charges
    )
    assert cost(case) == approx(8550)


def test_a_store_shaves_only_the_steps_that_count():
    """6 of the second hour's 10 kW move to the first, which is not billed."""
    store = {"storages": {"store": {"carrier": "power", "size": 6}}}
    assert cost(billed([10, 10], None, store, peak_charge=monthly(when=[0, 1]))) == approx(4)


@pytest.mark.parametrize("time", [MONTHS, {"durations": [8760]}, {"steps": 24}])
def test_a_monthly_price_holds_for_its_months(time):
    """Four summer months at 5 and eight at 2, also where one step or one day stands for them all."""
    assert cost(billed(10, time, peak_charge=monthly({"by_month": {"jun": 5, 10: 2}}))) == approx(360)


@pytest.mark.parametrize(
    ("keys", "kilowatts"),
    [
        ({"ratchet": {"share": 0.8}}, 100 + 11 * 80),
        ({"ratchet": {"share": 0.8, "months": 3}}, 100 + 3 * 80 + 40 + 3 * 32 + 4 * 10),
        ({"ratchet": {"share": 0.5, "months": [6, 7]}}, 100 + 40 + 10 * 20),
        ({"ratchet": {"share": 0.5}, "when": {"by_month": {6: 1, 9: 0}}}, 40 + 2 * 20),
    ],
)
def test_ratchets(keys, kilowatts):
    """10 kW, but 40 in June and 100 in November, whose floor reaches round the year into February.

    A floor sets no further floors, and a month in which no step counts is not billed.
    """
    load = [10] * 5 + [40] + [10] * 4 + [100, 10]
    assert cost(billed(load, MONTHS, peak_charge=monthly(**keys))) == approx(kilowatts)


def test_a_ratchet_makes_shaving_worth_more():
    """A kW of January's peak costs 1 + 11 x 0.5 = 6.5, so an engine at 5 takes it down to twice the others' 10."""
    sections = {
        "converters": {"engine": {**ENGINE, "size": {}, "capex": 5, "availability": [1] + [0] * 11}},
        "imports": {"gas": {**GAS, "price": 0}},
    }
    row = best(billed([100] + [10] * 11, MONTHS, sections, peak_charge=monthly(ratchet={"share": 0.5})))
    assert (row["size.engine"], row["cost"]) == approx((80, 400 + 20 + 110))


def test_a_ratchet_on_blocks_for_each_kw():
    """The first 100 hours of the billed kW cost 1. A kW of January's peak above 20 then costs 100 + 11 x 50.

    So an engine at 500 takes it down to 20. Without the ratchet none is built, and the year costs 21,000.
    """
    sections = {
        "converters": {"engine": {**ENGINE, "size": {}, "capex": 500, "availability": [1] + [0] * 11}},
        "imports": {"gas": {**GAS, "price": 0}},
    }
    blocks = [{"up_to_per_kw": 100, "price": 1}, {"price": 0}]
    keys = {"per": "month", "blocks": blocks, "ratchet": {"share": 0.5}}
    row = best(billed([100] + [10] * 11, MONTHS, sections, tiers=keys))
    assert (row["size.engine"], row["cost"]) == approx((80, 80 * 500 + 2000 + 11 * 1000))
    with pytest.raises(energyopt.InputError, match="needs up_to_per_kw"):
        cost(billed(1, MONTHS, tiers=tiers(1, 5, 2, ratchet={"share": 0.5})))


@pytest.mark.parametrize(("first", "last"), [(3, 1), (1, 3)])
def test_tiered_peak_charges(first, last):
    """Of 150 kW in January, 50 lie in the second block. The other months have 60."""
    case = billed([150] + [60] * 11, MONTHS, peak_charge=tiers(first, 100, last))
    assert cost(case) == approx((100 + 11 * 60) * first + 50 * last)


@pytest.mark.parametrize(("first", "last"), [(0.04, 0.01), (0.01, 0.04), (0, -0.05)])
@pytest.mark.parametrize(
    "time",
    [
        MONTHS,
        {"step": 0.25, "steps": 8},
        {"step": 2, "steps": 84, "start": "2023-01-30"},
        {"step": 24, "steps": 32},
    ],
)
def test_each_of_twelve_bills_fills_its_blocks(time, first, last):
    """10 kW are 87,600 kWh a year, of which 12 x 5,000 lie in the first block."""
    case = billed(10, time, price=0.1, tiers=tiers(first, "5 MWh", last))
    assert cost(case) == approx(8760 + 60_000 * first + 27_600 * last)


@pytest.mark.parametrize(("load", "total"), [(100, 200), (140, 280), (200, 340)])
def test_falling_tiers_pay_only_for_a_large_load(load, total):
    """The grid takes 3 for 70 kWh and then 1, so 140 + load. The engine takes 2 x load, which is less below 140."""
    sections = {"converters": {"engine": {**ENGINE, "size": 500, "efficiency": 0.5}}}
    assert cost(billed([load], None, sections, tiers=tiers(3, 70, 1, "year"))) == approx(total)


def test_rising_tiers_are_left_at_the_kink_and_take_no_integer():
    """70 kWh at 1, and the other 30 from the engine at 2."""
    sections = {"converters": {"engine": {**ENGINE, "efficiency": 0.5}}}
    case = billed([100], None, sections, tiers=tiers(1, 70, 3))
    assert (cost(case), integers(case)) == approx((130, 0))


def test_a_store_may_buy_a_later_month_ahead_at_the_low_tier():
    """Each month needs 744 kWh. Buying both in one pays 2 on 1,000 kWh and 1 on 488, in place of 2 on all."""
    store = {"storages": {"store": {"carrier": "power", "size": 744}}}
    time = {"durations": [744, 744], "start": "2019-07-01"}
    assert cost(billed(1, time, store, tiers=tiers(2, 1000, 1))) == approx(2488)


def test_tiers_by_season():
    """Summer's 122 days pay 1 beyond 500 kWh a month, and the other 243 days 2 beyond 600."""
    summer, winter = ({"by_month": {6: first, 10: 1 - first}} for first in (1, 0))
    case = billed(1, MONTHS, tiers=[tiers(0, 500, 1, when=summer), tiers(0, 600, 2, when=winter)])
    assert cost(case) == approx((122 * 24 - 4 * 500) + 2 * (243 * 24 - 8 * 600))


@pytest.mark.parametrize(("size", "total"), [(0, 3 * 60), (30, 3 * 30 + 30)])
def test_blocks_that_end_at_hours_of_the_peak(size, total):
    """The first block holds 2 hours of the peak: 60 kWh at 30 kW, and 30 once a store has flattened it to 15."""
    blocks = [{"up_to_per_kw": 2, "price": 3}, {"price": 1}]
    store = {"storages": {"store": {"carrier": "power", "size": size}}}
    assert cost(billed([30, 10, 10, 10], None, store, tiers={"per": "month", "blocks": blocks})) == approx(
        total
    )


@pytest.mark.parametrize(("charge", "total"), [(50, 10 + 20 + 50), (80, 100)])
def test_leaving_the_gas_grid_saves_its_standing_charge(charge, total):
    """10 kWh cost 100 from the grid, or 10 of gas and an optional engine of 20 kW at 1."""
    engine = {**ENGINE, "size": {"min": 20, "max": 50, "optional": True}, "capex": 1}
    case = tiny([10], imports={"gas": {**GAS, "standing_charge": charge}}, converters={"engine": engine})
    assert cost(case) == approx(total)


def test_an_import_that_is_needed_takes_no_integer_and_no_max():
    store = {"storages": {"store": {"carrier": "power", "capex": 1}}}
    case = billed([1, 3], {"steps": 2}, store, standing_charge="50 EUR/month")
    assert (cost(case), integers(case)) == approx((600, 0))


@pytest.mark.parametrize(
    ("per", "amount", "total"),
    [("month", 100, 864 + 11 * 100), ("year", 3000, 3000), ("year", 5, 744 + 110 + 120)],
)
def test_a_minimum_charge(per, amount, total):
    """January has 744 kWh at 1, 110 for its peak and 10 of the standing charge. The others have only the 10."""
    keys = {"price": 1, "peak_charge": monthly(110), "standing_charge": 120}
    case = billed([1] + [0] * 11, MONTHS, minimum_charge={"amount": amount, "per": per}, **keys)
    assert cost(case) == approx(total)


def test_charges_are_exact_where_the_objective_ignores_them():
    """The sun covers 4 of 10 kW: 6 x 2 for the peak, 3 x 5 + 1 in tiers, and no standing charge for the gas."""
    sections = {
        "generators": {"pv": sun(4)},
        "imports": {"gas": {**GAS, "standing_charge": 9}},
        "study": {"objectives": ["co2"]},
    }
    case = billed(
        [10], None, sections, co2=1, peak_charge=monthly(2, ratchet={"share": 1}), tiers=tiers(3, 5, 1)
    )
    assert float(solve_as_it_is(energyopt.load_case(case))["cost"]) == approx(28)


def test_typical_days_fill_each_real_month():
    """January has 31 days at 10 kW, and February one such day and 27 at 1 kW: 7,440 and 888 kWh."""
    case = billed([10, 10, 1, 1], tiers=tiers(2, 1000, 1), peak_charge=monthly(5))
    point = solve_as_it_is(on_days(case, [0] * 32 + [1] * 27))
    assert float(point["cost"]) == approx((2000 + 6440) + 2 * 888 + 2 * 50)


def test_a_calendar_window_is_read_on_the_real_days():
    """One typical day in January stands for both months, and only February counts."""
    case = billed([10, 10], peak_charge=monthly(5, when={"by_month": {1: 0, 2: 1}}))
    assert float(solve_as_it_is(on_days(case, [0] * 59))["cost"]) == approx(50)


def test_the_bill_table_adds_up_and_the_reference_pays_the_same_tariff():
    """The reference buys 10 kW all year, and the design 4. Each bill has 730 hours."""
    sections = {"generators": {"pv": sun(6)}, "reference": {"uses": ["grid"]}}
    keys = {"price": 0.1, "tiers": tiers(0.1, 5000, 0), "standing_charge": 120}
    results = solve(
        billed(10, {"steps": 2}, sections, peak_charge=[monthly(2), {"price": 7, "per": "year"}], **keys)
    )
    point, reference = results.dataset.isel(point=0), 8760 + 6000 + 120 + 240 + 70
    design = 2 * 3504 + 120 + 96 + 28
    table = bill_table(results.case, point).query("component == 'grid'").set_index("period")
    assert table.loc[
        "every month", ["bills", "kwh", "peak_kw", "billed_kw.1", "tier_charge"]
    ].tolist() == approx([12, 35_040, 4, 4, 3504])
    assert np.isnan(table.loc["year 1", "kwh"]) and table.loc["year 1", "peak_charge"] == approx(28)
    assert (table["total"].sum(), float(point["opex"])) == approx((design, design))
    assert results.tables["reference_bills"][["total", "tier_charge"]].sum().tolist() == approx(
        [reference, 6000]
    )
    assert float(point["cost_reduction"]) == approx(100 * (1 - design / reference))


@pytest.mark.parametrize("engine", ["stepwise", "benders"])
def test_the_decomposing_engines_solve_a_whole_bill(engine):
    """A kW of sun saves 744 x 1 on the last tier and 5 on the peak, or 744 x 2 + 5 once the tier is left.

    At 1,000 each, the first 6 kW lose 251 each and the other 4 gain 493, with the standing charge on top.
    """
    sections = {
        "generators": {"pv": sun(1, {"max": 10}, capex=1000)},
        "study": {"engine": engine, "gap": 1e-6},
    }
    keys = {"tiers": tiers(2, 4 * 744, 1), "peak_charge": monthly(5), "standing_charge": 40}
    assert cost(billed(10, {"durations": [372, 372]}, sections, **keys)) == approx(10_000, rel=1e-6)


def test_bills_hold_on_typical_days_and_in_scenarios():
    """Each day has 10 kW at night and 30 by day. July and August each pay 10 for the night, and 2 on 1,000 kWh."""
    keys = {"peak_charge": [monthly(0), monthly(when=[1, 0] * 62)], "tiers": tiers(2, 1000, 0)}
    time = {"step": 12, "start": "2019-07-01", "repeat": 1, "typical_days": {"count": 1}}
    results = solve(billed([10, 30] * 62, time, {"scenarios": {"count": 2}}, **keys))
    assert results.pareto["cost"][0] == approx(4020)
    assert results.datasets["scenarios"]["cost"].to_numpy().ravel() == approx([4020, 4020])


def test_a_season_is_not_averaged_into_typical_days():
    """One typical day stands for July and August, and only August's 30 kW are billed."""
    time = {"step": 12, "start": "2019-07-01", "repeat": 1, "typical_days": {"count": 1}}
    charge = monthly(when={"by_month": {1: 0, 8: 1}})
    assert cost(billed([10, 30] * 62, time, peak_charge=charge)) == approx(30)
