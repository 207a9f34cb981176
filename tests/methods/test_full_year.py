"""A boiler runs every other day at 80 kW. Typical days are each cyclic, so they see none of its starts."""

import pandas as pd
import pytest
import xarray as xr
import yaml

from tests.support import solve

SITE = {
    "time": {"step": 24, "typical_days": {"count": 2}},
    "demands": {"process": {"carrier": "heat", "profile": [80, 0] * 4}},
    "imports": {"supply": {"carrier": "gas", "price": 0.02, "co2": 0.2}},
    "converters": {
        "boiler": {
            "input": "gas",
            "output": "heat",
            "efficiency": 1,
            "size": 100,
            "min_load": 0.5,
            "start_cost": 200,
        }
    },
}
FUEL, STARTS = 40 * 8760 * 0.02, 182.5 * 200


def test_the_console_sets_the_full_year_beside_the_typical_days_and_warns(eopt, tmp_path):
    (tmp_path / "site.yaml").write_text(yaml.safe_dump(SITE))
    ran = eopt("solve", tmp_path / "site.yaml", "--out", tmp_path / "out")
    assert ran.code == 0
    assert ran.out.partition("full year:")[2].split("\n")[4].split()[1:3] == ["7,008", "43,508"]
    assert f"more than 2 % from that on the typical days: at worst it is {FUEL + STARTS:,.0f}" in ran.err


def test_the_cost_is_checked_where_it_is_no_objective():
    results = solve(SITE, study__objectives=["co2"], imports__dear={"carrier": "gas", "price": 1, "co2": 0.2})
    assert results.pareto["full_year.cost"].item() == pytest.approx(FUEL + STARTS)
    assert "cost over the full year differs" in "".join(results.warnings)


@pytest.mark.parametrize(("start_cost", "count"), [(0.7, 0), (0.9, 1)])
def test_the_warning_begins_at_2_percent(start_cost, count):
    """The starts are 1.8 % or 2.3 % of the full year's cost."""
    assert len(solve(SITE, converters__boiler__start_cost=start_cost).warnings) == count


WORKS = {
    "time": {"start": "2024-01-01", "step": 2, "steps": 84, "typical_days": {"count": 1}},
    "economics": {"horizon": 20},
    "reference": {"builds": []},
    "demands": {"works": {"carrier": "power", "profile": {"by_weekday": {"mon": 100, "sat": 0}}}},
    "imports": {"grid": {"carrier": "power", "price": 0.2}},
    "generators": {
        "pv": {
            "output": "power",
            "size": 20,
            "capex": 5000,
            "availability": {"by_hour": {0: 0, 10: 1, 14: 0}},
        }
    },
}


def test_bills_and_paybacks_come_from_the_full_year(eopt, tmp_path):
    """The works is shut at weekends, which its typical day hides. The panels save 80 kWh on five days of seven."""
    results, saving = solve(WORKS), 80 * 5 / 7 * 365 * 0.2
    assert results.tables["economics"]["npv"][0] == pytest.approx(20 * saving - 100_000)
    bills = [results.tables[name]["total"].sum() for name in ("reference_bills", "bills")]
    assert bills[0] - bills[1] == pytest.approx(saving)
    results.save(tmp_path)
    assert eopt("verify", tmp_path).code == 0
    stored = xr.load_dataset(tmp_path / "full_year.nc")
    stored["flow"].loc[{"port": "pv.output"}] *= 2
    stored.to_netcdf(tmp_path / "full_year.nc")
    assert "point 0 over the full year: pv gives more than is available" in eopt("verify", tmp_path).err


def test_a_design_that_leaves_demand_unmet_says_where_and_when_and_is_no_success(eopt, tmp_path):
    """A van drives 20 kWh on weekdays, and 5 in one short trip at weekends. Its typical day hides the 20."""
    trips = {"mon": {"by_hour": {0: 0, 8: 2, 18: 0}}, "sat": {"by_hour": {0: 0, 8: 2.5, 10: 0}}}
    van = {"carrier": "power", "capex": 300, "power": 11, "availability": {"by_hour": {0: 1, 8: 0, 18: 1}}}
    case = WORKS | {
        "storages": {"van": van | {"drain": {"by_weekday": trips}}},
        "reference": {"builds": ["van"]},
    }
    (tmp_path / "site.yaml").write_text(yaml.safe_dump(case | {"demands": {}}))
    ran = eopt("solve", tmp_path / "site.yaml", "--out", tmp_path / "out")
    assert ran.code == 4
    assert "van lacks 651.8 kWh" in ran.err and "first at 2024-01-01" in ran.err
    assert pd.read_csv(tmp_path / "out/unmet.csv")["kwh"].item() == pytest.approx(2.5 * 5 / 7 * 365, rel=1e-5)
    assert pd.read_csv(tmp_path / "out/economics.csv")[["npv", "simple_payback"]].isna().all(axis=None)
    assert eopt("verify", tmp_path / "out").code == 0
    kept = solve(case, time__typical_days__extremes=["van"])
    assert kept.complete and kept.pareto["size.van"][0] == pytest.approx(20)
