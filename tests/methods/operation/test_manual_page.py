import os
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from tests.presentation.test_tutorial import follow
from tests.support import EOPT, ROOT
from tests.test_docs import blocks

PAGE = ROOT / "docs/operation.md"


def test_the_example_keeps_what_the_page_derives(eopt, tmp_path, monkeypatch):
    """Each day 100 kWh are moved from 0.30 to 0.10, or with short sight to 0.20, by a battery at 1,825 a year."""
    monkeypatch.chdir(tmp_path)
    follow("operation.md", "Example", eopt, monkeypatch)
    kept = [pd.read_csv(f"{name}/pareto.csv")["saving_kept"].item() for name in ("replay", "short")]
    assert kept == pytest.approx([100, 100 * (3650 - 1825) / (7300 - 1825)])


def test_the_cron_recipe_as_typed(tmp_path):
    (tmp_path / "plant.yaml").write_text(blocks(PAGE, "yaml")[-1])
    (tmp_path / "present.sh").write_text(blocks(PAGE, "shell")[0])
    today = pd.Timestamp.now().normalize()

    def run(first_day, hours):
        times = pd.date_range(today + pd.Timedelta(days=first_day), periods=hours, freq="h", tz="UTC")
        pd.DataFrame({"time": times, "price": 0.01}).to_csv(tmp_path / "prices.csv", index=False)
        env = os.environ | {"PATH": f"{Path(EOPT).parent}:{os.environ['PATH']}"}
        return subprocess.run(
            ["sh", "-c", blocks(PAGE, "shell")[1]],
            cwd=tmp_path,
            env=env,
            capture_output=True,
            text=True,
            timeout=120,
        )

    ran = run(0, 96)
    assert (ran.returncode, ran.stderr) == (0, "")
    schedule = pd.read_csv(tmp_path / "tomorrow/schedule.csv")
    assert schedule["time"][0].startswith(f"{today + pd.Timedelta(days=1):%Y-%m-%d} 00:00:00+0")
    assert schedule["chp.running"][:3].tolist() == [1, 1, 0], (
        "It has run for two of its four hours, and power is cheap."
    )
    for first_day, hours, cause in ((-2, 48, "prices.csv runs from"), (0, 30, "series.market runs from")):
        ran = run(first_day, hours)
        assert (
            ran.returncode == 2
            and cause in ran.stderr
            and cause in (tmp_path / "tomorrow/FAILED.txt").read_text()
        )
        assert {file.name for file in (tmp_path / "tomorrow").iterdir()} == {"FAILED.txt", "previous"}
        assert pd.read_csv(tmp_path / "tomorrow/previous/schedule.csv").equals(schedule)
