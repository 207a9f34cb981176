"""Tariffs and a store's own power size, through every command that reads a bundle.

A load of 10 kW rises to 30 kW in the last of four steps a day, and each kW of the peak costs 20 a month.
A battery of 15 kW and 90 kWh levels it at the mean of 15 kW, for 1 a year for each kW and kWh.
"""

import pytest
import yaml

import energyopt
from tests.presentation.support import TARIFF_SITE
from tests.support import best, solve

SIZES = {"size.battery": 90, "size.battery.power": 15}
COST = 15 * 8760 * 0.1 + 15 * 240 + 105


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tariff") / "out"
    solve(TARIFF_SITE).save(folder)
    return folder


def test_an_exported_design_keeps_the_power(bundle, eopt, tmp_path):
    assert eopt("export", bundle, tmp_path / "design.yaml").code == 0
    row = best(tmp_path / "design.yaml", imports__grid__peak_charge=None)
    assert row[list(SIZES)].to_dict() == pytest.approx(SIZES)


def test_the_other_commands_read_the_bundle(bundle, eopt, tmp_path):
    for name in ("flows.csv", "model.lp"):
        assert eopt("export", bundle, tmp_path / name).code == 0
    assert eopt("plot", bundle, "dispatch", "--out", tmp_path / "week.svg").code == 0
    assert eopt("compare", bundle, bundle, "--tolerance", 0).code == 0


def test_sensitivity_holds_the_power(bundle, eopt, tmp_path):
    """Without a peak charge the battery is useless, but still paid for."""
    file = tmp_path / "uncertain.yaml"
    file.write_text(
        yaml.safe_dump({"draws": 1, "vary": {"imports.grid.peak_charge.0.price": {"choice": [0]}}})
    )
    assert f"{COST - 15 * 240:,.0f}" in eopt("sensitivity", bundle, file, "--out", tmp_path / "a").out
    file.write_text(yaml.safe_dump({"vary": {"storages.battery.power.size.max": {"uniform": [1, 2]}}}))
    assert "sizes are held" in eopt("sensitivity", bundle, file, "--out", tmp_path / "b").err


def test_the_full_year_check_holds_the_power():
    row = best(TARIFF_SITE, time__typical_days={"count": 1})
    assert (row["cost"], row["full_year.cost"]) == pytest.approx((COST, COST))


def test_scenarios_size_the_power(eopt, tmp_path):
    changes = {"time.typical_days": {"count": 1, "storage": "daily"}, "scenarios": {"count": 2}}
    results = energyopt.solve(energyopt.load_case(TARIFF_SITE, changes), tmp_path / "out", jobs=1)
    assert results.datasets["scenarios"]["size"].sel(technology="battery.power").to_numpy() == pytest.approx(
        15
    )
    assert eopt("verify", tmp_path / "out").code == 0
