"""The examples on the manual's pages about inputs."""

import re

import pandas as pd
import pytest

from tests.support import ROOT


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def example(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.S)[
        0
    ]


def test_the_meter_file_is_read_as_the_page_shows(tmp_path, eopt):
    (tmp_path / "meter.csv").write_text(example("inputs.md", "csv"))
    (tmp_path / "site.yaml").write_text(example("inputs.md", "yaml"))
    assert example("inputs.md", "text") in eopt("check", "site.yaml").out
    assert '"peak": 18.0' in eopt("check", "site.yaml", "--json").out


def test_the_recipe_gives_the_stated_total(tmp_path, eopt):
    (tmp_path / "recipe.yaml").write_text(example("profiles.md", "yaml"))
    assert eopt(*example("profiles.md", "sh").split()[1:]).code == 0
    heat = pd.read_csv("hourly.csv", comment="#")["heat_kw"]
    assert (len(heat), heat.sum()) == (8760, pytest.approx(6_100_000, rel=1e-4))
