"""A boiler runs every other day at 80 kW. Typical days are each cyclic, so they see none of its starts."""

import pytest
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
    assert ran.out.partition("full year:")[2].split("\n")[3].split()[1:3] == ["7,008", "43,508"]
    assert f"more than 2 % from that on the typical days: at worst it is {FUEL + STARTS:,.0f}" in ran.err


def test_the_cost_is_checked_where_it_is_no_objective():
    results = solve(SITE, study__objectives=["co2"], imports__dear={"carrier": "gas", "price": 1, "co2": 0.2})
    assert results.pareto["full_year.cost"].item() == pytest.approx(FUEL + STARTS)
    assert "cost over the full year differs" in "".join(results.warnings)


@pytest.mark.parametrize(("start_cost", "count"), [(0.7, 0), (0.9, 1)])
def test_the_warning_begins_at_2_percent(start_cost, count):
    """The starts are 1.8 % or 2.3 % of the full year's cost."""
    assert len(solve(SITE, converters__boiler__start_cost=start_cost).warnings) == count
