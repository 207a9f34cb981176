import highspy
import openpyxl
import pandas as pd
import pytest

from energyopt import NoSolutionError
from tests.presentation.support import HEAT, LOAD, write_load
from tests.support import best, solve

LEAST_COST, CLEAN_COST = 0.1 * HEAT + 40, 0.2 * HEAT + 40


@pytest.mark.parametrize(("name", "read"), [("flows.csv", pd.read_csv), ("flows.xlsx", pd.read_excel)])
def test_flows_have_a_row_a_step(eopt, site, tmp_path, name, read):
    assert eopt("export", site / "out", tmp_path / name, "--point", 2).code == 0
    table = read(tmp_path / name)
    assert str(table["time"][1]) == "2019-01-07 01:00:00"
    assert table["heater.output (kW)"].tolist() == pytest.approx(LOAD, abs=0.01)
    assert table["house.demand (kW)"] @ table["hours a year"] == pytest.approx(-HEAT)


def test_a_name_never_becomes_a_formula(eopt, tmp_path):
    case = {"demands": {"=1+1": {"carrier": "heat", "profile": [1]}}, "imports": {"a": {"carrier": "heat"}}}
    solve(case).save(tmp_path / "out")
    for name in ("flows.xlsx", "flows.csv"):
        eopt("export", tmp_path / "out", tmp_path / name)
    cell = openpyxl.load_workbook(tmp_path / "flows.xlsx").active["C1"]
    assert (cell.value, cell.data_type) == ("=1+1.demand (kW)", "s")
    assert ",'=1+1.demand" in (tmp_path / "flows.csv").read_text()


def optimum(file):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(file))
    highs.run()
    return highs.getInfo().objective_function_value


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_the_model_has_the_same_optimum(eopt, site, tmp_path, name):
    for source, options, cost in [("case.yaml", [], LEAST_COST), ("out", ["--point", 2], CLEAN_COST)]:
        assert eopt("export", site / source, tmp_path / name, *options).code == 0
        assert optimum(tmp_path / name) == pytest.approx(cost, rel=1e-4)
    assert "_boiler.size" in (tmp_path / name).read_text()


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_the_model_keeps_integers_constants_and_odd_names(eopt, tmp_path, name):
    """Buying costs 8760 a year. The unit must be at least 5 kW, for 5 x 1000, and a fixed one adds 7."""
    (tmp_path / "case.yaml").write_text(
        """
        economics: {lifetime: 1}
        demands: {d: {carrier: heat, profile: [1, 1]}}
        imports: {1 é-+: {carrier: heat, price: 1}}
        generators:
          unit: {output: heat, availability: 1, capex: 1000, size: {min: 5, max: 9, optional: true}}
          old: {output: heat, availability: 0, capex: {fixed: 7}, size: 1}
    """,
        encoding="utf-8",
    )
    assert eopt("export", tmp_path / "case.yaml", tmp_path / name).code == 0
    assert optimum(tmp_path / name) == pytest.approx(5007)


def test_a_design_runs_on_other_data_with_its_sizes_fixed(eopt, site, tmp_path):
    """The least-cost design is a boiler of 40 kW. It serves 5 kW without shrinking, and cannot serve 45."""
    design = tmp_path / "design.yaml"
    assert "change series.load" in eopt("export", site / "out", design).err
    write_load(tmp_path / "load.csv", [5] * 24)
    again = best(design)
    assert (again["size.boiler"], again["cost"]) == pytest.approx((40, 0.1 * 5 * 8760 + 40), rel=1e-4)
    write_load(tmp_path / "load.csv", [45] * 24)
    with pytest.raises(NoSolutionError):
        solve(design)
    assert eopt("export", site / "out", design, "--point", 1).err == ""


def test_a_design_from_typical_days_names_the_original_series(eopt, site, tmp_path):
    solve(site / "case.yaml", time__typical_days={"count": 2}, study=None).save(tmp_path / "out")
    assert eopt("export", tmp_path / "out", tmp_path / "design.yaml").code == 0
    write_load(tmp_path / "load.csv", [5] * 24)
    assert best(tmp_path / "design.yaml", time=None)["cost"] == pytest.approx(0.1 * 5 * 8760 + 40, rel=1e-4)


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("case.yaml", "not an exported design"),
        ("out/pareto.csv", "part of the bundle"),
        ("a.txt", "must end in"),
    ],
)
def test_an_export_destroys_nothing(eopt, site, file, message):
    ran = eopt("export", site / "out", site / file)
    assert ran.code == 2 and message in ran.err


def test_a_case_file_gives_the_model_of_its_typical_days(eopt, site, tmp_path):
    """One group and the peak day are 48 steps. They keep the total and the peak, and so the least cost."""
    (tmp_path / "days.yaml").write_text(
        f"extends: {site / 'case.yaml'}\ntime: {{typical_days: {{count: 1}}}}"
    )
    assert eopt("export", tmp_path / "days.yaml", tmp_path / "model.lp").code == 0
    text = (tmp_path / "model.lp").read_text()
    assert "_t47" in text and "_t48" not in text
    assert optimum(tmp_path / "model.lp") == pytest.approx(LEAST_COST, rel=1e-4)
