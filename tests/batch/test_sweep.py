"""Sweeps, solved inside the test's process."""

import errno
import json
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

from energyopt.batch import solving
from energyopt.batch.store import Store
from energyopt.engines.highs.engine import HighsEngine
from energyopt.results.storing.csv_files import read_csv
from tests.batch.support import CASE, assert_whole, cost
from tests.support import ROOT

PRICES = "grid: {imports.gas.price: [0.05, 0.1]}\n"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def sweep(eopt, sweep_file, out, solved):
    def call(text, *options, **keys):
        solved.clear()
        return eopt("sweep", sweep_file(text, **keys), "--out", out, *options)

    return call


def test_variants_are_crossed_with_the_grid(sweep, eopt, out):
    ran = sweep(PRICES + "variants: {base: {}, dear: {converters.boiler.capex: 300}}", "--json", "--quiet")
    assert (ran.code, ran.err) == (0, "")
    runs, front = read_csv(out / "runs.csv"), read_csv(out / "pareto.csv")
    assert list(runs)[:4] == list(front)[:4] == ["run", "status", "variant", "imports.gas.price"]
    assert [row["run"] for row in json.loads(ran.out)["runs"]] == runs["run"].tolist()
    assert set(front["status"]) == {"optimal"}
    expected = [[cost(0.05), cost(0.1)], [cost(0.05, 300), cost(0.1, 300)]]
    assert front["cost"].to_numpy() == pytest.approx(np.ravel(expected))
    arrays = xr.load_dataset(out / "sweep.nc")
    assert arrays["cost"].dims == ("variant", "imports.gas.price", "point")
    assert arrays["cost"].sel(point=0).to_numpy() == pytest.approx(np.array(expected))
    assert arrays["size"].sel(technology="boiler").to_numpy() == pytest.approx(15)
    assert arrays["cost"].attrs["units"] == "EUR/year"
    assert eopt("verify", out / "runs" / runs["run"][3]).code == 0


def test_several_cases_and_samples(sweep, out, tmp_path):
    (tmp_path / "other.yaml").write_text(CASE.replace("boiler", "stove"))
    text = "samples: {count: 2, keys: {imports.gas.price: {uniform: [0.1, 0.3]}}}"
    assert sweep(text, case="[site.yaml, other.yaml]").code == 0
    arrays = xr.load_dataset(out / "sweep.nc").sel(point=0)
    prices = arrays["imports.gas.price"].to_numpy()
    assert 0.1 < min(prices) < 0.2 < max(prices) < 0.3
    assert arrays["cost"].to_numpy() == pytest.approx(np.array([cost(prices)] * 2))
    assert arrays["size"].sel(case="other.yaml", sample=0).to_numpy() == pytest.approx(
        [np.nan, 15], nan_ok=True
    )


def test_only_what_changed_is_solved_again(sweep, solved, out, tmp_path, monkeypatch):
    sweep(PRICES)
    first, second = solved
    written = (out / "runs.csv").stat().st_mtime_ns
    (tmp_path / "site.yaml").write_text(f"# A comment changes nothing.\n{CASE}")
    (tmp_path / "load.csv").touch()
    assert sweep(PRICES).code == 0 and not solved
    assert (out / "runs.csv").stat().st_mtime_ns == written

    (out / "runs" / second / "result.nc").write_bytes(b"cut short")
    (out / "pareto.csv").unlink()
    sweep("grid: {imports.gas.price: [0.02, 0.05, 0.1]}")
    assert len(solved) == 2 and first not in solved and second in solved
    assert_whole(out, [0.02, 0.05, 0.1])

    sweep(PRICES + "variants: {renamed: {}}")
    assert not solved
    assert_whole(out, [0.05, 0.1])

    one = "grid: {imports.gas.price: [0.05]}"
    (tmp_path / "load.csv").write_text("time,heat\n2019-01-01 00:00,5\n2019-01-01 01:00,25\n")
    sweep(one)
    assert read_csv(out / "pareto.csv")["size.boiler"].tolist() == pytest.approx([25])
    monkeypatch.setattr("energyopt.case.identity.__version__", "99")
    assert "version of energyopt has changed: 1." in sweep(one).err
    assert solved == [first]


def test_failures_are_listed_and_tried_again(sweep, solved, out, monkeypatch):
    def solve(case, *arguments, **options):
        if case.name == "huge":
            raise MemoryError
        return real(case, *arguments, **options)

    real = solving.solve
    monkeypatch.setattr(solving, "solve", solve)
    text = """variants:
      small: {converters.boiler.size: 1}
      loop: {exports.resale: {carrier: gas, price: 1}}
      huge: {name: huge}
      fine: {}"""
    ran = sweep(text, "--quiet")
    runs = read_csv(out / "runs.csv")
    assert (ran.code, ran.out, ran.err.count(" left. ")) == (4, "", 3)
    assert runs["status"].tolist() == ["infeasible", "unbounded", "out_of_memory", "done"]
    assert runs["reason"].notna().tolist() == [True, True, True, False]
    assert read_csv(out / "pareto.csv")["variant"].tolist() == ["fine"]
    assert "infeasible" in (out / "logs" / f"{runs['run'][0]}.log").read_text()
    sweep(text)
    assert solved == runs["run"][:3].tolist()


def test_a_run_that_now_fails_leaves_no_stale_result(sweep, out, tmp_path):
    sweep("")
    (tmp_path / "site.yaml").write_text(CASE.replace("max: 50", "max: 1"))
    assert sweep("").code == 4
    (bundle,) = (out / "runs").glob("site-*")
    assert not (bundle / "result.nc").exists() and (bundle / "previous" / "result.nc").exists()
    assert read_csv(out / "pareto.csv").empty
    assert xr.load_dataset(out / "sweep.nc")["status"] == "infeasible"


def test_a_full_disk_loses_nothing(sweep, solved, out, monkeypatch):
    def flush(file):
        if len(solved) > 1 and len(list(out.glob(".sweep/*.json"))) > 0:
            raise OSError(errno.ENOSPC, "No space left on device")

    sweep("grid: {imports.gas.price: [0.05]}")
    text = "grid: {imports.gas.price: [0.05, 0.1, 0.2]}"
    with monkeypatch.context() as patch:
        patch.setattr("energyopt.files._flush", flush)
        ran = sweep(text)
    assert ran.code == 4 and "No space left" in ran.err
    assert sweep(text).code == 0 and len(solved) <= 2
    assert_whole(out, [0.05, 0.1, 0.2])


def test_a_front_resumes_from_its_finished_points(sweep, out, monkeypatch):
    """Heat from gas costs 0.125 and emits 0.25 a kWh; clean heat costs 0.2. The front is the line between."""
    answered = []

    def solve(engine, query, context):
        if len(answered) == fails_at:
            raise MemoryError
        answered.append(str(query))
        return real(engine, query, context)

    real, fails_at = HighsEngine.solve, 5
    monkeypatch.setattr(HighsEngine, "solve", solve)
    monkeypatch.setattr("energyopt.methods.journal._QUICK", 0)
    text = """variants: {front: {converters.boiler.capex: 0, imports.clean: {carrier: heat, price: 0.2},
                                 study: {objectives: [cost, co2], points: 5, engine: highs}}}"""
    assert sweep(text).code == 4
    fails_at = None
    assert sweep(text).code == 0
    assert len(answered) > 5 and len(set(answered)) == len(answered)
    assert read_csv(out / "pareto.csv")["cost"].to_numpy() == pytest.approx(
        87600 * np.linspace(0.125, 0.2, 5), 1e-4
    )


def test_a_second_sweep_is_kept_out(sweep, solved, out):
    with Store(out).locked():
        ran = sweep(PRICES)
    assert ran.code == 2 and "another sweep" in ran.err and not solved


def test_names_stay_text(sweep, out, tmp_path):
    names = ["../../escape", "=1+1", "Été"]
    assert sweep(f"variants: {json.dumps({name: {} for name in names}, ensure_ascii=False)}").code == 0
    assert read_csv(out / "runs.csv")["variant"].tolist() == names
    assert all(",'=1+1," in (out / name).read_text(encoding="utf-8") for name in ("runs.csv", "pareto.csv"))
    assert xr.load_dataset(out / "sweep.nc")["variant"].to_numpy().tolist() == names
    assert [file.parent.parent for file in tmp_path.parent.glob(f"{tmp_path.name}/**/result.nc")] == [
        out / "runs"
    ] * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("grid:\n  name: [a]\n  converters.boiler.capx: [1, 2]", "sweep.yaml:4: converters.boiler.capx"),
        ("grid: {converters.boiler.lifetime: [10, -1]}", "converters.boiler.lifetime=-1"),
        ("grid: {name: []}", "grid.name"),
        ("grid: {imports.gas.price: [1, 1.0]}", "lists 1.0 twice"),
        (PRICES + "variants: {a: {imports.gas.price: 1}}", "is also set by `grid`"),
        ("grid: {" + ", ".join(f"k{n}: [1, 2, 3]" for n in range(99)) + "}", "the limit is 100,000"),
        ("samples: {count: 1000000000000, keys: {a: {uniform: [0, 1]}}}", "the limit is 100,000"),
        ("samples: {count: 2, keys: {a: {uniform: [1, 0]}}}", "must rise"),
        ("grids: {}", "grids"),
    ],
)
def test_a_bad_sweep_starts_nothing(sweep, out, text, message):
    ran = sweep(text)
    assert ran.code == 2 and message in ran.err
    assert not out.exists()


def test_a_dry_run_lists_the_runs(sweep, out):
    ran = sweep(PRICES, "--dry-run")
    assert ran.code == 0 and ran.out.count("pending  imports.gas.price=") == 2
    assert not out.exists()


def test_the_example_is_valid(eopt, out):
    assert "8 pending" in eopt("sweep", ROOT / "configs/nantes-sweep.yaml", "--out", out, "--dry-run").out


def test_the_sweep_of_the_manual_has_the_runs_that_it_claims(eopt, out, tmp_path):
    text = (
        (ROOT / "docs/batch.md")
        .read_text()
        .partition("## The sweep file")[2]
        .split("```yaml")[1]
        .split("```")[0]
    )
    (tmp_path / "sweep.yaml").write_text(text.replace("nantes.yaml", str(ROOT / "configs/nantes.yaml")))
    assert "80 pending" in eopt("sweep", tmp_path / "sweep.yaml", "--out", out, "--dry-run").out


def test_a_repeat_loads_no_solver(sweep, out, tmp_path):
    sweep(PRICES)
    program = (
        "import sys, pathlib; from energyopt.batch.sweep import run_sweep;"
        "print(run_sweep(*map(pathlib.Path, sys.argv[1:]), 1, None, print).kept,"
        "      {'linopy', 'highspy', 'xarray'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", program, tmp_path / "sweep.yaml", out]
    assert subprocess.check_output(command, text=True) == "2 set()\n"
