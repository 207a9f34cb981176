import numpy as np
import pytest

from energyopt import InputError, load_case
from energyopt.case.derived.typical_days import elbow_curve, reduced
from tests.support import ROOT, solve


def days(*levels):
    """Days of two 12-hour steps, each at one level or at a pair of levels."""
    return [float(value) for level in levels for value in np.broadcast_to(level, 2)]


def boiler_house(profile, **typical_days):
    return {
        "time": {"step": 12, "repeat": 1, "typical_days": typical_days},
        "demands": {"heating": {"carrier": "heat", "profile": profile}},
        "imports": {"supply": {"carrier": "gas", "price": 1}},
        "converters": {"boiler": {"input": "gas", "output": "heat", "efficiency": 1, "capex": 20}},
    }


def test_groups_are_means_in_date_order_and_the_peak_day_stands_alone():
    case = reduced(load_case(boiler_house(days(10, 1, 12, 2, 11, 3, 15), count=2)))
    assert case.values(case.spec.demands["heating"].profile).tolist() == days(2, 11, 15)
    assert case.horizon.day_sequence.tolist() == [1, 0, 1, 0, 1, 0, 2]
    assert case.horizon.hours.tolist() == days(36, 36, 12)
    assert case.horizon.stamps.day.tolist() == days(4, 5, 7)


def test_a_year_keeps_its_totals_and_peaks_also_of_models_and_tariffs():
    full = load_case(ROOT / "configs/nantes.yaml", {"time.typical_days": {"count": 6}})
    few = reduced(full)
    for pick in (
        lambda site: site.demands["heating"].profile,
        lambda site: site.generators["solar_thermal"].availability,
        lambda site: site.imports["grid"].price,
    ):
        totals = [case.values(pick(case.spec)) @ case.horizon.hours for case in (full, few)]
        assert totals[0] == pytest.approx(totals[1])
    peaks = [[case.values(each.profile).max() for each in case.spec.demands.values()] for case in (full, few)]
    assert peaks[0] == peaks[1]
    assert len(few.horizon) == 8 * 24


def test_the_elbow_curve_is_the_squared_distance_to_the_means():
    """Scaled, the days are 0, 0.2, 0.8, 1 in both steps: 2 x (0.25 + 0.09) x 2, then 2 x 0.01 x 4."""
    curve = elbow_curve(load_case(boiler_house(days(0, 2, 8, 10), count=2)))
    assert curve["inertia"].tolist() == pytest.approx([1.36, 0.08, 0.04, 0])


def test_a_design_that_misses_the_peak_has_its_unmet_demand_reported():
    """The mean day needs 20 kW. The third real day lacks 10 kW for 24 h, so gas is 50 x 24."""
    results = solve(boiler_house(days(10, 20, 30), count=1, extremes=[]))
    row = results.pareto.iloc[0]
    assert (row["cost"], row["full_year.cost"]) == pytest.approx((20 + 60 * 24, 20 + 50 * 24), rel=1e-5)
    assert (row["unmet_demand"], row["error.cost"]) == pytest.approx((240, 240 / 1220), rel=1e-4)
    assert "leave demand unmet" in "".join(results.warnings)


def test_with_the_peak_day_the_design_holds_and_the_bundle_verifies(eopt, tmp_path):
    results = solve(boiler_house(days(10, 20, 30), count=1))
    row = results.pareto.iloc[0]
    assert (row["size.boiler"], row["unmet_demand"], row["error.cost"]) == pytest.approx((30, 0, 0))
    results.save(tmp_path / "out")
    assert eopt("verify", tmp_path / "out").code == 0


def test_each_point_of_a_front_is_dispatched_under_its_own_epsilon_bound_or_as_near_as_it_gets():
    """Green heat costs 2 and gives at most 20 kW. The mean day of 20 kW can be all green, but the real
    day of 30 kW leaves 240 kWh grey: cost 2 x 720 + 240. The middle point's 480 kg can be kept."""
    case = boiler_house(days(10, 30), count=1, extremes=[]) | {
        "imports": {
            "grey": {"carrier": "heat", "price": 1, "co2": 1},
            "green": {"carrier": "heat", "price": 2, "max": 20},
        },
        "study": {"objectives": ["cost", "co2"], "points": 3},
    }
    del case["converters"]
    front = solve(case).pareto
    assert front["full_year.co2"].tolist() == pytest.approx([960, 480, 240], rel=2e-4)
    assert front["full_year.cost"].tolist() == pytest.approx([960, 1440, 1680], rel=2e-4)


@pytest.mark.parametrize(("storage", "cost"), [("linked", 960), ("daily", 2400)])
def test_only_linked_storage_carries_energy_from_day_to_day(storage, cost):
    """Two days at price 1, then two at 4, with 240 kWh a day. The whole horizon can always use the store."""
    case = boiler_house(10, count=2, storage=storage)
    case |= {"storages": {"tank": {"carrier": "heat", "size": 1000}}}
    row = solve(case, imports__supply__price=days(1, 1, 4, 4), converters__boiler__capex=0).pareto.iloc[0]
    assert row["cost"] == pytest.approx(cost)
    assert row["full_year.cost"] <= cost * (1 + 1e-6)


def test_an_initial_level_is_refused():
    with pytest.raises(InputError, match="initial"):
        load_case(boiler_house(days(1, 2), count=1), {"storages.tank": {"carrier": "heat", "initial": 0.5}})


@pytest.mark.parametrize(
    ("profile", "keys", "message"),
    [
        ([1, 2, 3], {"count": 1}, "whole days"),
        (days(1, 2), {"count": 3}, "more than the horizon's 2 days"),
        (days(1, 2), {"count": 1, "by": ["heatng"]}, "Did you mean heating"),
        (days(1, 2), {"count": 1, "extremes": ["boiler"]}, "no demand or generator"),
    ],
)
def test_what_cannot_be_reduced_is_refused(profile, keys, message):
    with pytest.raises(InputError, match=message):
        load_case(boiler_house(profile, **keys))


@pytest.mark.parametrize("extremes", [{}, {"extremes": ["heat"]}])
def test_the_day_on_which_a_carriers_demands_peak_together_is_kept(extremes):
    """Each load peaks at 100 kW on a day of its own, and on a third day they add up to 160 kW."""
    case = boiler_house(days(100, 10, 80, 10, 10), count=1, **extremes)
    case["demands"]["workshop"] = {"carrier": "heat", "profile": days(10, 100, 80, 10, 10)}
    assert solve(case).pareto["size.boiler"][0] == pytest.approx(160)
