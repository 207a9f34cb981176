"""Stages together with the reference, fronts, typical days, sites, switching units, `customize` and the commands."""

import json

import pandas as pd
import pytest
import xarray as xr
import yaml
from pytest import approx

import energyopt
from tests.model.pathways.site import FUEL, SITE, by_year, column
from tests.model.test_invariance import site
from tests.support import best, solve

DEAR_GAS = {"imports__gas__price": by_year(0.05, 0.05, 0.2), "reference": {"builds": ["boiler"]}}
"""A heat pump in 2040 costs 9,000 more than a boiler, and saves 1,500 a year."""


def test_the_reference_follows_the_same_years():
    results = solve(SITE, **DEAR_GAS)
    row, flows = results.tables["economics"].iloc[0], results.tables["cash_flow"].set_index("year")
    assert row[["npv", "simple_payback", "discounted_payback"]].tolist() == approx([6000, 16, 16])
    assert flows.loc[[0, 10], "investment"].tolist() == approx([1000, 10_000])
    assert flows["discounted"].sum() == approx(results.pareto["npc"][0])
    assert results.tables["reference_bills"].query("component == 'gas'").set_index("year")[
        "total"
    ].to_dict() == approx({2030: 500, 2035: 500, 2040: 2000})
    assert column(results, "cost_reduction") == approx([0, 0, 100 * (1 - 1500 / 2100)])


def test_the_reference_loses_what_wears_out():
    """The panels give the heat pump its power for five years."""
    panels = {"output": "power", "availability": 1, "existing": {"size": 3, "until": 2035}, "capex": 9000}
    results = solve(SITE, generators={"pv": panels}, reference={"builds": ["pump"]})
    assert float(results.datasets["reference"]["npc"][0]) == approx(20_000 + 15 * 500)


def test_a_front_of_npc_and_co2():
    """Each kW of heat pump for ten years costs 900 more, and lowers the mean by 100 kg."""
    front = solve(SITE, study={"objectives": ["npc", "co2"], "points": 3, "gap": 1e-9}).pareto
    assert front["co2"].tolist() == approx([2000, 1000, 0], abs=1e-3)
    assert front["npc"].tolist() == approx([12_000, 21_000, 30_000])


def staged(seed):
    case = site(seed)
    case["pathway"] = {"years": [2030, 2035, 2040]}
    rooms = case["demands"]["rooms"]
    rooms["profile"] = {
        "scale": {"by_year": {2030: 1, 2040: 0.6}, "between": "linear"},
        "series": rooms["profile"],
    }
    case["imports"]["gas"]["price"] = by_year(0.05, {"by_hour": {0: 0.08, 12: 0.1}}, 0.14)
    case["converters"]["boiler"] |= {
        "existing": {"size": 80, "until": 2035},
        "capex": {"fixed": 3000, "per_unit": 120},
    }
    return case


def test_typical_days_that_are_copies_and_an_exported_design_keep_the_figures(eopt, tmp_path):
    expected = solve(staged(0))
    reduced = solve(staged(0), time__typical_days={"count": 1})
    assert reduced.pareto.loc[0, ["npc", "full_year.npc"]].tolist() == approx([expected.pareto["npc"][0]] * 2)
    reduced.save(tmp_path / "out")
    assert (
        eopt("verify", tmp_path / "out").code
        == eopt("export", tmp_path / "out", tmp_path / "design.yaml").code
        == 0
    )
    for results in (reduced, solve(tmp_path / "design.yaml")):
        assert results.tables["economics"]["npv"][0] == approx(expected.tables["economics"]["npv"][0])


def test_unmet_demand_names_its_stage():
    """From 2035 the load is 20 kW on every other day, and its typical day has 15."""
    time = {"step": 24, "steps": 4, "typical_days": {"count": 1, "extremes": []}}
    results = solve(SITE, time=time, demands__rooms__profile=by_year(10, [10, 20] * 2, 10))
    assert results.tables["unmet"].loc[0, ["year", "kwh"]].tolist() == approx([2035, 5 * 4380], rel=1e-5)
    assert results.pareto["unmet_demand"][0] == approx(5 * 4380 / 4, rel=1e-5)


@pytest.mark.parametrize("engine", ["auto", "barrier"])
def test_a_unit_that_switches_beside_a_store_in_a_district(engine):
    """The engine gives all of its 10 kW or nothing, so it starts once in each cycle of 4 steps, to fill the tank."""
    unit = {
        "input": "gas",
        "output": "heat",
        "efficiency": 1,
        "size": 10,
        "min_load": 1,
        "start_cost": by_year(1, 2, 4),
    }
    plant = {"imports": {"gas": {"carrier": "gas", "price": 1}}, "converters": {"engine": unit}}
    house = {
        "demands": {"rooms": {"carrier": "heat", "profile": 5}},
        "storages": {"tank": {"carrier": "heat", "size": 10}},
    }
    pipe = {"carrier": "heat", "between": ["plant", "house"], "size": {"max": 20}, "capex": 3}
    case = {key: SITE[key] for key in ("pathway", "economics")} | {"sites": {"plant": plant, "house": house}}
    row = best(
        case, time={"steps": 4, "repeat": 1}, links={"pipe": pipe}, study={"engine": engine, "gap": 1e-6}
    )
    assert row["npc"] == approx(30 + 20 * 20 + 5 * 1 + 5 * 2 + 10 * 4)


def test_a_start_cost_may_begin_in_a_later_stage():
    changes = {"converters__boiler__start_cost": by_year(0, 0, 0.01), "converters__boiler__min_load": 0.5}
    row = best(SITE, time={"steps": 2, "repeat": 1000}, demands__rooms__profile=[10, 0], **changes)
    assert row["npc"] == approx(2000 + FUEL + 10 * 10)


@pytest.mark.parametrize("engine", ["highs", "stepwise"])
def test_own_constraints_have_the_dimension_year(engine):
    """From 2040, only 6 kW may come from gas in any step, and there must be 5 kW of heat pump."""

    def limit(site):
        site.model.add_constraints(site.flow("gas.import").sel(year=2040) <= 6, name="gas_limit")
        site.model.add_constraints(
            site.size("pump") >= xr.DataArray([0, 0, 5], {"year": [2030, 2035, 2040]}), name="pump"
        )

    results = energyopt.solve(
        energyopt.load_case(SITE, {"study": {"engine": engine}}), customize=limit, jobs=1
    )
    assert column(results, "size.pump") == approx([0, 0, 5], abs=0.01)


def test_the_commands(eopt, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    case = energyopt.load_case(
        SITE, {key.replace("__", "."): each for key, each in DEAR_GAS.items()}
    ).document
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(case))
    stages = json.loads(eopt("check", "case.yaml", "--json").out)["stages"]
    assert {"key": "imports.gas.price", "2030": 0.05, "2035": 0.05, "2040": 0.2} in stages
    printed = eopt("solve", "case.yaml", "--out", "out").out
    assert (
        "pump 10 kW" in (line := next(each for each in printed.splitlines() if "2040" in each))
        and "boiler 10 kW" in line
    )
    assert eopt("export", "out", "flows.csv", "--year", 2044).code == 0
    assert pd.read_csv("flows.csv")["pump.output (kW)"].tolist() == [10]
    assert "runs from 2030 to 2049" in eopt("export", "out", "flows.csv", "--year", 2050).err
    for words in ("plot out pathway", "plot out dispatch --year 2035", "report out", "export out model.lp"):
        assert eopt(*words.split()).code == 0
    assert (
        eopt(
            "solve",
            "case.yaml",
            "--out",
            "other",
            "--set",
            "demands.rooms.profile={by_year: {2030: 9, 2040: 10}}",
        ).code
        == 0
    )
    assert "the size of boiler in 2030 changed from 10 to 9" in "".join(
        vars(eopt("compare", "out", "other", "--tolerance", 0.05))[k] for k in ("out", "err")
    )


@pytest.mark.parametrize(
    ("name", "place", "message"),
    [
        (
            "added",
            {"year": 2035, "technology": "boiler"},
            "in 2035, boiler has a size of 10, but what exists and was bought comes to 11",
        ),
        ("flow", {"year": 2040, "port": "gas.import"}, "in 2040, gas does not balance"),
        ("stage.npc", {"year": 2030}, "in 2030, npc is stored as"),
        ("npc", {}, "but the stages give"),
    ],
)
def test_verify_checks_each_stage_and_the_whole(name, place, message, eopt, tmp_path):
    solve(SITE).save(tmp_path)
    stored = xr.load_dataset(tmp_path / "result.nc")
    stored[name].loc[place] += 1
    stored.to_netcdf(tmp_path / "result.nc")
    assert message in eopt("verify", tmp_path).err
