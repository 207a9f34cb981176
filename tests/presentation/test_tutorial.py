"""The commands of the tutorial and of the page on results run, and what the text claims holds."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support import ROOT


def follow(page, eopt, monkeypatch, bundle="out"):
    for kind, block in re.findall(r"```(sh|yaml)\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S):
        if kind == "yaml":
            Path("prices.yaml").write_text(block)
            continue
        for program, *arguments in (shlex.split(line, comments=True) for line in block.splitlines()):
            if program == "cd":
                monkeypatch.chdir(*arguments)
            else:
                ran = eopt(*(bundle if word == "out" else word for word in arguments))
                assert (program, ran.code) == ("eopt", 0) and "Warning" not in ran.err, ran.err


def test_the_tutorial_leads_to_its_decision(eopt, tmp_path, monkeypatch):
    """Today's cost is the meter's energy at the tariffs, and a boiler for the peak, paid off at 5 %."""
    monkeypatch.chdir(tmp_path)
    follow("tutorial.md", eopt, monkeypatch)

    _, power, heat = pd.read_csv("meter.csv", sep=";", decimal=",").to_numpy().T
    tariff = np.tile([0.19] * 7 + [0.26] * 15 + [0.19] * 2, 365)
    today = power @ tariff + heat.sum() / 0.9 * 0.08 + heat.max() * 120 * 0.05 / (1 - 1.05**-20)
    assert pd.read_csv("today/pareto.csv")["cost"].item() == pytest.approx(today, rel=1e-4)
    assert (today, power.sum(), heat.sum()) == pytest.approx((114_000, 240_000, 600_000), rel=5e-3)

    front = pd.read_csv("choices/pareto.csv")
    prices = -front["cost"].diff() / front["co2"].diff()
    assert len(front) == 6 and prices[3] < 0.15 < prices[4] < prices[5] / 3
    assert (front["size.heat_pump"][3], front["size.pv"][3]) == pytest.approx((130, 1500), rel=0.04)

    fixed, anew = pd.read_csv("prices/pareto.csv")["cost"].to_numpy().reshape(2, 2)
    assert (anew < fixed).all() and (fixed < 1.05 * anew).all()


def test_the_commands_of_the_results_page(eopt, site, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "load.csv").write_bytes((site / "load.csv").read_bytes())
    follow("results.md", eopt, monkeypatch, bundle=site / "out")
    assert {file.suffix for file in tmp_path.iterdir()} >= {".svg", ".pdf", ".xlsx", ".lp", ".yaml"}
