import re
import shlex

import pandas as pd
import pytest

from tests.presentation.test_tutorial import follow
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S)


def test_the_python_page_runs(tmp_path, monkeypatch):
    (tmp_path / "configs").symlink_to(ROOT / "configs")
    (tmp_path / "data").symlink_to(ROOT / "data")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(blocks(ROOT / "docs/python.md", "python")), names)
    assert names["results"].complete


def test_the_case_in_the_readme_solves(tmp_path, monkeypatch, eopt):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site.yaml").write_text(blocks(ROOT / "README.md", "yaml")[0])
    commands = [
        line
        for block in blocks(ROOT / "README.md", "sh")
        for line in block.splitlines()
        if line.startswith("eopt")
    ]
    assert (
        [eopt(*shlex.split(line, comments=True)[1:]).code for line in commands] == [0] * len(commands) != []
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", re.sub(r"`[^`]*`", "", page.read_text()))
    assert [target for target in targets if not (page.parent / target).exists()] == []


RECIPES = {
    "PV and a battery": {
        "out": {"size.pv": 40, "size.battery": 80, "cost": 40 * 50 + 80 * 40 + 80 * 365 * 0.1},
    },
    "Replacing a gas boiler": {
        "out": {"size.heat_pump": 50, "cost": 50 * 100 + 86_700 * 0.18 + 25_000 / 0.9 * 0.09},
        "no_gas": {"size.heat_pump": 100, "cost": 100 * 100 + 99_200 * 0.18},
    },
    "A CHP unit": {
        "out": {"size.chp": 160, "size.tank": 1200, "cost": 18_400 + 4380 * (400 * 0.05 - 160 * 0.14)},
        "no_tank": {"size.chp": 80, "cost": 8000 + 4380 * ((200 + 100 / 0.9) * 0.05 - 80 * 0.14)},
    },
    "An electric car": {
        "out": {"cost": 365 * ((3 + 10) * 0.15 + 9 * 0.35)},
        "two_way": {"cost": 365 * ((3 + 10 + 4 / 0.9) * 0.15 + 5 * 0.35)},
    },
    "A small heat network": {
        "out": {"size.main": 200, "size.spur": 0, "cost": 18_000 + 670_400 * 0.05 + 33_520 * 0.11},
    },
}


@pytest.mark.parametrize("recipe", RECIPES)
def test_a_recipe_gives_what_the_page_derives(recipe, eopt, tmp_path, monkeypatch):
    """Each cost is the yearly share of the investments, plus the kWh that are traded at their prices."""
    monkeypatch.chdir(tmp_path)
    follow("recipes.md", recipe, eopt, monkeypatch)
    for bundle, derived in RECIPES[recipe].items():
        found = pd.read_csv(f"{bundle}/pareto.csv").iloc[0]
        assert found[list(derived)].to_dict() == pytest.approx(derived, rel=1e-4)


def test_the_example_of_another_solver(eopt, tmp_path, monkeypatch):
    """A mean of 37.5 kW at 0.10 for each kWh of heat, and 60 kW at 5 a year."""
    pytest.importorskip("pyscipopt")
    monkeypatch.chdir(tmp_path)
    follow("solvers.md", "Example", eopt, monkeypatch)
    assert pd.read_csv("out/pareto.csv")["cost"].item() == pytest.approx(37.5 * 876 + 300)


def test_the_first_commands_after_installing(eopt, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow("install.md", "Example", eopt, monkeypatch)
    assert (tmp_path / "out/report.html").exists()
