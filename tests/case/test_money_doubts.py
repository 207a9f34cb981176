"""Keys that count otherwise than a planner may expect get the expected value, or a warning that says what to write."""

import pandas as pd
import pytest
from pytest import approx

import energyopt
from tests.support import best, solve

SITE = {
    "time": {"steps": 24},
    "economics": {"horizon": 20},
    "demands": {"shop": {"carrier": "power", "profile": 10}},
    "imports": {"grid": {"carrier": "power", "price": 0.4}},
    "generators": {"pv": {"output": "power", "availability": 0.5, "size": {"max": 10}, "capex": 3000}},
    "storages": {
        "battery": {"carrier": "power", "size": 9, "capex": 400, "power": {"size": 5, "capex": 400}}
    },
}
SUMMER = "imports.grid.peak_charge={per: month, price: 9, when: {by_month: {jan: 0, jun: 1, oct: 0}}}"


@pytest.mark.parametrize(
    ("settings", "text"),
    [
        (["storages.battery.grant=0.3"], "Write grant in the power block too"),
        (["generators.pv.existing=5", "generators.pv.lifetime=6"], "write existing: {size: 5, until: YEAR}"),
        (["generators.pv.grant=0.5", "generators.pv.lifetime=5"], "cost counts it on each renewal"),
        (["economics.tax_rate=0.3"], "cost is before tax"),
        (["reference={cost: 8760}", "imports.grid.escalation=0.05"], "gets no escalation"),
        (["imports.grid.yearly_max=300 kWh/day"], "only the sum of a year"),
        ([SUMMER], "the charge never applies"),
        ([SUMMER], "without any in June"),
        (["time.repeat=1", "imports.grid.standing_charge=360"], "counts for a whole year"),
        (
            ["time={step: 3, steps: 8}", "storages.battery.min_level={by_hour: {0: 0.2, 7: 0.8, 8: 0.2}}"],
            "is stricter within the step at 2019-01-01 06:00",
        ),
    ],
)
def test_warning(settings, text):
    assert not energyopt.load_case(SITE).warnings
    assert text in " ".join(energyopt.load_case(SITE, settings).warnings)


@pytest.mark.parametrize("step", [1, 2, 4])
def test_a_level_holds_at_the_end_of_a_longer_step(step):
    """The car starts at 20 % and leaves at 08:00 with 80 %, which takes 36 kWh a day."""
    car = {
        "carrier": "power",
        "size": 60,
        "initial": 0.2,
        "final": "free",
        "availability": {"by_hour": {0: 1, 8: 0}},
    }
    car["min_level"] = {"by_hour": {0: 0.2, 7: 0.8, 8: 0.2}}
    row = best(
        SITE, time={"step": step, "steps": 24 // step}, demands=None, generators=None, storages={"car": car}
    )
    assert row["cost"] == approx(365 * 36 * 0.4)


def test_power_that_is_resold_over_a_link_is_warned_of():
    """500 kW pass, of which 490 are sold at a gain of 0.05. Panels that sell beside an idle link are no resale."""
    site = {key: SITE[key] for key in ("demands", "imports")}
    site["exports"] = {"sale": {"carrier": "power", "price": 0.45, "meter": "grid"}}
    cable = {"carrier": "power", "between": ["north", "south"], "size": 500, "two_way": False}
    district = {"time": {"steps": 2}, "sites": {"north": site, "south": site}, "links": {"cable": cable}}
    assert "north.grid buys while south.sale sells in 2 steps" in (text := " ".join(solve(district).warnings))
    assert f"gains {490 * 8760 * 0.05:,.7g} a year" in text
    panels = {"pv": {"output": "power", "availability": 1, "size": 30}}
    assert not solve(district, links__cable__size=0, sites__south__generators=panels).warnings


def test_self_sufficiency_from_a_heat_pump_is_warned_of():
    pump = {"input": "power", "output": "heat", "efficiency": 4}
    results = solve(
        SITE, demands__shop__carrier="heat", generators=None, storages=None, converters__pump=pump
    )
    assert "self_sufficiency is 75 %, and owes about 75 points to pump" in results.warnings[0]


def test_an_export_gives_the_local_time_with_its_offset(eopt, tmp_path):
    solve(SITE, time={"start": "2025-10-26 01:00", "steps": 4, "zone": "Europe/Berlin"}).save(
        tmp_path / "out"
    )
    assert eopt("export", tmp_path / "out", tmp_path / "flows.csv").code == 0
    table = pd.read_csv(tmp_path / "flows.csv")
    assert table["time"].str[11:16].tolist() == ["00:00", "01:00", "02:00", "03:00"]
    local = ["01:00:00+02:00", "02:00:00+02:00", "02:00:00+01:00", "03:00:00+01:00"]
    assert table["local time"].str[11:].tolist() == local
