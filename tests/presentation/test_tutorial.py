"""The commands of the tutorial and the examples of the other pages run, and what the text claims holds."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support import ROOT


def follow(page, section, eopt, monkeypatch, bundle="out", warnings=0):
    """Save the files of a section under the names that it gives, and run its commands."""
    text = (ROOT / "docs" / page).read_text().partition(f"\n## {section}")[2].partition("\n## ")[0]
    for block in re.finditer(r"```(sh|yaml)\n(.*?)```", text, re.S):
        if block[1] == "yaml":
            Path(re.findall(r"Save this as `(.*?)`", text[: block.start()])[-1]).write_text(block[2])
            continue
        for program, *arguments in (shlex.split(line, comments=True) for line in block[2].splitlines()):
            if program == "cd":
                monkeypatch.chdir(*arguments)
            else:
                ran = eopt(*(bundle if word == "out" else word for word in arguments))
                assert (program, ran.code) == ("eopt", 0), ran.err
                warnings -= ran.err.count("Warning")
    assert warnings == 0


@pytest.fixture
def example(eopt, tmp_path, monkeypatch):
    """Follow a page's example, and read one of the tables that it wrote."""
    monkeypatch.chdir(tmp_path)

    def table_of(page, table, warnings=0):
        follow(page, "Example", eopt, monkeypatch, warnings=warnings)
        return pd.read_csv(f"out/{table}.csv")

    return table_of


def test_the_pathway_example_meets_its_target_without_the_old_boiler(example):
    stages = example("pathways.md", "pathway").set_index("year")
    assert stages["co2"][2040] <= 35_000 * (1 + 1e-6) < stages["co2"][2027]
    assert stages["size.boiler"][2027] == pytest.approx(300 + stages["added.boiler"][2027])
    assert stages["size.boiler"][2033] == pytest.approx(stages["added.boiler"][:2].sum())


def test_the_outage_example_gives_cost_against_autonomy(example):
    assert example("outages.md", "pareto")["size.generator"].item() == pytest.approx(50)
    costs = pd.read_csv("autonomy/pareto.csv")["cost"] - 876_000 * 0.2
    assert costs.tolist() == pytest.approx([100 * 30, 50 * 90, 25 * 90 + 600 * 30], rel=1e-4)


def test_the_tutorial_leads_to_its_decision(eopt, tmp_path, monkeypatch):
    """Today's cost is the meter's energy at the tariffs, and a boiler for the peak, paid off at 5 %."""
    monkeypatch.chdir(tmp_path)
    follow("tutorial.md", "Part 1", eopt, monkeypatch, warnings=1)

    _, power, heat = pd.read_csv("meter.csv", sep=";", decimal=",").to_numpy().T
    tariff = np.tile([0.19] * 7 + [0.26] * 15 + [0.19] * 2, 365)
    today = power @ tariff + heat.sum() / 0.88 * 0.08 + heat.max() * 3.3
    today += (20_000 + heat.max() * 105) * 0.05 / (1 - 1.05**-20)
    assert pd.read_csv("today/pareto.csv")["cost"].item() == pytest.approx(today, rel=1e-4)
    assert (today, power.sum(), heat.sum()) == pytest.approx((117_000, 240_000, 600_000), rel=5e-3)

    front = pd.read_csv("choices/pareto.csv")
    prices = -front["cost"].diff() / front["co2"].diff()
    assert len(front) == 6 and prices[3] < 0.15 < prices[4] < prices[5] / 3
    assert (front["size.heat_pump"][3], front["size.pv"][3]) == pytest.approx((115, 200), rel=0.04)

    target = pd.read_csv("target/pareto.csv").iloc[0]
    assert (front["self_sufficiency"][0], target["self_sufficiency"]) == pytest.approx((52, 65), abs=0.5)
    assert target["cost"] - front["cost"][0] == pytest.approx(1800, rel=0.1)

    fixed, anew = pd.read_csv("prices/pareto.csv")["cost"].to_numpy().reshape(2, 2)
    assert fixed / anew - 1 == pytest.approx([0.09, 0.005], abs=0.005)
    assert fixed[0] < today - heat.sum() / 0.88 * 0.02


def test_the_commands_of_the_results_page(eopt, site, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "load.csv").write_bytes((site / "load.csv").read_bytes())
    follow("results.md", "Example", eopt, monkeypatch, bundle=site / "out")
    assert {file.suffix for file in tmp_path.iterdir()} >= {".svg", ".pdf", ".xlsx", ".lp", ".yaml"}


def test_the_tutorial_leads_to_a_payback(eopt, tmp_path, monkeypatch):
    """The bill before is worked out from the meter file and the starter's tariff."""
    (tmp_path / "school").mkdir()
    monkeypatch.chdir(tmp_path / "school")
    follow("tutorial.md", "Part 2", eopt, monkeypatch)

    load = pd.read_csv("meter.csv", sep=";", decimal=",").iloc[:, 1]
    time = pd.date_range("2023-01-01", periods=8760, freq="h")
    price = np.where(time.day_of_week < 5, np.repeat([0.09, 0.13, 0.22, 0.09], [8, 8, 5, 3])[time.hour], 0.09)
    peaks, evenings = (each.groupby(time.month).max() for each in (load, load.where(price == 0.22)))
    before = load @ price + 12 * peaks.clip(lower=0.6 * peaks.max()).sum() + 1800
    before += evenings @ np.repeat([6, 18, 6], [5, 4, 3])
    assert pd.read_csv("out/reference_bills.csv")["total"].sum() == pytest.approx(before)

    found = (
        pd.read_csv("out/pareto.csv").iloc[0].to_dict() | pd.read_csv("out/economics.csv").iloc[0].to_dict()
    )
    found |= {"before": before, "after": pd.read_csv("out/bills.csv")["total"].sum()}
    stated = {
        "size.pv": 1500,
        "size.battery": 860,
        "size.battery.power": 200,
        "before": 183_000,
        "after": 51_000,
    }
    stated |= {
        "investment": 760_000,
        "yearly_saving": 127_000,
        "simple_payback": 6,
        "discounted_payback": 7,
        "irr": 0.18,
    }
    assert {name: found[name] for name in stated} == pytest.approx(stated, rel=0.05)


def test_the_example_of_a_bundle(example):
    assert example("bundle.md", "pareto")[["size.boiler", "size.heat_pump"]].to_numpy().tolist() == [[60, 0]]
    assert pd.read_csv("dearer/pareto.csv")["size.heat_pump"].item() > 0


def test_the_example_of_a_payback(example):
    assert example("money.md", "economics")["simple_payback"].item() == pytest.approx(3)


def test_the_example_of_typical_days(example):
    row = example("typical-days.md", "pareto", warnings=1).iloc[0]
    assert row[["cost", "full_year.cost", "unmet_demand"]].tolist() == pytest.approx(
        [92_200, 95_100, 0], rel=5e-3
    )


def test_the_example_of_uncertain_years(example):
    cost = example("uncertainty.md", "scenario_summary").set_index("quantity").loc["cost"]
    assert cost["served"] == 200
    assert cost["p5"] < cost["mean"] < cost["p95"]


def test_the_example_of_alternative_designs(example):
    built = example("designs.md", "solutions")[["size.boiler", "size.heat_pump"]] > 0
    assert built.to_numpy().tolist() == [[True, False], [True, True], [False, True]]


def test_the_example_of_a_sweep(example):
    sizes = example("batch.md", "pareto")["size.heat_pump"]
    assert 0 == sizes[0] < sizes[1] <= sizes[2]
