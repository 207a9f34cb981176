import json
import signal
import subprocess
import sys
import time
from abc import ABC
from types import SimpleNamespace

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

import energyopt
from energyopt.results.storing import netcdf_files
from tests.support import EOPT, ROOT

SITE = {
    "name": "Château",
    "demands": {"load": {"carrier": "heat", "profile": [50, 130, 80]}},
    "imports": {
        "gas": {"carrier": "no", "price": 0.1, "co2": 0.2},
        "district": {"carrier": "heat", "price": 0.3},
    },
    "converters": {
        "boiler": {"input": "no", "output": "heat", "efficiency": 0.9, "size": {"max": 200}, "capex": 100}
    },
    "storages": {"tank": {"carrier": "heat", "size": {"max": 40}, "capex": 5}},
    "study": {"objectives": ["cost", "co2"], "points": 3},
}
INFEASIBLE = ("--set", "imports.district=null", "--set", "converters.boiler.size=1")


@pytest.fixture
def case(tmp_path):
    file = tmp_path / "site.yaml"
    file.write_text(yaml.safe_dump(SITE))
    return file


@pytest.fixture
def out(case, eopt):
    folder = case.with_name("bundle")
    assert eopt("solve", case, "--out", folder).code == 0
    return folder


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


def test_the_bundle_has_the_documented_layout(out):
    front = pd.read_csv(out / "pareto.csv")
    assert list(front) == [
        "point",
        "status",
        "gap",
        "bound",
        "capex",
        "opex",
        "cost",
        "co2",
        "renewable_share",
        "self_sufficiency",
        "size.boiler",
        "size.tank",
    ]
    assert front["cost"].is_monotonic_increasing
    with xr.open_dataset(out / "result.nc") as data:
        assert data.attrs["bundle_format"] == 1
        assert "linopy" in data.attrs["versions"]
        assert data["flow"].dims == ("point", "port", "time")
        assert data["level"].dims == ("point", "storage", "time")
        assert data["size"].dims == ("point", "technology")
        assert float(data["hours"].sum()) == pytest.approx(8760)
        assert np.abs(data["flow"].groupby("carrier").sum()).max() < 1e-6
        assert set(data["component"].values) == {"load", "gas", "district", "boiler", "tank"}
        assert all("units" in data[name].attrs for name in ("flow", "level", "size", "cost", "hours"))


def test_it_opens_and_verifies_without_the_case_file(case, out, eopt):
    case.unlink()
    results = energyopt.open_results(out)
    assert results.case.name == "Château"
    pd.testing.assert_frame_equal(results.pareto, pd.read_csv(out / "pareto.csv"), check_dtype=False)
    assert eopt("verify", out).code == 0


def test_a_bundle_of_format_1_still_opens_and_verifies(eopt):
    """It was stored by the first release and must never be written again. Its case is SITE."""
    stored = ROOT / "tests/results/format-1"
    assert eopt("verify", stored).code == 0
    assert energyopt.open_results(stored).case.spec == energyopt.load_case(SITE).spec


@pytest.mark.parametrize(
    ("name", "factor"), [("flow", 1.01), ("cost", 0.99), ("size", 0.9), ("bound", 1.01), ("hours", 1.1)]
)
def test_verify_catches_an_edited_array(out, eopt, name, factor):
    data = xr.load_dataset(out / "result.nc")
    data[name].values *= factor
    data.to_netcdf(out / "result.nc")
    assert eopt("verify", out).code == 1


def test_verify_catches_an_edited_table(out, eopt):
    front = pd.read_csv(out / "pareto.csv")
    front.loc[1, "cost"] -= 1
    front.to_csv(out / "pareto.csv", index=False)
    run = eopt("verify", out)
    assert run.code == 1
    assert "pareto.csv: line 3: cost" in run.err


def test_a_damaged_or_absent_bundle_gets_a_message(out, eopt):
    (out / "result.nc").write_bytes((out / "result.nc").read_bytes()[:2000])
    assert (eopt("verify", out).code, eopt("verify", out / "nothing").code) == (1, 2)


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError(28, "No space left on device")])
@pytest.mark.parametrize("is_shared", [False, True])
def test_a_failure_while_writing_leaves_the_earlier_bundle(case, out, monkeypatch, failure, is_shared):
    if is_shared:
        (out / "notes.txt").write_text("mine")
    before = contents(out)

    def fail(*arguments, **options):
        raise failure

    monkeypatch.setattr(xr.Dataset, "to_netcdf", fail)
    with pytest.raises((KeyboardInterrupt, energyopt.InputError)):
        energyopt.solve(energyopt.load_case(case, ["study.points=2"]), out)
    assert contents(out) == before
    assert not list(out.parent.rglob(".draft-*"))


def test_a_new_bundle_removes_stale_files_and_keeps_foreign_ones(case, out, eopt):
    (out / "report.html").write_text("stale")
    (out / "notes.txt").write_text("mine")
    assert eopt("solve", case, "--out", out, "--set", "study.points=2").code == 0
    assert len(pd.read_csv(out / "pareto.csv")) == 2
    assert (out / "notes.txt").read_text() == "mine"
    assert not (out / "report.html").exists()


def test_a_failed_run_moves_the_earlier_result_aside(case, out, eopt):
    before = contents(out)
    for _ in range(2):
        run = eopt("solve", case, "--out", out, *INFEASIBLE)
        assert run.code == 3
        assert not (out / "pareto.csv").exists()
        assert contents(out / "previous") == before
        assert str(out / "previous") in run.err
    assert eopt("solve", case, "--out", out).code == 0
    assert set(contents(out)) == {file.name for file in out.iterdir()} == set(before)


def test_bad_input_leaves_the_folder_alone(case, out, eopt):
    before = contents(out)
    assert eopt("solve", case, "--out", out, "--set", "converters.boiler.capx=1").code == 2
    assert contents(out) == before


def test_a_file_in_the_way_is_reported_before_solving(case, eopt):
    run = eopt("solve", case, "--out", case / "bundle")
    assert run.code == 2
    assert "is a file" in run.err
    assert "Engine" not in run.err


@pytest.mark.parametrize("engine", ["highs", "stepwise"])
def test_no_time_gives_no_numbers(tmp_path, eopt, engine):
    limits = ("--set", "study.time_limit=1e-6", "--set", f"study.engine={engine}", "--set", "time.steps=48")
    assert eopt("solve", ROOT / "configs/nantes.yaml", "--out", tmp_path / "out", *limits).code == 4
    assert not (tmp_path / "out").exists()


def test_json_has_the_front(case, tmp_path, eopt):
    answer = json.loads(eopt("solve", case, "--out", tmp_path / "out", "--json").out)
    assert answer["complete"]
    assert [point["status"] for point in answer["points"]] == ["optimal"] * 3


def test_ctrl_c_stops_a_long_solve_and_keeps_the_earlier_bundle(out):
    before = contents(out)
    command = [
        EOPT,
        "solve",
        ROOT / "configs/nantes.yaml",
        "--out",
        out,
        "--set",
        "study.engine=highs",
        "--set",
        "time.steps=500",
    ]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        try:
            assert "Engine highs" in process.stderr.readline()
            time.sleep(0.3)
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=60) == 130
            assert "Traceback" not in process.stderr.read()
        finally:
            process.kill()
    assert contents(out) == before


def test_help_loads_no_heavy_library():
    code = (
        "import sys, eopt.main; print(sorted({'numpy', 'pandas', 'linopy', 'pydantic'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "[]"


def test_a_unit_with_since_is_no_time(case, tmp_path, eopt):
    """The second half gives the file the attribute that earlier releases wrote."""
    out, unit = tmp_path / "since", "kg since 1990"
    own = f"indicators.saved={{unit: {unit}, sizes: {{boiler: 1}}}}"
    assert eopt("solve", case, "--out", out, "--set", own).code == 0
    assert xr.load_dataset(out / "result.nc")["saved"].dtype == float
    assert energyopt.open_results(out).dataset["saved"].attrs["units"] == unit
    with netCDF4.Dataset(out / "result.nc", "a") as file:
        file["saved"].units = unit
        file["saved"].delncattr("units_as_given")
    assert energyopt.open_results(out).dataset["saved"].attrs["units"] == unit
    assert eopt("verify", out).code == eopt("report", out).code == 0


def test_verify_allows_for_the_digits_of_a_table_and_no_more(out, eopt):
    table = energyopt.open_results(out).pareto
    table.to_csv(out / "pareto.csv", index=False)
    assert eopt("verify", out).code == 0
    table.to_csv(out / "pareto.csv", index=False, float_format="%.7g")
    assert eopt("verify", out).code == 0
    table.assign(cost=table["cost"] * (1 + 2e-6)).to_csv(out / "pareto.csv", index=False)
    assert eopt("verify", out).code == 1


def test_on_windows_the_netcdf_library_never_sees_a_path_outside_ascii(out, tmp_path, eopt, monkeypatch):
    real = netCDF4.Dataset

    class AsOnWindows(ABC):  # noqa: B024 (a subclass of the real one crashes when it is collected)
        def __new__(cls, name, *arguments, **options):
            assert str(name).isascii()
            return real(name, *arguments, **options)

    AsOnWindows.register(real)
    results, folder = energyopt.open_results(out), tmp_path / "Łódź"
    with monkeypatch.context() as patch:
        patch.setattr(netcdf_files, "sys", SimpleNamespace(platform="win32"))
        patch.setattr(netCDF4, "Dataset", AsOnWindows)
        results.save(folder)
        results.save(folder)
        assert eopt("verify", folder).code == 0
        again = energyopt.open_results(folder).dataset
    xr.testing.assert_identical(again, results.dataset)
    assert list(again) == list(results.dataset)
    xr.testing.assert_equal(xr.load_dataset(folder / "result.nc"), results.dataset)
